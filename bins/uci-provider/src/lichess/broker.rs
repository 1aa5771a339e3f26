//! Fetching jobs from the broker, and streaming the answers.

use std::{
    collections::BTreeSet, convert::Infallible, fmt::Display, pin::pin, sync::Arc, time::Duration,
};

use anyhow::Result;
use futures_util::{StreamExt, stream};
use lichess_proto::{
    Secret, check_reply,
    external_engine::{self, Job, POLL_TIMEOUT, Registration, Upload},
};
use service::client::{self, Body, Endpoint, NoReply, Remote, Reuse};
use tokio::{
    sync::mpsc,
    task::JoinSet,
    time::{Instant, sleep_until, timeout, timeout_at},
};
use tracing::{debug, warn};
use uci_engine::shared::{Client, SharedEngine};
use uci_filter::{Output, Policy, arbiter::MAX_CLIENTS};

use super::api::{self, MAX_REPLY_BYTES, Retries};

/// Without this, a server that answers at once would be polled in a busy loop.
const SHORTEST_EMPTY_POLL: Duration = Duration::from_millis(250);
/// How long the broker may take to accept a line, or to answer a finished upload.
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(30);
const MAX_QUEUED_LINES: usize = 16;
/// Lichess lists no more engines for an account.
const MAX_OTHER_ENGINES: usize = 64;

pub(super) struct Broker {
    endpoint: Endpoint,
    polls: Remote,
    /// Each upload gets a new connection: an idle one may be dead, and an upload cannot be repeated.
    uploads: Remote,
    secret: Secret,
    policy: Policy,
}

impl Broker {
    pub(super) fn new(endpoint: &Endpoint, secret: Secret, policy: Policy) -> Result<Broker> {
        let (polls, uploads) =
            (Remote::new(endpoint, Reuse::Connections)?, Remote::new(endpoint, Reuse::Nothing)?);
        Ok(Broker { endpoint: endpoint.clone(), polls, uploads, secret, policy })
    }

    /// The provider keeps polling during a search. A new job takes over the engine, and ends the job before.
    pub(super) async fn serve(
        self,
        registration: &Registration,
        engine: SharedEngine,
        mut retries: Retries,
    ) -> Infallible {
        let broker = Arc::new(self);
        let mut jobs = JoinSet::new();
        let mut other_engines = OtherEngines::default();
        loop {
            while jobs.try_join_next().is_some() {}
            if jobs.len() >= MAX_CLIENTS {
                jobs.join_next().await;
            }
            let Some(job) = broker.poll(&mut retries).await else { continue };
            other_engines.warn_if_new(&job, registration);
            // Connecting here, not in the task, keeps the jobs in their order.
            match engine.connect(job.session()).await {
                Ok(client) => _ = jobs.spawn(broker.clone().answer(job, client)),
                Err(cause) => warn!("job {}: {cause}", job.id()),
            }
        }
    }

    /// Without a job, it returns only when it is time to poll again.
    async fn poll(&self, retries: &mut Retries) -> Option<Job> {
        let started = Instant::now();
        let request = api::build(&self.polls, external_engine::poll(&self.secret));
        match api::exchange::<Option<Job>>(request.timeout(POLL_TIMEOUT), &[&self.secret]).await {
            Ok(job) => {
                retries.record_success();
                if job.is_none() {
                    sleep_until(started + SHORTEST_EMPTY_POLL).await;
                }
                job
            }
            Err(cause) => {
                retries.wait_after_failure(&self.endpoint, &cause).await;
                None
            }
        }
    }

