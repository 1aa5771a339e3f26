//! A job in a queue, from its request to its result or its failure.

use std::{
    fmt::{self, Display},
    num::{NonZeroU8, NonZeroU32},
    time::Duration,
};

use serde::{Deserialize, Serialize};

use super::{Attempts, Message, Rules, Stage};
use crate::wire::{Level, MAX_PLIES, WorkId, WorkKind};

/// Milliseconds since 1970. Unlike an `Instant`, it can be stored and shared among servers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub i64);

impl Timestamp {
    /// The time that is so much later.
    #[must_use]
    pub fn plus(self, time: Duration) -> Timestamp {
        Timestamp(self.0.saturating_add(time.as_millis().try_into().unwrap_or(i64::MAX)))
    }

    pub(super) fn minus(self, time: Duration) -> Timestamp {
        Timestamp(self.0.saturating_sub(time.as_millis().try_into().unwrap_or(i64::MAX)))
    }

    /// How long ago `earlier` was. It is zero if that is in the future.
    pub fn since(self, earlier: Timestamp) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or(0))
    }
}

/// How much analysis a game is to get, or has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The length of the game. A game that has gone on since needs a new analysis.
    pub plies: u32,
    /// The nodes for each position.
    pub nodes: NonZeroU32,
    /// The lines for each position.
    pub lines: NonZeroU8,
}

impl Effort {
    /// An effort with these fields.
    pub fn new(plies: u32, nodes: NonZeroU32, lines: NonZeroU8) -> Effort {
        Effort { plies, nodes, lines }
    }

    fn covers(self, other: Effort) -> bool {
        self.combined_with(other) == self
    }

    fn combined_with(self, other: Effort) -> Effort {
        Effort {
            plies: self.plies.max(other.plies),
            nodes: self.nodes.max(other.nodes),
            lines: self.lines.max(other.lines),
        }
    }
}

/// What a job asks a worker to do with its game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// To play the next move.
    Move(Level),
    /// To evaluate every position.
    Analysis(Effort),
}

impl Task {
    /// The task without its details.
    pub fn kind(self) -> WorkKind {
        match self {
            Task::Move(_) => WorkKind::Move,
            Task::Analysis(_) => WorkKind::Analysis,
        }
    }
}

/// Which jobs come first. The lowest does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// A player waits for the move.
    Move,
    /// Somebody has asked for this one game.
    Single,
    /// The game is one of many.
    Bulk,
}

/// A worker, as far as a server can tell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Holder {
    /// The name of its key. Only a report with the same key counts.
    pub key_name: String,
    /// Its network address, which tells apart the machines that share a key.
    pub address: String,
}

impl Display for Holder {
    /// Such as `club at 10.0.0.7`, or the address alone on a server without keys.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.key_name.as_str() {
            "" => f.write_str(&self.address),
            name => write!(f, "{name} at {}", self.address),
        }
    }
}

/// A worker's right to do a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lease {
    /// The job's id for the worker. It is not used again after the lease, so a late report matches nothing.
    pub id: WorkId,
    /// The worker.
    pub holder: Holder,
    /// The last moment at which a report counts.
    pub end: Timestamp,
}

/// Where a job is. A job that is done has no entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    /// Any worker may take it, even the one that has just failed at it.
    Waiting,
    /// A worker has it.
    Leased(Lease),
    /// Its tries are used up. The text says what went wrong with the last.
    Failed(String),
}

/// A job in the queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// What is to be done.
    pub task: Task,
    /// Which jobs it comes before.
    pub priority: Priority,
    /// When it was asked for. A job that is put back keeps this time, and so its place.
    pub queued_at: Timestamp,
    /// How often it has been handed out, without the tries that did not count.
    pub tries: u8,
    /// Where it is.
    pub state: State,
    /// Which of its searches is next.
    pub stage: Stage,
    /// When it was moved to the front.
    pub front_at: Option<Timestamp>,
    /// Within one priority, a job with a lower age comes first, from the main stage on.
    pub age: u32,
    /// What else is known of its tries.
    pub attempts: Attempts,
}

