//! One console's order, and the stages by which it becomes a game.

use crate::{
    CallId, ConsoleId,
    context::{Line, Quota},
    notation,
};
use chess_core::Color;
use lch_wire::{ErrorCode, GameOrder, GatewayMessage};
use lichess_proto::{
    Id,
    board::{self, TimeControl},
};
use std::time::Instant;

#[derive(Debug)]
pub(super) struct Wish {
    /// `None` once it has left or aborted. What Lichess makes of the wish is then undone.
    pub(super) console: Option<ConsoleId>,
    pub(super) order: GameOrder,
    /// For an open challenge, the side ordered or else drawn by lot.
    pub(super) seat: Color,
    pub(super) stage: Stage,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stage {
    /// For the event stream, and then for its turn to seek.
    Queued,
    /// Noting the games that run already, so that none is taken for the match.
    Listing(CallId),
    Seeking {
        call: CallId,
        since: Instant,
    },
    Settling {
        until: Instant,
        has_expired: bool,
    },
    /// Looking for a match whose event was lost.
    Checking {
        call: CallId,
        has_expired: bool,
    },
    ChallengingComputer(CallId),
    Opening {
        call: CallId,
        has_token: bool,
    },
    Seating(CallId, Id),
    Inviting(Id),
    Done,
}

impl Stage {
    pub(super) fn may_match(&self) -> bool {
        matches!(self, Stage::Seeking { .. } | Stage::Settling { .. } | Stage::Checking { .. })
    }

    pub(super) fn awaits(&self, reply: CallId) -> bool {
        matches!(*self, Stage::Listing(call) | Stage::Seeking { call, .. } | Stage::Checking { call, .. }
            | Stage::ChallengingComputer(call) | Stage::Opening { call, .. } | Stage::Seating(call, _) if call == reply)
    }
}

pub(super) fn time_control(order: GameOrder) -> TimeControl {
    TimeControl { minutes: order.minutes, increment: order.increment }
}

pub(super) fn check(order: GameOrder, is_seek: bool) -> Result<(), GatewayMessage> {
    let (fastest, max_increment) = match is_seek {
        true => (TimeControl::FASTEST_SEEK, TimeControl::MAX),
        false => (TimeControl::FASTEST_GAME, TimeControl::MAX_CHALLENGE_INCREMENT),
    };
    if time_control(order).estimate() < fastest {
        return Err(GatewayMessage::Error {
            code: ErrorCode::TooFast,
            arguments: [(fastest.as_secs() / 60) as u8, 0],
        });
    }
    if order.minutes > TimeControl::MAX
        || order.increment > max_increment
        || order.flags.computer_level() > Some(8)
    {
        return Err(GatewayMessage::error(ErrorCode::OutOfRange));
    }
    Ok(())
}

pub(super) fn seek(line: &mut Line<'_>, order: GameOrder) -> Stage {
    let request = board::seek(
        time_control(order),
        order.flags.is_rated(),
        order.flags.side().map(notation::color),
    );
    Stage::Seeking { call: line.stream(Quota::NewGames, request), since: line.now() }
}

pub(super) fn open_challenge(order: GameOrder) -> lichess_proto::Request {
    board::open_challenge(time_control(order), order.flags.is_rated())
}

pub(super) fn cancel(line: &mut Line<'_>, challenge: &Id) -> Stage {
    line.call(Quota::Account, board::cancel_challenge(challenge));
    Stage::Done
}
