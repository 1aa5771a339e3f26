//! Results and aborts on their way to the server.

use std::time::Instant;

use chess_core::CastlingNotation;

use backoff::Backoff;

use super::{Finished, plan::Plan};
use crate::wire::{Next, Part, Request, WorkId, WorkKind};

/// The last word on a job.
#[derive(Debug)]
pub(super) enum Message {
    Result {
        plan: Box<Plan>,
        parts: Vec<Part>,
        summary: Finished,
    },
    /// A null move, which makes the server drop a move job that nobody can do.
    NoMove(WorkId),
    Abort(WorkId),
}

impl Message {
    pub(super) fn id(&self) -> &WorkId {
        match self {
            Message::Result { plan, .. } => &plan.job.id,
            Message::NoMove(id) | Message::Abort(id) => id,
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Message::Abort(_) => "abort",
            _ => "submit",
        }
    }

    /// Whether the reply may bring a job although none was asked for: lila-fishnet and the server
    /// of 2016 know no `stop`.
    pub(super) fn may_bring_job_unasked(&self) -> bool {
        match self {
            Message::Result { plan, .. } => {
                plan.job.kind() == WorkKind::Move || plan.job.is_from_2016
            }
            Message::NoMove(_) => true,
            Message::Abort(_) => false,
        }
    }

    /// Whether this answer to a result means that the job is no longer ours. lila answers 500 to an
    /// analysis that it refuses, and would answer a second try with 204 without saving it.
    pub(super) fn is_released_by(&self, status: u16) -> bool {
        let Message::Result { plan, .. } = self else { return false };
        match status {
            404 => !plan.job.is_from_2016,
            409 => true,
            500 => plan.job.kind() == WorkKind::Analysis,
            _ => false,
        }
    }

    pub(super) fn request(&self, next: Next) -> Request<'_> {
        match self {
            Message::Result { plan, parts, .. } => match plan.job.kind() {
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
            Message::NoMove(id) => {
                Request::Move { id, best: None, castling: CastlingNotation::KingTakesRook, next }
            }
            Message::Abort(id) => Request::Abort(id),
        }
    }
}

/// A message that is sent until it arrives or `deadline` passes.
#[derive(Debug)]
pub(super) struct Letter {
    pub(super) message: Message,
    pub(super) not_before: Instant,
    pub(super) deadline: Instant,
    pub(super) backoff: Box<Backoff>,
}

impl Letter {
    pub(super) fn new(now: Instant, message: Message, backoff: Backoff) -> Letter {
        let deadline = match &message {
            Message::Result { plan, .. } => plan.delivery_deadline(now),
            // If these are lost, the lease ends the job soon enough.
            Message::NoMove(_) | Message::Abort(_) => now + super::plan::MOVE_LEASE,
        };
        Letter { message, not_before: now, deadline, backoff: Box::new(backoff) }
    }
}
