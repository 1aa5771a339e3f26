//! The text console's own copy of its game: the moves and the clocks.

use std::time::Instant;

use chess_core::{Color, Move, Position};
use lch_wire::GatewayMessage;

use crate::{move_from_wire, notation::side_from_wire};

#[derive(Clone, Copy, Debug)]
struct Clocks {
    white_seconds: u16,
    black_seconds: u16,
    received_at: Instant,
}

#[derive(Debug)]
pub(super) struct LocalGame {
    own_side: Color,
    moves: Vec<Move>,
    clocks: Option<Clocks>,
    is_running: bool,
    /// Whether the last move is the console's own, and the gateway has not confirmed it yet.
    is_last_move_unconfirmed: bool,
}

impl LocalGame {
    /// The state before the first game.
    pub(super) fn none() -> LocalGame {
        LocalGame {
            own_side: Color::White,
            moves: Vec::new(),
            clocks: None,
            is_running: false,
            is_last_move_unconfirmed: false,
        }
    }

    pub(super) fn own_side(&self) -> Color {
        self.own_side
    }

    pub(super) fn moves(&self) -> &[Move] {
        &self.moves
    }

    pub(super) fn position(&self) -> Position {
        let mut position = Position::default();
        for &mv in &self.moves {
            position.play(mv);
        }
        position
    }

    pub(super) fn is_running(&self) -> bool {
        self.is_running
    }

    pub(super) fn is_own_turn(&self) -> bool {
        self.is_running && self.position().turn() == self.own_side
    }

    pub(super) fn has_clocks(&self) -> bool {
        self.clocks.is_some()
    }

    /// Returns `None` until the gateway has sent the clocks.
    pub(super) fn seconds_left(&self, now: Instant, side: Color) -> Option<u64> {
        let clocks = self.clocks?;
        let seconds = u64::from(side.pick(clocks.white_seconds, clocks.black_seconds));
        // Lichess starts the clocks when both sides have moved.
        if self.is_running && self.moves.len() >= 2 && self.position().turn() == side {
            let elapsed = now.saturating_duration_since(clocks.received_at);
            return Some(seconds.saturating_sub(elapsed.as_secs()));
        }
        Some(seconds)
    }

    /// Plays the move at once. If the gateway refuses it, call [`Self::undo_unconfirmed_move`].
    pub(super) fn play_own_move(&mut self, mv: Move) {
        self.moves.push(mv);
        self.is_last_move_unconfirmed = true;
    }

    pub(super) fn undo_unconfirmed_move(&mut self) {
        if self.is_last_move_unconfirmed {
            self.moves.pop();
            self.is_last_move_unconfirmed = false;
        }
    }

    pub(super) fn handle_message(&mut self, now: Instant, message: GatewayMessage) {
        match message {
            GatewayMessage::GameStart { side, .. } => {
                let own_side = side.map_or(Color::White, side_from_wire);
                *self = LocalGame { own_side, is_running: true, ..LocalGame::none() };
            }
            GatewayMessage::Move(mv) => {
                if let Some(mv) = move_from_wire(&self.position(), mv) {
                    self.moves.push(mv);
                }
                self.is_last_move_unconfirmed = false;
            }
            GatewayMessage::Clock { turn, white_seconds, black_seconds } => {
                self.clocks = Some(Clocks { white_seconds, black_seconds, received_at: now });
                // The gateway confirms a move only by giving the turn to the opponent.
                if side_from_wire(turn) != self.own_side {
                    self.is_last_move_unconfirmed = false;
                }
            }
            GatewayMessage::TakenBack { plies } => {
                self.moves.truncate(plies.into());
                self.is_last_move_unconfirmed = false;
            }
            GatewayMessage::GameEnd { .. } => self.is_running = false,
            _ => {}
        }
    }
}
