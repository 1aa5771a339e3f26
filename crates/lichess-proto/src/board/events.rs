//! What Lichess says of accounts and games. Fields that it sometimes leaves out have defaults.

use chess_core::Color;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::Id;

fn color<'de, D: Deserializer<'de>>(json: D) -> Result<Option<Color>, D::Error> {
    Ok(match Value::deserialize(json)?.as_str() {
        Some("white") => Some(Color::White),
        Some("black") => Some(Color::Black),
        _ => None,
    })
}

/// Whether a `variant` object, if there is one, names standard chess.
fn is_standard(variant: &Value) -> bool {
    variant["key"].as_str().is_none_or(|key| key == "standard")
}

/// A game or challenge that has just been made.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Created {
    /// A challenge keeps it when it becomes a game.
    pub id: Id,
}

/// An account's running games.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Playing {
    /// The most urgent few.
    #[serde(rename = "nowPlaying")]
    pub games: Vec<GameInfo>,
}

/// A game, as one of its players sees it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct GameInfo {
    /// The game.
    #[serde(rename = "gameId")]
    pub id: Id,
    /// The account's side.
    #[serde(default, deserialize_with = "color")]
    pub color: Option<Color>,
    /// Whether it counts for the rating.
    pub rated: Option<bool>,
    source: Option<String>,
    speed: Option<String>,
    #[serde(default)]
    variant: Value,
    #[serde(default)]
    opponent: Value,
    #[serde(default)]
    compat: Value,
}

impl GameInfo {
    /// Whether this is standard chess on a clock that the Board API can play.
    pub fn is_live_standard(&self) -> bool {
        is_standard(&self.variant)
            && self.compat["board"] != false
            && !matches!(self.speed.as_deref(), Some("correspondence" | "bullet" | "ultraBullet"))
    }

    /// Whether a seek can have started it.
    pub fn may_be_from_seek(&self) -> bool {
        self.is_live_standard()
            && self.opponent["ai"].is_null()
            && self.speed.as_deref() != Some("blitz")
            && matches!(self.source.as_deref(), None | Some("lobby" | "pool"))
    }
}

/// A line of the event stream.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
#[non_exhaustive]
pub enum AccountEvent {
    /// It also comes for every running game when the stream opens.
    GameStart {
        /// The game.
        game: GameInfo,
    },
    /// A game has ended.
    GameFinish {
        /// The game.
        game: GameInfo,
    },
    /// A challenge was withdrawn or declined.
    #[serde(alias = "challengeDeclined")]
    ChallengeCanceled {
        /// The challenge.
        challenge: Created,
    },
    /// Any type that is not read here.
    #[serde(other)]
    Other,
}

/// A line of a game's stream.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum GameEvent {
    /// Always the first.
    GameFull(Box<GameFull>),
    /// A move, an offer or the end.
    GameState(GameState),
    /// The account's own lines come back too.
    ChatLine {
        /// `player` or `spectator`.
        room: Option<String>,
        /// Who speaks.
        username: String,
        /// What they say.
        text: String,
    },
    /// The opponent has left, or is back.
    OpponentGone {
        /// Which of the two.
        gone: bool,
        /// How long until the game can be claimed.
        claim_win_in_seconds: Option<u32>,
    },
    /// Any type that is not read here.
    #[serde(other)]
    Other,
}

/// A game's terms, and its state.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GameFull {
    /// Whether it counts for the rating.
    #[serde(default)]
    pub rated: bool,
    /// Who has White.
    #[serde(default)]
    pub white: Player,
    /// Who has Black.
    #[serde(default)]
    pub black: Player,
    /// The game as it stands.
    pub state: GameState,
    #[serde(default)]
    variant: Value,
    #[serde(default)]
    clock: Value,
    initial_fen: Option<String>,
}

impl GameFull {
    /// Whether this is standard chess from the usual start.
    pub fn is_standard(&self) -> bool {
        let is_usual =
            |fen: &str| fen == "startpos" || fen.parse() == Ok(chess_core::Position::default());
        is_standard(&self.variant) && self.initial_fen.as_deref().is_none_or(is_usual)
    }

    /// The clock, rounded down and cut to what the type holds.
    pub fn time_control(&self) -> super::TimeControl {
        let count = |field: &str, unit: u64| {
            (self.clock[field].as_u64().unwrap_or(0) / unit).try_into().unwrap_or(u8::MAX)
        };
        super::TimeControl {
            minutes: count("initial", 60_000),
            increment: count("increment", 1000),
        }
    }
}

/// One side. The computer has only a level, and an anonymous player nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Player {
    /// The account's name, in lower case.
    pub id: Option<String>,
    /// The computer's level, from 1 to 8.
    pub ai_level: Option<u8>,
}

/// A game as it stands, each field named as in the API. It may come without a new move, and after
/// a takeback with fewer.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct GameState {
    /// All of them, with castling in either notation.
    pub moves: String,
    /// In milliseconds.
    pub wtime: i64,
    /// In milliseconds.
    pub btime: i64,
    /// Whether it goes on.
    pub status: Status,
    /// Absent for a draw, and while it goes on.
    #[serde(default, deserialize_with = "color")]
    pub winner: Option<Color>,
    /// Whether White offers a draw.
    #[serde(default)]
    pub wdraw: bool,
    /// Whether Black does.
    #[serde(default)]
    pub bdraw: bool,
    /// Whether White asks for a takeback.
    #[serde(default)]
    pub wtakeback: bool,
    /// Whether Black does.
    #[serde(default)]
    pub btakeback: bool,
}

/// Whether a game goes on, or how it ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Status {
    /// It goes on.
    #[serde(alias = "created")]
    Started,
    /// It was called off before it had really begun.
    Aborted,
    /// By checkmate.
    Mate,
    /// By resignation.
    Resign,
    /// By stalemate.
    Stalemate,
    /// A player left. It has nothing to do with the clock.
    #[serde(rename = "timeout")]
    Left,
    /// Of any kind but stalemate.
    Draw,
    /// A clock has run out.
    #[serde(rename = "outoftime")]
    OutOfTime,
    /// The first move was not made in time.
    NoStart,
    /// A draw claimed because the opponent cannot mate.
    InsufficientMaterialClaim,
    /// Cheating, or an end that has no name here.
    #[serde(other)]
    OtherEnd,
}
