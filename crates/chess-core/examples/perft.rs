//! Counts the sequences of legal moves: `perft [DEPTH [FEN]]`.

use std::{env, process::ExitCode, time::Instant};

use chess_core::Position;

/// No deeper count could finish, and this depth cannot overflow the stack.
const MAX_DEPTH: u8 = 64;
const DEFAULT_DEPTH: u8 = 5;

fn run() -> Result<(), String> {
    let mut arguments = env::args_os().skip(1).map(|text| text.to_string_lossy().into_owned());
    let depth = match arguments.next().map(|text| text.parse()) {
        None => DEFAULT_DEPTH,
        Some(Ok(depth @ 0..=MAX_DEPTH)) => depth,
        Some(_) => {
            return Err(format!("usage: perft [DEPTH [FEN]], with a depth from 0 to {MAX_DEPTH}"));
        }
    };
    // The FEN may be quoted or not.
    let position = match arguments.collect::<Vec<_>>().join(" ").as_str() {
        "" => Position::default(),
        fen => fen.parse().map_err(|error| format!("bad FEN: {error}"))?,
    };
    let started = Instant::now();
    let nodes = position.perft(depth);
    let seconds = started.elapsed().as_secs_f64();
    eprintln!("{seconds:.3} s, {:.0} million nodes a second", nodes as f64 / seconds / 1e6);
    println!("perft({depth}) = {nodes}");
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
