//! A file gives the same games in pieces of any size, and a game is written so that it reads the
//! same.
#![no_main]

use chess_core::pgn::{self, Line, ReadError};
use rookery_fuzz::{assert_one_line, read_games, read_one_game};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let text = saved_text::decode(file);
    let games = read_games([&text]);

    let mut decoder = saved_text::Decoder::default();
    let mut pieces: Vec<_> =
        file.chunks(1 + file.len() % 23).map(|piece| decoder.push(piece)).collect();
    pieces.push(decoder.finish());
    assert_eq!(pieces.concat(), text);
    assert_eq!(read_games(pieces), games);

    // Two more games make the first ones take the way that borrows.
    let longer = [file, b"\n[Event \"?\"]\n\n*\n\n[Event \"?\"]\n\n*\n"].concat();
    let mut stream = pgn::read(longer.as_slice());
    for expected in read_games([saved_text::decode(&longer)]) {
        match stream.next_borrowed().unwrap() {
            Err(ReadError::Game(error)) => assert_eq!(Err(error), expected),
            found => assert_eq!(Ok(found.unwrap().to_game()), expected),
        }
    }
    assert!(stream.next_borrowed().is_none());

    for game in games {
        match game {
            Ok(game) => {
                let written = game.to_string();
                let again = read_one_game(&written);
                assert_eq!(again.to_string(), written);
                assert_eq!(
                    (&again.tags, &again.start, again.outcome),
                    (&game.tags, &game.start, game.outcome)
                );
                assert_same_moves(&again.mainline, &game.mainline);
            }
            Err(error) => {
                assert!((1..=text.split('\n').count() as u64).contains(&error.line));
                assert_one_line(&error.to_string());
            }
        }
    }
});

/// A comment's text may differ, since one after `;` can hold a brace.
fn assert_same_moves(one: &Line, other: &Line) {
    assert_eq!((one.nodes.len(), one.comments.len()), (other.nodes.len(), other.comments.len()));
    for (one, other) in one.nodes.iter().zip(&other.nodes) {
        assert_eq!((one.played, &one.nags), (other.played, &other.nags));
        assert_eq!(
            (one.comments.len(), one.variations.len()),
            (other.comments.len(), other.variations.len())
        );
        for (one, other) in one.variations.iter().zip(&other.variations) {
            assert_same_moves(one, other);
        }
    }
}
