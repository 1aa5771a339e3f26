//! A game's state, as replies give it.

use std::borrow::Cow;

use chess_core::{Bitboard, Color, File, Piece, Position, Rank, Square};
use serde::{Serialize, Serializer};

use crate::{Game, Record, Termination, access_map::access_map};

/// The value of `passant_file` if the last move was not a pawn's double step.
const NO_PASSANT_FILE: i8 = -1;

// The bits of `available_castles`.
const WHITE_KINGSIDE: u8 = 1;
const WHITE_QUEENSIDE: u8 = 2;
const BLACK_KINGSIDE: u8 = 4;
const BLACK_QUEENSIDE: u8 = 8;

// The bits of `draws`.
const FIFTY_MOVES: u8 = 1;
const THREEFOLD_REPETITION: u8 = 2;

/// The fields have the names and the order that the original server uses.
#[derive(Debug, Serialize)]
pub(crate) struct State<'a> {
    board: [[Option<&'static str>; 8]; 8],
    available_castles: u8,
    passant_file: i8,
    access_map: [[Squares; 8]; 8],
    ply_index: u32,
    pgn: Cow<'a, str>,
    fen: String,
    termination: Termination,
    draws: u8,
    in_check: bool,
}

/// A set of squares, which is written as a list of `[rank, file]`.
#[derive(Debug)]
struct Squares(Bitboard);

impl Serialize for Squares {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let squares = self.0.into_iter();
        serializer.collect_seq(squares.map(|square| [square.rank() as u8, square.file() as u8]))
    }
}

impl Record {
    /// The moves, after a `FEN` tag if the game does not begin in the standard position.
    pub(crate) fn pgn(&self) -> Cow<'_, str> {
        match self.start_fen.as_str() {
            "" => self.movetext.as_str().into(),
            fen => format!("[SetUp \"1\"]\n[FEN \"{fen}\"]\n\n{}", self.movetext).into(),
        }
    }
}

impl Game {
    pub(crate) fn state(&self) -> State<'_> {
        let position = &self.position;
        let setup = self.setup();
        let access = access_map(position);
        State {
            board: by_rank_and_file(|square| position.piece_at(square).map(piece_code)),
            available_castles: castling_bits(position),
            passant_file: setup.en_passant.map_or(NO_PASSANT_FILE, |square| square.file() as i8),
            access_map: by_rank_and_file(|square| Squares(access[square as usize])),
            ply_index: self.record.plies,
            pgn: self.record.pgn(),
            fen: setup.to_string(),
            termination: self.record.termination,
            draws: draw_bits(self),
            in_check: position.is_check(),
        }
    }
}

fn by_rank_and_file<T>(value_at: impl Fn(Square) -> T) -> [[T; 8]; 8] {
    Rank::ALL.map(|rank| File::ALL.map(|file| value_at(Square::new(file, rank))))
}

fn piece_code(Piece { color, role }: Piece) -> &'static str {
    let codes =
        color.pick(["wp", "wN", "wB", "wR", "wQ", "wK"], ["bp", "bN", "bB", "bR", "bQ", "bK"]);
    codes[role as usize]
}

fn castling_bits(position: &Position) -> u8 {
    let mut bits = 0;
    for rook in position.castling_rights() {
        let Some(Piece { color, .. }) = position.piece_at(rook) else { continue };
        let is_queenside = rook < position.king(color);
        bits |= match color {
            Color::White if is_queenside => WHITE_QUEENSIDE,
            Color::White => WHITE_KINGSIDE,
            Color::Black if is_queenside => BLACK_QUEENSIDE,
            Color::Black => BLACK_KINGSIDE,
        };
    }
    bits
}

fn draw_bits(game: &Game) -> u8 {
    let mut bits = 0;
    if game.position.is_fifty_moves() {
        bits |= FIFTY_MOVES;
    }
    if game.is_threefold_repetition() {
        bits |= THREEFOLD_REPETITION;
    }
    bits
}
