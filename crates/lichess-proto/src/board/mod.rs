//! The Board API: finding a game and playing it.
//!
//! The functions here make requests. A streamed reply is cut up by [`Lines`], and each line is an
//! [`AccountEvent`] or a [`GameEvent`].

mod events;
mod lines;

use std::time::Duration;

use chess_core::{Color, UciMove};
pub use events::{
    AccountEvent, Created, GameEvent, GameFull, GameInfo, GameState, Player, Playing, Status,
};
pub use lines::{LineTooLong, Lines};

use crate::{Id, Method, Request};

/// A stream that is silent for this long has missed two keep-alives, and is dead.
pub const MAX_SILENCE: Duration = Duration::from_secs(22);

/// Each side's time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeControl {
    /// At the start.
    pub minutes: u8,
    /// Seconds added for each move.
    pub increment: u8,
}

impl TimeControl {
    /// The fastest that a seek may be: rapid.
    pub const FASTEST_SEEK: Duration = Duration::from_secs(480);
    /// The fastest that the API can play at all: blitz.
    pub const FASTEST_GAME: Duration = Duration::from_secs(180);
    /// The most minutes, and for a seek the greatest increment.
    pub const MAX: u8 = 180;
    /// The greatest increment of a challenge.
    pub const MAX_CHALLENGE_INCREMENT: u8 = 60;

    /// A side's time for forty moves, by which Lichess classes a game.
    pub fn estimate(self) -> Duration {
        Duration::from_secs(60 * u64::from(self.minutes) + 40 * u64::from(self.increment))
    }

    fn challenge_fields(self) -> [(&'static str, String); 2] {
        [
            ("clock.limit", (60 * u32::from(self.minutes)).to_string()),
            ("clock.increment", self.increment.to_string()),
        ]
    }
}

/// Something to do in a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GameAction {
    /// Play this move.
    Move(UciMove),
    /// Give up.
    Resign,
    /// Call off a game in which a side has yet to move.
    Abort,
    /// From 1 to 140 characters, for the players' room.
    Chat(String),
    /// Offer or accept; or decline.
    Draw(bool),
    /// Propose or accept; or decline.
    Takeback(bool),
    /// Win a game whose opponent has left.
    ClaimVictory,
    /// Draw it instead.
    ClaimDraw,
}

fn color_name(color: Option<Color>) -> &'static str {
    color.map_or("random", |color| color.pick("white", "black"))
}

fn form(
    path: impl Into<String>,
    fields: impl IntoIterator<Item = (&'static str, String)>,
) -> Request {
    let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
    Request {
        body: Some(("application/x-www-form-urlencoded", body)),
        ..Request::new(Method::Post, path)
    }
}

/// Streams [`AccountEvent`]s. A token has one such stream: a second closes the first.
pub fn stream_events() -> Request {
    Request::new(Method::Get, "/api/stream/event")
}

/// Streams a game's [`GameEvent`]s. While it is open, the player counts as present.
pub fn stream_game(game: &Id) -> Request {
    Request::new(Method::Get, format!("/api/board/game/stream/{game}"))
}

/// Asks for the account's running games, as [`Playing`].
pub fn playing() -> Request {
    Request::new(Method::Get, "/api/account/playing")
}

/// Seeks an opponent for as long as its empty stream stays open. A match shows only as an event.
pub fn seek(time: TimeControl, is_rated: bool, color: Option<Color>) -> Request {
    let clock = [("time", time.minutes.to_string()), ("increment", time.increment.to_string())];
    form(
        "/api/board/seek",
        clock
            .into_iter()
            .chain([("rated", is_rated.to_string()), ("color", color_name(color).into())]),
    )
}

/// Starts a game against the computer, at a level from 1 to 8. The reply is [`Created`].
pub fn challenge_computer(time: TimeControl, level: u8, color: Option<Color>) -> Request {
    let fields = [("level", level.to_string()), ("color", color_name(color).into())];
    form("/api/challenge/ai", fields.into_iter().chain(time.challenge_fields()))
}

/// Makes a link with two empty seats. The reply is [`Created`].
pub fn open_challenge(time: TimeControl, is_rated: bool) -> Request {
    form(
        "/api/challenge/open",
        time.challenge_fields().into_iter().chain([("rated", is_rated.to_string())]),
    )
}

/// Takes a seat in an open challenge.
pub fn take_seat(challenge: &Id, color: Color) -> Request {
    form(format!("/api/challenge/{challenge}/accept?color={}", color_name(Some(color))), [])
}

/// Withdraws a challenge.
pub fn cancel_challenge(challenge: &Id) -> Request {
    form(format!("/api/challenge/{challenge}/cancel"), [])
}

/// Acts in a game. The stream's echo may come before the reply or after it.
pub fn act(game: &Id, action: GameAction) -> Request {
    let answer = |yes| if yes { "yes" } else { "no" };
    let (verb, fields) = match action {
        GameAction::Move(mv) => (format!("move/{mv}"), vec![]),
        GameAction::Resign => ("resign".into(), vec![]),
        GameAction::Abort => ("abort".into(), vec![]),
        GameAction::Chat(text) => ("chat".into(), vec![("room", "player".into()), ("text", text)]),
        GameAction::Draw(yes) => (format!("draw/{}", answer(yes)), vec![]),
        GameAction::Takeback(yes) => (format!("takeback/{}", answer(yes)), vec![]),
        GameAction::ClaimVictory => ("claim-victory".into(), vec![]),
        GameAction::ClaimDraw => ("claim-draw".into(), vec![]),
    };
    form(format!("/api/board/game/{game}/{verb}"), fields)
}
