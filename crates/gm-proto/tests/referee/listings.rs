//! The pages of `list_games`.

use gm_proto::{GameId, Listing, PlayerId, Players, Reply, Request, Summary, Termination};
use serde_json::{Value, json};

fn listing(limit: Value) -> Listing {
    let request = json!({ "kind": "list_games", "limit": limit }).to_string();
    let Ok(Request::ListGames(listing)) = Request::parse(request.as_bytes()) else { panic!() };
    listing
}

fn summary(id: i64) -> Summary {
    Summary {
        game_id: GameId(id),
        players: Players { white: PlayerId(1), black: PlayerId(2) },
        ply_index: 0,
        termination: Termination::AvailableMove,
    }
}

#[test]
fn a_page_has_from_1_to_100_games() {
    assert_eq!(listing(Value::Null), Listing::default());
    assert_eq!(Listing::default().limit, 100);
    for (asked, limit) in [(0, 1), (1, 1), (100, 100), (101, 100), (1_u64 << 32, 100)] {
        assert_eq!(listing(json!(asked)).limit, limit);
    }
}

#[test]
fn a_page_names_its_last_game_only_if_more_games_follow() {
    for (stored, listed, next) in [(0, 0, None), (2, 2, None), (3, 2, Some(1))] {
        let games: Vec<_> = (0..stored).map(summary).collect();
        let reply = Reply::list(listing(json!(2)), &games);
        let page: Value = serde_json::from_slice(reply.json()).unwrap();
        assert_eq!(page, json!({ "games": games[..listed], "next": next, "error": null }));
    }
}
