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

    fn perft_made(position: &Board, depth: u8) -> u64 {
        // This library does not update the move counters.
        let (mut nodes, mut next) = (0, *position);
        for mv in MoveGen::new_legal(position) {
            position.make_move(mv, &mut next);
            nodes += if depth == 1 {
                black_box(&next);
                1
            } else {
                Chess::perft_made(&next, depth - 1)
            };
        }
        nodes
    }

    fn list_moves(position: &Board) -> usize {
        let mut list = ArrayVec::<_, 256>::new();
        list.extend(MoveGen::new_legal(position));
        black_box(&list).len()
    }
}

impl ReadsSan for Chess {
    fn play_san(position: &mut Board, san: &str) {
        // This library reads neither `=Q` nor castling with check, and needs `e.p.` for en passant.
        let mv = ChessMove::from_san(position, san).or_else(|_| {
            let bare = san.replace(['=', '+', '#'], "");
            ChessMove::from_san(position, &bare)
                .or_else(|_| ChessMove::from_san(position, &(bare + " e.p.")))
        });
        *position = position.make_move_new(mv.unwrap());
    }
}
