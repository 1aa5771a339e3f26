//! Where the middlegame and the endgame begin, by Lichess's rules.

use chess_core::{Bitboard, Board, Color, Role, Variant, VariantPosition};
use serde::Serialize;

use crate::material::board_of;

const VARIANTS: [Variant; 4] =
    [Variant::Standard, Variant::Chess960, Variant::ThreeCheck, Variant::KingOfTheHill];
const MIDDLEGAME_PIECES: u32 = 10;
const ENDGAME_PIECES: u32 = 6;
const UNDEVELOPED_MEN: u32 = 4;
const MIDDLEGAME_MIXEDNESS: i32 = 150;
/// The squares a1, b1, a2 and b2.
const FIRST_BLOCK: u64 = 0x0303;

/// A part of a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    /// From the first move.
    Opening,
    /// From ten pieces, a thin back rank or mixed armies.
    Middlegame,
    /// From six pieces. Kings and pawns do not count.
    Endgame,
}

impl Phase {
    /// In their order.
    pub const ALL: [Phase; 3] = [Phase::Opening, Phase::Middlegame, Phase::Endgame];

    /// Such as `Middlegame`.
    pub fn name(self) -> &'static str {
        match self {
            Phase::Opening => "Opening",
            Phase::Middlegame => "Middlegame",
            Phase::Endgame => "Endgame",
        }
    }
}

/// The number of each phase's first position, where the start is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Division {
    /// `None` if the game has no middlegame.
    pub middle: Option<usize>,
    /// `None` if the game has no endgame.
    pub end: Option<usize>,
}

impl Division {
    /// `None` for a variant whose games have no such phases.
    pub(crate) fn of<'a>(positions: impl Iterator<Item = &'a VariantPosition>) -> Option<Division> {
        let mut middle = None;
        for (number, position) in positions.enumerate() {
            let board = board_of(position).filter(|_| VARIANTS.contains(&position.variant()))?;
            if count_pieces(&board) <= ENDGAME_PIECES {
                return Some(Division { middle, end: Some(number) });
            }
            if middle.is_none() && is_middlegame(&board) {
                middle = Some(number);
            }
        }
        Some(Division { middle, end: None })
    }

    /// The phase of the move that leads to the position with this number.
    pub(crate) fn phase_at(self, number: usize) -> Phase {
        if self.end.is_some_and(|end| number >= end) {
            Phase::Endgame
        } else if self.middle.is_some_and(|middle| number >= middle) {
            Phase::Middlegame
        } else {
            Phase::Opening
        }
    }
}

fn count_pieces(board: &Board) -> u32 {
    let roles = [Role::Knight, Role::Bishop, Role::Rook, Role::Queen];
    roles.into_iter().map(|role| board.by_role(role).count()).sum()
}

fn is_middlegame(board: &Board) -> bool {
    let has_developed = |side: Color| {
        let back_rank = Bitboard(side.pick(0xff, 0xff << 56));
        (board.by_color(side) & back_rank).count() < UNDEVELOPED_MEN
    };
    count_pieces(board) <= MIDDLEGAME_PIECES
        || Color::ALL.into_iter().any(has_developed)
        || mixedness(board) > MIDDLEGAME_MIXEDNESS
}

/// How far the two sides have advanced into each other, over all blocks of two by two squares.
fn mixedness(board: &Board) -> i32 {
    let mut sum = 0;
    for rank in 1..=7 {
        for file in 0..7 {
            let block = Bitboard(FIRST_BLOCK << (8 * (rank - 1) + file));
            let [white, black] = Color::ALL.map(|side| (board.by_color(side) & block).count());
            sum += block_score(white, black, rank);
        }
    }
    sum
}

/// `rank` is the block's lower one.
fn block_score(white: u32, black: u32, rank: i32) -> i32 {
    match (white, black) {
        (0, 1) => 1 + rank,
        (0, 2) if rank < 6 => 8 - rank,
        (0, 3 | 4) if rank < 7 => 10 - rank,
        (1, 0) => 9 - rank,
        (1, 1) => 5 + (4 - rank).abs(),
        (1, 2) => 11 - rank,
        (1, 3) => 12 - rank,
        (2, 0) if rank > 2 => rank,
        (2, 1) => 3 + rank,
        (2, 2) => 7,
        (3 | 4, 0) if rank > 1 => 2 + rank,
        (3, 1) => 4 + rank,
        _ => 0,
    }
}

pub(crate) fn is_endgame(position: &VariantPosition) -> bool {
    board_of(position).is_some_and(|board| count_pieces(&board) <= ENDGAME_PIECES)
}
