//! Draws a game as rows of text.

use std::time::Instant;

use chess_core::{Color, File, Move, Position, Rank, Role, San, Square};

use super::game::LocalGame;

const MOVE_PAIRS_SHOWN: usize = 6;

/// Numbers in a terminal's palette of 256 colours.
mod palette {
    pub(super) const LAST_MOVE: u8 = 142;
    pub(super) const DARK_SQUARE: u8 = 95;
    pub(super) const LIGHT_SQUARE: u8 = 137;
    pub(super) const WHITE_PIECE: u8 = 231;
    pub(super) const BLACK_PIECE: u8 = 16;
}

/// How [`TextConsole::draw`](crate::TextConsole::draw) shows the squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoardStyle {
    /// Letters as in FEN, and dots for empty squares.
    Ascii,
    /// Unicode pieces, and ANSI colours for a terminal.
    Ansi,
}

/// The board from the player's side, between the two clocks, with the last moves beside it.
pub(super) fn rows(game: &LocalGame, now: Instant, style: BoardStyle) -> Vec<String> {
    let position = game.position();
    let mut files = File::ALL;
    let mut ranks = Rank::ALL;
    match game.own_side() {
        Color::White => ranks.reverse(),
        Color::Black => files.reverse(),
    }
    let mut move_pairs = last_move_pairs(game.moves()).into_iter();

    let mut rows = vec![clock_row(game, now, !game.own_side())];
    for rank in ranks {
        let squares = files.map(|file| match style {
            BoardStyle::Ascii => ascii_square(&position, Square::new(file, rank)),
            BoardStyle::Ansi => {
                ansi_square(&position, Square::new(file, rank), game.moves().last())
            }
        });
        let move_pair = move_pairs.next().unwrap_or_default();
        let row = format!(" {} {}   {move_pair}", rank.char(), squares.concat());
        rows.push(row.trim_end().into());
    }
    let file_letters = files.map(|file| format!(" {} ", file.char()));
    rows.push(format!("   {}", file_letters.concat()));
    rows.push(clock_row(game, now, game.own_side()));
    rows
}

fn clock_row(game: &LocalGame, now: Instant, side: Color) -> String {
    let time = match game.seconds_left(now, side) {
        Some(seconds) => format!("{}:{:02}", seconds / 60, seconds % 60),
        None => "-:--".into(),
    };
    let turn_mark = if game.position().turn() == side { "  to move" } else { "" };
    format!("   {side} {time}{turn_mark}")
}

fn ascii_square(position: &Position, square: Square) -> String {
    format!(" {} ", position.piece_at(square).map_or('.', |piece| piece.char()))
}

fn ansi_square(position: &Position, square: Square, last_move: Option<&Move>) -> String {
    let is_dark = (square.file() as u8 + square.rank() as u8).is_multiple_of(2);
    let background = if last_move.is_some_and(|mv| square == mv.from() || square == mv.to()) {
        palette::LAST_MOVE
    } else if is_dark {
        palette::DARK_SQUARE
    } else {
        palette::LIGHT_SQUARE
    };
    let (glyph, foreground) = match position.piece_at(square) {
        Some(piece) => {
            (glyph(piece.role), piece.color.pick(palette::WHITE_PIECE, palette::BLACK_PIECE))
        }
        None => (' ', palette::BLACK_PIECE),
    };
    format!("\x1b[48;5;{background};38;5;{foreground}m {glyph} \x1b[0m")
}

/// Both sides use the filled symbols, and differ by their colour.
fn glyph(role: Role) -> char {
    match role {
        Role::Pawn => '♟',
        Role::Knight => '♞',
        Role::Bishop => '♝',
        Role::Rook => '♜',
        Role::Queen => '♛',
        Role::King => '♚',
    }
}

/// The end of the game's notation, in lines such as `1. e4 e5`.
fn last_move_pairs(moves: &[Move]) -> Vec<String> {
    let mut position = Position::default();
    let mut lines = Vec::new();
    for (index, pair) in moves.chunks(2).enumerate() {
        let mut line = format!("{}.", index + 1);
        for &mv in pair {
            line += &format!(" {}", San::from_move(&position, mv));
            position.play(mv);
        }
        lines.push(line);
    }
    lines.split_off(lines.len().saturating_sub(MOVE_PAIRS_SHOWN))
}
