//! Replies and stream lines of the Board API. Fields that Lichess may leave out have defaults.

use chess_core::Color;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::TimeControl;
use crate::Id;

fn deserialize_color<'de, D: Deserializer<'de>>(json: D) -> Result<Option<Color>, D::Error> {
    Ok(match Value::deserialize(json)?.as_str() {
        Some("white") => Some(Color::White),
        Some("black") => Some(Color::Black),
        _ => None,
    })
}

/// Whether a `variant` object names standard chess. A missing one does.
fn is_standard(variant: &Value) -> bool {
    variant["key"].as_str().is_none_or(|key| key == "standard")
}

/// The reply to a request that creates a game or a challenge.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Created {
    /// The id. A challenge keeps its id when it becomes a game.
    pub id: Id,
}

/// The account that a token belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Account {
    /// Whether the account must not be shown any chat.
    #[serde(default, rename = "kid")]
    pub is_in_kid_mode: bool,
}

/// An account's running games.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Playing {
    /// The games. If there are many, Lichess lists only the most urgent.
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
    #[serde(default, deserialize_with = "deserialize_color")]
    pub color: Option<Color>,
    /// Whether the game counts for the rating.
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

    /// Whether the game can be the result of a seek through the Board API.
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
    /// A game has started. Lichess also sends this for every running game when the stream opens.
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
    /// The whole game. This is always the first line.
    GameFull(Box<GameFull>),
    /// A move, an offer or the end.
    GameState(GameState),
    /// A line of chat. Lichess sends the account's own lines too.
    ChatLine {
        /// `player` or `spectator`.
        room: Option<String>,
        /// The sender's name.
        username: String,
        /// The message.
        text: String,
    },
    /// The opponent has left, or is back.
    OpponentGone {
        /// `true` if the opponent has left.
        gone: bool,
        /// How long until the game can be claimed.
        claim_win_in_seconds: Option<u32>,
    },
    /// Any type that is not read here.
    #[serde(other)]
    Other,
}

/// A stored line of a game's chat.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ChatMessage {
    /// The sender's name. The server's own notices have the name `lichess`.
    pub user: String,
    /// The message.
    pub text: String,
}

/// A game's settings, players and state.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GameFull {
    /// Whether the game counts for the rating.
    #[serde(default)]
    pub rated: bool,
    /// Who has White.
    #[serde(default)]
    pub white: Player,
    /// Who has Black.
    #[serde(default)]
    pub black: Player,
    /// The current state.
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
        let is_start_position =
            |fen: &str| fen == "startpos" || fen.parse() == Ok(chess_core::Position::default());
        is_standard(&self.variant) && self.initial_fen.as_deref().is_none_or(is_start_position)
    }

    /// The time control, rounded down to whole minutes and seconds. Each is at most 255.
    pub fn time_control(&self) -> TimeControl {
        let whole_units = |field: &str, unit_millis: u64| {
            let millis = self.clock[field].as_u64().unwrap_or(0);
            u8::try_from(millis / unit_millis).unwrap_or(u8::MAX)
        };
        TimeControl {
            minutes: whole_units("initial", 60_000),
            increment: whole_units("increment", 1000),
        }
    }
}

/// A player of a game. The computer has only a level, and an anonymous player has neither field.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Player {
    /// The account's name, in lower case.
    pub id: Option<String>,
    /// The computer's level, from 1 to 8.
    pub ai_level: Option<u8>,
}

/// The current state of a game, with the API's field names. A state may have no new move. After a
/// takeback it has fewer moves than the state before.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct GameState {
    /// All moves of the game in UCI, separated by spaces. Castling may be `e1g1` or `e1h1`.
    pub moves: String,
    /// White's time left, in milliseconds.
    pub wtime: i64,
    /// Black's time left, in milliseconds.
    pub btime: i64,
    /// Whether the game is running, or how it ended.
    pub status: Status,
    /// `None` for a draw, and while the game is running.
    #[serde(default, deserialize_with = "deserialize_color")]
    pub winner: Option<Color>,
    /// Whether White offers a draw.
    #[serde(default)]
    pub wdraw: bool,
    /// Whether Black offers a draw.
    #[serde(default)]
    pub bdraw: bool,
    /// Whether White asks for a takeback.
    #[serde(default)]
    pub wtakeback: bool,
    /// Whether Black asks for a takeback.
    #[serde(default)]
    pub btakeback: bool,
}

/// Whether a game is running, or how it ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Status {
    /// The game is running.
    #[serde(alias = "created")]
    Started,
    /// The game was aborted, and has no result.
    Aborted,
    /// The game ended in checkmate.
    Mate,
    /// A player resigned.
    Resign,
    /// The game ended in stalemate.
    Stalemate,
    /// A player left. Lichess calls this `timeout`, although no clock has run out.
    #[serde(rename = "timeout")]
    Left,
    /// A draw by agreement, repetition, the fifty-move rule or insufficient material.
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
