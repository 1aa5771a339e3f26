use std::hint::black_box;

use gigachess::{Board, fen::parse_fen, movegen::MoveList, san::san_to_move};

use crate::library::{Library, ReadsSan};

pub(crate) struct Giga;

impl Library for Giga {
    const NAME: &str = "gigachess";
    type Position = Board;

    fn parse_fen(fen: &str) -> Board {
        parse_fen(fen).unwrap()
    }

    fn perft_bulk(position: &Board, depth: u8) -> u64 {
        // The library's own perft does not update the key or the move counters.
        position.perft(depth.into())
    }

    fn perft_made(position: &Board, depth: u8) -> u64 {
        let mut moves = MoveList::new();
        position.generate_moves_into(&mut moves);
        let mut nodes = 0;
        for &mv in moves.as_slice() {
            let mut next = *position;
            nodes += if depth == 1 {
                // The generator needs the checkers, so they can be skipped only at a leaf.
                next.make_move_hashed(mv);
                black_box(&next);
                1
            } else {
                next.make_move_unchecked(mv);
                Giga::perft_made(&next, depth - 1)
            };
        }
        nodes
    }

    fn list_moves(position: &Board) -> usize {
        let mut moves = MoveList::new();
        position.generate_moves_into(&mut moves);
        black_box(&moves).len()
    }
}

impl ReadsSan for Giga {
    fn play_san(position: &mut Board, san: &str) {
        position.make_move_unchecked(san_to_move(position, san).unwrap());
    }
}
