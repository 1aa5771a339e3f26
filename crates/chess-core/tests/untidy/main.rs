//! Reading the PGN that people type and paste.
#![cfg(test)]
#![cfg(feature = "variants")]

mod conformance;
mod faults;
mod generated;
mod layout;
mod limits;
mod notation;

use chess_core::pgn::{Game, Reader, Reading, TolerantReader};

/// Most cases here are different ways to write these moves.
const ITALIAN: &str = "e4 e5 Nf3 Nc6 Bc4 Bc5";

fn read_with(mut reader: TolerantReader, text: &str, piece_size: usize) -> Vec<Reading> {
    let (mut readings, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let (piece, later) = rest.split_at(rest.ceil_char_boundary(piece_size));
        reader.feed(piece);
        readings.extend(std::iter::from_fn(|| reader.next_game()));
        rest = later;
    }
    reader.finish();
    readings.extend(std::iter::from_fn(|| reader.next_game()));
    readings
}

/// Reads a text, and also checks that the size of the pieces does not matter.
fn read(text: &str) -> Vec<Reading> {
    let readings = read_with(TolerantReader::new(), text, 1 << 16);
    assert_eq!(readings, read_with(TolerantReader::new(), text, 1 + text.len() / 999), "{text}");
    readings
}

/// The games that the strict reader finds in a text. A fault fails the test.
fn read_strictly(text: &str) -> Vec<Game> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    let games = std::iter::from_fn(|| reader.next_game());
    games.map(|game| game.unwrap_or_else(|fault| panic!("{fault} in {text:.500}"))).collect()
}

fn sans(game: &Game) -> String {
    let sans = game.mainline.nodes.iter().map(|node| node.played.san().to_string());
    sans.collect::<Vec<_>>().join(" ")
}

/// Each game as its moves, its result if it has one, and its faults and warnings after `!` and `?`.
fn summary(readings: &[Reading]) -> String {
    readings.iter().map(summary_of_one).collect::<Vec<_>>().join(" | ")
}

fn summary_of_one(reading: &Reading) -> String {
    let mut parts = Vec::new();
    match &reading.game {
        Some(game) => {
            parts.push(sans(game));
            if let Some(outcome) = game.outcome {
                parts.push(outcome.to_string());
            }
        }
        None => parts.push("no game".to_owned()),
    }
    parts.extend(reading.faults.iter().map(|fault| format!("! {fault}")));
    parts.extend(reading.warnings.iter().map(|warning| format!("? {warning}")));
    parts.join(" ").trim().to_owned()
}

/// Checks each text's [`summary`], where `~` stands for [`ITALIAN`]. A failure lists every
/// text that is read wrongly.
#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    let mut wrong = String::new();
    for (text, expected) in cases {
        let (found, expected) = (summary(&read(text)), expected.replace('~', ITALIAN));
        if found != expected {
            wrong += &format!("{text:?}\n     gave {found}\n      not {expected}\n");
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}

#[track_caller]
fn assert_all_read(texts: &[&str], expected: &str) {
    assert_reads(&texts.iter().map(|&text| (text, expected)).collect::<Vec<_>>());
}

/// The one game of a text.
fn game(text: &str) -> Game {
    let readings = read(text);
    assert_eq!(readings.len(), 1, "{text:?}: {}", summary(&readings));
    readings[0].game.clone().unwrap()
}

/// The one game of a text as PGN, on one line.
fn rewritten(text: &str) -> String {
    game(text).to_string().replace('\n', " ").trim().into()
}
