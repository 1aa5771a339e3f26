//! What a live board is told.
#![cfg(test)]

use board_web::rules::{Error, MAX_TEXT_BYTES, Request};
use chess_core::{CastlingNotation, Position, pgn::Reader};
use proptest::{collection::vec, prelude::*};
use serde_json::{Value, json};

const BOARD: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR";

fn ask(question: Value) -> Result<Value, Error> {
    Ok(json!(serde_json::from_value::<Request>(question).unwrap().answer()?))
}

/// Each added line is such as `e2e4 / c7c5 g1f3`: the way to its start, and its moves.
fn study(text: &str, added: &[&str]) -> Result<Value, Error> {
    let line = |line: &&str| {
        let (after, moves) = line.split_once('/').unwrap();
        let [after, moves] = [after, moves].map(|list| Vec::from_iter(list.split_whitespace()));
        json!({ "after": after, "moves": moves })
    };
    let added = Vec::from_iter(added.iter().map(line));
    ask(json!({ "kind": "study", "variant": "chess", "text": text, "added": added }))
}

fn pgn(text: &str, added: &[&str]) -> String {
    let study = study(text, added).unwrap();
    Vec::from_iter(study["pgn"].as_str().unwrap().split_whitespace()).join(" ")
}

fn at(kind: &str, moves: &str, output: &[&str]) -> Value {
    let (fen, moves) = (Position::default().to_string(), Vec::from_iter(moves.split_whitespace()));
    ask(json!({ "kind": kind, "variant": "chess", "fen": fen, "moves": moves, "output": output }))
        .unwrap()
}

#[test]
fn moves_from_the_board_extend_a_line_or_branch_off_and_never_come_twice() {
    assert_eq!(pgn("", &["/ e2e4 e7e5"]), "1. e4 e5 *");
    let added =
        ["e2e4 / c7c5 g1f3", "e2e4 c7c5 / c2c3", "e2e4 / e7e5 g1f3 b8c6", "/ e2e4 c7c5 g1f3 d7d6"];
    assert_eq!(
        pgn("e4 {Mine} e5 Nf3", &added),
        "1. e4 { Mine } 1... e5 (1... c5 2. Nf3 (2. c3) 2... d6) 2. Nf3 Nc6 *"
    );
    assert_eq!(pgn("1. e4 (1. d4 (1. c4)) 1-0", &["c2c4 / e7e5"]), "1. e4 (1. d4 (1. c4 e5)) 1-0");
    assert_eq!(pgn("[Result \"1-0\"] 1. e4 1-0", &["e2e4 / e7e5"]), "1. e4 e5 *");
}

#[test]
fn a_line_that_no_longer_fits_the_text_is_left_out() {
    assert_eq!(pgn("d4", &["e2e4 / e7e5", "d2d4 / e2e4", "d2d4 / x", "d2d4 / d7d5"]), "1. d4 d5 *");
}

#[test]
fn the_right_move_takes_the_place_of_a_wrong_one_and_the_game_goes_on() {
    for wrong in ["2. Nf4", "2.Nf9", "Ke3"] {
        let text = format!("[White \"Me\"]\n\n1. e4 e5 {wrong} {{Mine}} Nc6 3. Bb5 1-0");
        assert!(study(&text, &[]).unwrap()["problem"].as_str().unwrap().starts_with("move 2. "));
        let added = ["e2e4 e7e5 / g1f3"];
        assert_eq!(
            pgn(&text, &added),
            "[White \"Me\"] 1. e4 e5 2. Nf3 { Mine } 2... Nc6 3. Bb5 1-0"
        );
        let expected = format!("Nf3 is played in place of {}", &wrong[wrong.len() - 3..]);
        assert_eq!(study(&text, &added).unwrap()["problem"], expected);
    }
    let twice = ["e2e4 / e7e5", "e2e4 e7e5 g1f3 / b8c6"];
    assert_eq!(pgn("1. e4 e4 2. Nf3 Nc5 3. Bb5", &twice), "1. e4 e5 2. Nf3 Nc6 3. Bb5 *");
}

