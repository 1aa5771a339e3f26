//! The Board API on a loopback port, with Stockfish as everybody's opponent.

use std::{env, process::ExitCode};

use testkit::board::Lichess;

const DEFAULT_PORT: u16 = 9663;

fn main() -> ExitCode {
    let Ok(port) = env::args().nth(1).map_or(Ok(DEFAULT_PORT), |port| port.parse()) else {
        eprintln!("usage: lichess-stand-in [PORT]");
        return ExitCode::from(2);
    };
    let lichess = Lichess::start(port);
    lichess.with(|state| state.ignores_rate_limit = true);
    println!("{} takes any token that starts with lip_", lichess.origin());
    lichess.play_with_stockfish(|| true);
    ExitCode::SUCCESS
}
