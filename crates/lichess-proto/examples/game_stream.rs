//! Reads a game's stream from pieces that may end in the middle of a line.

use std::error::Error;

use lichess_proto::board::{GameEvent, Lines};

const STREAM: &str = r#"{"type": "gameState", "moves": "e2e4", "wtime": 600000, "btime": 600000, "status": "started"}

{"type": "chatLine", "room": "player", "username": "opponent", "text": "Good luck"}
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let mut lines = Lines::default();
    for piece in STREAM.as_bytes().chunks(10) {
        for line in lines.push(piece)? {
            match serde_json::from_slice(&line)? {
                GameEvent::GameState(state) => println!("{:?} after {}", state.status, state.moves),
                GameEvent::ChatLine { username, text, .. } => println!("{username}: {text}"),
                _ => {}
            }
        }
    }
    Ok(())
}
