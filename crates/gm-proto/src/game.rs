//! A game, and the form in which it is stored.

use std::fmt::{self, Write};

use chess_core::{
    CastlingNotation, Color, History, Move, Position, Role, San, SanError, Setup, Square,
    ZobristKey,
};
use serde::{Deserialize, Serialize};

use crate::{Levels, Refusal, RefusalKind, Termination, facts::Facts};

/// The most plies that a game may have. The longest tournament game had fewer than 600.
pub const MAX_PLIES: u32 = 10_000;

/// The id of a game. Ids are given out in order, from [`GameId::FIRST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GameId(pub i64);

impl GameId {
    /// The id of the first game in an empty store.
    pub const FIRST: GameId = GameId(0);
}

/// The id of a player. Clients choose these numbers freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PlayerId(pub i64);

impl fmt::Display for GameId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for PlayerId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The two players of a game. They may be the same player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Players {
    /// The player of the white pieces.
    #[serde(rename = "player_white")]
    pub white: PlayerId,
    /// The player of the black pieces.
    #[serde(rename = "player_black")]
    pub black: PlayerId,
}

impl Players {
    /// The player of this side.
    pub fn of(self, side: Color) -> PlayerId {
        side.pick(self.white, self.black)
    }
}

/// All that a store must keep of a game. It uses only FEN and SAN, so every release can read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The players.
    pub players: Players,
    /// The first position. It is empty for the standard position.
    pub start_fen: String,
    /// The moves, such as `1.e4 e5 2.Nf3`.
    pub movetext: String,
    /// The number of plies in `movetext`.
    pub plies: u32,
    /// The position after the last capture or pawn move. No earlier position can be repeated, so
    /// only the moves after it are replayed to restore the game. Until there is such a move, this
    /// is `start_fen`.
    pub anchor_fen: String,
    /// The number of plies before `anchor_fen`.
    pub anchor_ply: u32,
    /// How the game has ended, or that it has not.
    pub termination: Termination,
}

/// A game and its current position. Only a [`Batch`](crate::Batch) can change it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub(crate) record: Record,
    pub(crate) position: Position,
    /// The square that a pawn passed in the last move. The protocol shows it even if no pawn can
    /// capture there, but a `Position` does not keep it then.
    passed_square: Option<Square>,
    /// The keys of the positions since the last capture or pawn move, for finding repetitions.
    keys: Vec<ZobristKey>,
    pub(crate) reading: Reading,
    pub(crate) levels: Levels,
    /// The PGN that the game was just made from, unless the record has all that was in it.
    pub(crate) imported: Option<String>,
}

/// What has been found in a game's PGN. It is only for the import, so it is
/// ignored when games are compared.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Reading {
    pub(crate) warnings: Vec<String>,
    /// The one at which the main line ends early.
    pub(crate) cut: Option<String>,
    pub(crate) facts: Option<Box<Facts>>,
}

impl PartialEq for Reading {
    fn eq(&self, _: &Reading) -> bool {
        true
    }
}

pub(crate) fn damaged(cause: impl fmt::Display) -> Refusal {
    RefusalKind::Storage.because(format_args!("the stored game is damaged: {cause}"))
}

/// Reads a FEN from a [`Record`], and returns the position and the square that a pawn has passed.
fn read_fen(fen: &str) -> Result<(Position, Option<Square>), Refusal> {
    if fen.is_empty() {
        return Ok((Position::default(), None));
    }
    let setup: Setup = fen.parse().map_err(damaged)?;
    Ok((setup.to_position().map_err(damaged)?, setup.en_passant))
}

/// Reads one word of a record's `movetext`, such as `2.Nf3`.
fn read_move(word: &str, position: &Position) -> Result<Move, Refusal> {
    let san = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    san.parse::<San>().map_err(damaged)?.to_move(position).map_err(damaged)
}

impl Record {
    /// The game's first position, and its moves up to `plies`. It fails only for a damaged record.
    pub fn history(&self, plies: u32) -> Result<History, Refusal> {
        let (mut position, _) = read_fen(&self.start_fen)?;
        let mut history = History::new(position.into());
        for word in self.movetext.split_whitespace().take(plies as usize) {
            let mv = read_move(word, &position)?;
            history.play(mv.to_uci(CastlingNotation::KingTakesRook)).map_err(damaged)?;
            position.play(mv);
        }
        Ok(history)
    }
}

fn to_setup(position: &Position, passed_square: Option<Square>) -> Setup {
    let mut setup = position.to_setup();
    setup.en_passant = passed_square;
    setup
}

/// The square that a pawn passes, if `mv` is a double step.
fn square_passed_by(mv: Move) -> Option<Square> {
    const TWO_RANKS: u8 = 16;
    let from = mv.from() as u8;
    let to = mv.to() as u8;
    if mv.role() == Role::Pawn && from.abs_diff(to) == TWO_RANKS {
        Square::from_index(from.midpoint(to))
    } else {
        None
    }
}

