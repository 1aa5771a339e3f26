//! A console's order for a game, and the stages that it goes through.

use std::time::{Duration, Instant};

use chess_core::Color;
use lch_wire::{GameOrder, GatewayError, UserId};
use lichess_proto::{
    Id, Request,
    board::{self, GameAction, TimeControl},
};

use crate::{
    CallId, ConsoleId, Matchmaking, context::Requester, limits::Quota, notation::side_from_wire,
};

const MAX_COMPUTER_LEVEL: u8 = 8;
/// After this long, a seek gives way to another order that waits for the same token.
pub(super) const SEEK_TURN: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(super) struct PendingOrder {
    /// `None` once the console has left or aborted. A game that still results is then aborted.
    pub(super) console: Option<ConsoleId>,
    pub(super) user: UserId,
    pub(super) settings: GameOrder,
    /// The side to take in an open challenge: the ordered one, or else a random one.
    pub(super) challenge_side: Color,
    /// The order that has waited longest seeks next.
    pub(super) waiting_since: Instant,
    pub(super) stage: Stage,
}

/// The three ways to a game are:
///
/// - a seek: `Queued`, `ListingGames`, `Seeking`, and if the seek closes before a game has been
///   found, `AwaitingLateEvent` and `CheckingForGame`
/// - an open challenge: `Queued`, `CreatingChallenge`, `JoiningChallenge`, `AwaitingOpponent`
/// - the computer: `ChallengingComputer`
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stage {
    /// Waits for the event stream to open. A seek also waits until the token has no other seek.
    Queued,
    /// Asks which games are already running, so that none is mistaken for the seek's result.
    ListingGames(CallId),
    Seeking {
        call: CallId,
        since: Instant,
    },
    /// The seek is closed, but the event for its game may still arrive.
    AwaitingLateEvent {
        until: Instant,
        has_expired: bool,
    },
    /// Asks for the running games, in case the event for the seek's game was lost.
    CheckingForGame {
        call: CallId,
        has_expired: bool,
    },
    CreatingChallenge {
        call: CallId,
        has_token: bool,
    },
    JoiningChallenge {
        call: CallId,
        challenge: Id,
    },
    AwaitingOpponent {
        challenge: Id,
    },
    ChallengingComputer(CallId),
    /// The order will be removed.
    Done,
}

impl Stage {
    /// Whether a new game may be the result of this order's seek.
    pub(super) fn expects_game_from_seek(&self) -> bool {
        matches!(
            self,
            Stage::Seeking { .. } | Stage::AwaitingLateEvent { .. } | Stage::CheckingForGame { .. }
        )
    }

    /// Whether other orders must wait with their seeks. Lichess allows an account only one.
    pub(super) fn blocks_other_seeks(&self) -> bool {
        self.expects_game_from_seek() || matches!(self, Stage::ListingGames(_))
    }

    /// The call whose reply ends this stage.
    pub(super) fn awaited_call(&self) -> Option<CallId> {
        match *self {
            Stage::ListingGames(call)
            | Stage::Seeking { call, .. }
            | Stage::CheckingForGame { call, .. }
            | Stage::CreatingChallenge { call, .. }
            | Stage::JoiningChallenge { call, .. }
            | Stage::ChallengingComputer(call) => Some(call),
            Stage::Queued
            | Stage::AwaitingLateEvent { .. }
            | Stage::AwaitingOpponent { .. }
            | Stage::Done => None,
        }
    }
}

/// Returns an error for settings that Lichess would refuse.
pub(super) fn validate(settings: GameOrder, matchmaking: Matchmaking) -> Result<(), GatewayError> {
    let level = settings.flags.computer_level();
    let is_seek = level.is_none() && matchmaking == Matchmaking::Seek;
    let (fastest, max_increment) = if is_seek {
        (TimeControl::FASTEST_SEEK, TimeControl::MAX)
    } else {
        (TimeControl::FASTEST_GAME, TimeControl::MAX_CHALLENGE_INCREMENT)
    };
    if time_control(settings).estimate() < fastest {
        return Err(GatewayError::TooFast { min_minutes: (fastest.as_secs() / 60) as u8 });
    }
    if settings.minutes > TimeControl::MAX
        || settings.increment > max_increment
        || level.is_some_and(|level| level > MAX_COMPUTER_LEVEL)
    {
        return Err(GatewayError::OutOfRange);
    }
    Ok(())
}

pub(super) fn ordered_side(settings: GameOrder) -> Option<Color> {
    settings.flags.side().map(side_from_wire)
}

fn time_control(settings: GameOrder) -> TimeControl {
    TimeControl { minutes: settings.minutes, increment: settings.increment }
}

pub(super) fn start_seek(
    requester: &mut Requester<'_>,
    order: &PendingOrder,
) -> Result<Stage, GatewayError> {
    // A seek that cannot be sent must not use up a start.
    requester.check_pause(Quota::Seeks)?;
    requester.take_start(order.user)?;
    let settings = order.settings;
    let is_rated = settings.flags.is_rated();
    let request = board::seek(time_control(settings), is_rated, ordered_side(settings));
    requester.set_timer(SEEK_TURN);
    Ok(Stage::Seeking { call: requester.stream(Quota::Seeks, request), since: requester.now() })
}

pub(super) fn challenge_computer(
    requester: &mut Requester<'_>,
    user: UserId,
    settings: GameOrder,
    level: u8,
) -> Result<Stage, GatewayError> {
    requester.take_start(user)?;
    let request = board::challenge_computer(time_control(settings), level, ordered_side(settings));
    Ok(Stage::ChallengingComputer(requester.call(Quota::Starts, request)))
}

pub(super) fn open_challenge_request(settings: GameOrder) -> Request {
    board::open_challenge(time_control(settings), settings.flags.is_rated())
}

pub(super) fn cancel_challenge(requester: &mut Requester<'_>, challenge: &Id) {
    requester.call(Quota::ChallengeActions, board::cancel_challenge(challenge));
}

pub(super) fn abort_game(requester: &mut Requester<'_>, game: &Id) {
    requester.call(Quota::GameActions, board::act(game, GameAction::Abort));
}
