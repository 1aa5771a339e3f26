//! A small UCI engine: `cargo run --release --example engine`.

mod search;

use std::{
    error::Error,
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

// The benchmarks compile `search` with other libraries under this name.
use chess_core as rules;
use chess_core::{CastlingNotation::KingTwoSquares, Position, UciMove};
use search::{MATE, MAX_PLY, Search, Table};

/// The positions of the game so far, the current one last.
type Game = Vec<Position>;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut game, mut table) = (vec![Position::default()], Some(Table::new()));
    let (must_stop, mut running) = (Arc::new(AtomicBool::new(false)), None::<JoinHandle<Table>>);
    for line in io::stdin().lines() {
        let line = line?;
        let words: Vec<_> = line.split_whitespace().collect();
        if matches!(words[..], ["go" | "stop" | "ucinewgame", ..])
            && let Some(search) = running.take()
        {
            must_stop.store(true, Relaxed);
            table = search.join().ok();
            must_stop.store(false, Relaxed);
        }
        match words[..] {
            ["uci"] => println!("id name Rookery example\nuciok"),
            ["isready"] => println!("readyok"),
            ["ucinewgame"] => table.iter_mut().for_each(Table::clear),
            ["position", ..] => match read_game(&line) {
                Ok(read) => game = read,
                Err(cause) => println!("info string {cause}"),
            },
            ["go", ref limits @ ..] => {
                let (limits, game) = (Limits::read(limits, &game), game.clone());
                let (table, must_stop) =
                    (table.take().unwrap_or_else(Table::new), must_stop.clone());
                running = Some(thread::spawn(move || go(&game, &limits, table, &must_stop)));
            }
            ["quit"] => break,
            _ => {}
        }
    }
    Ok(())
}

fn read_game(command: &str) -> Result<Game, Box<dyn Error>> {
    let (start, moves) = command.split_once("moves").unwrap_or((command, ""));
    let mut position = match start.split_once("fen") {
        Some((_, fen)) => fen.trim().parse()?,
        None => Position::default(),
    };
    let mut game = vec![position];
    for text in moves.split_whitespace() {
        position.play(text.parse::<UciMove>()?.to_move(&position)?);
        game.push(position);
    }
    Ok(game)
}

struct Limits {
    depth: u64,
    nodes: u64,
    time: Duration,
}

impl Limits {
    fn read(words: &[&str], game: &Game) -> Limits {
        let number = |name| words.windows(2).find(|pair| pair[0] == name)?[1].parse::<u64>().ok();
        let clock = game.last().and_then(|position| number(position.turn().pick("wtime", "btime")));
        let millis = number("movetime").or(clock.map(|left| left / 30));
        Limits {
            depth: number("depth").unwrap_or(u64::MAX),
            nodes: number("nodes").unwrap_or(u64::MAX),
            time: millis.map_or(Duration::MAX, Duration::from_millis),
        }
    }
}

/// Searches deeper and deeper, and prints what it finds.
fn go(game: &Game, limits: &Limits, mut table: Table, must_stop: &AtomicBool) -> Table {
    let (started, mut best) = (Instant::now(), UciMove::Null);
    let is_over = |nodes| {
        nodes >= limits.nodes || started.elapsed() >= limits.time || must_stop.load(Relaxed)
    };
    let Some((position, earlier)) = game.split_last() else { return table };
    let mut search = Search::new(&mut table, earlier.iter().map(|before| before.key().0), &is_over);
    for depth in 1..=limits.depth.clamp(1, MAX_PLY as u64 / 2) as i32 {
        let Some((score, line)) = search.run(*position, depth) else { break };
        let moves: Vec<_> = line.iter().map(|mv| mv.to_uci(KingTwoSquares)).collect();
        let Some(&first) = moves.first() else { break };
        best = first;
        let score = match MATE - score.abs() {
            plies @ ..=MAX_PLY => format!("mate {}", score.signum() * (plies + 1) / 2),
            _ => format!("cp {score}"),
        };
        let line = moves.iter().map(UciMove::to_string).collect::<Vec<_>>().join(" ");
        let (nodes, time) = (search.nodes, started.elapsed().as_millis());
        println!("info depth {depth} score {score} nodes {nodes} time {time} pv {line}");
    }
    println!("bestmove {best}");
    table
}
