//! Reading the PGN that people type and paste.
#![cfg(test)]
#![cfg(feature = "variants")]

mod conformance;
mod faults;
mod layout;
mod notation;
mod spoiling;

use chess_core::pgn::{Game, Reading, TolerantReader};

/// The moves that most cases here are a way of writing.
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

/// Also checks that the size of the pieces does not matter.
fn read(text: &str) -> Vec<Reading> {
    let readings = read_with(TolerantReader::new(), text, 1 << 16);
    assert_eq!(readings, read_with(TolerantReader::new(), text, 1 + text.len() / 999), "{text}");
    readings
}

fn sans(game: &Game) -> String {
    let sans = game.mainline.nodes.iter().map(|node| node.played.san().to_string());
    sans.collect::<Vec<_>>().join(" ")
}

/// Each game as its moves, its result if it has one, and its faults and warnings after `!` and `?`.
fn summary(readings: &[Reading]) -> String {
    let describe = |reading: &Reading| {
        let mut parts = vec![reading.game.as_ref().map_or("no game".into(), sans)];
        parts.extend(
            reading.game.as_ref().and_then(|game| game.outcome).map(|result| result.to_string()),
        );
        parts.extend(reading.faults.iter().map(|fault| format!("! {fault}")));
        parts.extend(reading.warnings.iter().map(|warning| format!("? {warning}")));
        parts.join(" ").trim().to_owned()
    };
    readings.iter().map(describe).collect::<Vec<_>>().join(" | ")
}

/// Checks each text's [`summary`], where `~` stands for [`ITALIAN`]. It names all that are wrong.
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

/// That game as PGN, on one line.
fn rewritten(text: &str) -> String {
    game(text).to_string().replace('\n', " ").trim().into()
}
