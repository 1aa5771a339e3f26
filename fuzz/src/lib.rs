//! What several targets share. Moves are checked with shakmaty, not with the code under test.

pub mod parsers;

use chess_core::{
    Variant,
    pgn::{Error, Game, Reader},
};
use shakmaty::{CastlingMode, Position, PositionError, fen::Fen, uci::UciMove, variant};

/// shakmaty's position after `moves`, or `None` if the FEN or one of the moves is illegal.
pub fn replay_with_shakmaty<'a>(
    variant: Variant,
    fen: &str,
    moves: impl IntoIterator<Item = &'a str>,
) -> Option<variant::VariantPosition> {
    let rules = variant::Variant::from_uci(variant.uci_name()).ok()?;
    let setup = fen.parse::<Fen>().ok()?.into_setup();
    let mut position = variant::VariantPosition::from_setup(rules, setup, CastlingMode::Chess960)
        .or_else(PositionError::ignore_too_much_material)
        .or_else(PositionError::ignore_impossible_check)
        .ok()?;
    for text in moves {
        position.play_unchecked(text.parse::<UciMove>().ok()?.to_move(&position).ok()?);
    }
    Some(position)
}

/// The games of a text that arrives in these pieces.
pub fn read_games(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Result<Game, Error>> {
    let (mut reader, mut games) = (Reader::new(), Vec::new());
    for piece in pieces {
        reader.feed(piece.as_ref());
        games.extend(std::iter::from_fn(|| reader.next_game()));
    }
    reader.finish();
    games.extend(std::iter::from_fn(|| reader.next_game()));
    games
}

/// The game of a text that must hold exactly one.
#[track_caller]
pub fn read_one_game(text: &str) -> Game {
    match &read_games([text])[..] {
        [Ok(game)] => game.clone(),
        other => panic!("{text:?} reads as {other:?}"),
    }
}

/// Fails if a text has a line break, or any other control character that a terminal would obey.
#[track_caller]
pub fn assert_one_line(text: &str) {
    assert!(!text.contains(char::is_control), "{text:?}");
}

/// Fails if a request's path could reach another route, as with `..` or an escaped character.
#[track_caller]
pub fn assert_safe_path(path: &str) {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/-_.~?=".contains(c);
    let is_name = |segment: &str| segment.contains(|c| c != '.');
    assert!(path.chars().all(is_plain) && path.split('/').skip(1).all(is_name), "{path:?}");
}
