//! Asks what a live board asks after 1. e4, and prints the answer.

use std::error::Error;

use board_web::rules::Request;
use chess_core::Position;
use serde_json::json;

fn main() -> Result<(), Box<dyn Error>> {
    let fen = Position::default().to_string();
    let question = json!({ "kind": "options", "variant": "chess", "fen": fen, "moves": ["e2e4"] });
    let request: Request = serde_json::from_value(question)?;
    println!("{}", serde_json::to_string(&request.answer()?)?);
    Ok(())
}
