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

    fn list_then_play(position: &Board, mut visit: impl FnMut(&Board)) {
        let mut moves = MoveList::new();
        position.generate_moves_into(&mut moves);
        for &mv in moves.as_slice() {
            let mut next = *position;
            next.make_move_unchecked(mv);
            visit(&next);
        }
    }

    fn is_check(position: &Board) -> bool {
        position.in_check()
    }

    fn occupied(position: &Board) -> u64 {
        position.occupied()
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
