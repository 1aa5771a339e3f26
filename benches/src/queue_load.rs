//! Many simulated fishnet workers on one thread, which answer at once with a report of real size.

use std::{
    net::SocketAddr,
    time::{Duration, Instant},
};

use chess_core::{CastlingNotation, pgn::Game};
use futures_util::future::join_all;
use serde_json::{Value, json};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

pub const WORKERS: usize = 64;
/// Stockfish's lines at a million nodes are about as long.
const LINE_PLIES: usize = 16;

/// A report in which the best line of each position is the game's own continuation.
pub fn report_for(game: &Game) -> String {
    let nodes = game.mainline.nodes.iter();
    let moves: Vec<_> =
        nodes.map(|node| node.played.to_uci(CastlingNotation::KingTakesRook).to_string()).collect();
    let position = |ply: usize| {
        let line = moves[ply..moves.len().min(ply + LINE_PLIES)].join(" ");
        json!({
            "pv": line, "score": { "cp": ply }, "depth": 21,
            "nodes": 1_000_123, "time": 1234, "nps": 810_472,
        })
    };
    let analysis: Vec<_> = (0..=moves.len()).map(position).collect();
    json!({ "stockfish": { "flavor": "nnue" }, "analysis": analysis }).to_string()
}

/// Returns the job in the reply, if there is one. It panics if the request is refused.
pub async fn post(server: SocketAddr, key: &str, route: &str, body: &str) -> Option<Value> {
    let mut stream = TcpStream::connect(server).await.unwrap();
    stream.set_zero_linger().unwrap();
    let request = format!(
        "POST /fishnet/{route} HTTP/1.1\r\nHost: {server}\r\nAuthorization: Bearer {key}\r\n\
         Content-Length: {}\r\n\r\n{body}",
        body.len()
    );
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut reply = String::with_capacity(4096);
    stream.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 20"), "{reply}");
    reply.split_once("\r\n\r\n").unwrap().1.parse().ok()
}

/// Returns the jobs a second. Each takes two requests, as with the official client. The server's
/// games must be those of `reports`, repeated in order.
pub async fn work(server: SocketAddr, key: &str, reports: &[String], time: Duration) -> f64 {
    let start = Instant::now();
    let worker = async |_| {
        let mut jobs = 0;
        while start.elapsed() < time {
            let job = post(server, key, "acquire", "{}").await.expect("the queue has run empty");
            let game: usize = job["game_id"].as_str().unwrap().parse().unwrap();
            let route = format!("analysis/{}?stop=true", job["work"]["id"].as_str().unwrap());
            post(server, key, &route, &reports[game % reports.len()]).await;
            jobs += 1;
        }
        jobs
    };
    let jobs: usize = join_all((0..WORKERS).map(worker)).await.into_iter().sum();
    jobs as f64 / start.elapsed().as_secs_f64()
}
