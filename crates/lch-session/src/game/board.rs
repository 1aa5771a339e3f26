//! Tracks the moves on a console's board, and finds where they differ from Lichess's.

use chess_core::{Color, Move, Position, UciMove};

use crate::move_from_wire;

/// The wire counts plies in 16 bits.
const MAX_PLIES: usize = u16::MAX as usize;

#[derive(Debug, Default)]
pub(super) struct ConsoleBoard {
    /// The moves that the game's stream has shown.
    confirmed: Vec<Move>,
    /// The position after the confirmed moves.
    position: Position,
    /// The console's move, until the stream shows it or its request fails.
    pending: Option<PendingMove>,
}

#[derive(Clone, Copy, Debug)]
struct PendingMove {
    mv: Move,
    /// Whether the move's request has succeeded.
    is_accepted: bool,
}

/// The kind of stream line that a game's state came in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum StateSource {
    /// The first line of a new stream. It includes every move that Lichess has accepted.
    NewStream,
    /// A later line. It may be older than the reply to the console's last move.
    Update,
}

/// How the console's board differs from Lichess's.
#[derive(Debug, PartialEq)]
pub(super) enum Difference {
    /// The console lacks the moves from this ply on. There may be none.
    MissingFrom(usize),
    /// The console must take back its moves from this ply on.
    WrongFrom(usize),
    /// The console lacks a move of its own side: another client made it, or its reply was lost.
    MissingOwnMove,
}

impl ConsoleBoard {
    pub(super) fn position(&self) -> &Position {
        &self.position
    }

    /// The number of confirmed moves.
    pub(super) fn plies(&self) -> usize {
        self.confirmed.len()
    }

    pub(super) fn confirmed_moves(&self) -> &[Move] {
        &self.confirmed
    }

    /// The confirmed moves, and the pending one if Lichess has accepted it.
    pub(super) fn accepted_moves(&self) -> impl Iterator<Item = Move> {
        self.confirmed.iter().copied().chain(self.accepted_pending_move())
    }

    fn accepted_pending_move(&self) -> Option<Move> {
        self.pending.filter(|pending| pending.is_accepted).map(|pending| pending.mv)
    }

    /// Makes `mv` the pending move. Returns `None` if it is illegal or out of turn.
    pub(super) fn propose(&mut self, side: Color, mv: lch_wire::Move) -> Option<Move> {
        if self.has_pending_move() || self.position.turn() != side {
            return None;
        }
        let mv = move_from_wire(&self.position, mv)?;
        self.pending = Some(PendingMove { mv, is_accepted: false });
        Some(mv)
    }

    pub(super) fn has_pending_move(&self) -> bool {
        self.pending.is_some()
    }

    pub(super) fn accept_pending_move(&mut self) {
        if let Some(pending) = &mut self.pending {
            pending.is_accepted = true;
        }
    }

    pub(super) fn drop_pending_move(&mut self) {
        self.pending = None;
    }

    /// Replaces the moves with Lichess's, and returns what the console must change. Returns `None`,
    /// and changes nothing, if `uci_moves` is not a legal game.
    pub(super) fn update(
        &mut self,
        side: Color,
        uci_moves: &str,
        source: StateSource,
    ) -> Option<Difference> {
        let (moves, position) = replay(uci_moves)?;
        if moves == self.confirmed {
            // If a new stream lacks an accepted move, that move has been taken back.
            let is_taken_back =
                source == StateSource::NewStream && self.accepted_pending_move().is_some();
            if !is_taken_back {
                return Some(Difference::MissingFrom(moves.len()));
            }
        }

        let mut on_console = std::mem::replace(&mut self.confirmed, moves);
        if let Some(pending) = self.pending.take() {
            on_console.push(pending.mv);
        }
        self.position = position;

        let common = on_console.iter().zip(&self.confirmed).take_while(|(a, b)| a == b).count();
        let is_own_ply = |ply: usize| ply % 2 == side.pick(0, 1);
        Some(if (common..self.confirmed.len()).any(is_own_ply) {
            Difference::MissingOwnMove
        } else if common < on_console.len() {
            Difference::WrongFrom(common)
        } else {
            Difference::MissingFrom(common)
        })
    }

    /// How often the current position has occurred, including now.
    pub(super) fn repetitions(&self) -> usize {
        let mut position = Position::default();
        let mut keys = vec![position.key()];
        for &mv in &self.confirmed {
            position.play(mv);
            keys.push(position.key());
        }
        keys.into_iter().filter(|&key| key == self.position.key()).count()
    }
}

/// Plays moves from the starting position. Returns them and the last position, if all are legal.
fn replay(uci_moves: &str) -> Option<(Vec<Move>, Position)> {
    let mut moves = Vec::new();
    let mut position = Position::default();
    for text in uci_moves.split_whitespace().take(MAX_PLIES) {
        let mv = text.parse::<UciMove>().ok()?.to_move(&position).ok()?;
        position.play(mv);
        moves.push(mv);
    }
    Some((moves, position))
}
