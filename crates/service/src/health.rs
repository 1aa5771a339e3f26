//! Outages: one way to log them, and to show them at `/health`.

use std::{
    fmt::Display,
    time::{Duration, Instant},
};

use tokio::sync::watch;

/// An outage that begins this soon after the last logged one is logged only if it lasts. So a
/// server that fails every other request does not fill the log.
const QUIET_TIME: Duration = Duration::from_secs(30);

/// What `/health` reports.
#[derive(Debug, Default)]
pub(crate) struct Health {
    /// The reason that the program has set directly.
    pub(crate) reason: Option<String>,
    dependencies: Vec<DependencyState>,
}

#[derive(Debug, Default)]
struct DependencyState {
    outage: Option<Outage>,
    last_warning: Option<Instant>,
}

#[derive(Debug)]
struct Outage {
    message: String,
    is_logged: bool,
}

impl Health {
    /// Why the program is not healthy.
    pub(crate) fn problem(&self) -> Option<&str> {
        let mut outages = self.dependencies.iter().filter_map(|state| state.outage.as_ref());
        self.reason.as_deref().or_else(|| outages.next().map(|outage| outage.message.as_str()))
    }
}

/// Something that the program needs in order to work, such as a server, a database or an engine.
///
/// Tell it of every failure and every success. It logs when an outage begins and when it ends, and
/// `/health` answers 503 in between. Clones share their state.
#[derive(Clone, Debug)]
pub struct Dependency {
    name: String,
    health: watch::Sender<Health>,
    index: usize,
}

impl Dependency {
    pub(crate) fn new(name: String, health: watch::Sender<Health>) -> Dependency {
        let mut index = 0;
        health.send_modify(|health| {
            index = health.dependencies.len();
            health.dependencies.push(DependencyState::default());
        });
        Dependency { name, health, index }
    }

    /// Begins an outage, or continues one. `cause` must hold no secret.
    pub fn report_failure(&self, cause: impl Display) {
        let message = format!("{} is failing: {cause}", self.name);
        if self.record_failure(Instant::now(), message.clone()) {
            tracing::warn!("{message}");
        } else {
            tracing::debug!("{message}");
        }
    }

    /// Ends the outage, if there is one.
    pub fn report_success(&self) {
        if self.record_success() {
            tracing::info!("{} works again", self.name);
        }
    }

    /// Whether the last report was a failure.
    pub fn is_failing(&self) -> bool {
        self.health.borrow().dependencies[self.index].outage.is_some()
    }

    /// Returns whether the failure is worth a warning.
    fn record_failure(&self, now: Instant, message: String) -> bool {
        let mut should_warn = false;
        self.health.send_modify(|health| {
            let state = &mut health.dependencies[self.index];
            let was_logged = state.outage.as_ref().is_some_and(|outage| outage.is_logged);
            let is_quiet = state.last_warning.is_some_and(|last| now < last + QUIET_TIME);
            should_warn = !was_logged && !is_quiet;
            if should_warn {
                state.last_warning = Some(now);
            }
            state.outage = Some(Outage { message, is_logged: was_logged || should_warn });
        });
        should_warn
    }

    /// Returns whether this ends an outage whose beginning was logged.
    fn record_success(&self) -> bool {
        let mut ended = None;
        self.health.send_if_modified(|health| {
            ended = health.dependencies[self.index].outage.take();
            ended.is_some()
        });
        ended.is_some_and(|outage| outage.is_logged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outage_is_logged_once_and_a_quick_repeat_only_if_it_lasts() {
        let server = Dependency::new("the server".into(), watch::Sender::default());
        let start = Instant::now();
        let fail = |seconds| server.record_failure(start + Duration::from_secs(seconds), "".into());
        assert!(!server.record_success());
        assert_eq!([fail(0), fail(1), server.record_success()], [true, false, true]);
        assert_eq!([fail(2), server.record_success()], [false, false]);
        assert_eq!([fail(29), fail(30), fail(99)], [false, true, false]);
        assert!(server.record_success());
    }

    #[test]
    fn the_program_is_healthy_only_when_every_dependency_works() {
        let health = watch::Sender::<Health>::default();
        let problem = || health.borrow().problem().map(String::from);
        let engine = Dependency::new("the engine".into(), health.clone());
        let server = Dependency::new("the server".into(), health.clone());
        engine.report_failure("it crashed");
        server.report_failure("status 502");
        assert_eq!(problem().unwrap(), "the engine is failing: it crashed");
        engine.report_success();
        assert_eq!((engine.is_failing(), server.is_failing()), (false, true));
        assert_eq!(problem().unwrap(), "the server is failing: status 502");
        server.report_success();
        assert_eq!(problem(), None);
    }
}
