//! A frame is whole only with its last byte, a request is written so that it reads the same, and a
//! refusal fits in what the original client reads.
#![no_main]

use gm_proto::{
    Change, Game, GameId, Logged, Reply, ReplyError, Request, Snapshot,
    bulk::Order,
    facts::{Catalogue, Match},
    frame,
};

const ORIGINAL_CLIENTS_BUFFER: usize = 16 << 10;

libfuzzer_sys::fuzz_target!(|received: &[u8]| {
    if let Ok(Some(body)) = frame::decode(received) {
        let whole = frame::encode(body).unwrap();
        assert!(received.starts_with(&whole));
        assert!((0..whole.len()).all(|len| frame::decode(&whole[..len]) == Ok(None)));
    }
    // The fuzzer rarely produces a correct length prefix, so the prefix is ignored here.
    let body = received.get(4..).unwrap_or_default();
    let _ = Snapshot::parse(body);
    match Request::parse(body) {
        Ok(mut request) => {
            if let Request::Change(Change::Import(games)) | Request::Order(Order::Merge(games, _)) =
                &mut request
            {
                games.retain(Result::is_ok);
                let mut catalogue = Catalogue::default();
                for (id, facts) in (0..).zip(games.iter().flatten().filter_map(Game::facts)) {
                    catalogue.find(facts);
                    catalogue.insert(GameId(id), facts.clone(), false);
                    assert_eq!(catalogue.find(facts), Some(Match::Copy(GameId(id))));
                }
            }
            if let Request::Change(change) = &request {
                assert_eq!(Logged::parse(body).game(), change.game());
            }
            assert_eq!(Request::parse(&request.to_json()), Ok(request));
        }
        Err(refusal) => {
            let reply = Reply::from(refusal.clone());
            assert!(reply.frame().len() <= ORIGINAL_CLIENTS_BUFFER);
            assert_eq!(frame::decode(reply.frame()), Ok(Some(reply.json())));
            assert_eq!(
                Snapshot::parse(reply.json()),
                Err(ReplyError::Refused(refusal.to_string()))
            );
        }
    }
});
