//! Turns Lichess's status of a game into a result and a reason.

use chess_core::Color;
use lch_wire::{GameResult, GatewayMessage, Reason};
use lichess_proto::board::{GameState, Status};

use super::board::ConsoleBoard;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ending {
    pub(crate) result: GameResult,
    pub(crate) reason: Reason,
}

impl Ending {
    pub(crate) const ABORTED: Ending =
        Ending { result: GameResult::Aborted, reason: Reason::Aborted };
    /// For a game that the gateway can no longer follow.
    pub(super) const UNKNOWN: Ending =
        Ending { result: GameResult::Unknown, reason: Reason::Server };

    /// How the game has ended for the player of `side`. Returns `None` while it is running.
    pub(super) fn from_state(
        state: &GameState,
        side: Color,
        board: &ConsoleBoard,
    ) -> Option<Ending> {
        let (result_without_winner, reason) = match state.status {
            Status::Started => return None,
            Status::Aborted | Status::NoStart if state.winner.is_none() => {
                return Some(Ending::ABORTED);
            }
            Status::Mate => (GameResult::Unknown, Reason::Checkmate),
            Status::Resign => (GameResult::Unknown, Reason::Resign),
            Status::OutOfTime | Status::NoStart => (GameResult::Draw, Reason::Timeout),
            Status::Left => (GameResult::Draw, Reason::Left),
            Status::Stalemate => (GameResult::Draw, Reason::Stalemate),
            Status::InsufficientMaterialClaim => (GameResult::Draw, Reason::Material),
            Status::Draw => (GameResult::Draw, reason_for_draw(board)),
            _ => (GameResult::Unknown, Reason::Server),
        };
        // The state of a mating move may come before Lichess has recorded the winner.
        let winner = match state.status {
            Status::Mate => state.winner.or(Some(!board.position().turn())),
            _ => state.winner,
        };
        let result = match winner {
            Some(winner) if winner == side => GameResult::Win,
            Some(_) => GameResult::Loss,
            None => result_without_winner,
        };
        Some(Ending { result, reason })
    }
}

impl From<Ending> for GatewayMessage {
    fn from(Ending { result, reason }: Ending) -> GatewayMessage {
        GatewayMessage::GameEnd { result, reason }
    }
}

/// Lichess has one status for all of these draws, so the board must decide.
fn reason_for_draw(board: &ConsoleBoard) -> Reason {
    let position = board.position();
    if position.is_insufficient_material() {
        Reason::Material
    } else if position.is_fifty_moves() {
        Reason::FiftyMoves
    } else if board.repetitions() >= 3 {
        Reason::Repetition
    } else {
        Reason::AgreedDraw
    }
}
