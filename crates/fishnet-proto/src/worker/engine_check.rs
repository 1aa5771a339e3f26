//! After the engine has failed at a job, it must search the first position before the worker asks again.

use std::{sync::Arc, time::Instant};

use backoff::Backoff;
use chess_core::{History, Position};
use uci_filter::{Go, Goal};

use super::{Notice, Phase, Worker, backoffs};
use crate::{
    EngineKind,
    scheduler::{Task, TaskId},
};

const NODES: u64 = 10_000;

#[derive(Debug)]
pub(super) struct EngineCheck {
    progress: Progress,
    has_failed: bool,
    backoff: Backoff,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Progress {
    DueAt(Instant),
    Running(TaskId),
}

impl EngineCheck {
    pub(super) fn due_at(&self) -> Option<Instant> {
        if let Progress::DueAt(time) = self.progress { Some(time) } else { None }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_failed
    }
}

impl Worker {
    pub(super) fn doubt_engine(&mut self) {
        let backoff = backoffs::after_errors(self.config.max_backoff, &mut self.rng);
        let check = EngineCheck { progress: Progress::DueAt(self.now), has_failed: false, backoff };
        self.engine_check.get_or_insert(check);
    }

    pub(super) fn check_engine_if_due(&mut self) {
        let Some(check) = &mut self.engine_check else { return };
        if self.phase == Phase::Working && check.due_at().is_some_and(|time| time <= self.now) {
            let game = Arc::new(History::new(Position::default().into()));
            let task = Task::new(game, EngineKind::Main, Goal::BestLine, Go::nodes(NODES));
            check.progress = Progress::Running(self.scheduler.add(self.now, task));
            self.run_scheduler();
        }
    }

    /// It does nothing for the task of a job.
    pub(super) fn end_engine_check(&mut self, task: TaskId, failure: Option<&str>) {
        let is_this = |check: &mut EngineCheck| check.progress == Progress::Running(task);
        let Some(mut check) = self.engine_check.take_if(is_this) else { return };
        match (failure, check.has_failed) {
            (None, true) => self.notify(Notice::EngineRecovered),
            (Some(cause), false) => self.notify(Notice::EngineCannotSearch(cause.into())),
            _ => {}
        }
        if failure.is_some() {
            check.progress = Progress::DueAt(self.now + check.backoff.next_wait());
            check.has_failed = true;
            self.engine_check = Some(check);
        }
    }
}
