//! Every parser of outside input, as a function of a text. The benchmarks include this file too.

use std::hint::black_box;

use chess_core::{
    San, Variant, VariantPosition,
    pgn::{Reader, TolerantReader},
};
use game_report::{Candidate, Eval, Format, Report};

/// A parser's name, and a call that makes it parse a whole text.
pub type Parser = (&'static str, fn(&str));

pub const ALL: [Parser; 16] = [
    ("pgn::Reader", |text| strict([text].into_iter())),
    ("pgn::Reader, a character at a time", |text| strict(characters(text))),
    ("pgn::TolerantReader", |text| tolerant([text].into_iter())),
    ("pgn::TolerantReader, a character at a time", |text| tolerant(characters(text))),
    ("pgn::TolerantReader, inside a game", |text| {
        tolerant(["[Site \"?\"]\n1. e4 e5 ", text].into_iter())
    }),
    ("earlier marks in a comment", annotate),
    ("FEN", |text| {
        for &variant in Variant::ALL {
            _ = black_box(VariantPosition::from_fen(variant, text));
        }
    }),
    ("SAN", |text| _ = black_box(text.parse::<San>())),
    ("saved-text, a byte at a time", decode),
    ("UCI commands", |text| {
        for start in ["", "go ", "position startpos moves ", "position fen ", "setoption name "] {
            _ = black_box(format!("{start}{text}").parse::<uci_filter::Command>());
        }
    }),
    ("UCI output", |text| {
        for start in ["info ", "id name ", "option name ", "option name A type combo default "] {
            black_box(uci_filter::Output::parse(&format!("{start}{text}")));
        }
    }),
    ("Board API lines, a character at a time", |text| {
        let mut lines = lichess_proto::board::Lines::default();
        for piece in characters(text) {
            let _ = black_box(lines.push(piece.as_bytes()));
        }
    }),
    ("tunnel frames", |text| {
        let (mut frames, mut bytes) = (lch_wire::Decoder::default(), text.as_bytes());
        while let Ok(Some(frame)) = frames.decode(&mut bytes) {
            black_box(frame);
        }
    }),
    ("gm requests", |text| _ = black_box(gm_proto::Request::parse(text.as_bytes()))),
    ("a gm request's PGN", |text| {
        let request = serde_json::json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": text });
        _ = black_box(gm_proto::Request::parse(request.to_string().as_bytes()));
    }),
    ("fishnet jobs", |text| {
        let job = serde_json::json!({ "work": { "type": "analysis", "id": "a" }, "moves": text });
        for body in [text.to_owned(), job.to_string()] {
            _ = black_box(
                fishnet_proto::wire::HttpResponse::new(202, body).offer(&Default::default()),
            );
        }
    }),
];

fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

fn strict<'a>(pieces: impl Iterator<Item = &'a str>) {
    let mut reader = Reader::new();
    for piece in pieces {
        reader.feed(piece);
        while black_box(reader.next_game()).is_some() {}
    }
    reader.finish();
    while black_box(reader.next_game()).is_some() {}
}

fn tolerant<'a>(pieces: impl Iterator<Item = &'a str>) {
    let mut reader = TolerantReader::new();
    for piece in pieces {
        reader.feed(piece);
        while black_box(reader.next_game()).is_some() {}
    }
    reader.finish();
    while black_box(reader.next_game()).is_some() {}
}

/// Writes a report of a game that has `text` as a comment, which is searched for earlier marks.
fn annotate(text: &str) {
    let mut reader = Reader::new();
    reader.feed("1. e4 *");
    reader.finish();
    let mut game = reader.next_game().unwrap().unwrap();
    game.mainline.nodes[0].comments.push(text.into());
    let lines = vec![Candidate::new(Eval::Centipawns(0), Vec::new())];
    black_box(Format::Pgn.write(&Report::new(game, vec![lines; 2])));
}

/// Each character is cut to one byte, so `é` becomes its byte in Windows-1252. A `str` cannot hold
/// that byte itself.
fn decode(text: &str) {
    for mut decoder in [saved_text::Decoder::default(), saved_text::Decoder::guessing()] {
        for c in text.chars() {
            black_box(decoder.push(&[c as u8]));
        }
        black_box(decoder.finish());
    }
}
