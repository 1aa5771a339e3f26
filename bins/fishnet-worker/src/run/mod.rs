//! The `run` command: pumping events between the worker, the server and the engines.

mod metrics;
mod reporter;

use std::time::{Duration, Instant};

use anyhow::Result;
use fishnet_proto::{Action, Engines, Event, Exit, Worker, WorkerConfig};
use reporter::Reporter;
use service::{Console, Misconfigured, Signal, Signals, Status, client::Endpoint};
use tokio::{task::JoinSet, time::sleep_until};

use crate::{
    config::Settings,
    engines::{self, Started, VariantStart},
    http::Server,
    pool::Pool,
};

pub(crate) async fn run(settings: Settings, console: &Console) -> Result<Status> {
    check_key(&settings)?;
    let server = Server::new(&settings.endpoint)?;
    let mut signals = Signals::listen()?;
    let offer = engines::choice::offer_for_server(&settings);
    let starting = engines::start(&settings.engines, &offer, VariantStart::AtOnce);
    let Some(Started { engines, mut pool, .. }) =
        signals.unless_stopped(starting).await.transpose()?
    else {
        return Ok(Status::Success);
    };
    let outcome = async {
        check_engine(&settings.endpoint, &engines)?;
        let mut reporter = Reporter::start(&settings, &engines, console).await?;
        let worker = Worker::new(Instant::now(), worker_config(settings, engines));
        let exit = pump(worker, &server, &mut pool, &mut signals, &mut reporter).await;
        reporter.finish();
        anyhow::Ok(exit)
    };
    let outcome = outcome.await;
    pool.stop().await;
    match outcome? {
        Exit::Rejected(reason) => {
            tracing::error!("the server refuses this worker: {reason}");
            Ok(Status::Rejected)
        }
        _ => Ok(Status::Success),
    }
}

async fn pump(
    mut worker: Worker,
    server: &Server,
    pool: &mut Pool,
    signals: &mut Signals,
    reporter: &mut Reporter,
) -> Exit {
    let mut calls = JoinSet::new();
    let mut was_interrupted = false;
    loop {
        while let Some(action) = worker.poll_action() {
            match action {
                Action::Send { call, request } => {
                    let server = server.clone();
                    calls.spawn(async move {
                        Event::Replied { call, reply: server.send(request).await }
                    });
                }
                Action::Engine(slot, order) => pool.order(slot, order),
                Action::Notify(notice) => reporter.notice(&notice),
                Action::Exit(exit) => return exit,
                _ => {}
            }
        }
        let next_report = reporter.observe(&worker);
        let wake_at = worker.poll_timeout().map_or(next_report, |timeout| timeout.min(next_report));
        let event = tokio::select! {
            Some(Ok(replied)) = calls.join_next() => replied,
            Some((slot, result)) = pool.answer() => {
                reporter.searched(result.as_ref().ok());
                Event::SearchFinished { slot, result }
            }
            () = sleep_until(wake_at.into()) => Event::Timeout,
            signal = signals.next() => stop_event(signal, &mut was_interrupted),
        };
        worker.handle(Instant::now(), event);
    }
}

fn stop_event(signal: Signal, was_interrupted: &mut bool) -> Event {
    if signal == Signal::Interrupt && !std::mem::replace(was_interrupted, true) {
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
    // A private server may have no faster worker, so there an explicit zero is taken at its word.
    config.backlog.defer_when_slow = is_lichess || settings.user_backlog != Some(Duration::ZERO);
    config.max_backoff = settings.max_backoff;
    config.max_jobs_per_hour = settings.max_jobs_per_hour;
    config.default_movetime = settings.movetime;
    config.trust_key_check = is_lichess;
    config.seed = fastrand::u64(..);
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
