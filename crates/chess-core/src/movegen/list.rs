//! Moves written to a list on the stack.

use core::{fmt, mem::MaybeUninit, ops, slice};

use super::{
    cpu::Job,
    generate::{Visitor, generate},
};
use crate::{Bitboard, Color, Move, Position, Square, moves::Kind};

/// A game can reach 218 legal moves, and a board full of queens fewer than 300.
const CAPACITY: usize = 448;

/// The legal moves of a position, in no promised order. It dereferences to a slice.
#[derive(Clone)]
pub struct MoveList {
    len: usize,
    moves: [MaybeUninit<Move>; CAPACITY],
}

impl MoveList {
    #[inline(always)]
    pub(super) fn new() -> MoveList {
        MoveList { len: 0, moves: [const { MaybeUninit::uninit() }; CAPACITY] }
    }
}

impl Job for &mut MoveList {
    type Output = ();

    #[inline(always)]
    fn run(self, position: &Position, us: Color) {
        let mut writer = Writer { moves: &mut self.moves, len: 0 };
        generate(position, us, &mut writer);
        self.len = writer.len;
    }
}

/// Fills a list. It has its own copy of the length, which can then stay in a register.
struct Writer<'a> {
    moves: &'a mut [MaybeUninit<Move>; CAPACITY],
    len: usize,
}

impl Writer<'_> {
    /// Writes `batch` moves at a time, and so may write unused values after the last move. That
    /// is faster than a loop over single moves, whose end the processor often mispredicts.
    #[inline(always)]
    fn extend(&mut self, mut targets: Bitboard, batch: usize, move_to: impl Fn(u16) -> Move) {
        // The list can be full only if a move from another position has corrupted the board.
        let Some(room) = self.moves.get_mut(self.len..self.len + 64) else { return };
        self.len += targets.count() as usize;
        for slots in room.chunks_exact_mut(batch) {
            for slot in slots {
                slot.write(move_to(targets.0.trailing_zeros() as u16));
                targets = targets.without_first();
            }
            if targets.is_empty() {
                break;
            }
        }
    }
}

impl Visitor for Writer<'_> {
    #[inline(always)]
    fn piece(&mut self, kind: Kind, from: Square, targets: Bitboard) {
        let batch = match kind {
            Kind::Castle | Kind::EnPassant => 1,
            Kind::King => 4,
            Kind::Queen => 16,
            _ => 8,
        };
        let to_a1 = Move::new(kind, from, Square::A1);
        self.extend(targets, batch, |to| to_a1.with_offsets(0, to));
    }

    #[inline(always)]
    fn pawns(&mut self, kind: Kind, step: i8, targets: Bitboard) {
        let batch = match kind {
            Kind::Pawn if step % 8 == 0 => 8,
            Kind::DoubleStep => 8,
            Kind::Pawn => 2,
            _ => 1,
        };
        let on_a1 = Move::new(kind, Square::A1, Square::A1);
        self.extend(targets, batch, |to| on_a1.with_offsets(to.wrapping_sub(step as u16), to));
    }
}

#[allow(unsafe_code)]
impl ops::Deref for MoveList {
    type Target = [Move];

    #[inline]
    fn deref(&self) -> &[Move] {
        // SAFETY: `len` comes from a `Writer`, which raises it only by the squares of a set, and
        // then writes a move for each: every batch size divides the 64 slots that it checks for.
        unsafe { slice::from_raw_parts(self.moves.as_ptr().cast(), self.len) }
    }
}

#[allow(unsafe_code)]
impl ops::DerefMut for MoveList {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Move] {
        // SAFETY: as in `deref`.
        unsafe { slice::from_raw_parts_mut(self.moves.as_mut_ptr().cast(), self.len) }
    }
}

impl<'a> IntoIterator for &'a MoveList {
    type Item = &'a Move;
    type IntoIter = slice::Iter<'a, Move>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for MoveList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
