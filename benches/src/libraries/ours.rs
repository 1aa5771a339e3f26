//! chess-core as it is today, and as it was in its last release. Both do the same through one API.

use std::hint::black_box;

use crate::{
    library::{Library, ReadsPgn, ReadsSan},
    replay::{Kept, in_pieces},
};

macro_rules! chess_core {
    ($library:ident, $name:literal, $krate:ident) => {
        pub(crate) struct $library;

        impl Library for $library {
            const NAME: &str = $name;
            type Position = $krate::Position;

            fn parse_fen(fen: &str) -> Self::Position {
                let position: Self::Position = fen.parse().unwrap();
                // shakmaty refuses these while it parses.
                assert!(!position.has_impossible_material() && !position.has_impossible_check());
                position
            }

            fn perft_bulk(position: &Self::Position, depth: u8) -> u64 {
                position.perft(depth)
            }

            fn list_then_play(position: &Self::Position, mut visit: impl FnMut(&Self::Position)) {
                for &mv in position.legal_moves().iter() {
                    visit(&position.after(mv));
                }
            }

            fn for_each_successor(
                position: &Self::Position,
                mut visit: impl FnMut(&Self::Position),
            ) {
                position.for_each_successor(|_, next| visit(next));
            }

            fn is_check(position: &Self::Position) -> bool {
                position.is_check()
            }

            fn occupied(position: &Self::Position) -> u64 {
                position.occupied().0
            }

            fn list_moves(position: &Self::Position) -> usize {
                black_box(&position.legal_moves()).len()
            }
        }

        impl ReadsSan for $library {
            fn play_san(position: &mut Self::Position, san: &str) {
                position.play_san(san.parse().unwrap()).unwrap();
            }
        }

        impl ReadsPgn for $library {
            const READER: &str = $name;

            fn replay(pgn: &[u8]) -> u64 {
                use $krate::pgn::{Token, Tokenizer};
                let (mut tokens, mut position) = (Tokenizer::new(), $krate::Position::default());
                let mut last_boards = 0u64;
                in_pieces(pgn, |text| {
                    if text.is_empty() {
                        tokens.finish()
                    } else {
                        tokens.feed(text)
                    }
                    while let Some(token) = tokens.next_token() {
                        match token {
                            Token::Move(san) => _ = position.play_san(san).unwrap(),
                            Token::Result(_) => {
                                last_boards = last_boards.wrapping_add(position.occupied().0);
                                position = Default::default();
                            }
                            _ => {}
                        }
                    }
                });
                last_boards
            }

            fn read_games(pgn: &[u8]) -> u64 {
                let (mut reader, mut kept) = ($krate::pgn::Reader::new(), Kept::default());
                in_pieces(pgn, |text| {
                    if text.is_empty() {
                        reader.finish()
                    } else {
                        reader.feed(text)
                    }
                    while let Some(game) = reader.next_game() {
                        let game = black_box(game.unwrap());
                        kept.add(&game.tags, game.mainline.nodes.iter().map(|node| &node.comments));
                    }
                });
                kept.0
            }
        }
    };
}

chess_core!(Ours, "chess-core", chess_core);
chess_core!(Released, "f8d1172", released_chess_core);

pub(crate) const BY_NODE: &str = "by node";

/// Perft as a caller would write it, with a call for each position.
pub(crate) fn perft_by_node(position: &chess_core::Position, depth: u8) -> u64 {
    let mut nodes = 0;
    if depth == 2 {
        position.for_each_successor(|_, next| nodes += next.count_legal_moves() as u64);
    } else {
        position.for_each_successor(|_, next| nodes += perft_by_node(next, depth - 1));
    }
    nodes
}
