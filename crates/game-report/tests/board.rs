//! What a web board is told.
#![cfg(test)]

use game_report::board::{Error, Request};
use serde_json::{Value, json};

fn answer(request: Value) -> Result<Value, Error> {
    let request: Request = serde_json::from_value(request).unwrap();
    Ok(serde_json::to_value(request.answer()?).unwrap())
}

fn chess(text: &str) -> Result<Value, Error> {
    answer(json!({ "variant": "chess", "text": text, "lines": ["e8e7 f1f7 a1a2"] }))
}

#[test]
fn every_way_of_pasting_gives_the_same_position() {
    let fen = "4k3/8/8/8/8/8/8/4K2R w K -";
    for text in [
        format!("{fen} 0 1 moves e1g1"),
        format!(" {fen}\n1. 0-0"),
        format!("{fen} O-O"),
        format!("<p>FEN: {fen} 0 1</p><p>White plays: 1.0-0!</p>"),
        format!("[FEN \"{fen}\"]\n\n1. O-O *"),
    ] {
        let view = chess(&text).unwrap();
        assert_eq!(view["fen"], "4k3/8/8/8/8/8/8/5RK1 b - - 1 1");
        assert_eq!(view["moves"], json!(["e1h1"]));
        assert_eq!(view["lines"], json!(["1…\u{a0}Ke7 2.\u{a0}Rf7+"]));
    }
    assert_eq!(chess("").unwrap()["legal"].as_array().unwrap().len(), 20);
}

#[test]
fn a_refusal_names_its_cause() {
    assert_eq!(chess("e4 e4").unwrap_err().to_string(), "move 1... e4 is not a legal move");
    assert_eq!(answer(json!({ "variant": "shogi", "text": "" })), Err(Error::UnknownVariant));
}

#[test]
fn a_text_without_a_move_or_a_position_is_not_silently_taken_for_the_start() {
    for text in ["hello", "hello e4", "8/8/8/8/8/8/8/8 w - - 0 1"] {
        assert_eq!(chess(text).unwrap()["problem"], "the text has no move and no position");
    }
    let start = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
    for text in ["", " 1. ", "My game: 1. e4 e5", "[Event \"?\"]", start] {
        assert_eq!(chess(text).unwrap()["problem"], Value::Null, "{text}");
    }
}

#[test]
fn an_engines_game_starts_after_the_last_null_move() {
    let view = chess("1. e4 -- 2. d4").unwrap();
    assert!(view["start"].as_str().unwrap().contains("/4P3/8/PPPP1PPP/RNBQKBNR w "));
    assert_eq!(view["moves"], json!(["d2d4"]));
}

#[test]
fn the_page_gets_the_moves_before_a_fault_in_the_chosen_variant() {
    let text = "4k3/8/8/8/8/8/8/4K3[Q] w - - 0 1 Q@e2+ Ke7";
    let view = answer(json!({ "variant": "crazyhouse", "text": text, "keepCut": true })).unwrap();
    assert_eq!(view["moves"], json!(["Q@e2"]));
    assert_eq!(view["problem"], "move 1... Ke7 is not a legal move");
    let longer = format!("{} Kd7", view["openText"].as_str().unwrap());
    assert_eq!(chess(&longer).unwrap()["moves"], json!(["Q@e2", "e8d7"]));
    assert_eq!(chess("1. e4 {mine} 1-0").unwrap()["openText"], "1. e4 {mine}");
}

#[test]
fn a_board_without_the_other_fields_of_a_fen_is_read() {
    for (text, turn) in [("", "w"), (" w", "w"), (" b", "b"), (" b - -", "b")] {
        let view = chess(&format!(" 8/8/8/4k3/8/8/8/KBN5{text}\n")).unwrap();
        assert_eq!(view["fen"], format!("8/8/8/4k3/8/8/8/KBN5 {turn} - - 0 1"), "{text}");
    }
}

#[test]
fn any_ply_can_be_shown_and_played_on_from() {
    let at = |ply: usize, side: &[&str]| {
        answer(json!({ "variant": "chess", "text": "e4 e5 Nf3", "ply": ply, "sideMoves": side }))
            .unwrap()
    };
    assert_eq!(at(0, &[])["game"], json!(["1.\u{a0}e4", "e5", "2.\u{a0}Nf3"]));
    assert_eq!([&at(0, &[])["moves"], &at(99, &[])["moves"][2]], [&json!([]), &json!("g1f3")]);
    let view = at(1, &["c7c5", "c2c3", "c2c4", "d7d5"]);
    assert_eq!(view["moves"], json!(["e2e4", "c7c5", "c2c3"]));
    assert_eq!(view["sideLine"], json!(["1…\u{a0}c5", "2.\u{a0}c3"]));
    assert_eq!(chess(view["openText"].as_str().unwrap()).unwrap()["fen"], view["fen"]);
}
