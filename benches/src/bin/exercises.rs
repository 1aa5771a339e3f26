//! Checks the exercises of real games against a deep search: `exercises PATH_TO_FISHNET_WORKER`.
//!
//! An exercise is unfair if it accepts a move that loses 10 points of the chance to win, refuses one
//! that loses under 3, or is about a move that loses under 5.

use std::{
    collections::BTreeMap,
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
    thread,
};

use benches::{corpus::Corpus, worker};
use chess_core::Position;
use game_report::Eval;
use serde_json::Value;
use testkit::engine::installed;

const GAMES: usize = 30;
const MAX_EXERCISES: usize = 120;
const NODES: &str = "100000";
const DEEP_NODES: usize = 3_000_000;
const DEEP_LINES: usize = 5;
/// For each move that matters and is not among those lines.
const NODES_FOR_ANOTHER_MOVE: usize = DEEP_NODES / DEEP_LINES;

struct Exercise {
    fen: String,
    played: String,
    accepted: Vec<String>,
    refused: Vec<String>,
}

/// The mover's chance to win after the first move of each line, at the greatest depth.
fn search(fen: &str, nodes: usize, lines: usize, moves: &[&str]) -> BTreeMap<String, f64> {
    let mut engine = Command::new(installed("stockfish"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let only =
        if moves.is_empty() { String::new() } else { format!("searchmoves {}", moves.join(" ")) };
    let mut input = engine.stdin.take().unwrap();
    writeln!(
        input,
        "setoption name MultiPV value {lines}\nposition fen {fen}\ngo nodes {nodes} {only}"
    )
    .unwrap();
    let mut by_rank = BTreeMap::new();
    for line in BufReader::new(engine.stdout.take().unwrap()).lines().map(Result::unwrap) {
        let after = |word| line.split(' ').skip_while(|&other| other != word).nth(1);
        let number = |word| after(word).map(|text| text.parse().unwrap());
        let eval = number("cp").map(Eval::Centipawns).or(number("mate").map(Eval::Mate));
        if let (Some(eval), Some(first), false) = (eval, after("pv"), line.contains("bound")) {
            by_rank.insert(number("multipv"), (first.to_owned(), eval.win_percent()));
        } else if line.starts_with("bestmove") {
            break;
        }
    }
    drop(input);
    engine.wait().unwrap();
    by_rank.into_values().rev().collect()
}

/// What is unfair about the exercise, if anything.
fn fault(exercise: &Exercise) -> Option<String> {
    let Exercise { fen, played, accepted, refused } = exercise;
    let mut chances = search(fen, DEEP_NODES, DEEP_LINES, &[]);
    let best = chances.values().copied().fold(0.0, f64::max);
    // A move outside the lines loses at least as much as the last of them.
    let least_loss_of_others = best - chances.values().copied().fold(100.0, f64::min);
    let mut search_others = |moves: &[String], has_line_for_each: bool| {
        let others = Vec::from_iter(
            moves.iter().map(String::as_str).filter(|uci| !chances.contains_key(*uci)),
        );
        if !others.is_empty() {
            let lines = if has_line_for_each { others.len() } else { 1 };
            chances.extend(search(fen, lines * NODES_FOR_ANOTHER_MOVE, lines, &others));
        }
    };
    search_others(accepted, true);
    if least_loss_of_others < 5.0 {
        search_others(std::slice::from_ref(played), true);
        search_others(refused, false);
    }
    for (uci, chance) in &chances {
        let loss = best - chance;
        let is_unfair = accepted.contains(uci) && loss >= 10.0
            || refused.contains(uci) && loss < 3.0
            || uci == played && loss < 5.0;
        if is_unfair {
            return Some(format!("{fen}: {uci} loses {loss:.0}"));
        }
    }
    None
}

fn exercises_of(corpus: &Corpus) -> Vec<Exercise> {
    let folder = tempfile::tempdir().unwrap();
    let pgn = String::from_iter(corpus.games.iter().take(GAMES).map(|game| format!("{game}\n")));
    let reports = worker::analyse(folder.path(), &pgn, &["--format", "json", "--nodes", NODES]);

    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut exercises = Vec::new();
    for line in reports.lines() {
        let report: Value = line.parse().unwrap();
        let mut before = &report["start"];
        for played in report["moves"].as_array().unwrap() {
            let list =
                |name: &str| Some(played["exercise"][name].as_array()?.iter().map(text).collect());
            if let (Some(accepted), Some(refused)) = (list("accepted"), list("refused")) {
                exercises.push(Exercise {
                    fen: text(&before["fen"]),
                    played: text(&played["uci"]),
                    accepted,
                    refused,
                });
            }
            before = played;
        }
    }
    exercises.truncate(MAX_EXERCISES);
    exercises
}

fn main() {
    let exercises = exercises_of(&Corpus::load());
    let share = exercises.len().div_ceil(thread::available_parallelism().unwrap().get());
    let faults: Vec<String> = thread::scope(|scope| {
        let check = |part: &[Exercise]| Vec::from_iter(part.iter().filter_map(fault));
        let threads =
            Vec::from_iter(exercises.chunks(share).map(|part| scope.spawn(move || check(part))));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    faults.iter().for_each(|fault| println!("unfair: {fault}"));
    let (mut judged, mut legal) = (0, 0);
    for exercise in &exercises {
        judged += exercise.accepted.len() + exercise.refused.len();
        legal += exercise.fen.parse::<Position>().unwrap().legal_moves().len();
    }
    println!(
        "{} of {} exercises are fair, with a verdict for {:.0}% of the legal moves",
        exercises.len() - faults.len(),
        exercises.len(),
        100.0 * judged as f64 / legal as f64
    );
}
