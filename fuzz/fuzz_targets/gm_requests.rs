//! A game that is stored and loaded again after every change is the same as one kept in memory, and
//! its PGN leads to its board. Each line of the input is a request.
#![no_main]

use std::collections::BTreeMap;

use chess_core::{CastlingNotation, Variant};
use gm_proto::{Batch, GameId, Record, Reply, Request, Snapshot};
use rookery_fuzz::{read_one_game, replay_with_shakmaty};
use shakmaty::Position;

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let (mut in_memory, mut store) = (Batch::new(GameId(0), []), BTreeMap::<GameId, Record>::new());
    for request in script.split(|&byte| byte == b'\n').flat_map(Request::parse) {
        let reply = match request {
            Request::Change(change) => {
                let stored = change.game().and_then(|id| Some((id, store.get(&id)?.clone())));
                let mut batch = Batch::new(GameId(store.len() as i64), stored);
                let reply = batch.apply(&change);
                assert_eq!(reply, in_memory.apply(&change));
                assert_eq!(batch.changed().count(), usize::from(reply.is_ok()));
                store.extend(batch.changed().map(|(id, record)| (id, record.clone())));
                reply
            }
            Request::GetGame { game, ply } => Reply::game(game, store.get(&game).cloned(), ply),
            _ => continue,
        };
        match reply {
            Ok(reply) => check_snapshot(&Snapshot::parse(reply.json()).unwrap()),
            Err(refusal) => assert_ne!(refusal.kind(), gm_proto::RefusalKind::Storage, "{refusal}"),
        }
    }
});

fn check_snapshot(state: &Snapshot) {
    if state.pgn.is_empty() {
        assert_eq!(state.position, Default::default());
        return;
    }
    let game = read_one_game(&state.pgn);
    let moves =
        game.mainline.nodes.iter().map(|node| node.played.to_uci(CastlingNotation::KingTakesRook));
    let moves: Vec<_> = moves.map(|mv| mv.to_string()).collect();
    let end = replay_with_shakmaty(
        Variant::Standard,
        &game.start.to_string(),
        moves.iter().map(String::as_str),
    )
    .unwrap();
    assert_eq!(end.board().to_string(), state.position.board().to_string());
    assert!(!end.is_checkmate() || state.termination.name().starts_with("victory"));
}
