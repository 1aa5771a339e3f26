//! What a batch tells its store to save.

use gm_proto::{Batch, Change, Game, GameId, PlayerId, Players, RefusalKind};

const PLAYER: PlayerId = PlayerId(1);

fn new_game() -> Change {
    let players = Players { white: PLAYER, black: PLAYER };
    Change::Create(Game::from_pgn(players, "").unwrap().into())
}

#[test]
fn the_next_id_is_to_be_stored_only_after_a_game_was_made() {
    let mut batch = Batch::new(GameId(7), []);
    assert_eq!((batch.changed_next_id(), batch.next_id()), (None, GameId(7)));
    batch.apply(&new_game()).unwrap();
    assert_eq!((batch.changed_next_id(), batch.next_id()), (Some(GameId(8)), GameId(8)));
}

#[test]
fn a_batch_without_new_games_changes_stored_games_and_makes_none() {
    let game = GameId::FIRST;
    let mut first = Batch::new(game, []);
    first.apply(&new_game()).unwrap();
    let stored = first.changed().map(|(id, record)| (id, record.clone()));

    let mut batch = Batch::without_new_games(stored);
    batch.apply(&Change::Move { game, player: PLAYER, text: "e4".into() }).unwrap();
    for change in [new_game(), Change::Fork { game, ply: None, white: None, black: None }] {
        assert_eq!(batch.apply(&change).unwrap_err().kind(), RefusalKind::Storage);
    }
    let changed: Vec<_> = batch.changed().map(|(id, record)| (id, &*record.movetext)).collect();
    assert_eq!(changed, [(game, "1.e4")]);
    assert_eq!(batch.changed_next_id(), None);
}
