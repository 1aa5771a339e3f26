//! Counting, listing and making the legal moves, all from one generator.

mod count;
mod cpu;
mod generate;
mod list;
mod successors;

use count::Count;
pub use list::MoveList;
use successors::EachSuccessor;

use crate::{Move, Position};

impl Position {
    /// The legal moves.
    #[inline]
    pub fn legal_moves(&self) -> MoveList {
        MoveList::of(self)
    }

    /// The number of legal moves, several times faster than listing them.
    #[inline]
    pub fn count_legal_moves(&self) -> usize {
        cpu::run(self, Count) as usize
    }

    /// Calls `each` with every legal move and the position after it. This is the fastest way to
    /// walk a tree.
    #[inline]
    pub fn for_each_successor(&self, each: impl FnMut(Move, &Position)) {
        cpu::run(self, EachSuccessor(each));
    }

    /// The number of sequences of `depth` legal moves.
    ///
    /// ```
    /// assert_eq!(chess_core::Position::default().perft(3), 8902);
    /// ```
    pub fn perft(&self, depth: u8) -> u64 {
        count::perft(self, depth)
    }

    /// Panics unless every set of instructions that this processor has gives the same moves.
    #[cfg(all(fuzzing, target_arch = "x86_64"))]
    pub fn assert_paths_agree(&self) {
        cpu::x86_64::compare::assert_paths_agree(self);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Perft by all three visitors, on the path for processors without the fast instructions.
    fn portable_perft(position: &Position, depth: u8) -> u64 {
        let mut moves = MoveList::new();
        cpu::run_portable(position, &mut moves);
        assert_eq!(*moves, *position.legal_moves());
        if depth == 1 {
            return cpu::run_portable(position, Count).into();
        }
        let mut nodes = 0;
        let each = |_, next: &Position| nodes += portable_perft(next, depth - 1);
        cpu::run_portable(position, EachSuccessor(each));
        nodes
    }

    #[test]
    fn perft_is_right_without_the_fast_instructions() {
        for (fen, nodes) in [
            ("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", 4_085_603),
            ("r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq -", 422_333),
        ] {
            assert_eq!(portable_perft(&fen.parse().unwrap(), 4), nodes);
        }
    }
}
