//! Counting, listing and making the legal moves, all from one generator.

mod cpu;
mod generate;
mod list;
mod successors;

use cpu::{Instructions, Job};
use generate::{Visitor, generate};
pub use list::MoveList;
use successors::EachSuccessor;

use crate::{Bitboard, Color, Move, Position, Square, moves::Kind};

impl Position {
    /// The legal moves.
    #[inline]
    pub fn legal_moves(&self) -> MoveList {
        let mut moves = MoveList::new();
        cpu::run(self, &mut moves);
        moves
    }

    /// The number of legal moves, several times faster than listing them.
    #[inline]
    pub fn count_legal_moves(&self) -> usize {
        cpu::run(self, Count(0)) as usize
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
        let mut nodes = 0;
        match depth {
            0 => nodes = 1,
            1 => nodes = self.count_legal_moves() as u64,
            2 => self.for_each_successor(|_, next| nodes += next.count_legal_moves() as u64),
            _ => self.for_each_successor(|_, next| nodes += next.perft(depth - 1)),
        }
        nodes
    }
}

/// Counts the legal moves.
struct Count(u32);

impl Job for Count {
    type Output = u32;

    #[inline(always)]
    fn run(mut self, position: &Position, us: Color, _: impl Instructions) -> u32 {
        generate(position, us, &mut self);
        self.0
    }
}

impl Visitor for Count {
    #[inline(always)]
    fn piece(&mut self, _: Kind, _: Square, targets: Bitboard) {
        self.0 += targets.count();
    }

    #[inline(always)]
    fn pawns(&mut self, _: Kind, _: i8, targets: Bitboard) {
        self.0 += targets.count();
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
            return cpu::run_portable(position, Count(0)).into();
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
