//! Bitboards of several positions in one vector register, one in each lane.

use core::ops::{Add, BitAnd, BitOr, Not};

use crate::Bitboard;

/// The most lanes that any processor has.
pub(super) const MAX_LANES: usize = 8;

/// Vector instructions that do the same in each lane.
pub(super) trait Lanes: Copy {
    type Register: Copy;

    const LANES: usize;

    /// Takes as many of the first boards as there are lanes.
    fn load(self, boards: &[Bitboard; MAX_LANES]) -> Self::Register;

    fn repeat(self, board: Bitboard) -> Self::Register;

    fn both(self, one: Self::Register, other: Self::Register) -> Self::Register;

    fn either(self, one: Self::Register, other: Self::Register) -> Self::Register;

    fn complement(self, boards: Self::Register) -> Self::Register;

    fn add(self, one: Self::Register, other: Self::Register) -> Self::Register;

    /// As [`Bitboard::shift`].
    fn shift_all(self, boards: Self::Register, step: i8) -> Self::Register;

    /// All squares in each lane that has none, and no square in the others.
    fn where_empty(self, boards: Self::Register) -> Self::Register;

    fn any(self, boards: Self::Register) -> bool;

    /// The number of squares, in a form that can be added up for all the moves of a position.
    fn tally(self, boards: Self::Register) -> Self::Register;

    /// The total of the tallies in all lanes.
    fn sum(self, tallies: Self::Register) -> u64;
}

/// A register with the operators of a [`Bitboard`].
#[derive(Clone, Copy)]
pub(super) struct Boards<L: Lanes> {
    cpu: L,
    register: L::Register,
}

impl<L: Lanes> Boards<L> {
    #[inline(always)]
    pub(super) fn load(cpu: L, boards: &[Bitboard; MAX_LANES]) -> Self {
        Boards { cpu, register: cpu.load(boards) }
    }

    #[inline(always)]
    fn with(self, register: L::Register) -> Self {
        Boards { register, ..self }
    }

    /// The same board in every lane.
    #[inline(always)]
    pub(super) fn all(self, board: Bitboard) -> Self {
        self.with(self.cpu.repeat(board))
    }

    #[inline(always)]
    pub(super) fn shift(self, step: i8) -> Self {
        self.with(self.cpu.shift_all(self.register, step))
    }

    #[inline(always)]
    pub(super) fn where_empty(self) -> Self {
        self.with(self.cpu.where_empty(self.register))
    }

    #[inline(always)]
    pub(super) fn without_first(self) -> Self {
        self & (self + self.all(Bitboard::FULL))
    }

    /// Whether any lane has a square.
    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.cpu.any(self.register)
    }

    #[inline(always)]
    pub(super) fn tally(self) -> Self {
        self.with(self.cpu.tally(self.register))
    }

    #[inline(always)]
    pub(super) fn sum(self) -> u64 {
        self.cpu.sum(self.register)
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $instruction:ident) => {
        impl<L: Lanes> $trait for Boards<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.cpu.$instruction(self.register, other.register))
            }
        }
    };
}

operator!(BitAnd bitand both);
operator!(BitOr bitor either);
operator!(Add add add);

impl<L: Lanes> BitAnd<Bitboard> for Boards<L> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, board: Bitboard) -> Self {
        self & self.all(board)
    }
}

impl<L: Lanes> Not for Boards<L> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.with(self.cpu.complement(self.register))
    }
}
