//! Measures the release binary beside a bare server: `gm PATH_TO_GM_SERVER`. With `against` and
//! more paths after that, it compares builds on PostgreSQL.

use std::{
    env,
    net::SocketAddr,
    process::Command,
    time::{Duration, Instant},
};

use benches::{
    corpus::Corpus,
    gm_load::{CLIENTS, new_game, replay, send_request},
    median,
    process::{cpu_seconds, peak_megabytes},
};
use chess_core::{Position, San};
use futures_util::future::join_all;
use serde_json::json;
use testkit::{
    gm::{Client, move_request},
    postgres::{Pooler, Postgres},
    process::{RunningProgram, Signal},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpSocket,
};

const ROUNDS: usize = 5;
const ROUND: Duration = Duration::from_secs(2);
/// The length of the games that fill the store.
const PLIES: usize = 30;
const SAMPLES: usize = 1000;

/// Reads a request, and answers with a fixed reply of `len` bytes.
async fn serve_bare(len: usize) {
    const LENGTH_BYTES: usize = 4;
    let (start, end) = (r#"{"game_id":0,"#, r#""error":null}"#);
    let padding = " ".repeat(len - LENGTH_BYTES - start.len() - end.len());
    let body = format!("{start}{padding}{end}");
    let reply: &[u8] = [&(body.len() as u32).to_be_bytes(), body.as_bytes()].concat().leak();
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let listener = socket.listen(4096).unwrap();
    eprintln!("listening on {},", listener.local_addr().unwrap());
    loop {
        let (mut stream, _) = listener.accept().await.unwrap();
        tokio::spawn(async move {
            assert!(stream.read(&mut [0; 256]).await.unwrap() > 4);
            stream.write_all(reply).await.unwrap();
        });
    }
}

fn start(database: &str) -> (RunningProgram, SocketAddr) {
    start_program(&env::args().nth(1).expect("the path of gm-server"), database)
}

fn start_program(path: &str, database: &str) -> (RunningProgram, SocketAddr) {
    let mut command = Command::new(path);
    let server =
        RunningProgram::start(command.args(["--listen", "127.0.0.1:0", "--database", database]));
    let address = Client::wait_for_server(&server).address;
    (server, address)
}

/// A random game of 600 plies. It has a capture or a pawn move about every 20 plies, so that it
/// does not end early.
fn long_game() -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut position, mut moves) = (Position::default(), Vec::new());
    while moves.len() < 600 {
        let legal = position.legal_moves();
        let is_wanted =
            |mv: &_| (position.after(*mv).halfmoves() == 0) == (position.halfmoves() >= 20);
        let wanted: Vec<_> = legal.iter().copied().filter(is_wanted).collect();
        match rng.choice(wanted).or_else(|| rng.choice(legal.iter().copied())) {
            Some(mv) => {
                moves.push(San::from_move(&position, mv).to_string());
                position.play(mv);
            }
            None => {
                position = Position::default();
                moves.clear();
            }
        }
    }
    moves
}

async fn milliseconds(work: impl Future) -> f64 {
    let start = Instant::now();
    work.await;
    start.elapsed().as_secs_f64() * 1e3
}

/// Measures the moves a second of a bare server, and of gm-server with each database.
async fn throughput(sqlite: &str, games: &[Vec<String>]) {
    let postgres = Postgres::start();
    let (_sqlite_server, sqlite_address) = start(sqlite);
    let (_postgres_server, postgres_address) = start(&postgres.url());
    let pooled = Postgres::start();
    let pooler = Pooler::start(&pooled, "pool_mode = transaction");
    let (_pooled_server, pooled_address) = start(&pooler.url());
    let len = replay(sqlite_address, games, ROUND).await.mean_reply_len;
    let bare = RunningProgram::start(
        Command::new(env::current_exe().unwrap()).args(["bare", &len.to_string()]),
    );
    let bare_address = Client::wait_for_server(&bare).address;
    let mut servers = [
        ("bare", bare_address, Vec::new()),
        ("SQLite", sqlite_address, Vec::new()),
        ("PostgreSQL", postgres_address, Vec::new()),
        ("PostgreSQL behind PgBouncer", pooled_address, Vec::new()),
    ];
    for _ in 0..ROUNDS {
        for (_, address, rates) in &mut servers {
            rates.push(replay(*address, games, ROUND).await.moves_per_second);
        }
    }
    let (_, _, bare_rates) = &servers[0];
    for (name, _, own) in &servers {
        let ratios = own.iter().zip(bare_rates).map(|(own, bare)| own / bare);
        println!(
            "{name}: {:.0} moves a second, {:.2} of bare",
            median(own.clone()),
            median(ratios)
        );
    }
    println!("a reply has {len} bytes on average");
}

