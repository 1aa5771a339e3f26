//! The results and aborts that a worker must deliver to the server.

use std::time::Instant;

use backoff::Backoff;
use chess_core::CastlingNotation;

use super::{
    Finished,
    plan::{MOVE_LEASE, Plan},
};
use crate::wire::{Next, Part, Request, WorkId, WorkKind};

/// The final message about a job.
#[derive(Debug)]
pub(super) enum Submission {
    Result {
        plan: Box<Plan>,
        parts: Vec<Part>,
        summary: Finished,
    },
    /// Makes the server delete a move job that no worker can do.
    NullMove(WorkId),
    /// It has the cause, if the job has failed and the server takes that.
    Abort(WorkId, Option<String>),
}

impl Submission {
    pub(super) fn job_id(&self) -> &WorkId {
        match self {
            Submission::Result { plan, .. } => &plan.job.id,
            Submission::NullMove(id) | Submission::Abort(id, _) => id,
        }
    }

    /// The name of the request, for the log.
    pub(super) fn request_name(&self) -> &'static str {
        match self {
            Submission::Abort(..) => "abort",
            _ => "submit",
        }
    }

    /// Whether the reply may bring a job although the request asked for none. lila-fishnet and the
    /// server of 2016 ignore `stop`.
    pub(super) fn server_ignores_stop(&self) -> bool {
        match self {
            Submission::Result { plan, .. } => {
                plan.job.kind() == WorkKind::Move || plan.job.is_from_2016
            }
            Submission::NullMove(_) => true,
            Submission::Abort(..) => false,
        }
    }

    /// Whether a reply with this status means that the server has taken the job back. lila answers
    /// 500 to an analysis that it refuses, and would answer a second try with 204 but not save it.
    pub(super) fn is_released_by(&self, status: u16) -> bool {
        let Submission::Result { plan, .. } = self else { return false };
        match status {
            404 => !plan.job.is_from_2016,
            409 => true,
            500 => plan.job.kind() == WorkKind::Analysis,
            _ => false,
        }
    }

    pub(super) fn request(&self, next: Next) -> Request<'_> {
        match self {
            Submission::Result { plan, parts, .. } => match plan.job.kind() {
                WorkKind::Analysis => {
                    Request::Analysis { job: &plan.job, flavor: plan.flavor, parts, next }
                }
                WorkKind::Move => Request::Move {
                    id: &plan.job.id,
                    best: parts.last().and_then(Part::result).map(|result| result.best_move),
                    castling: plan.job.castling,
                    next,
                },
            },
            Submission::NullMove(id) => {
                Request::Move { id, best: None, castling: CastlingNotation::KingTakesRook, next }
            }
            Submission::Abort(id, None) => Request::Abort(id),
            Submission::Abort(id, Some(cause)) => Request::Fail { id, cause },
        }
    }
}

/// A submission that is sent again and again, until the server has it or `deadline` passes.
#[derive(Debug)]
pub(super) struct PendingSubmit {
    pub(super) submission: Submission,
    pub(super) not_before: Instant,
    pub(super) deadline: Instant,
    pub(super) backoff: Box<Backoff>,
}

impl PendingSubmit {
    pub(super) fn new(now: Instant, submission: Submission, backoff: Backoff) -> PendingSubmit {
        let deadline = match &submission {
            Submission::Result { plan, .. } => plan.delivery_deadline(now),
            // These need few tries, because the job also ends when its lease does.
            Submission::NullMove(_) | Submission::Abort(..) => now + MOVE_LEASE,
        };
        PendingSubmit { submission, not_before: now, deadline, backoff: Box::new(backoff) }
    }
}
