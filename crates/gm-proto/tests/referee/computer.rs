//! The sides that the computer plays.

use gm_proto::{Batch, GameId, Level, Levels, Refusal, Request};
use serde_json::{Value, json};

const GAME: GameId = GameId::FIRST;

fn apply(batch: &mut Batch, request: Value) -> Result<Value, Refusal> {
    let Request::Change(change) = Request::parse(request.to_string().as_bytes())? else {
        panic!("{request} changes nothing")
    };
    Ok(serde_json::from_slice(batch.apply(&change)?.json()).unwrap())
}

fn new_game(level_black: Value) -> Result<Batch, Refusal> {
    let mut batch = Batch::new(GAME, []);
    let request = json!({
        "kind": "new_game", "player_white": 1, "player_black": 2, "level_black": level_black,
    });
    apply(&mut batch, request).map(|_| batch)
}

fn play(player: i64, text: &str) -> Value {
    json!({ "kind": "move", "game_id": 0, "player": player, "move": text })
}

fn levels_to_move(batch: &Batch) -> Vec<Option<u8>> {
    batch.changed_games().map(|(_, game)| game.computer_to_move().map(Level::get)).collect()
}

#[test]
fn a_level_is_from_one_to_eight_or_absent() {
    for level in [json!(1), json!(8), Value::Null] {
        assert!(new_game(level).is_ok());
    }
    for level in [json!(0), json!(9), json!(257), json!(-1), json!(1.5), json!("hard")] {
        let refusal = new_game(level).unwrap_err().to_string();
        assert!(refusal.starts_with("missing field level_black: "), "{refusal}");
    }
}

#[test]
fn only_the_computer_moves_its_side_and_it_moves_no_other() {
    let mut batch = new_game(json!(4)).unwrap();
    assert_eq!(levels_to_move(&batch), [None]);
    batch.play_for_computer(GAME, "e2e4").unwrap_err();
    apply(&mut batch, play(1, "e4")).unwrap();
    assert_eq!(levels_to_move(&batch), [Some(4)]);
    for player in [1, 2] {
        apply(&mut batch, play(player, "e5")).unwrap_err();
    }
    batch.play_for_computer(GAME, "e7e4").unwrap_err();
    batch.play_for_computer(GAME, "e7e5").unwrap();
    assert_eq!(apply(&mut batch, play(1, "Nf3")).unwrap()["state"]["pgn"], "1.e4 e5 2.Nf3");
}

#[test]
fn a_fork_keeps_the_computer_unless_a_player_gets_its_side() {
    let mut batch = new_game(json!(4)).unwrap();
    apply(&mut batch, play(1, "e4")).unwrap();
    apply(&mut batch, json!({ "kind": "fork_game", "game_id": 0, "player_white": 5 })).unwrap();
    apply(&mut batch, json!({ "kind": "fork_game", "game_id": 0, "player_black": 5 })).unwrap();
    assert_eq!(levels_to_move(&batch), [Some(4), Some(4), None]);
    assert_eq!(batch.changed_games().last().unwrap().1.levels(), Levels::default());
}
