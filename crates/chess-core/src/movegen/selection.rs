//! The sets of moves that can be listed.

use core::mem::MaybeUninit;

use super::{MoveList, cpu, generate::Wanted, list::List};
use crate::{Bitboard, Position};

/// Some of the legal moves. Each kind has its own copy of the generator.
pub(super) trait Selection: Copy {
    /// Whether most pieces have none of these moves.
    const IS_SPARSE: bool = false;

    fn wanted(self) -> Wanted;

    /// Writes a list. It is not generic, so it is compiled once, and with this crate's settings.
    fn fill(self, position: &Position, list: &mut MaybeUninit<MoveList>);
}

macro_rules! fill {
    () => {
        #[inline(never)]
        fn fill(self, position: &Position, list: &mut MaybeUninit<MoveList>) {
            cpu::run(position, List(self, list.write(MoveList::new())));
        }
    };
}

#[derive(Clone, Copy)]
pub(super) struct All;

impl Selection for All {
    #[inline(always)]
    fn wanted(self) -> Wanted {
        Wanted::ALL
    }

    fill!();
}

#[derive(Clone, Copy)]
pub(super) struct Captures;

impl Selection for Captures {
    const IS_SPARSE: bool = true;

    #[inline(always)]
    fn wanted(self) -> Wanted {
        Wanted { quiet_moves: false, ..Wanted::ALL }
    }

    fill!();
}

#[derive(Clone, Copy)]
pub(super) struct QuietMoves;

impl Selection for QuietMoves {
    #[inline(always)]
    fn wanted(self) -> Wanted {
        Wanted { captures: false, ..Wanted::ALL }
    }

    fill!();
}

#[derive(Clone, Copy)]
pub(super) struct Masked {
    pub(super) origins: Bitboard,
    pub(super) targets: Bitboard,
}

impl Selection for Masked {
    const IS_SPARSE: bool = true;

    #[inline(always)]
    fn wanted(self) -> Wanted {
        Wanted { origins: self.origins, targets: self.targets, ..Wanted::ALL }
    }

    fill!();
}
