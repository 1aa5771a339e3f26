//! A gm client that, like the original, reads its reply only once.

use std::{
    io::{self, Read, Write},
    net::{SocketAddr, TcpStream},
};

use serde_json::{Value, json};

use crate::{WAIT_TIMEOUT, process::RunningProgram};

/// A client that opens a new connection for each request.
#[derive(Clone, Copy, Debug)]
pub struct Client {
    /// The server's address.
    pub address: SocketAddr,
}

/// The bytes of a request.
pub fn frame(request: &Value) -> Vec<u8> {
    let body = request.to_string();
    [&(body.len() as u32).to_be_bytes(), body.as_bytes()].concat()
}

/// A request for a move in a game between players 1 and 2. `ply` is the number of earlier moves.
pub fn move_request(game: i64, ply: usize, text: &str) -> Value {
    json!({ "kind": "move", "game_id": game, "player": 1 + ply % 2, "move": text })
}

/// Reads once, and fails unless that was the whole reply.
pub fn read_reply(stream: &mut TcpStream) -> io::Result<Value> {
    let mut buffer = [0; 16_384];
    let len = stream.read(&mut buffer)?;
    let (header, body) = buffer[..len].split_first_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
    assert_eq!(u32::from_be_bytes(*header) as usize, body.len());
    Ok(serde_json::from_slice(body)?)
}

impl Client {
    /// Waits until the server listens.
    pub fn wait_for_server(server: &RunningProgram) -> Client {
        let line = server.wait_for_log("listening on ");
        let (_, rest) = line.split_once("listening on ").unwrap();
        Client { address: rest.split(',').next().unwrap().parse().unwrap() }
    }

    /// A connection on which nothing has been sent.
    pub fn connect(self) -> io::Result<TcpStream> {
        let stream = TcpStream::connect(self.address)?;
        stream.set_read_timeout(Some(WAIT_TIMEOUT))?;
        Ok(stream)
    }

    /// Sends a request and returns the reply, or an error if the server has gone.
    pub fn try_request(self, request: &Value) -> io::Result<Value> {
        let mut stream = self.connect()?;
        stream.write_all(&frame(request))?;
        read_reply(&mut stream)
    }

    /// Sends a request and returns the reply. Fails the test if that is an error.
    #[track_caller]
    pub fn request_ok(self, request: &Value) -> Value {
        let reply = self.try_request(request).unwrap();
        assert_eq!(reply["error"], Value::Null, "for {request}");
        reply
    }

    /// Makes a game between players 1 and 2, and returns its id.
    #[track_caller]
    pub fn new_game(self, pgn: &str) -> i64 {
        let request =
            json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": pgn });
        self.request_ok(&request)["game_id"].as_i64().unwrap()
    }

    /// A game's state.
    #[track_caller]
    pub fn state(self, game: i64) -> Value {
        self.request_ok(&json!({ "kind": "get_game", "game_id": game }))["state"].take()
    }
}
