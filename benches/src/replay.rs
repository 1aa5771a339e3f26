//! Replaying a PGN file from its bytes, with every move checked. Each function returns the plies.

use std::{hint::black_box, ops::ControlFlow};

use chess_core::{
    Position,
    pgn::{Reader, Token, Tokenizer, TolerantReader},
};
use shakmaty::{Chess, Position as _, san::SanPlus};

/// Passes the bytes on as checked UTF-8, in pieces as they would come from a file. The last piece
/// is empty.
fn in_pieces(mut bytes: &[u8], mut take: impl FnMut(&str)) {
    while !bytes.is_empty() {
        let piece = &bytes[..bytes.len().min(32 << 10)];
        let text = str::from_utf8(piece)
            .or_else(|cut| str::from_utf8(&piece[..cut.valid_up_to()]))
            .unwrap();
        take(text);
        bytes = &bytes[text.len()..];
    }
    take("");
}

pub(crate) fn with_tokenizer(pgn: &[u8]) -> u64 {
    let (mut tokens, mut position, mut plies) = (Tokenizer::new(), Position::default(), 0);
    in_pieces(pgn, |text| {
        if text.is_empty() {
            tokens.finish()
        } else {
            tokens.feed(text)
        }
        while let Some(token) = tokens.next_token() {
            match token {
                Token::Move(san) => {
                    position.play_san(san).unwrap();
                    plies += 1;
                }
                Token::Result(_) => _ = black_box(std::mem::take(&mut position)),
                _ => {}
            }
        }
    });
    plies
}

pub(crate) fn into_games(pgn: &[u8]) -> u64 {
    let (mut reader, mut plies) = (Reader::new(), 0);
    in_pieces(pgn, |text| {
        if text.is_empty() {
            reader.finish()
        } else {
            reader.feed(text)
        }
        while let Some(game) = reader.next_game() {
            plies += black_box(game.unwrap()).mainline.nodes.len() as u64;
        }
    });
    plies
}

pub(crate) fn into_games_tolerantly(pgn: &[u8]) -> u64 {
    let (mut reader, mut plies) = (TolerantReader::new(), 0);
    in_pieces(pgn, |text| {
        if text.is_empty() {
            reader.finish()
        } else {
            reader.feed(text)
        }
        while let Some(reading) = reader.next_game() {
            plies += black_box(reading.game.unwrap()).mainline.nodes.len() as u64;
        }
    });
    plies
}

pub(crate) fn with_pgn_reader(pgn: &[u8]) -> u64 {
    struct Replay(u64);

    impl pgn_reader::Visitor for Replay {
        type Tags = ();
        type Movetext = Chess;
        type Output = ();

        fn begin_tags(&mut self) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }

        fn begin_movetext(&mut self, (): ()) -> ControlFlow<(), Chess> {
            ControlFlow::Continue(Chess::default())
        }

        fn san(&mut self, position: &mut Chess, san: SanPlus) -> ControlFlow<()> {
            position.play_unchecked(san.san.to_move(position).unwrap());
            self.0 += 1;
            ControlFlow::Continue(())
        }

        fn end_game(&mut self, position: Chess) {
            black_box(position);
        }
    }

    let (mut reader, mut replay) = (pgn_reader::Reader::new(pgn), Replay(0));
    while reader.read_game(&mut replay).unwrap().is_some() {}
    replay.0
}
