//! Compares the themes that a mistake allows with those that Lichess has published for its puzzles:
//! `themes PATH_TO_FISHNET_WORKER`. `BENCH_PUZZLES` names a file whose columns are `PuzzleId`,
//! `FEN`, `Moves`, `Rating` and `Themes`.

use std::{env, fs, path::PathBuf};

use benches::worker;
use chess_core::{Position, VariantPosition};
use serde_json::Value;

const NODES: &str = "50000";
const TACTICS: [&str; 7] =
    ["fork", "pin", "skewer", "hangingPiece", "discoveredAttack", "trappedPiece", "backRankMate"];
const OTHERS: [&str; 4] = ["mate", "deflection", "capturingDefender", "promotion"];

/// The mistake alone. The player who solves has no move, so that nothing gets a second look.
fn game(fen: &str, mistake: &str) -> String {
    let mut position = VariantPosition::from(fen.parse::<Position>().unwrap());
    let solver = !position.turn();
    let san = position.play_uci(mistake.parse().unwrap()).unwrap().san();
    format!("[{solver} \"Solver\"]\n[FEN \"{fen}\"]\n\n{san} *\n\n")
}

fn main() {
    let in_data = |data| PathBuf::from(data).join("puzzles/lichess-puzzles.csv");
    let path = (env::var_os("BENCH_PUZZLES").map(PathBuf::from))
        .or_else(|| env::var_os("ROOKERY_CONFORMANCE_DATA").map(in_data))
        .expect("BENCH_PUZZLES must name a file of Lichess's puzzles");
    let (mut pgn, mut published) = (String::new(), Vec::new());
    let file = fs::read_to_string(path).unwrap();
    for row in file.lines().skip(1) {
        let [_, fen, moves, _, themes] = Vec::from_iter(row.split(','))[..] else {
            panic!("{row}")
        };
        pgn += &game(fen, moves.split(' ').next().unwrap());
        published.push(Vec::from_iter(themes.split(' ')));
    }
    let folder = tempfile::tempdir().unwrap();
    let flags = ["--nodes", NODES, "--format", "json", "--player", "Solver"];
    let reports = worker::analyse(folder.path(), &pgn, &flags);
    let allows = |line: &str| line.parse::<Value>().unwrap()["moves"][0]["allows"].take();
    let found = Vec::from_iter(reports.lines().map(allows));
    assert_eq!(found.len(), published.len());

    let print = |label: &str, themes: &[&str]| {
        let (mut both, mut ours, mut theirs) = (0.0, 0.0, 0.0);
        for (found, published) in found.iter().zip(&published) {
            for theme in themes {
                let is_found = found.as_array().unwrap().iter().any(|name| name == theme);
                both += f64::from(is_found && published.contains(theme));
                ours += f64::from(is_found);
                theirs += f64::from(published.contains(theme));
            }
        }
        println!(
            "{label:20}{theirs:5} puzzles: precision {:.3}, recall {:.3}",
            both / ours,
            both / theirs
        );
    };
    TACTICS.iter().for_each(|theme| print(theme, &[theme]));
    print("these together", &TACTICS);
    OTHERS.iter().for_each(|theme| print(theme, &[theme]));
}
