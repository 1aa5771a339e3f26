//! The life of a job: taken, searched, and finished or given up.

use uci_filter::{SearchResult, Unplayable};

use super::{
    Action, CallId, Finished, GiveUp, Held, Notice, Phase, Worker,
    outbox::{Letter, Message},
    plan::{DEFAULT_TIMEOUT, Plan, USER_NODES},
};
use crate::{
    scheduler::{self, SlotId, TaskId},
    wire::{InvalidJob, Job, JobFault, Next, Part, Protocol, WorkId, WorkKind},
};

/// How many impossible jobs are remembered.
const RETURNED_JOBS: usize = 64;

impl Worker {
    /// Takes the job that came in the reply to `call`.
    pub(super) fn take(&mut self, call: CallId, asked: Next, offered: Result<Job, InvalidJob>) {
        let id = offered.as_ref().map_or_else(|invalid| &invalid.id, |job| &job.id).clone();
        // An abort would take the job from this worker itself.
        if self.ids_held().any(|held| *held == id) {
            self.intake.got_no_job(self.now, asked);
            return self.notify(Notice::AlreadyHeld(id));
        }
        // An abort costs a job one of its tries, so one that was asked for is finished. But a move
        // server answers every move with another, and that must end.
        let is_wanted = match self.phase {
            Phase::Working => true,
            Phase::Draining { first_call } => call < first_call,
            _ => false,
        };
        if !is_wanted {
            return self.give_up(id, None, GiveUp::Stopping);
        }
        if self.intake.hourly_room(self.now) == 0 {
            return self.give_up(id, None, GiveUp::HourlyLimit);
        }
        self.intake.got_job(self.now);
        let job = match offered {
            Ok(job) => job,
            Err(InvalidJob { kind, fault, .. }) => {
                return self.give_up(id, kind, GiveUp::Invalid(fault));
            }
        };
        let kind = job.kind();
        if kind == WorkKind::Move && !job.game.current().has_legal_moves() {
            return self.give_up(id, Some(kind), GiveUp::Unplayable(Unplayable::NoMoves));
        }
        match Plan::new(self.now, job, asked, &self.config) {
            Ok((plan, task)) => {
                self.notify(Notice::Acquired((&plan.job).into()));
                let (task, can_expire) =
                    (self.scheduler.add(self.now, task), plan.expiry().is_some());
                self.held.insert(task, Held { plan, last_report: self.now, has_news: false });
                // Only a job that came unasked, or is heavier than any of lila's, can be too much.
                if can_expire && self.scheduler.is_one_too_many(task) {
                    self.drop_held(task, GiveUp::Overbooked);
                }
            }
            Err(cause) => self.give_up(id, Some(kind), GiveUp::Unplayable(cause)),
        }
    }

    pub(super) fn search_finished(&mut self, slot: SlotId, result: Result<SearchResult, String>) {
        if let Some(held) = self.scheduler.task_of(slot).and_then(|task| self.held.get_mut(&task)) {
            held.has_news |= result.is_ok();
        }
        self.scheduler.search_finished(self.now, slot, result);
        if !self.scheduler.keeps_up_with(USER_NODES, DEFAULT_TIMEOUT) {
            self.intake.found_too_slow_for_users(self.now);
        }
    }

    pub(super) fn run_scheduler(&mut self) {
        self.scheduler.set_time(self.now);
        while let Some(action) = self.scheduler.poll_action() {
            match action {
                scheduler::Action::Engine(slot, order) => {
                    self.actions.push_back(Action::Engine(slot, order));
                }
                scheduler::Action::Finished { task, parts } => self.finish(task, parts),
                scheduler::Action::Retrying { task, ply, cause } => {
                    let Some(held) = self.held.get(&task) else { continue };
                    self.notify(Notice::EngineReplaced {
                        id: held.plan.job.id.clone(),
                        ply,
                        cause,
                    });
                }
                // A report to a server must be whole, so no task here allows gaps.
                scheduler::Action::LeftOut { .. } => {}
                scheduler::Action::Failed { task, ply, cause } => {
                    let game = self.held.get(&task).map(|held| &held.plan.job.game);
                    let Some(position) = game.and_then(|game| game.positions().nth(ply)) else {
                        continue;
                    };
                    self.drop_held(task, GiveUp::Engine { ply, fen: position.to_string(), cause });
                }
            }
        }
    }

    pub(super) fn expire_leases(&mut self) {
        let now = self.now;
        let has_expired = |held: &Held| held.plan.expiry().is_some_and(|expiry| expiry <= now);
        while let Some((&task, _)) = self.held.iter().find(|(_, held)| has_expired(held)) {
            self.drop_held(task, GiveUp::TooSlow);
        }
        let late: Vec<_> = self.outbox.extract_if(.., |letter| letter.deadline <= now).collect();
        for letter in late {
            if let Message::Result { plan, .. } = letter.message {
                self.notify(Notice::GivenUp { id: plan.job.id, cause: GiveUp::Undelivered });
            }
        }
    }

    pub(super) fn drop_held(&mut self, task: TaskId, cause: GiveUp) {
        self.scheduler.remove(task);
        if let Some(Held { plan, .. }) = self.held.remove(&task) {
            self.give_up(plan.job.id.clone(), Some(plan.job.kind()), cause);
        }
    }

    pub(super) fn give_up(&mut self, id: WorkId, kind: Option<WorkKind>, cause: GiveUp) {
        let is_failure =
            !matches!(cause, GiveUp::Stopping | GiveUp::HourlyLimit | GiveUp::Overbooked);
        // A null move deletes the job, so it is only for one that no other worker could do.
        let is_hopeless = matches!(
            cause,
            GiveUp::Invalid(JobFault::Position(_) | JobFault::Move { .. } | JobFault::Level)
                | GiveUp::Unplayable(Unplayable::NoMoves | Unplayable::Check)
        );
        let is_released = matches!(cause, GiveUp::Released(_));
        self.notify(Notice::GivenUp { id: id.clone(), cause });
        if is_failure {
            self.intake.job_failed(self.now);
            // An abort queues the job again. If it has come back, its lease is left to run out,
            // which is what makes lila delete it.
            if self.returned.contains(&id) {
                return;
            }
            self.returned.truncate(RETURNED_JOBS - 1);
            self.returned.push_front(id.clone());
        }
        match kind {
            _ if is_released => {}
            _ if self.config.client.protocol == Protocol::Y2016 => {}
            Some(WorkKind::Move) if is_hopeless => self.post(Message::NoMove(id)),
            _ => self.post(Message::Abort(id)),
        }
    }

    fn finish(&mut self, task: TaskId, parts: Vec<Part>) {
        let Some(Held { plan, .. }) = self.held.remove(&task) else { return };
        let results = || parts.iter().filter_map(Part::result);
        let summary = Finished {
            job: (&plan.job).into(),
            positions: parts.iter().filter(|part| **part != Part::Skipped).count() as u64,
            nodes: results().fold(0, |sum, result| result.nodes.saturating_add(sum)),
            engine_time: results().fold(Default::default(), |sum, r| r.time.saturating_add(sum)),
            elapsed: self.now.saturating_duration_since(plan.received),
        };
        self.post(Message::Result { plan: Box::new(plan), parts, summary });
    }

    fn post(&mut self, message: Message) {
        let backoff = super::waits::after_errors(self.config.max_backoff, &mut self.rng);
        self.outbox.push(Letter::new(self.now, message, backoff));
    }
}
