//! What a server reads, decides and answers.
#![cfg(test)]

mod attempts;
mod entries;
mod reports;
mod responses;
mod routes;

use chess_core::{History, Position};
use fishnet_proto::server::{Call, Route};
use serde_json::Value;

fn game_from(start: Position, moves: &str) -> History {
    let mut game = History::new(start.into());
    for uci in moves.split_whitespace() {
        game.play(uci.parse().unwrap()).unwrap();
    }
    game
}

fn game(moves: &str) -> History {
    game_from(Position::default(), moves)
}

#[track_caller]
fn post(target: &str, authorization: Option<&str>, body: &Value) -> Call {
    match Route::parse("POST", target, authorization, body.to_string().as_bytes()) {
        Ok(Route::Call(call)) => call,
        other => panic!("{other:?}"),
    }
}
