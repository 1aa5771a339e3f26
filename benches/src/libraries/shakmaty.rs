use std::hint::black_box;

use shakmaty::{CastlingMode, Chess, Position, fen::Fen, san::SanPlus};

use crate::library::{Library, ReadsSan};

pub(crate) struct Shakmaty;

impl Library for Shakmaty {
    const NAME: &str = "shakmaty";
    type Position = Chess;

    fn parse_fen(fen: &str) -> Chess {
        Fen::from_ascii(fen.as_bytes()).unwrap().into_position(CastlingMode::Standard).unwrap()
    }

    fn perft_bulk(position: &Chess, depth: u8) -> u64 {
        shakmaty::perft(position, depth.into())
    }

    fn list_then_play(position: &Chess, mut visit: impl FnMut(&Chess)) {
        for &mv in &position.legal_moves() {
            let mut next = position.clone();
            next.play_unchecked(mv);
            visit(&next);
        }
    }

    fn is_check(position: &Chess) -> bool {
        position.is_check()
    }

    fn occupied(position: &Chess) -> u64 {
        position.board().occupied().0
    }

    fn list_moves(position: &Chess) -> usize {
        black_box(&position.legal_moves()).len()
    }
}

impl ReadsSan for Shakmaty {
    fn play_san(position: &mut Chess, san: &str) {
        position.play_unchecked(
            SanPlus::from_ascii(san.as_bytes()).unwrap().san.to_move(position).unwrap(),
        );
    }
}
