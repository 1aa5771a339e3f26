//! An engine's line, played out on the board.

use chess_core::{
    Bitboard, CastlingSide, Color, File, Move, PlayedMove, Position, Role, Square, attacks,
};

use crate::material::points;

/// One move, between its two positions.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) before: Position,
    pub(super) after: Position,
    pub(super) mv: Move,
    pub(super) played: PlayedMove,
    pub(super) captured: Option<Role>,
}

/// The moves as far as they are legal.
pub(super) fn play(start: &Position, moves: &[PlayedMove]) -> Vec<Step> {
    let (mut steps, mut before) = (Vec::with_capacity(moves.len()), *start);
    for &played in moves {
        let Ok(mv) = played.san().to_move(&before) else { break };
        let captured = before.is_capture(mv).then(|| role_at(&before, mv.to()));
        let after = before.after(mv);
        steps.push(Step { before, after, mv, played, captured });
        before = after;
    }
    steps
}

impl Step {
    pub(super) fn mover(&self) -> Color {
        self.before.turn()
    }

    pub(super) fn changes_material(&self) -> bool {
        self.captured.is_some() || self.mv.promotion().is_some()
    }

    pub(super) fn is_forcing(&self) -> bool {
        self.changes_material() || self.after.is_check()
    }

    /// Where the man on `square` is after the move. `None` if it is taken.
    pub(super) fn forward(&self, square: Square) -> Option<Square> {
        let (from, to) = (self.mv.from(), self.mv.to());
        if let Some(side) = self.mv.castling_side() {
            let is_short = side == CastlingSide::King;
            let (king, rook) = if is_short { (File::G, File::F) } else { (File::C, File::D) };
            let file = [(from, king), (to, rook)].into_iter().find(|&(start, _)| start == square);
            return Some(file.map_or(square, |(_, file)| Square::new(file, from.rank())));
        }
        if square == from {
            return Some(to);
        }
        (square != to && self.after.occupied().contains(square)).then_some(square)
    }

    /// Where the man on `square` was before the move.
    pub(super) fn back(&self, square: Square) -> Square {
        let mut moved = [self.mv.from(), self.mv.to()].into_iter();
        moved.find(|&start| self.forward(start) == Some(square)).unwrap_or(square)
    }
}

/// An empty square gives a pawn, which is what a capture en passant takes.
pub(super) fn role_at(position: &Position, square: Square) -> Role {
    position.piece_at(square).map_or(Role::Pawn, |piece| piece.role)
}

/// Like its points, but the king is above all.
pub(super) fn worth(role: Role) -> i32 {
    if role == Role::King { i32::MAX } else { points(role) }
}

/// The squares that the man on `square` attacks or guards, also if it is pinned.
pub(super) fn reach(position: &Position, square: Square) -> Bitboard {
    let Some(piece) = position.piece_at(square) else { return Bitboard::default() };
    let occupied = position.occupied();
    match piece.role {
        Role::Pawn => attacks::pawn(piece.color, square),
        Role::Knight => attacks::knight(square),
        Role::Bishop => attacks::bishop(square, occupied),
        Role::Rook => attacks::rook(square, occupied),
        Role::Queen => attacks::bishop(square, occupied) | attacks::rook(square, occupied),
        Role::King => attacks::king(square),
    }
}

/// A guard also counts if it stands behind an attacker.
pub(super) fn is_defended(position: &Position, square: Square) -> bool {
    let Some(piece) = position.piece_at(square) else { return false };
    let occupied = position.occupied();
    let guards = |occupied| position.attackers(square, piece.color, occupied).any();
    let mut attackers = position.attackers(square, !piece.color, occupied).into_iter();
    guards(occupied) || attackers.any(|attacker| guards(occupied & !Bitboard::from(attacker)))
}

/// Whether the man is attacked, and either has no guard or is worth more than an attacker.
pub(super) fn is_in_danger(position: &Position, square: Square) -> bool {
    let Some(piece) = position.piece_at(square) else { return false };
    let attackers = position.attackers(square, !piece.color, position.occupied());
    let is_lesser = |attacker| worth(role_at(position, attacker)) < worth(piece.role);
    attackers.any() && (!is_defended(position, square) || attackers.into_iter().any(is_lesser))
}

/// The piece that pins the man on `square` to its king.
pub(super) fn pinner(position: &Position, square: Square) -> Option<Square> {
    let color = position.piece_at(square)?.color;
    let (king, occupied) = (position.king(color), position.occupied());
    let without = position.attackers(king, !color, occupied & !Bitboard::from(square));
    (without & !position.attackers(king, !color, occupied)).first()
}

/// Where the man that is on `square` before the step `at` was before the first step.
pub(super) fn origin(steps: &[Step], at: usize, square: Square) -> Square {
    steps[..at].iter().rev().fold(square, |square, step| step.back(square))
}
