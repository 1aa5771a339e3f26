//! Writes the server's replies.

use serde::{Deserialize, Serialize};

use crate::{
    Game, GameId, Levels, Listing, Players, Record, Refusal, Termination, bulk::Answer,
    frame::HEADER_LEN, state::State,
};

/// A reply as a complete frame. The original client reads only once, so send it in one write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply(Vec<u8>);

/// One game in the reply to `list_games`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    /// The game's id.
    pub game_id: GameId,
    /// The players.
    #[serde(flatten)]
    pub players: Players,
    /// The number of plies played.
    pub ply_index: u32,
    /// How the game has ended, or that it has not.
    pub termination: Termination,
}

#[derive(Default, Serialize)]
struct Body<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    game_id: Option<GameId>,
    #[serde(flatten)]
    players: Option<Players>,
    #[serde(flatten)]
    levels: Levels,
    state: Option<State<'a>>,
    error: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
}

#[derive(Serialize)]
struct ListBody<'a> {
    games: &'a [Summary],
    /// The value of `after` for the next page, if there is one.
    next: Option<GameId>,
    /// This is always null.
    error: (),
}

#[derive(Serialize)]
struct AnswerBody<'a, A> {
    #[serde(flatten)]
    answer: &'a A,
    /// This is always null.
    error: (),
}

impl Reply {
    /// The reply to a request about [many games](crate::many).
    pub fn of(answer: &impl Answer) -> Reply {
        Reply::encode(&AnswerBody { answer, error: () })
    }

    fn encode(body: &impl Serialize) -> Reply {
        let mut frame = Vec::with_capacity(2048);
        frame.extend([0; HEADER_LEN]);
        // This cannot fail, because it writes to memory and all keys are strings.
        let _ = serde_json::to_writer(&mut frame, body);
        let header = ((frame.len() - HEADER_LEN) as u32).to_be_bytes();
        frame[..HEADER_LEN].copy_from_slice(&header);
        Reply(frame)
    }

    pub(crate) fn new_game(id: GameId, game: &Game) -> Reply {
        Reply::encode(&Body {
            game_id: Some(id),
            state: Some(game.state()),
            warnings: &game.reading.warnings,
            ..Body::default()
        })
    }

    pub(crate) fn changed_game(game: &Game) -> Reply {
        Reply::encode(&Body { state: Some(game.state()), ..Body::default() })
    }

    /// The reply to `get_game`. Pass `None` as `stored` if there is no such game. Refuses a missing
    /// or damaged game, and a `ply` after the last move.
    pub fn game(id: GameId, stored: Option<Record>, ply: Option<u32>) -> Result<Reply, Refusal> {
        Reply::game_with_levels(
            id,
            stored.ok_or_else(|| Refusal::no_game(id))?,
            Levels::default(),
            ply,
        )
    }

    /// Like [`game`](Reply::game), for a store that keeps the computer's levels.
    pub fn game_with_levels(
        id: GameId,
        record: Record,
        levels: Levels,
        ply: Option<u32>,
    ) -> Result<Reply, Refusal> {
        let mut game = Game::restore(record)?;
        if let Some(ply) = ply
            && ply != game.record.plies
        {
            game = game.at_ply(ply)?;
        }
        let players = Some(game.record.players);
        Ok(Reply::encode(&Body {
            game_id: Some(id),
            players,
            levels,
            state: Some(game.state()),
            ..Body::default()
        }))
    }

    /// The reply to `list_games`. Pass one game more than `listing.limit` if there are that many.
    /// The extra game is not sent, but makes the reply say that another page follows.
    pub fn list(listing: Listing, games: &[Summary]) -> Reply {
        let (page, rest) = games.split_at(games.len().min(listing.limit.into()));
        let next = if rest.is_empty() { None } else { page.last().map(|game| game.game_id) };
        Reply::encode(&ListBody { games: page, next, error: () })
    }

    /// The whole frame, which is what the server sends.
    pub fn frame(&self) -> &[u8] {
        &self.0
    }

    /// The frame without its header.
    pub fn json(&self) -> &[u8] {
        &self.0[HEADER_LEN..]
    }
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Reply {
        Reply::encode(&Body { error: Some(refusal.to_string()), ..Body::default() })
    }
}