/// Takes turns between other builds of gm-server and this one, each on a PostgreSQL of its own.
async fn against_builds(games: &[Vec<String>]) {
    let paths = Vec::from_iter(env::args().skip(3).chain(env::args().nth(1)));
    let databases = Vec::from_iter(paths.iter().map(|_| Postgres::start()));
    let servers =
        paths.iter().zip(&databases).map(|(path, database)| start_program(path, &database.url()));
    let (servers, mut rates) = (Vec::from_iter(servers), vec![Vec::new(); paths.len()]);
    for _ in 0..2 * ROUNDS {
        for ((_, address), rates) in servers.iter().zip(&mut rates) {
            rates.push(replay(*address, games, ROUND).await.moves_per_second);
        }
    }
    for (path, own) in paths.iter().zip(&rates) {
        let ratio = median(own.iter().zip(&rates[0]).map(|(own, first)| own / first));
        println!("{path}: {:.0} moves a second, {ratio:.2} of the first", median(own.clone()));
    }
}

/// Compares the cost of a first move with that of Black's 300th, alone and under load.
async fn late_moves(sqlite: &str) {
    let ((server, address), moves) = (start(sqlite), long_game());
    let (mut delays, mut cpu) = ([Vec::new(), Vec::new()], [0.0; 2]);
    for _ in 0..ROUNDS {
        for (index, ply) in [0, 599].into_iter().enumerate() {
            let (pgn, mut ids) = (moves[..ply].join(" "), Vec::new());
            for _ in 0..100 {
                ids.extend(join_all((0..CLIENTS).map(|_| new_game(address, &pgn))).await);
            }
            let play =
                async |id: &i64| send_request(address, &move_request(*id, ply, &moves[ply])).await;
            let (alone, together) = ids.split_at(3 * CLIENTS);
            for id in alone {
                delays[index].push(milliseconds(play(id)).await);
            }
            let before = cpu_seconds(server.pid());
            for ids in together.chunks(CLIENTS) {
                join_all(ids.iter().map(play)).await;
            }
            cpu[index] +=
                (cpu_seconds(server.pid()) - before) * 1e6 / (ROUNDS * together.len()) as f64;
        }
    }
    let [first, late] = delays.map(median);
    println!("move 1: {first:.3} ms alone, {:.0} us of CPU under load", cpu[0]);
    println!("move 300: {late:.3} ms alone, {:.0} us of CPU under load", cpu[1]);
}

/// Measures start-up, memory and delays as the store grows to a million games.
async fn growth(sqlite: &str, games: &[Vec<String>]) {
    let pgns: Vec<_> = games
        .iter()
        .filter(|game| game.len() > PLIES)
        .map(|game| game[..PLIES].join(" "))
        .collect();
    let next: Vec<_> = games.iter().filter_map(|game| game.get(PLIES)).collect();
    let (mut stored, mut rng) = (Vec::new(), fastrand::Rng::with_seed(1));
    for size in [100_000, 1_000_000] {
        let (mut server, address) = start(sqlite);
        let share = (size - stored.len()).div_ceil(4 * CLIENTS);
        let fill = async |client: usize| {
            let mut made = Vec::new();
            for index in (client..).take(share).map(|index| index % pgns.len()) {
                made.push((new_game(address, &pgns[index]).await, next[index]));
            }
            made
        };
        stored.extend(join_all((0..4 * CLIENTS).map(fill)).await.concat());
        server.signal(Signal::TERM);
        server.wait();

        let begun = Instant::now();
        let (server, address) = start(sqlite);
        let (start_up, mut delays) = (begun.elapsed(), [Vec::new(), Vec::new(), Vec::new()]);
        for _ in 0..SAMPLES {
            let (id, text) = stored.swap_remove(rng.usize(..stored.len()));
            let get = json!({ "kind": "get_game", "game_id": id });
            let list = json!({ "kind": "list_games", "player": 1, "after": id });
            for (delays, request) in
                delays.iter_mut().zip([move_request(id, PLIES, text), get, list])
            {
                delays.push(milliseconds(send_request(address, &request)).await);
            }
        }
        let ([play, get, list], memory) = (delays.map(median), peak_megabytes(server.pid()));
        println!(
            "{size} games: start {start_up:.0?}, {memory:.1} MB, move {play:.2} ms, get {get:.2} ms, list {list:.2} ms"
        );
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let wanted = env::args().nth(2);
    if env::args().nth(1).as_deref() == Some("bare") {
        return serve_bare(wanted.unwrap().parse().unwrap()).await;
    }
    // The system's folder for temporary files may be in memory, where a sync is free.
    let (folder, games) = (tempfile::tempdir_in(".").unwrap(), Corpus::load().sans());
    let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
    let file = |name: &str| folder.path().join(name).display().to_string();
    if wanted.as_deref() == Some("against") {
        against_builds(&games).await;
    }
    if is_wanted("throughput") {
        throughput(&file("throughput"), &games).await;
    }
    if is_wanted("late") {
        late_moves(&file("late")).await;
    }
    if is_wanted("growth") {
        growth(&file("growth"), &games).await;
    }
}
