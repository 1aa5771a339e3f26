//! Whatever a live board sends, its PGN can be read again, and its position has legal moves to ask
//! for. The input is a line of added moves, with `,` between two lines, and then the user's text.
#![no_main]

use board_web::rules::Request;
use rookery_fuzz::read_one_game;
use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((lines, text)) = input.split_once('\n') else { return };
    let line = |line: &str| json!({ "after": [], "moves": Vec::from_iter(line.split(' ')) });
    let added = Value::from_iter(lines.split(',').map(line));
    let work = json!({ "kind": "study", "variant": "chess", "text": text, "added": added });
    let Some(study) = ask(work) else { return };

    let main_line = study["tree"]["mainLine"]["moves"].as_array().unwrap();
    if !main_line.is_empty() {
        let again = read_one_game(study["pgn"].as_str().unwrap());
        assert_eq!(again.mainline.nodes.len(), main_line.len());
    }

    let moves = Value::from_iter(main_line.iter().map(|mv| mv["uci"].clone()));
    for kind in ["options", "lines"] {
        let (variant, fen) = (&study["variant"], &study["fen"]);
        ask(json!({ "kind": kind, "variant": variant, "fen": fen, "moves": moves, "output": [lines] })).unwrap();
    }
});

fn ask(question: Value) -> Option<Value> {
    Some(json!(serde_json::from_value::<Request>(question).unwrap().answer().ok()?))
}
