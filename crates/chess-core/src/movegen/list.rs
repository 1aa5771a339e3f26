//! Moves written to a list on the stack.

use core::{
    fmt,
    mem::{self, MaybeUninit},
    ops, slice,
};

use super::{
    cpu::{Instructions, Job, MoveSet},
    generate::{Visitor, generate},
    selection::Selection,
};
use crate::{Bitboard, Color, Move, Position, Square, moves::Kind};

/// A game can reach 218 legal moves, and a board full of queens fewer than 300.
const CAPACITY: usize = 448;

/// The legal moves of a position, in no promised order. It dereferences to a slice, and is sorted
/// as one.
///
/// ```
/// use chess_core::{Position, Role, Square};
///
/// let mut moves = Position::default().legal_moves();
/// moves.retain(|mv| mv.role() == Role::Knight);
/// moves.sort_unstable_by_key(|mv| mv.to());
/// let targets: Vec<_> = moves.into_iter().map(|mv| mv.to()).collect();
/// assert_eq!(targets, [Square::A3, Square::C3, Square::F3, Square::H3]);
/// ```
#[derive(Clone)]
pub struct MoveList {
    len: usize,
    moves: [MaybeUninit<Move>; CAPACITY],
}

impl MoveList {
    /// Keeps only the moves for which `keep` is true, in their order.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(Move) -> bool) {
        let mut kept = 0;
        for index in 0..self.len {
            let mv = self[index];
            self[kept] = mv;
            kept += usize::from(keep(mv));
        }
        self.len = kept;
    }

    /// Takes a move out, and puts the last one in its place. Returns `None` if there is none at
    /// `index`.
    #[inline]
    pub fn swap_remove(&mut self, index: usize) -> Option<Move> {
        let last = *self.last()?;
        let removed = mem::replace(self.get_mut(index)?, last);
        self.len -= 1;
        Some(removed)
    }

    /// If one call fills uninitialised memory, the compiler lets it write straight to the caller's
    /// variable. Otherwise it copies the whole list.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn of<S: Selection>(position: &Position, selection: S) -> MoveList {
        let mut list = MaybeUninit::uninit();
        selection.fill(position, &mut list);
        // SAFETY: `fill` has written a list.
        unsafe { list.assume_init() }
    }

    #[inline(always)]
    pub(super) fn new() -> MoveList {
        MoveList { len: 0, moves: [const { MaybeUninit::uninit() }; CAPACITY] }
    }
}

/// Writes the selected moves to a list.
pub(super) struct List<'a, S>(pub(super) S, pub(super) &'a mut MoveList);

impl<S: Selection> Job for List<'_, S> {
    type Output = ();

    const USES_VECTORS: bool = !S::IS_SPARSE;

    #[inline(always)]
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) {
        let List(selection, list) = self;
        let mut writer = Writer { moves: &mut list.moves, len: 0, is_sparse: S::IS_SPARSE, cpu };
        generate(position, us, selection.wanted(), cpu, &mut writer);
        list.len = writer.len;
    }
}

/// Fills a list. It has its own copy of the length, which can then stay in a register.
struct Writer<'a, I> {
    moves: &'a mut [MaybeUninit<Move>; CAPACITY],
    len: usize,
    is_sparse: bool,
    cpu: I,
}

impl<I: Instructions> Writer<'_, I> {
    #[inline(always)]
    fn extend(&mut self, mut set: MoveSet) {
        if self.is_sparse {
            set.usual_len = set.usual_len.min(2);
        }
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
        // has written from there on. Afterwards it only falls.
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

impl IntoIterator for MoveList {
    type Item = Move;
    type IntoIter = Moves;

    #[inline(always)]
    fn into_iter(self) -> Moves {
        Moves { list: self, next: 0 }
    }
}

/// The moves of a [`MoveList`], by value.
#[derive(Clone, Debug)]
pub struct Moves {
    list: MoveList,
    next: usize,
}

impl Iterator for Moves {
    type Item = Move;

    #[inline(always)]
    fn next(&mut self) -> Option<Move> {
        let mv = *self.list.get(self.next)?;
        self.next += 1;
        Some(mv)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.list.len - self.next;
        (left, Some(left))
    }
}

impl ExactSizeIterator for Moves {}

impl fmt::Debug for MoveList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
