//! The Board API: finding a game and playing it.
//!
//! The functions here make requests. A streamed reply is split by [`Lines`], and each line is an
//! [`AccountEvent`] or a [`GameEvent`].

mod events;
mod lines;

use std::{num::NonZeroU16, time::Duration};

use chess_core::{Color, UciMove};
pub use events::{
    Account, AccountEvent, ChatMessage, Created, GameEvent, GameFull, GameInfo, GameState, Player,
    Playing, Status,
};
pub use lines::{LineTooLong, Lines};

use crate::{ApiError, Id, Method, Request, Secret, reply::reason_in_body};

/// A stream that is silent for this long has missed two keep-alives, and is dead.
pub const MAX_SILENCE: Duration = Duration::from_secs(22);

/// How many seeks and computer games together Lichess allows one IP address in a minute.
pub const STARTS_PER_MINUTE: NonZeroU16 = NonZeroU16::new(5).unwrap();

/// The time that each side has for a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeControl {
    /// The time at the start.
    pub minutes: u8,
    /// Seconds added for each move.
    pub increment: u8,
}

impl TimeControl {
    /// The lowest [`estimate`](TimeControl::estimate) that a seek may have: rapid.
    pub const FASTEST_SEEK: Duration = Duration::from_secs(480);
    /// The lowest [`estimate`](TimeControl::estimate) that the Board API can play: blitz.
    pub const FASTEST_GAME: Duration = Duration::from_secs(180);
    /// The limit for the minutes of any game, and for the increment of a seek.
    pub const MAX: u8 = 180;
    /// The limit for the increment of a challenge.
    pub const MAX_CHALLENGE_INCREMENT: u8 = 60;

    /// One side's time for forty moves. Lichess uses it to class a game as blitz, rapid and so on.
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

/// What a player can do in a game. [`act`] makes the request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GameAction {
    /// Play this move.
    Move(UciMove),
    /// Resign the game.
    Resign,
    /// End the game without a result. Lichess allows this until both sides have moved.
    Abort,
    /// Send a line of 1 to 140 characters to the players' chat.
    Chat(String),
    /// `true` offers or accepts a draw, and `false` declines one.
    Draw(bool),
    /// `true` proposes or accepts a takeback, and `false` declines one.
    Takeback(bool),
    /// Win a game whose opponent has left.
    ClaimVictory,
    /// Draw a game whose opponent has left.
    ClaimDraw,
}

/// Checks a reply as [`crate::check_reply`] does, but gives [`ApiError::TooManyAtOnce`] for the 429
/// that answers an account's second seek.
pub fn check_reply(status: u16, body: &[u8], secrets: &[&Secret]) -> Result<(), ApiError> {
    match crate::check_reply(status, body, secrets) {
        // Only the text tells the two limits apart.
        Err(ApiError::RateLimited) if reason_in_body(body).contains("request(s) at a time") => {
            Err(ApiError::TooManyAtOnce)
        }
        outcome => outcome,
    }
}

fn color_name(color: Option<Color>) -> &'static str {
    match color {
        Some(Color::White) => "white",
        Some(Color::Black) => "black",
        None => "random",
    }
}

fn post_form(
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

/// Asks for the newest lines of the players' chat. The reply is a list of [`ChatMessage`]s, oldest
/// first. It lacks some of the notices that Lichess sends on the game's stream. Unlike the
/// stream, it gives the chat even to an [`Account`] in kid mode.
pub fn chat_history(game: &Id) -> Request {
    Request::new(Method::Get, format!("/api/board/game/{game}/chat"))
}

/// Asks about the token's [`Account`]. Lichess allows this 30 times in five minutes.
pub fn account() -> Request {
    Request::new(Method::Get, "/api/account")
}

/// Asks for the account's running games, as [`Playing`].
pub fn playing() -> Request {
    Request::new(Method::Get, "/api/account/playing")
}

/// Seeks an opponent for as long as the reply's stream stays open. That stream has no data: the
/// game arrives as an [`AccountEvent::GameStart`].
pub fn seek(time: TimeControl, is_rated: bool, color: Option<Color>) -> Request {
    let fields = [
        ("time", time.minutes.to_string()),
        ("increment", time.increment.to_string()),
        ("rated", is_rated.to_string()),
        ("color", color_name(color).into()),
    ];
    post_form("/api/board/seek", fields)
}

/// Starts a game against the computer, at a level from 1 to 8. The reply is [`Created`].
pub fn challenge_computer(time: TimeControl, level: u8, color: Option<Color>) -> Request {
    let fields = [("level", level.to_string()), ("color", color_name(color).into())];
    post_form("/api/challenge/ai", fields.into_iter().chain(time.challenge_fields()))
}

/// Creates a challenge that any two players can join by its link. The creator is not a player until
/// [`take_seat`]. The reply is [`Created`].
pub fn open_challenge(time: TimeControl, is_rated: bool) -> Request {
    let rated = ("rated", is_rated.to_string());
    post_form("/api/challenge/open", time.challenge_fields().into_iter().chain([rated]))
}

/// Joins an open challenge with this colour.
pub fn take_seat(challenge: &Id, color: Color) -> Request {
    post_form(format!("/api/challenge/{challenge}/accept?color={}", color_name(Some(color))), [])
}

/// Withdraws a challenge.
pub fn cancel_challenge(challenge: &Id) -> Request {
    post_form(format!("/api/challenge/{challenge}/cancel"), [])
}

/// Performs an action in a game. The game's stream may show the effect before or after the reply.
pub fn act(game: &Id, action: GameAction) -> Request {
    let answer = |yes| if yes { "yes" } else { "no" };
    let (endpoint, fields) = match action {
        GameAction::Move(mv) => (format!("move/{mv}"), vec![]),
        GameAction::Resign => ("resign".into(), vec![]),
        GameAction::Abort => ("abort".into(), vec![]),
        GameAction::Chat(text) => ("chat".into(), vec![("room", "player".into()), ("text", text)]),
        GameAction::Draw(yes) => (format!("draw/{}", answer(yes)), vec![]),
        GameAction::Takeback(yes) => (format!("takeback/{}", answer(yes)), vec![]),
        GameAction::ClaimVictory => ("claim-victory".into(), vec![]),
        GameAction::ClaimDraw => ("claim-draw".into(), vec![]),
    };
    post_form(format!("/api/board/game/{game}/{endpoint}"), fields)
}
