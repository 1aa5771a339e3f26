//! The values of a game's tags, as a report uses them.

use chess_core::pgn::Game;

/// A tag's value, unless it is a placeholder such as `?` or `????.??.??`.
pub(crate) fn stated<'a>(game: &'a Game, name: &str) -> Option<&'a str> {
    game.tag(name).map(str::trim).filter(|value| value.contains(|c| !matches!(c, '?' | '.' | '-')))
}

/// The same, fit for one line of a terminal.
pub(crate) fn printable(game: &Game, name: &str) -> Option<String> {
    stated(game, name).map(saved_text::printable_line)
}