#[test]
fn a_fen_with_a_wrong_field_is_refused_with_that_fields_name() {
    for (fields, word) in [
        ("x KQkq - 0 1", "side to move"),
        ("x", "side to move"),
        ("KQkq - 0 1", "side to move"),
        ("x KQkq - 0 1\n1. e4", "side to move"),
        ("w KQxq - 0 1", "castling"),
        ("w KQxq", "castling"),
        ("w KQxq - 0 1 moves e2e4", "castling"),
        ("w KQkq e9 0 1", "en passant"),
        ("w KQkq - x 1", "counter"),
        ("w KQkq - 0 -1", "counter"),
    ] {
        let error = study(&format!(" {BOARD} {fields}\n"), &[]).unwrap_err().to_string();
        assert!(error.starts_with("bad FEN") && error.contains(word), "{fields}: {error}");
    }
    for board in ["8/8/8/8/8/8/8/8", "k7/8/8/8/8/8/K7", "k7/8/8/8/8/8/8/K6X", "k7/8/8/8/8/8/8/K8"] {
        assert!(matches!(study(&format!("{board} w - - 0 1"), &[]), Err(Error::Fen(_))), "{board}");
    }
    assert_eq!(study("https://lichess.org/abcd1234", &[]), Err(Error::Link));
    assert_eq!(study("4k3/4R3/8/8/8/8/8/4K3", &[]).unwrap()["tree"]["firstPly"], 3);
    assert_eq!(study("hello", &[]), Err(Error::NothingFound));
    assert_eq!(study(&" ".repeat(MAX_TEXT_BYTES + 1), &[]), Err(Error::TooLong));
}

#[test]
fn every_way_of_pasting_a_position_is_read_and_what_is_dropped_is_said() {
    for text in
        ["", " w", " w KQkq -", " w KQkq – 0 1", " w KQkq - 0 1.", " w KQkq - bm e4; id \"1\";"]
    {
        let study = study(&format!("{BOARD}{text}"), &[]).unwrap();
        assert_eq!(
            (&study["tree"]["start"]["board"], &study["problem"]),
            (&json!(BOARD), &Value::Null),
            "{text}"
        );
    }
    for (text, words) in [
        ("k7/8/8/8/8/8/8/K6R w KQkq - 0 1", "castling right"),
        ("1. e4 1-0\n\n1. d4 0-1", "several games"),
    ] {
        assert!(study(text, &[]).unwrap()["problem"].as_str().unwrap().contains(words));
    }
}

#[test]
fn castling_can_be_made_in_both_ways_and_an_engine_gets_only_what_it_can_use() {
    let options = at("options", "e2e4 e7e5 g1f3 b8c6 f1c4 f8c5", &[]);
    let castling =
        options["legal"].as_array().unwrap().iter().find(|mv| mv["san"] == "O-O").unwrap();
    assert_eq!([&castling["uci"], &castling["otherUci"]], ["e1g1", "e1h1"]);

    let command =
        |moves: &str| at("options", moves, &[])["commands"][3].as_str().unwrap().to_owned();
    assert!(command("e2e4 0000 d2d4").ends_with("PPPP1PPP/RNBQKBNR w KQkq - 1 2 moves d2d4"));
    assert!(command(&"g1f3 g8f6 f3g1 f6g8 ".repeat(900)).len() < 1000);
    assert_eq!(at("options", "f2f3 e7e5 g2g4 d8h4", &[])["commands"], json!([]));
}

#[test]
fn an_engines_output_gives_exact_values_from_whites_side_and_only_legal_moves() {
    let lines = at(
        "lines",
        "e2e4",
        &[
            "info depth 5 multipv 2 score cp 30 pv c7c5 g1f3 a1a8",
            "info depth 5 score cp 90 lowerbound pv e7e5",
            "info depth 6 score mate -3 pv f7f6",
            "info depth 7 score cp 9000 tbhits 4 pv e7e5",
            "info depth 7 score cp 9000 pv e7e5",
            "info depth 8 score cp 1 pv e2e4",
            "info depth 8 currmove e7e5",
        ],
    );
    let brief = |line: &Value| {
        json!([
            line["rank"],
            line["line"]["value"]["text"],
            line["line"]["moves"].as_array().unwrap().len()
        ])
    };
    assert_eq!(
        Value::from_iter(lines.as_array().unwrap().iter().map(brief)),
        json!([[1, "-0.30", 2], [0, "#3", 1], [0, "0–1", 1], [0, "-90.00", 1]])
    );
}

/// How many moves a game has, with those of its variations.
fn count_moves(line: &chess_core::pgn::Line) -> usize {
    line.nodes.iter().map(|node| 1 + node.variations.iter().map(count_moves).sum::<usize>()).sum()
}

proptest! {
    #[test]
    fn any_lines_from_the_board_are_each_in_the_pgn_once(walks in vec(vec(0..3usize, 1..8), 1..12)) {
        let (mut added, mut positions) = (Vec::new(), std::collections::BTreeSet::new());
        for walk in walks {
            let (mut position, mut line) = (Position::default(), String::from("/"));
            for choice in walk {
                let Some(&mv) = position.legal_moves().get(choice) else { break };
                position.play(mv);
                line += &format!(" {}", mv.to_uci(CastlingNotation::KingTwoSquares));
                positions.insert(line.clone());
            }
            added.push(line);
        }
        let mut reader = Reader::new();
        reader.feed(&pgn("", &Vec::from_iter(added.iter().map(String::as_str))));
        reader.finish();
        prop_assert_eq!(count_moves(&reader.next_game().unwrap().unwrap().mainline), positions.len());
    }
}
