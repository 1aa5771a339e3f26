//! Moves written to a list on the stack.

use core::{fmt, mem::MaybeUninit, ops, slice};

use super::{
    cpu::{self, Instructions, Job, MoveSet},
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
    /// If one call fills uninitialised memory, the compiler lets it write straight to the caller's
    /// variable. Otherwise it copies the whole list.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn of(position: &Position) -> MoveList {
        #[inline(never)]
        fn fill(position: &Position, list: &mut MaybeUninit<MoveList>) {
            cpu::run(position, list.write(MoveList::new()));
        }
        let mut list = MaybeUninit::uninit();
        fill(position, &mut list);
        // SAFETY: `fill` has written a list.
        unsafe { list.assume_init() }
    }

    #[inline(always)]
    pub(super) fn new() -> MoveList {
        MoveList { len: 0, moves: [const { MaybeUninit::uninit() }; CAPACITY] }
    }
}

impl Job for &mut MoveList {
    type Output = ();

    const USES_VECTORS: bool = true;

    #[inline(always)]
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) {
        let mut writer = Writer { moves: &mut self.moves, len: 0, cpu };
        generate(position, us, cpu, &mut writer);
        self.len = writer.len;
    }
}

/// Fills a list. It has its own copy of the length, which can then stay in a register.
struct Writer<'a, I> {
    moves: &'a mut [MaybeUninit<Move>; CAPACITY],
    len: usize,
    cpu: I,
}

impl<I: Instructions> Writer<'_, I> {
    #[inline(always)]
    fn extend(&mut self, set: MoveSet) {
        // The list can be full only if a move from another position has corrupted the board.
        if let Some(room) = self.moves.get_mut(self.len..).and_then(<[_]>::first_chunk_mut) {
            self.len += self.cpu.write_moves(set, room);
        }
    }
}

impl<I: Instructions> Visitor for Writer<'_, I> {
    #[inline(always)]
    fn piece(&mut self, kind: Kind, from: Square, targets: Bitboard) {
        let usual_len = match kind {
            Kind::Castle | Kind::EnPassant => 1,
            Kind::King => 4,
            Kind::Queen => 16,
            _ => 8,
        };
        let to_a1 = Move::new(kind, from, Square::A1);
        self.extend(MoveSet { targets, to_a1, has_moving_origin: false, usual_len });
    }

    #[inline(always)]
    fn pawns(&mut self, kind: Kind, step: i8, targets: Bitboard) {
        let usual_len = match kind {
            Kind::Pawn if step % 8 == 0 => 8,
            Kind::DoubleStep => 8,
            Kind::Pawn => 2,
            _ => 1,
        };
        // Its origin is off the board, and comes back with the offset of any real target.
        let to_a1 = Move::new(kind, Square::A1, Square::A1).with_offsets((-step) as u16, 0);
        self.extend(MoveSet { targets, to_a1, has_moving_origin: true, usual_len });
    }
}

#[allow(unsafe_code)]
impl ops::Deref for MoveList {
    type Target = [Move];

    #[inline]
    fn deref(&self) -> &[Move] {
        // SAFETY: `len` comes from a `Writer`, which raises it only by the slots that `write_moves`
        // has written from there on.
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
