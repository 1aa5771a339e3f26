//! A client's side: writing requests and reading replies.

use chess_core::Position;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Change, GameId, PlayerId, Players, Request, Termination};

impl Request {
    /// The body of a frame, which [`parse`](Request::parse) reads as this request.
    pub fn to_json(&self) -> Vec<u8> {
        let json = match self {
            Request::Change(change) => change.to_json(),
            Request::GetGame { game, ply } => {
                json!({ "kind": "get_game", "game_id": game, "ply": ply })
            }
            Request::ListGames(page) => {
                json!({ "kind": "list_games", "player": page.player, "after": page.after, "limit": page.limit })
            }
        };
        json.to_string().into()
    }
}

impl Change {
    fn to_json(&self) -> Value {
        match self {
            Change::Create(game) => {
                let (record, mut json) = (game.record(), json!(game.record().players));
                let result = record.termination.outcome().map(|outcome| format!(" {outcome}"));
                let pgn = format!("{}{}", record.pgn(), result.unwrap_or_default());
                // The original server has no `pgn` in `new_game`.
                json["kind"] = if pgn.is_empty() { "new_game" } else { "game_from_pgn" }.into();
                json["pgn"] = pgn.into();
                json
            }
            Change::Move { game, player, text } => {
                json!({ "kind": "move", "game_id": game, "player": player, "move": text })
            }
            Change::End { game, player, termination } => {
                json!({ "kind": "end_game", "game_id": game, "player": player, "termination": termination })
            }
            Change::Fork { game, ply, white, black } => json!({
                "kind": "fork_game", "game_id": game, "ply": ply, "player_white": white, "player_black": black,
            }),
        }
    }
}

/// A game, as a client reads it from the reply to any request but `list_games`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// In the reply to `get_game`, and for a game that has just been made.
    pub id: Option<GameId>,
    /// In the reply to `get_game`.
    pub players: Option<Players>,
    /// The board.
    pub position: Position,
    /// The moves, after a `FEN` tag if the game has a first position of its own.
    pub pgn: String,
    /// Whether it goes on.
    pub termination: Termination,
    /// Whether the side to move may take a draw.
    pub may_draw: bool,
}

/// Why a reply holds no [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplyError {
    /// The server has refused the request, in these words.
    #[error("{0}")]
    Refused(String),
    /// The reply is not one of this protocol, or not one with a game.
    #[error("the reply has no game: {0}")]
    Malformed(String),
}

#[derive(Deserialize)]
struct Body {
    error: Option<String>,
    game_id: Option<i64>,
    player_white: Option<i64>,
    player_black: Option<i64>,
    state: Option<State>,
}

#[derive(Deserialize)]
struct State {
    fen: String,
    pgn: String,
    termination: String,
    draws: u8,
}

fn malformed(cause: impl ToString) -> ReplyError {
    ReplyError::Malformed(cause.to_string())
}

impl Snapshot {
    /// Reads the body of a reply's frame.
    pub fn parse(body: &[u8]) -> Result<Snapshot, ReplyError> {
        let body: Body = serde_json::from_slice(body).map_err(malformed)?;
        if let Some(reason) = body.error {
            return Err(ReplyError::Refused(reason));
        }
        let state = body.state.ok_or_else(|| malformed("its state is missing"))?;
        let players = body.player_white.map(PlayerId).zip(body.player_black.map(PlayerId));
        Ok(Snapshot {
            id: body.game_id.map(GameId),
            players: players.map(|(white, black)| Players { white, black }),
            position: state.fen.parse().map_err(malformed)?,
            pgn: state.pgn,
            termination: state.termination.parse().map_err(malformed)?,
            may_draw: state.draws != 0,
        })
    }
}
