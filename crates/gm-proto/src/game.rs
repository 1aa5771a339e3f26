//! A game, and the form in which it is stored.

use std::fmt::{self, Write};

use chess_core::{Color, Move, Position, Role, San, Setup, Square, ZobristKey};
use serde::Serialize;

use crate::{Refusal, RefusalKind, Termination};

/// The longest game. The longest in tournament play had under 600 plies.
pub const MAX_PLIES: u32 = 10_000;

/// The id of a game. Ids are given out in order, from [`GameId::FIRST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct GameId(pub i64);

impl GameId {
    /// The id of the first game in an empty store.
    pub const FIRST: GameId = GameId(0);
}

/// The id of a player. Clients choose these numbers freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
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

/// One player may have both sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Players {
    /// Who has White.
    #[serde(rename = "player_white")]
    pub white: PlayerId,
    /// Who has Black.
    #[serde(rename = "player_black")]
    pub black: PlayerId,
}

impl Players {
    /// Who has this side.
    pub fn of(self, side: Color) -> PlayerId {
        side.pick(self.white, self.black)
    }
}

/// All that a store must keep of a game. It is plain FEN and SAN, which no release can outdate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// Who plays.
    pub players: Players,
    /// The first position, or nothing for the usual one.
    pub start_fen: String,
    /// Such as `1.e4 e5 2.Nf3`.
    pub movetext: String,
    /// How many moves that is.
    pub plies: u32,
    /// The position after the last capture or pawn move. No earlier one can come again, so only
    /// the moves since need replaying.
    pub anchor_fen: String,
    /// How many moves led to that position.
    pub anchor_ply: u32,
    /// Whether it goes on.
    pub termination: Termination,
}

/// A game with its board. Only a [`Batch`](crate::Batch) changes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub(crate) record: Record,
    pub(crate) position: Position,
    /// The square passed by a double step, whether or not a pawn can take there.
    passed: Option<Square>,
    /// From the anchor to the present position.
    keys: Vec<ZobristKey>,
    pub(crate) warnings: Warnings,
}

/// What was wrong or doubtful in a game's PGN. It is told in one reply, and is no part of the game.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Warnings(pub(crate) Vec<String>);

impl PartialEq for Warnings {
    fn eq(&self, _: &Warnings) -> bool {
        true
    }
}

fn damaged(cause: impl fmt::Display) -> Refusal {
    RefusalKind::Storage.because(format_args!("the stored game is damaged: {cause}"))
}

fn setup(position: &Position, passed: Option<Square>) -> Setup {
    let mut setup = position.to_setup();
    setup.en_passant = passed;
    setup
}

fn read_fen(fen: &str) -> Result<(Position, Option<Square>), Refusal> {
    if fen.is_empty() {
        return Ok((Position::default(), None));
    }
    let setup: Setup = fen.parse().map_err(damaged)?;
    Ok((setup.to_position().map_err(damaged)?, setup.en_passant))
}

fn read_move(word: &str, position: &Position) -> Result<Move, Refusal> {
    let san = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    san.parse::<San>().map_err(damaged)?.to_move(position).map_err(damaged)
}

impl Game {
    /// A game without moves.
    pub(crate) fn new(players: Players, start: Position) -> Game {
        Game::starting_at(players, start, start.en_passant())
    }

    pub(crate) fn starting_at(
        players: Players,
        position: Position,
        passed: Option<Square>,
    ) -> Game {
        let fen = setup(&position, passed);
        let start_fen =
            if position == Position::default() { String::new() } else { fen.to_string() };
        let record = Record {
            players,
            anchor_fen: start_fen.clone(),
            start_fen,
            movetext: String::new(),
            plies: 0,
            anchor_ply: 0,
            termination: Termination::on_board(&position),
        };
        Game { record, position, passed, keys: vec![position.key()], warnings: Warnings::default() }
    }

    /// Takes up a stored game, at a cost that does not grow with its length.
    pub(crate) fn restore(record: Record) -> Result<Game, Refusal> {
        let (mut position, passed) = read_fen(&record.anchor_fen)?;
        let count = record.plies.saturating_sub(record.anchor_ply) as usize;
        let recent: Vec<_> = record.movetext.rsplit(' ').take(count).collect();
        let mut keys = vec![position.key()];
        for word in recent.into_iter().rev() {
            position.play(read_move(word, &position)?);
            keys.push(position.key());
        }
        Ok(Game {
            record,
            position,
            passed: passed.filter(|_| count == 0),
            keys,
            warnings: Warnings::default(),
        })
    }

    /// What to store.
    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    /// The game as it stood after so many moves, before anybody resigned or took a draw.
    pub(crate) fn at_ply(&self, ply: u32) -> Result<Game, Refusal> {
        let Record { players, plies, start_fen, movetext, .. } = &self.record;
        if ply > *plies {
            return Err(RefusalKind::Ply.because(format_args!("{ply} is past the last, {plies}")));
        }
        let (start, passed) = read_fen(start_fen)?;
        let mut game = Game::starting_at(*players, start, passed);
        for word in movetext.split(' ').take(ply as usize) {
            game.push(read_move(word, &game.position)?);
        }
        Ok(game)
    }

    /// `mv` must be legal.
    pub(crate) fn push(&mut self, mv: Move) {
        let Game { record, position, .. } = self;
        let (number, san) = (position.fullmoves(), San::from_move(position, mv));
        // A string takes any text.
        let _ = match (position.turn(), record.plies) {
            (Color::White, 0) => write!(record.movetext, "{number}.{san}"),
            (Color::Black, 0) => write!(record.movetext, "{number}...{san}"),
            (Color::White, _) => write!(record.movetext, " {number}.{san}"),
            (Color::Black, _) => write!(record.movetext, " {san}"),
        };
        position.play(mv);
        record.plies += 1;
        record.termination = Termination::on_board(position);
        let (from, to) = (mv.from() as u8, mv.to() as u8);
        let is_double_step = mv.role() == Role::Pawn && from.abs_diff(to) == 16;
        self.passed = Square::from_index(from.midpoint(to)).filter(|_| is_double_step);
        if self.position.halfmoves() == 0 {
            self.record.anchor_fen = self.setup().to_string();
            self.record.anchor_ply = self.record.plies;
            self.keys.clear();
        }
        self.keys.push(self.position.key());
    }

    pub(crate) fn setup(&self) -> Setup {
        setup(&self.position, self.passed)
    }

    /// The protocol's bits: 1 for fifty moves, and 2 for a threefold repetition.
    pub(crate) fn draws(&self) -> u8 {
        let occurrences = self.keys.iter().filter(|&&key| key == self.position.key()).count();
        u8::from(self.position.is_fifty_moves()) | u8::from(occurrences >= 3) << 1
    }
}
