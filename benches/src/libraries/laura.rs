use std::hint::black_box;

use laura_core::{AllMoves, Board, enumerate_legal_moves, gen_moves};

use crate::library::Library;

pub(crate) struct Laura;

impl Library for Laura {
    const NAME: &str = "laura_core";
    type Position = Board;

    fn parse_fen(fen: &str) -> Board {
        fen.parse().unwrap()
    }

    fn perft_bulk(position: &Board, depth: u8) -> u64 {
        let mut nodes = 0;
        if depth == 1 {
            // The compiler turns this into population counts.
            enumerate_legal_moves::<AllMoves, _>(position, |_| {
                nodes += 1;
                true
            });
        } else {
            for &mv in gen_moves::<AllMoves>(position).as_slice() {
                nodes += Laura::perft_bulk(&position.make_move(mv), depth - 1);
            }
        }
        nodes
    }

    fn list_then_play(position: &Board, mut visit: impl FnMut(&Board)) {
        for &mv in gen_moves::<AllMoves>(position).as_slice() {
            visit(&position.make_move(mv));
        }
    }

    fn for_each_successor(position: &Board, mut visit: impl FnMut(&Board)) {
        enumerate_legal_moves::<AllMoves, _>(position, |mv| {
            visit(&position.make_move(mv));
            true
        });
    }

    fn is_check(position: &Board) -> bool {
        position.checkers().0 != 0
    }

    fn occupied(position: &Board) -> u64 {
        position.combined_bitboard().0
    }

    fn list_moves(position: &Board) -> usize {
        black_box(&gen_moves::<AllMoves>(position)).len()
    }
}
