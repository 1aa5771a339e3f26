//! Conversions between the types of `lch-wire` and those of `chess-core`.

use chess_core::{CastlingNotation, Color, Move, Position, Rank, Role, Square, UciMove};
use lch_wire::{Promotion, Side};

/// Finds the legal move that a console means, or returns `None`. A pawn that promotes without a
/// chosen piece becomes a queen, as at Lichess. A piece given with any other move is ignored.
pub fn move_from_wire(position: &Position, mv: lch_wire::Move) -> Option<Move> {
    let from = Square::from_index(mv.from.index())?;
    let to = Square::from_index(mv.to.index())?;
    let is_promotion = position.piece_at(from)?.role == Role::Pawn
        && matches!(to.rank(), Rank::First | Rank::Eighth);
    let role = match mv.promotion {
        Some(Promotion::Queen) | None => Role::Queen,
        Some(Promotion::Rook) => Role::Rook,
        Some(Promotion::Bishop) => Role::Bishop,
        Some(Promotion::Knight) => Role::Knight,
    };
    let promotion = if is_promotion { Some(role) } else { None };
    UciMove::Normal { from, to, promotion }.to_move(position).ok()
}

/// Converts a move of standard chess. Castling becomes the king's move of two squares.
pub fn move_to_wire(mv: Move) -> lch_wire::Move {
    let to = match mv.to_uci(CastlingNotation::KingTwoSquares) {
        UciMove::Normal { to, .. } => to,
        _ => mv.to(),
    };
    let promotion = match mv.promotion() {
        Some(Role::Queen) => Some(Promotion::Queen),
        Some(Role::Rook) => Some(Promotion::Rook),
        Some(Role::Bishop) => Some(Promotion::Bishop),
        Some(Role::Knight) => Some(Promotion::Knight),
        Some(Role::Pawn | Role::King) | None => None,
    };
    let square = |square: Square| lch_wire::Square::wrapping(square as u8);
    lch_wire::Move { from: square(mv.from()), to: square(to), promotion }
}

pub(crate) fn side_to_wire(color: Color) -> Side {
    color.pick(Side::White, Side::Black)
}

pub(crate) fn side_from_wire(side: Side) -> Color {
    match side {
        Side::White => Color::White,
        Side::Black => Color::Black,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_legal_move_survives_the_wire() {
        let position: Position = "1n2k3/P7/8/3pP3/8/8/8/R3K2R w KQ d6 0 2".parse().unwrap();
        for &mv in position.legal_moves().iter() {
            assert_eq!(move_from_wire(&position, move_to_wire(mv)), Some(mv));
        }
    }

    #[test]
    fn a_pawn_becomes_a_queen_by_default_and_other_moves_ignore_the_piece() {
        let position: Position = "4k3/P7/8/8/8/8/8/4K3 w - - 0 1".parse().unwrap();
        for (uci, promotion) in [("a7a8q", None), ("e1d1", Some(Promotion::Rook))] {
            let mv = uci.parse::<UciMove>().unwrap().to_move(&position).unwrap();
            let sent = lch_wire::Move { promotion, ..move_to_wire(mv) };
            assert_eq!(move_from_wire(&position, sent), Some(mv));
        }
    }
}
