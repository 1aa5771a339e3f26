//! A game's state, as replies give it.

use std::{array, borrow::Cow};

use chess_core::{Bitboard, Piece, Square};
use serde::{Serialize, Serializer};

use crate::{Game, Record, Termination, access::access_map};

/// It serializes with the original server's keys, in its order.
#[derive(Debug, Serialize)]
pub(crate) struct State<'a> {
    board: [[Option<&'static str>; 8]; 8],
    available_castles: u8,
    passant_file: i8,
    access_map: [[Locations; 8]; 8],
    ply_index: u32,
    pgn: Cow<'a, str>,
    fen: String,
    termination: Termination,
    draws: u8,
    in_check: bool,
}

/// A list of `[rank, file]`.
#[derive(Debug)]
struct Locations(Bitboard);

impl Serialize for Locations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.into_iter().map(|at| [at.rank() as u8, at.file() as u8]))
    }
}

fn by_rank_and_file<T>(of_index: impl Fn(usize) -> T) -> [[T; 8]; 8] {
    array::from_fn(|rank| array::from_fn(|file| of_index(8 * rank + file)))
}

fn code(Piece { color, role }: Piece) -> &'static str {
    let codes =
        color.pick(["wp", "wN", "wB", "wR", "wQ", "wK"], ["bp", "bN", "bB", "bR", "bQ", "bK"]);
    codes[role as usize]
}

impl Record {
    /// Without the first position, the moves could not be read again.
    pub(crate) fn pgn(&self) -> Cow<'_, str> {
        match self.start_fen.as_str() {
            "" => self.movetext.as_str().into(),
            fen => format!("[SetUp \"1\"]\n[FEN \"{fen}\"]\n\n{}", self.movetext).into(),
        }
    }
}

impl Game {
    /// The state as it stands.
    pub(crate) fn state(&self) -> State<'_> {
        let (position, record, setup) = (&self.position, &self.record, self.setup());
        let access = access_map(position);
        let castle_bit = |rook: Square| {
            let side = position.piece_at(rook)?.color;
            Some(side.pick(1, 4) << u8::from(rook < position.king(side)))
        };
        State {
            board: by_rank_and_file(|index| {
                position.piece_at(Square::from_index(index as u8)?).map(code)
            }),
            available_castles: position.castling_rights().into_iter().filter_map(castle_bit).sum(),
            passant_file: setup.en_passant.map_or(-1, |square| square.file() as i8),
            access_map: by_rank_and_file(|index| Locations(access[index])),
            ply_index: record.plies,
            pgn: record.pgn(),
            fen: setup.to_string(),
            termination: record.termination,
            draws: self.draws(),
            in_check: position.is_check(),
        }
    }
}
