//! Counting material, also after the captures that are in the air.

use std::cmp::Reverse;

use chess_core::{Board, Color, Move, Position, Role, Setup, VariantPosition};

/// Longer exchanges are rare, and each ply multiplies the time on a board full of queens.
const EXCHANGE_PLIES: u8 = 5;

/// The men on the board, in any variant.
pub(crate) fn board_of(position: &VariantPosition) -> Option<Board> {
    if let Some(chess) = position.as_chess() {
        return Some(chess.board());
    }
    let fen = position.to_string().replace('~', "");
    let setup: Setup = format!("{} w - - 0 1", fen.split([' ', '[']).next()?).parse().ok()?;
    Some(setup.board)
}

pub(crate) fn points(role: Role) -> i32 {
    match role {
        Role::Pawn => 1,
        Role::Knight | Role::Bishop => 3,
        Role::Rook => 5,
        Role::Queen => 9,
        Role::King => 0,
    }
}

/// By how many points `side` is ahead.
pub(crate) fn balance(position: &Position, side: Color) -> i32 {
    let count = |role, side| (position.by_role(role) & position.by_color(side)).count() as i32;
    Role::ALL.into_iter().map(|role| points(role) * (count(role, side) - count(role, !side))).sum()
}

/// The balance for the side that plays `mv`, once both have made the captures that pay.
pub(crate) fn balance_after(position: &Position, mv: Move) -> i32 {
    -settle(&position.after(mv), -i32::MAX, i32::MAX, EXCHANGE_PLIES)
}

/// An alpha-beta search over captures, for the side to move.
fn settle(position: &Position, mut least: i32, most: i32, plies: u8) -> i32 {
    least = least.max(balance(position, position.turn()));
    if plies == 0 || least >= most {
        return least;
    }
    let mut captures = Vec::from_iter(
        position.legal_moves().iter().copied().filter(|&mv| position.is_capture(mv)),
    );
    // The best capture is mostly that of the greatest man by the least, and it cuts the others off.
    captures.sort_by_key(|mv| (Reverse(position.piece_at(mv.to()).map(|man| man.role)), mv.role()));
    for mv in captures {
        if least >= most {
            break;
        }
        least = least.max(-settle(&position.after(mv), -most, -least, plies - 1));
    }
    least
}
