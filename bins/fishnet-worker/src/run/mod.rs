//! The `run` command: the loop between the worker, the server and the engines.

mod metrics;
mod reporter;

use std::time::{Duration, Instant};

use anyhow::Result;
use fishnet_proto::{
    Action, CallId, Engines, Event, Exit, Worker, WorkerConfig, wire::HttpRequest,
};
use game_analysis::{FinishedSearch, Pool, cli::explain};
use reporter::Reporter;
use service::{Console, Misconfigured, Signal, Signals, Status, client::Endpoint};
use tokio::{task::JoinSet, time::sleep_until};

use crate::{
    config::Settings,
    engines::{self, VariantStart},
    http::Server,
};

pub(crate) async fn run(settings: Settings, console: &Console) -> Result<Status> {
    check_key(&settings)?;
    let server = Server::new(&settings.endpoint)?;
    let mut signals = Signals::listen()?;
    let offer = engines::choice::offer_for_server(&settings);
    let starting = engines::start(&settings.engines, &offer, VariantStart::AtOnce);
    let Some(pool) = signals.unless_stopped(starting).await else { return Ok(Status::Success) };
    let mut pool = pool?;
    let outcome = work(settings, &server, &mut pool, &mut signals, console).await;
    pool.stop().await;
    if let Exit::Rejected(reason) = outcome? {
        tracing::error!("the server refuses this worker: {reason}");
        return Ok(Status::Rejected);
    }
    Ok(Status::Success)
}

async fn work(
    settings: Settings,
    server: &Server,
    pool: &mut Pool,
    signals: &mut Signals,
    console: &Console,
) -> Result<Exit> {
    check_engine(&settings.endpoint, pool.engines())?;
    let mut reporter = Reporter::start(&settings, pool.engines(), console).await?;
    let mut worker = Worker::new(Instant::now(), worker_config(settings, pool.engines().clone()));
    let mut requests = JoinSet::new();
    let mut is_draining = false;
    loop {
        while let Some(action) = worker.poll_action() {
            match action {
                Action::Send { call, request } => {
                    requests.spawn(send(server.clone(), call, request));
                }
                Action::Engine(slot, order) => pool.order(slot, order),
                Action::Notify(notice) => reporter.notice(&notice, &worker),
                Action::Exit(exit) => {
                    reporter.finish();
                    return Ok(exit);
                }
            }
        }
        let next_report = reporter.observe(&worker);
        let wake_at = worker.poll_timeout().map_or(next_report, |timeout| timeout.min(next_report));
        let event = tokio::select! {
            Some(Ok(replied)) = requests.join_next() => replied,
            search = pool.next_result() => search_event(search, &mut reporter),
            () = sleep_until(wake_at.into()) => Event::Timeout,
            signal = signals.next() => stop_event(signal, &mut is_draining),
        };
        worker.handle(Instant::now(), event);
    }
}

async fn send(server: Server, call: CallId, request: HttpRequest) -> Event {
    let reply = server.send(request).await.map_err(|cause| cause.to_string());
    Event::Replied { call, reply }
}

fn search_event(search: FinishedSearch, reporter: &mut Reporter) -> Event {
    if let Ok(result) = &search.result {
        reporter.searched(result);
    }
    let result = search.result.map_err(|error| explain(&error));
    Event::SearchFinished { slot: search.slot, result }
}

/// The first Ctrl-C lets the jobs finish. Any other signal aborts them.
fn stop_event(signal: Signal, is_draining: &mut bool) -> Event {
    if signal == Signal::Interrupt && !*is_draining {
        *is_draining = true;
        tracing::info!("finishing any jobs in hand; press Ctrl-C again to abort them");
        Event::Drain
    } else {
        tracing::info!("stopping");
        Event::Abort
    }
}

pub(crate) fn check_key(settings: &Settings) -> Result<(), Misconfigured> {
    if settings.endpoint.is_lichess() && settings.client.key.is_none() {
        return Err(Misconfigured(
            "lichess.org needs a key (https://lichess.org/get-fishnet): run `fishnet-worker \
             configure`, or pass --key-file. To analyse your own games, run `fishnet-worker \
             analyse FILE`"
                .into(),
        ));
    }
    Ok(())
}

fn check_engine(endpoint: &Endpoint, engines: &Engines) -> Result<(), Misconfigured> {
    match engines.check_for_lichess() {
        Err(unfit) if endpoint.is_lichess() => Err(Misconfigured(format!(
            "{unfit}; `fishnet-worker engine install` downloads a current one, which is used unless \
             --engine names another"
        ))),
        _ => Ok(()),
    }
}

fn worker_config(settings: Settings, engines: Engines) -> WorkerConfig {
    let is_lichess = settings.endpoint.is_lichess();
    let mut config = WorkerConfig::new(engines);
    config.client = settings.client;
    config.backlog.user = settings.user_backlog.unwrap_or_default();
    config.backlog.system = settings.system_backlog;
    // A private server may have no faster worker, so there `--user-backlog 0` takes every job.
    config.backlog.defer_when_slow = is_lichess || settings.user_backlog != Some(Duration::ZERO);
    config.max_backoff = settings.max_backoff;
    config.max_jobs_per_hour = settings.max_jobs_per_hour;
    config.default_movetime = settings.movetime;
    config.trust_key_check = is_lichess;
    config.seed = fastrand::u64(..);
    config.client.instance = (!is_lichess).then(|| fastrand::u32(..));
    config
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use uci_filter::Output;

    use super::*;

    #[test]
    fn only_lichess_insists_on_a_key_and_a_recent_stockfish() {
        let private: Endpoint = "http://localhost:9663/fishnet".parse().unwrap();
        for (name, suits_lichess) in [
            ("Stockfish 15.1", false),
            ("Fairy-Stockfish 16", false),
            ("Stockfish 19 Lite WASM", false),
            ("Stockfish 16", true),
            ("Stockfish 19", true),
            ("Stockfish dev-20260101-0a1b2c3d", true),
        ] {
            let profile = [Output::parse(&format!("id name {name}"))].into_iter().collect();
            let engines = Engines::new(NonZeroUsize::MIN, profile, None);
            assert_eq!(
                check_engine(&Settings::default().endpoint, &engines).is_ok(),
                suits_lichess,
                "{name}"
            );
            assert!(check_engine(&private, &engines).is_ok());
        }
        assert!(check_key(&Settings::default()).is_err());
        assert!(check_key(&Settings { endpoint: private, ..Settings::default() }).is_ok());
    }
}
