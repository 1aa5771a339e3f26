//! Fetching jobs from the broker, and streaming the answers.

use std::{
    convert::Infallible,
    pin::pin,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::Result;
use futures_util::stream;
use lichess_proto::{
    Secret, check_reply,
    external_engine::{self, Job, POLL_TIMEOUT, Upload},
};

use service::client::{self, Body, Endpoint, NoReply, Remote, Reuse};
use tokio::{
    sync::mpsc,
    task::JoinSet,
    time::{sleep_until, timeout},
};
use tracing::{debug, warn};
use uci_filter::{Policy, arbiter::MAX_CLIENTS};

use super::api::{self, MAX_REPLY_BYTES, Outage};
use crate::hub::{Hub, Link};

/// Keeps a server that answers at once from being asked in a tight loop.
const SHORTEST_EMPTY_POLL: Duration = Duration::from_millis(250);
/// How long the broker may take to accept a line, or to answer a finished upload.
const UPLOAD_PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Broker {
    endpoint: Endpoint,
    polls: Remote,
    /// A connection that has lain idle may be dead, and a job can be uploaded only once.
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

    /// Polls during searches too. A new job takes the engine over, which ends the one before.
    pub(super) async fn serve(self, hub: Hub, mut outage: Outage) -> Infallible {
        let (broker, mut jobs) = (Arc::new(self), JoinSet::new());
        loop {
            while jobs.try_join_next().is_some() {}
            if jobs.len() >= MAX_CLIENTS {
                jobs.join_next().await;
            }
            let asked = Instant::now();
            let poll = api::build(&broker.polls, external_engine::poll(&broker.secret));
            match api::exchange::<Option<Job>>(poll.timeout(POLL_TIMEOUT), &[&broker.secret]).await
            {
                Ok(job) => {
                    outage.end(&broker.endpoint);
                    match job {
                        // Connecting here keeps the jobs in their order.
                        Some(job) => match hub.connect(job.session()).await {
                            Ok(link) => drop(jobs.spawn(broker.clone().answer(job, link))),
                            Err(cause) => warn!("job {}: {cause}", job.id()),
                        },
                        None => sleep_until((asked + SHORTEST_EMPTY_POLL).into()).await,
                    }
                }
                Err(cause) => outage.wait(&broker.endpoint, &cause).await,
            }
        }
    }

    /// The upload opens at once: the browser gives up after 15 s, which the engine may need to
    /// start and to clear its hash.
    async fn answer(self: Arc<Broker>, job: Job, link: Link) {
        debug!("job {}: started", job.id());
        let (body, mut chunks) = mpsc::channel(16);
        let chunks = stream::poll_fn(move |context| {
            chunks.poll_recv(context).map(|line| line.map(Ok::<String, Infallible>))
        });
        let request = api::build(&self.uploads, job.upload()).header("Content-Type", "text/plain");
        let mut reply =
            pin!(client::exchange(request.body(Body::wrap_stream(chunks)), MAX_REPLY_BYTES));
        // Whichever ends first, the link is dropped, which stops the search.
        let reply = tokio::select! {
            biased;
            early = &mut reply => return report(&job, early, "cancelled"),
            () = self.search(&job, link, body) => timeout(UPLOAD_PATIENCE, reply).await,
        };
        match reply {
            Ok(reply) => report(&job, reply, "done"),
            Err(_) => debug!("job {}: the broker does not answer", job.id()),
        }
    }

    async fn search(&self, job: &Job, mut link: Link, body: mpsc::Sender<String>) {
        for message in job.messages(|option| self.policy.engine().option(option).is_some()) {
            link.voice.say(message).await;
        }
        let mut upload = Upload::new(Instant::now());
        while !upload.is_finished() {
            let line = tokio::select! {
                output = link.lines.recv() => {
                    let Some(output) = output else { break };
                    // The broker has no way to show it to the user.
                    if let Some(reason) = output.refusal() {
                        warn!("job {}: refused: {reason}", job.id());
                    }
                    upload.handle(Instant::now(), output)
                }
                () = sleep_until(upload.poll_timeout().into()) => Some(upload.keep_alive(Instant::now())),
            };
            if let Some(line) = line
                && body.send_timeout(line, UPLOAD_PATIENCE).await.is_err()
            {
                return;
            }
        }
        if let Some(line) = upload.finish() {
            // If this fails, the reply says why.
            let _ = body.send_timeout(line, UPLOAD_PATIENCE).await;
        }
    }
}

fn report(job: &Job, reply: Result<(u16, Vec<u8>), NoReply>, success: &str) {
    match reply {
        Ok((status, body)) => match check_reply(status, &body, &[]) {
            Ok(()) => debug!("job {}: {success}", job.id()),
            Err(cause) => warn!("job {}: the broker refuses the answer: {cause}", job.id()),
        },
        // A cancellation may come as a reset.
        Err(cause) => debug!("job {}: the upload was cut off: {cause}", job.id()),
    }
}
