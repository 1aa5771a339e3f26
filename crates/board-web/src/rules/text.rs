//! Reading what a user has typed or pasted.

use chess_core::{
    Setup, Variant, VariantPosition,
    pgn::{ErrorKind, Game, Reading, TolerantReader},
};

use super::{Error, MAX_TEXT_BYTES};

/// Returns the text's first game, and what the user should know about how it was read.
pub(super) fn read(text: &str, variant: Variant) -> Result<(Game, Vec<String>), Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::TooLong);
    }
    if needs_black_to_move(text, variant) {
        return read(&format!("{} b", text.trim()), variant);
    }
    let mut readings = games(text, variant);
    let reading = readings.next().ok_or(Error::NothingFound)?;
    let has_moves = reading
        .game
        .as_ref()
        .is_some_and(|game| !game.mainline.nodes.is_empty() || game.cut.is_some());
    // The reader would take a wrong field, and all after it, for a remark.
    if !has_moves && is_one_fen(text) {
        VariantPosition::from_fen(variant, &text.replace('–', "-"))?;
    }
    let mut faults = reading.faults.into_iter();
    let Some(game) = reading.game else {
        return Err(match faults.next() {
            Some(fault) => match fault.kind {
                ErrorKind::Fen(cause) => Error::Fen(cause),
                _ => Error::Fault(Box::new(fault)),
            },
            None => Error::NothingFound,
        });
    };
    if is_ignored(text, &game) {
        return Err(if text.trim_start().starts_with("http") {
            Error::Link
        } else {
            Error::NothingFound
        });
    }
    // The fault at which the game is cut may yet be mended on the board.
    let others = faults.filter(|fault| Some(fault) != game.cut.as_deref());
    let mut notes = Vec::from_iter(others.take(1).map(|fault| fault.kind.to_string()));
    notes.extend(reading.warnings.first().map(|warning| warning.kind.to_string()));
    if has_impossible_rights(&game) {
        notes.push(
            "a castling right or en passant square that the board contradicts is dropped".into(),
        );
    }
    if readings.next().is_some() {
        notes.push("the text has several games, and the board has the first".into());
    }
    Ok((game, notes))
}

/// `variant` applies only to a text that has no tags of its own.
pub(crate) fn games(text: &str, variant: Variant) -> impl Iterator<Item = Reading> + use<> {
    let mut reader = TolerantReader::new();
    if !has_tags(text) {
        reader.feed(&format!("[Variant \"{variant}\"] "));
    }
    reader.feed(text);
    reader.finish();
    std::iter::from_fn(move || reader.next_game())
}

/// Whether the reader has taken all of the text for prose, so that the game is the usual start.
pub(crate) fn is_ignored(text: &str, game: &Game) -> bool {
    let is_move_number = text.chars().all(|c| c.is_ascii_digit() || c == '.' || c.is_whitespace());
    game.mainline.nodes.is_empty()
        && game.tag("FEN").is_none()
        && !has_tags(text)
        && !is_move_number
}

/// A crazyhouse FEN has brackets too, but no space in them.
pub(super) fn has_tags(text: &str) -> bool {
    let mut insides = text.split('[').skip(1).map(|rest| rest.split(']').next().unwrap_or(rest));
    insides.any(|inside| inside.starts_with(char::is_uppercase) && inside.contains(' '))
}

/// Whether the text is one line that begins with a board, and is no link and no line of EPD.
fn is_one_fen(text: &str) -> bool {
    let board = text.split_whitespace().next().unwrap_or_default();
    let is_board =
        board.matches('/').count() >= 5 && board.starts_with(|c: char| c.is_ascii_alphanumeric());
    is_board
        && !board.contains([':', '='])
        && !text.trim().contains(['\n', ';'])
        && !text.trim_end().ends_with('.')
}

/// Whether the text is a board alone, on which only Black can be to move.
fn needs_black_to_move(text: &str, variant: Variant) -> bool {
    let is_legal =
        |turn| VariantPosition::from_fen(variant, &format!("{} {turn}", text.trim())).is_ok();
    !text.trim().contains(char::is_whitespace) && !is_legal('w') && is_legal('b')
}

fn has_impossible_rights(game: &Game) -> bool {
    let stated = game.tag("FEN").and_then(|fen| fen.parse::<Setup>().ok());
    game.start.variant().is_chess()
        && stated.is_some_and(|setup| setup.without_impossible_rights() != setup)
}
