//! Counting, listing and making the legal moves, all from one generator.

mod count;
mod cpu;
mod generate;
mod list;
mod selection;
mod successors;

use count::Count;
pub use list::{MoveList, Moves};
use selection::{All, Captures, Masked, QuietMoves};
use successors::EachSuccessor;

use crate::{Bitboard, Move, Position};

impl Position {
    /// The legal moves.
    #[inline]
    pub fn legal_moves(&self) -> MoveList {
        MoveList::of(self, All)
    }

    /// The legal moves that take a piece, also en passant or with a promotion. No other move is
    /// generated.
    ///
    /// ```
    /// let position: chess_core::Position = "4k3/8/8/3p4/4P3/8/8/4K3 w - -".parse()?;
    /// assert_eq!((position.captures().len(), position.quiet_moves().len()), (1, 6));
    /// # Ok::<(), chess_core::FenError>(())
    /// ```
    #[doc(alias = "capture_moves")]
    #[inline]
    pub fn captures(&self) -> MoveList {
        MoveList::of(self, Captures)
    }

    /// The legal moves that take nothing, with castling and such promotions. No other move is
    /// generated.
    #[doc(alias = "non_captures")]
    #[inline]
    pub fn quiet_moves(&self) -> MoveList {
        MoveList::of(self, QuietMoves)
    }

    /// The legal moves whose [`from`](Move::from) is among `origins`, and whose [`to`](Move::to) is
    /// among `targets`. No other move is generated.
    ///
    /// ```
    /// use chess_core::{Position, Rank, Role};
    ///
    /// let position: Position = "8/P7/8/8/8/8/7P/k3K3 w - -".parse()?;
    /// let promotions = position.moves_between(position.by_role(Role::Pawn), Rank::Eighth.into());
    /// assert_eq!(promotions.len(), 4);
    /// # Ok::<(), chess_core::FenError>(())
    /// ```
    #[doc(alias = "generate_moves_for", alias = "mask")]
    #[inline]
    pub fn moves_between(&self, origins: Bitboard, targets: Bitboard) -> MoveList {
        MoveList::of(self, Masked { origins, targets })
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
        cpu::run_portable(position, list::List(All, &mut moves));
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
