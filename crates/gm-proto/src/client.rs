//! Writes requests and reads replies, for a client.

use chess_core::Position;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    Change, Game, GameId, Levels, Listing, PlayerId, Players, Request, Summary, Termination, bulk,
};

impl Request {
    /// Writes the request as the body of a frame. This is the reverse of [`parse`](Request::parse),
    /// except that the refused games of an import have no text, and are left out.
    pub fn to_json(&self) -> Vec<u8> {
        let json = match self {
            Request::Change(change) => change.to_json(),
            Request::GetGame { game, ply } => {
                json!({ "kind": "get_game", "game_id": game, "ply": ply })
            }
            Request::ListGames(Listing { player, after, limit }) => {
                json!({ "kind": "list_games", "player": player, "after": after, "limit": limit })
            }
            Request::Order(order) => order.to_json(),
            Request::Query(query) => query.to_json(),
        };
        json.to_string().into()
    }
}

impl Change {
    fn to_json(&self) -> Value {
        match self {
            Change::Create(game) => {
                let (pgn, mut json) = (game.to_request_text(), json!(game.record().players));
                for (name, level) in
                    [("level_white", game.levels.white), ("level_black", game.levels.black)]
                {
                    if level.is_some() {
                        json[name] = json!(level);
                    }
                }
                // The original server has no `pgn` in `new_game`.
                json["kind"] = if pgn.is_empty() { "new_game" } else { "game_from_pgn" }.into();
                json["pgn"] = pgn.into();
                json
            }
            Change::Import(games) => bulk::games_json(games),
            Change::Move { game, player, text } => {
                json!({ "kind": "move", "game_id": game, "player": player, "move": text })
            }
            Change::End { game, player, termination } => json!({
                "kind": "end_game",
                "game_id": game,
                "player": player,
                "termination": termination,
            }),
            Change::Fork { game, ply, white, black } => json!({
                "kind": "fork_game",
                "game_id": game,
                "ply": ply,
                "player_white": white,
                "player_black": black,
            }),
        }
    }
}

impl Game {
    pub(crate) fn to_request_text(&self) -> String {
        if let Some(pgn) = &self.imported {
            return pgn.clone();
        }
        let moves = self.record.pgn();
        match self.record.termination.outcome() {
            // A server of the first release reads a result without moves only as a tag.
            Some(outcome) if self.record.plies == 0 => {
                format!("[Result \"{outcome}\"]\n{moves} {outcome}")
            }
            Some(outcome) => format!("{moves} {outcome}"),
            None => moves.into_owned(),
        }
    }
}

/// A game, as a client reads it from the reply to any request but `list_games`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The game's id. Only the replies to `get_game` and to a request that makes a game have it.
    pub id: Option<GameId>,
    /// The players. Only the reply to `get_game` has them.
    pub players: Option<Players>,
    /// The sides that the computer plays. Only the reply to `get_game` has them.
    pub levels: Levels,
    /// The current position.
    pub position: Position,
    /// The moves, after a `FEN` tag if the game does not begin in the standard position.
    pub pgn: String,
    /// How the game has ended, or that it has not.
    pub termination: Termination,
    /// Whether the side to move may claim a draw.
    pub may_draw: bool,
}

/// The reply to `list_games`, as a client reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// The games, by rising id.
    pub games: Vec<Summary>,
    /// The [`Listing::after`] of the next page, or `None` if this is the last.
    pub next: Option<GameId>,
}

/// Why a reply holds no [`Snapshot`] or [`Page`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplyError {
    /// The server has refused the request, with this message.
    #[error("{0}")]
    Refused(String),
    /// The reply does not follow this protocol, or has no game in it.
    #[error("the reply has no game: {0}")]
    Malformed(String),
}

#[derive(Deserialize)]
struct RawReply {
    error: Option<String>,
    game_id: Option<i64>,
    player_white: Option<i64>,
    player_black: Option<i64>,
    #[serde(flatten)]
    levels: Levels,
    state: Option<RawState>,
}

#[derive(Deserialize)]
struct RawState {
    fen: String,
    pgn: String,
    termination: String,
    draws: u8,
}

#[derive(Deserialize)]
struct RawPage {
    error: Option<String>,
    games: Option<Vec<Summary>>,
    next: Option<i64>,
}

pub(crate) fn malformed(cause: impl ToString) -> ReplyError {
    ReplyError::Malformed(cause.to_string())
}

impl Snapshot {
    /// Reads the body of a reply's frame.
    pub fn parse(body: &[u8]) -> Result<Snapshot, ReplyError> {
        let body: RawReply = serde_json::from_slice(body).map_err(malformed)?;
        if let Some(reason) = body.error {
            return Err(ReplyError::Refused(reason));
        }
        let state = body.state.ok_or_else(|| malformed("its state is missing"))?;
        let players = match (body.player_white, body.player_black) {
            (Some(white), Some(black)) => {
                Some(Players { white: PlayerId(white), black: PlayerId(black) })
            }
            _ => None,
        };
        Ok(Snapshot {
            id: body.game_id.map(GameId),
            players,
            levels: body.levels,
            position: state.fen.parse().map_err(malformed)?,
            pgn: state.pgn,
            termination: state.termination.parse().map_err(malformed)?,
            may_draw: state.draws != 0,
        })
    }
}

impl Page {
    /// Reads the body of a reply's frame.
    pub fn parse(body: &[u8]) -> Result<Page, ReplyError> {
        let body: RawPage = serde_json::from_slice(body).map_err(malformed)?;
        if let Some(reason) = body.error {
            return Err(ReplyError::Refused(reason));
        }
        let games = body.games.ok_or_else(|| malformed("its list is missing"))?;
        Ok(Page { games, next: body.next.map(GameId) })
    }
}
