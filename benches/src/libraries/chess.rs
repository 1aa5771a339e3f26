use std::hint::black_box;

use arrayvec::ArrayVec;
use chess::{Board, ChessMove, MoveGen};

use crate::library::{Library, ReadsSan};

pub(crate) struct Chess;

impl Library for Chess {
    const NAME: &str = "chess";
    type Position = Board;

    fn parse_fen(fen: &str) -> Board {
        fen.parse().unwrap()
    }

    fn perft_bulk(position: &Board, depth: u8) -> u64 {
        MoveGen::movegen_perft_test(position, depth.into()) as u64
    }

    fn list_then_play(position: &Board, mut visit: impl FnMut(&Board)) {
        // This is the library's own list, which has a set of targets for each piece.
        let mut next = *position;
        for mv in MoveGen::new_legal(position) {
            position.make_move(mv, &mut next);
            visit(&next);
        }
    }

    fn is_check(position: &Board) -> bool {
        position.checkers().0 != 0
    }

    fn occupied(position: &Board) -> u64 {
        position.combined().0
    }

    fn list_moves(position: &Board) -> usize {
        let mut list = ArrayVec::<_, 256>::new();
        list.extend(MoveGen::new_legal(position));
        black_box(&list).len()
    }
}

impl ReadsSan for Chess {
    /// This library reads neither `=Q` nor castling with check, and needs `e.p.` for en passant.
    fn respell(position: &Board, san: &str) -> String {
        let bare = san.replace(['=', '+', '#'], "");
        if ChessMove::from_san(position, &bare).is_ok() { bare } else { bare + " e.p." }
    }

    fn play_san(position: &mut Board, san: &str) {
        *position = position.make_move_new(ChessMove::from_san(position, san).unwrap());
    }
}