impl Game {
    /// Makes a game that begins in `position` and has no moves yet.
    pub(crate) fn new(players: Players, position: Position, passed_square: Option<Square>) -> Game {
        let start_fen = if position == Position::default() {
            String::new()
        } else {
            to_setup(&position, passed_square).to_string()
        };
        let record = Record {
            players,
            anchor_fen: start_fen.clone(),
            start_fen,
            movetext: String::new(),
            plies: 0,
            anchor_ply: 0,
            termination: Termination::of_position(&position),
        };
        let keys = vec![position.key()];
        Game {
            record,
            position,
            passed_square,
            keys,
            reading: Reading::default(),
            levels: Levels::default(),
            imported: None,
        }
    }

    /// Restores a stored game. It replays only the moves after `anchor_fen`, so that it is also
    /// fast for a long game.
    pub(crate) fn restore(record: Record) -> Result<Game, Refusal> {
        let (mut position, passed_at_anchor) = read_fen(&record.anchor_fen)?;
        let later_plies = record.plies.saturating_sub(record.anchor_ply) as usize;
        let newest_first: Vec<_> = record.movetext.rsplit(' ').take(later_plies).collect();
        let mut keys = vec![position.key()];
        for word in newest_first.into_iter().rev() {
            position.play(read_move(word, &position)?);
            keys.push(position.key());
        }
        // None of the later moves is a pawn move.
        let passed_square = if later_plies == 0 { passed_at_anchor } else { None };
        Ok(Game {
            record,
            position,
            passed_square,
            keys,
            reading: Reading::default(),
            levels: Levels::default(),
            imported: None,
        })
    }

    /// What a store must keep of the game.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// Gives the game to other players.
    #[must_use]
    pub fn with_players(mut self, players: Players) -> Game {
        self.record.players = players;
        self
    }

    /// The game as it was after `ply` plies, without any resignation or claimed draw.
    pub(crate) fn at_ply(&self, ply: u32) -> Result<Game, Refusal> {
        let Record { players, plies, start_fen, movetext, .. } = &self.record;
        if ply > *plies {
            return Err(RefusalKind::Ply.because(format_args!("{ply} is past the last, {plies}")));
        }
        let (start, passed_square) = read_fen(start_fen)?;
        let mut game = Game::new(*players, start, passed_square);
        for word in movetext.split(' ').take(ply as usize) {
            game.push(read_move(word, &game.position)?);
        }
        Ok(game)
    }

    /// Plays `mv`, which must be legal.
    pub(crate) fn push(&mut self, mv: Move) {
        self.advance(mv, San::from_move(&self.position, mv));
        self.record.termination = Termination::of_position(&self.position);
        if self.record.anchor_ply == self.record.plies {
            self.record.anchor_fen = self.setup().to_string();
        }
    }

    /// Like [`push`](Game::push) for each move, but it does only once what only the last result needs.
    pub(crate) fn push_all(&mut self, sans: impl Iterator<Item = San>) -> Result<(), SanError> {
        let mut anchor = None;
        for san in sans {
            self.advance(san.to_move(&self.position)?, san);
            if self.record.anchor_ply == self.record.plies {
                anchor = Some(self.setup());
            }
        }
        self.record.termination = Termination::of_position(&self.position);
        if let Some(anchor) = anchor {
            self.record.anchor_fen = anchor.to_string();
        }
        Ok(())
    }

    /// This step leaves the termination and the anchor's FEN to the caller.
    fn advance(&mut self, mv: Move, san: San) {
        self.append_to_movetext(san);
        self.position.play(mv);
        self.passed_square = square_passed_by(mv);
        self.record.plies += 1;
        let is_capture_or_pawn_move = self.position.halfmoves() == 0;
        if is_capture_or_pawn_move {
            self.record.anchor_ply = self.record.plies;
            self.keys.clear();
        }
        self.keys.push(self.position.key());
    }

    fn append_to_movetext(&mut self, san: San) {
        let number = self.position.fullmoves();
        let movetext = &mut self.record.movetext;
        // Writing to a string cannot fail.
        let _ = match (self.position.turn(), self.record.plies) {
            (Color::White, 0) => write!(movetext, "{number}.{san}"),
            (Color::Black, 0) => write!(movetext, "{number}...{san}"),
            (Color::White, _) => write!(movetext, " {number}.{san}"),
            (Color::Black, _) => write!(movetext, " {san}"),
        };
    }

    /// The current position, as the protocol shows it.
    pub(crate) fn setup(&self) -> Setup {
        to_setup(&self.position, self.passed_square)
    }

    pub(crate) fn is_threefold_repetition(&self) -> bool {
        self.keys.iter().filter(|&&key| key == self.position.key()).count() >= 3
    }
}
