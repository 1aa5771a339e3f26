//! Many gm clients on one thread, each with a connection for every request.

use std::{
    net::SocketAddr,
    time::{Duration, Instant},
};

use futures_util::future::join_all;
use serde_json::{Value, json};
use testkit::gm::{frame, move_request};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

pub const CLIENTS: usize = 64;

/// Sends a request and returns the reply's frame. It panics if the reply is an error.
pub async fn send_request(server: SocketAddr, request: &Value) -> Vec<u8> {
    let mut stream = TcpStream::connect(server).await.unwrap();
    // Without this, closed connections in TIME_WAIT would use up all ports.
    stream.set_zero_linger().unwrap();
    stream.write_all(&frame(request)).await.unwrap();
    let mut reply = Vec::with_capacity(16_384);
    stream.read_buf(&mut reply).await.unwrap();
    assert!(reply.ends_with(br#""error":null}"#), "{}", String::from_utf8_lossy(&reply));
    reply
}

/// Makes a game between players 1 and 2, and returns its id.
pub async fn new_game(server: SocketAddr, pgn: &str) -> i64 {
    let reply = send_request(
        server,
        &json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": pgn }),
    )
    .await;
    // After the 4 bytes of its length, the reply begins with `{"game_id":ID,`.
    str::from_utf8(&reply[4..]).unwrap().split([':', ',']).nth(1).unwrap().parse().unwrap()
}

pub struct Replayed {
    pub moves_per_second: f64,
    pub mean_reply_len: usize,
}

/// Every client plays one game after another, move by move.
pub async fn replay(server: SocketAddr, games: &[Vec<String>], time: Duration) -> Replayed {
    let start = Instant::now();
    let client = async |index: usize| {
        let (mut moves, mut bytes) = (0, 0);
        for game in games.iter().cycle().skip(index * games.len() / CLIENTS) {
            let id = new_game(server, "").await;
            for (ply, text) in game.iter().enumerate() {
                bytes += send_request(server, &move_request(id, ply, text)).await.len();
                moves += 1;
                if start.elapsed() > time {
                    return (moves, bytes);
                }
            }
        }
        unreachable!("there is no game to replay")
    };
    let totals = join_all((0..CLIENTS).map(client)).await;
    let moves: usize = totals.iter().map(|(moves, _)| moves).sum();
    let bytes: usize = totals.iter().map(|(_, bytes)| bytes).sum();
    Replayed {
        moves_per_second: moves as f64 / start.elapsed().as_secs_f64(),
        mean_reply_len: bytes / moves,
    }
}
