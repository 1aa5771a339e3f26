//! The tests send requests to a small server, which stores and restores the game for each one.
#![cfg(test)]

mod batches;
mod bulk;
mod client;
mod computer;
mod copies;
mod imports;
mod listings;
mod requests;
mod rules;
mod states;

use std::collections::BTreeMap;

use gm_proto::{Batch, GameId, Record, Reply, Request};
use serde_json::{Value, json};

#[derive(Default)]
struct Server {
    games: BTreeMap<GameId, Record>,
}

impl Server {
    /// Makes a server with game 0, in which player 1 has White and player 2 has Black.
    fn with_game(pgn: &str) -> Server {
        let mut server = Server::default();
        assert_eq!(server.import(pgn)["error"], Value::Null);
        server
    }

    fn answer(&mut self, body: &[u8]) -> Reply {
        let outcome = Request::parse(body).and_then(|request| match request {
            Request::Change(change) => {
                let stored = change.game().and_then(|id| Some((id, self.games.get(&id)?.clone())));
                let mut batch = Batch::new(GameId(self.games.len() as i64), stored);
                let reply = batch.apply(&change);
                self.games.extend(batch.changed().map(|(id, record)| (id, record.clone())));
                reply
            }
            Request::GetGame { game, ply } => {
                Reply::game(game, self.games.get(&game).cloned(), ply)
            }
            other => panic!("{other:?}"),
        });
        outcome.unwrap_or_else(Reply::from)
    }

    fn ask(&mut self, request: Value) -> Value {
        serde_json::from_slice(self.answer(request.to_string().as_bytes()).json()).unwrap()
    }

    fn import(&mut self, pgn: &str) -> Value {
        self.ask(
            json!({ "kind": "game_from_pgn", "player_white": 1, "player_black": 2, "pgn": pgn }),
        )
    }

    fn play(&mut self, player: i64, text: &str) -> Value {
        self.ask(json!({ "kind": "move", "game_id": 0, "player": player, "move": text }))
    }

    fn end(&mut self, player: i64, termination: &str) -> Value {
        self.ask(json!({
            "kind": "end_game", "game_id": 0, "player": player, "termination": termination,
        }))
    }
}

#[track_caller]
fn assert_refused(reply: &Value, start: &str) {
    assert!(reply["error"].as_str().is_some_and(|error| error.starts_with(start)), "{reply}");
    assert_eq!(reply.get("state"), Some(&Value::Null));
}