/// What a request for an analysis leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Admission {
    /// Store this entry, in place of any that the game has.
    Queued(Entry),
    /// The game's job will do. If the request has made it more urgent, store this entry for it.
    AlreadyQueued(Option<Entry>),
    /// The stored analysis will do.
    AlreadyAnalysed,
    /// The game has more than [`MAX_PLIES`] plies.
    TooLong,
}

impl Entry {
    /// A job that waits for its first try.
    pub fn new(now: Timestamp, task: Task, priority: Priority) -> Entry {
        let (stage, front_at, age, attempts) = Default::default();
        let state = State::Waiting;
        Entry { task, priority, queued_at: now, tries: 0, state, stage, front_at, age, attempts }
    }

    /// Decides on a request to analyse a game, which may have a `job` and a `stored` analysis.
    ///
    /// A game has one of each at most. So a new job does at least what the old job and the stored
    /// analysis do, and takes their place.
    pub fn admit(
        now: Timestamp,
        mut wanted: Effort,
        priority: Priority,
        job: Option<&Entry>,
        stored: Option<Effort>,
    ) -> Admission {
        if wanted.plies as usize > MAX_PLIES {
            return Admission::TooLong;
        }
        if let Some(stored) = stored {
            if stored.covers(wanted) {
                return Admission::AlreadyAnalysed;
            }
            if stored.plies == wanted.plies {
                wanted = wanted.combined_with(stored);
            }
        }
        let job = job.filter(|job| !matches!(job.state, State::Failed(_)));
        let Some(job @ &Entry { task: Task::Analysis(queued), .. }) = job else {
            return Admission::Queued(Entry::new(now, Task::Analysis(wanted), priority));
        };
        let priority = priority.min(job.priority);
        if !queued.covers(wanted) {
            let task = Task::Analysis(wanted.combined_with(queued));
            return Admission::Queued(Entry::new(job.queued_at, task, priority));
        }
        let is_more_urgent = priority < job.priority;
        Admission::AlreadyQueued(is_more_urgent.then(|| Entry { priority, ..job.clone() }))
    }

    /// Of the waiting jobs, the one with the lowest rank is handed out next.
    pub fn rank(&self) -> (Priority, Timestamp) {
        (self.priority, self.queued_at)
    }

    /// Hands a waiting job out. `id` must be new, and hard to guess.
    pub fn lease(&mut self, now: Timestamp, id: WorkId, holder: Holder, rules: Rules) {
        self.tries = self.tries.saturating_add(1);
        self.state =
            State::Leased(Lease { id, holder, end: now.plus(rules.lease_time(self.search())) });
    }

    /// Whether `message` ends the current try at this job. Ignore a result or an abort that ends
    /// none: it is late, repeated, of the wrong kind, or from somebody else.
    pub fn is_ended_by(&self, now: Timestamp, message: &Message, sender: &Holder) -> bool {
        let State::Leased(lease) = &self.state else { return false };
        let is_right_kind = matches!(
            (message, self.task),
            (Message::Analysis(..), Task::Analysis(_))
                | (Message::Move(..), Task::Move(_))
                | (Message::Abort(_), _)
        );
        is_right_kind
            && message.lease_id() == Some(&lease.id)
            && sender.key_name == lease.holder.key_name
            && now <= lease.end
    }

    /// Ends a try that has brought no result. The job waits again, unless that was its last try.
    pub fn give_back(&mut self, cause: impl Display, rules: Rules) {
        let has_tries_left = self.tries < rules.tries.get();
        self.state = if has_tries_left { State::Waiting } else { State::Failed(cause.to_string()) };
    }

    /// Call this for leased jobs every second or so. If the lease is over, it gives the job back
    /// and returns the worker that had it.
    pub fn expire(&mut self, now: Timestamp, rules: Rules) -> Option<Holder> {
        let State::Leased(lease) = &self.state else { return None };
        if now <= lease.end {
            return None;
        }
        let holder = lease.holder.clone();
        self.give_back("no result came before the lease ended", rules);
        Some(holder)
    }

    /// Queues a failed job again, with all its tries.
    pub fn retry(&mut self, now: Timestamp) {
        if matches!(self.state, State::Failed(_)) {
            *self = Entry { queued_at: now, ..self.at_stage(self.stage.clone()) };
        }
    }
}
