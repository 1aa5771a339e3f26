//! Telling the user what the worker does: log, status line, metrics and stats file.

use std::time::{Duration, Instant};

use anyhow::Result;
use fishnet_proto::{Engines, GiveUp, Idle, Notice, Worker, wire::VERSION};
use game_analysis::cli::describe_engines;
use indicatif::HumanCount;
use service::{Console, Dependency, Monitor};
use tracing::{debug, info, warn};
use uci_filter::SearchResult;

use super::metrics::Metrics;
use crate::{
    config::Settings,
    stats::{Recorder, Totals},
};

const STATUS_INTERVAL: Duration = Duration::from_millis(500);
/// Without a terminal, the status line is logged this often.
const SUMMARY_INTERVAL: Duration = Duration::from_secs(120);

pub(super) struct Reporter {
    console: Console,
    metrics: Metrics,
    server_health: Dependency,
    analysis_health: Dependency,
    stats: Option<Recorder>,
    slots: usize,
    is_lichess: bool,
    jobs_done: u64,
    searched: Totals,
    /// The last reason logged, and when. A fast worker is idle after every job, so repeats are left out.
    last_idle: Option<(Idle, Instant)>,
    next_status: Instant,
}

impl Reporter {
    pub(super) async fn start(
        settings: &Settings,
        engines: &Engines,
        console: &Console,
    ) -> Result<Reporter> {
        info!("fishnet-worker {VERSION} working for {}", settings.endpoint);
        if settings.client.key.is_none() {
            info!("no key is set, which only a private server accepts");
        }
        info!("engines: {}", describe_engines(engines));
        let missing: Vec<_> =
            engines.missing_variants().iter().map(|variant| variant.key()).collect();
        if !missing.is_empty() {
            warn!(
                "no installed engine plays {}, so such jobs are given back; run `fishnet-worker \
                 engine install fairy-stockfish`, or name one with --variant-engine",
                missing.join(", ")
            );
        }
        let metrics = Metrics::default();
        let register = |registry: &mut _| metrics.register(registry, engines);
        let monitor = Monitor::start(env!("CARGO_PKG_NAME"), settings.metrics, register).await?;
        Ok(Reporter {
            console: console.clone(),
            metrics,
            server_health: monitor.dependency("the server"),
            analysis_health: monitor.dependency("the analysis"),
            stats: settings.stats_file.clone().map(Recorder::start),
            slots: engines.slots.get(),
            is_lichess: settings.endpoint.is_lichess(),
            jobs_done: 0,
            searched: Totals::default(),
            last_idle: None,
            next_status: Instant::now() + status_interval(console),
        })
    }

    pub(super) fn notice(&mut self, notice: &Notice, worker: &Worker) {
        self.metrics.notice(notice);
        match notice {
            Notice::Acquired(_) => debug!("{notice}"),
            Notice::Finished(job) => {
                info!("{notice}");
                self.jobs_done += 1;
                if let Some(stats) = &self.stats {
                    stats.record(job);
                }
            }
            Notice::Idle(reason) => self.log_idle(*reason),
            Notice::GivenUp { cause: GiveUp::Stopping, .. } | Notice::EngineRecovered => {
                info!("{notice}")
            }
            Notice::ServerTrouble { .. }
                if worker.health_problem() == Some(Idle::ServerTrouble) =>
            {
                self.server_health.report_failure(notice);
            }
            _ => warn!("{notice}"),
        }
    }

    pub(super) fn searched(&mut self, result: &SearchResult) {
        self.metrics.searched(result);
        self.searched.add(Totals { jobs: 0, positions: 1, nodes: result.nodes });
    }

    /// Call this after each round of actions, and at the latest at the time that it returns.
    pub(super) fn observe(&mut self, worker: &Worker) -> Instant {
        self.metrics.observe(worker);
        self.update_health(worker);
        let now = Instant::now();
        if now >= self.next_status {
            self.next_status = now + status_interval(&self.console);
            let activity = match worker.idle() {
                Some(reason) => Notice::Idle(reason).to_string(),
                None => format!("{} of {} engines busy", worker.busy_slots(), self.slots),
            };
            let status = format!("{} | {activity}", self.summary());
            if self.console.is_live() { self.console.set_status(status) } else { info!("{status}") }
        }
        self.next_status
    }

    pub(super) fn finish(self) {
        info!("this run: {}", self.summary());
        if let Some(stats) = self.stats {
            stats.finish();
        }
    }

    fn update_health(&self, worker: &Worker) {
        match worker.health_problem() {
            // `notice` has reported it, with its cause.
            Some(Idle::ServerTrouble) => return,
            Some(cause) if !self.analysis_health.is_failing() => {
                self.analysis_health.report_failure(cause);
            }
            Some(_) => {}
            None => self.analysis_health.report_success(),
        }
        self.server_health.report_success();
    }

    fn summary(&self) -> String {
        let [jobs, searches, nodes] =
            [self.jobs_done, self.searched.positions, self.searched.nodes].map(HumanCount);
        format!("jobs {jobs}, searches {searches}, nodes {nodes}")
    }

    fn log_idle(&mut self, reason: Idle) {
        let is_repeat = self.last_idle.is_some_and(|(last, at)| {
            std::mem::discriminant(&last) == std::mem::discriminant(&reason)
                && at.elapsed() < SUMMARY_INTERVAL
        });
        if !is_repeat {
            let can_override = matches!(reason, Idle::NoSystemJobs(_)) && !self.is_lichess;
            let advice = if can_override { "; --user-backlog 0 takes them at once" } else { "" };
            info!("{}{advice}", Notice::Idle(reason));
            self.last_idle = Some((reason, Instant::now()));
        }
    }
}

fn status_interval(console: &Console) -> Duration {
    if console.is_live() { STATUS_INTERVAL } else { SUMMARY_INTERVAL }
}
