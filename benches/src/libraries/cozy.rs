use std::hint::black_box;

use arrayvec::ArrayVec;
use cozy_chess::{Board, util::parse_san_move};

use crate::library::{Library, ReadsSan};

pub(crate) struct Cozy;

impl Library for Cozy {
    const NAME: &str = "cozy-chess";
    type Position = Board;

    fn parse_fen(fen: &str) -> Board {
        Board::from_fen(fen, false).unwrap()
    }

    fn perft_bulk(position: &Board, depth: u8) -> u64 {
        let mut nodes = 0;
        if depth == 1 {
            position.generate_moves(|moves| {
                nodes += moves.len() as u64;
                false
            });
        } else {
            position.generate_moves(|moves| {
                for mv in moves {
                    let mut next = position.clone();
                    next.play_unchecked(mv);
                    nodes += Cozy::perft_bulk(&next, depth - 1);
                }
                false
            });
        }
        nodes
    }

    fn list_then_play(position: &Board, mut visit: impl FnMut(&Board)) {
        let mut list = ArrayVec::<_, 256>::new();
        position.generate_moves(|moves| {
            list.extend(moves);
            false
        });
        for &mv in &list {
            let mut next = position.clone();
            next.play_unchecked(mv);
            visit(&next);
        }
    }

    fn for_each_successor(position: &Board, mut visit: impl FnMut(&Board)) {
        position.generate_moves(|moves| {
            for mv in moves {
                let mut next = position.clone();
                next.play_unchecked(mv);
                visit(&next);
            }
            false
        });
    }

    fn is_check(position: &Board) -> bool {
        !position.checkers().is_empty()
    }

    fn occupied(position: &Board) -> u64 {
        position.occupied().0
    }

    fn list_moves(position: &Board) -> usize {
        let mut list = ArrayVec::<_, 256>::new();
        position.generate_moves(|moves| {
            list.extend(moves);
            false
        });
        black_box(&list).len()
    }
}

impl ReadsSan for Cozy {
    fn play_san(position: &mut Board, san: &str) {
        position.play_unchecked(parse_san_move(position, san).unwrap());
    }
}