    /// The upload opens before the search starts. The browser waits only 15 s for it, and the
    /// engine may need that long to start and to clear its hash.
    async fn answer(self: Arc<Broker>, job: Job, client: Client) {
        debug!("job {}: started", job.id());
        let (body, mut lines) = mpsc::channel(MAX_QUEUED_LINES);
        let lines = stream::poll_fn(move |context| lines.poll_recv(context));
        let request = api::build(&self.uploads, job.upload())
            .header("Content-Type", "text/plain")
            .body(Body::wrap_stream(lines.map(Ok::<String, Infallible>)));
        let mut reply = pin!(client::exchange(request, MAX_REPLY_BYTES));
        // Whichever ends first, the client is dropped, and that stops the search.
        tokio::select! {
            biased;
            early = &mut reply => return log_reply(&job, early, "cancelled"),
            () = self.search(&job, client, body) => {}
        }
        match timeout(UPLOAD_TIMEOUT, reply).await {
            Ok(reply) => log_reply(&job, reply, "done"),
            Err(_) => debug!("job {}: the broker does not answer", job.id()),
        }
    }

    async fn search(&self, job: &Job, mut client: Client, body: mpsc::Sender<String>) {
        for message in job.messages(|option| self.policy.engine().option(option).is_some()) {
            client.sender.send(message).await;
        }
        upload_lines(job.id(), &mut client.lines, body).await;
    }
}

/// The names of the other engines whose jobs have come here.
#[derive(Default)]
struct OtherEngines(BTreeSet<String>);

impl OtherEngines {
    /// The job is still answered, since it cannot be given back, and one secret may serve several
    /// accounts on purpose.
    fn warn_if_new(&mut self, job: &Job, registration: &Registration) {
        if let Some(other) = job.other_engine(registration)
            && self.0.len() < MAX_OTHER_ENGINES
            && self.0.insert(other.into())
        {
            warn!(
                "a job for the engine {other:?} is answered by this one, {:?}, because both \
                 registrations have the same provider secret; give each provider its own secret, \
                 or `uci-provider remove` the one that is not used",
                registration.name
            );
        }
    }
}

/// Passes the engine's lines to the body of the upload, up to `bestmove`.
async fn upload_lines(
    job: impl Display,
    lines: &mut mpsc::Receiver<Output>,
    body: mpsc::Sender<String>,
) {
    let now = || Instant::now().into_std();
    let mut upload = Upload::new(now());
    while !upload.is_finished() {
        let line = match timeout_at(upload.poll_timeout().into(), lines.recv()).await {
            Ok(Some(output)) => {
                // The broker cannot show a refusal to the user, so it goes to the log.
                if let Some(reason) = output.refusal() {
                    warn!("job {job}: refused: {reason}");
                }
                upload.handle(now(), output)
            }
            Ok(None) => break,
            Err(_) => Some(upload.keep_alive(now())),
        };
        if let Some(line) = line
            && body.send_timeout(line, UPLOAD_TIMEOUT).await.is_err()
        {
            return;
        }
    }
    if let Some(line) = upload.finish() {
        // If this fails, the broker's reply says why.
        let _ = body.send_timeout(line, UPLOAD_TIMEOUT).await;
    }
}

fn log_reply(job: &Job, reply: Result<(u16, Vec<u8>), NoReply>, success: &str) {
    match reply {
        Ok((status, body)) => match check_reply(status, &body, &[]) {
            Ok(()) => debug!("job {}: {success}", job.id()),
            Err(cause) => warn!("job {}: the broker refuses the answer: {cause}", job.id()),
        },
        // This is no warning, since the broker may cancel a job by resetting the connection.
        Err(cause) => debug!("job {}: the upload was cut off: {cause}", job.id()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_silent_engines_upload_is_kept_alive_every_fifteen_seconds() {
        let (engine, mut lines) = mpsc::channel(1);
        let (body, mut uploaded) = mpsc::channel(1);
        let started = Instant::now();
        tokio::spawn(async move { upload_lines("job", &mut lines, body).await });
        for seconds in [15, 30] {
            assert_eq!(uploaded.recv().await.unwrap(), "{\"keepalive\":true}\n");
            assert_eq!(started.elapsed().as_secs(), seconds);
        }
        engine.send(Output::parse("bestmove e2e4")).await.unwrap();
        assert_eq!(uploaded.recv().await.unwrap(), "bestmove e2e4\n");
        assert_eq!(uploaded.recv().await, None);
    }
}
