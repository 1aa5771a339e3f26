//! Each of these runs on both databases, and behind PgBouncer.

use std::{
    collections::BTreeSet,
    fs,
    sync::{
        Barrier,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use serde_json::{Value, json};
use testkit::{
    gm::{Client, move_request},
    process::{Finished, Signal, assert_has, eventually, run_to_end},
};

use crate::installation::{Installation, KNIGHT_MOVES, PROGRAM, assert_refused, on_every_database};

on_every_database! {
    every_kind_of_change_outlasts_a_restart,
    lists_are_paged_and_by_player,
    two_servers_act_as_one,
    servers_can_start_at_once_on_an_empty_database,
    twenty_kills_under_load_lose_no_acknowledged_move,
    a_newer_schema_is_refused,
    a_log_is_imported_once,
}

fn every_kind_of_change_outlasts_a_restart(installation: &Installation) {
    let (mut server, client) = installation.start(&[]);
    let failed =
        json!({ "kind": "game_from_pgn", "player_white": 1, "player_black": 2, "pgn": "1.e5" });
    assert_refused(&client.try_request(&failed).unwrap(), "could not parse PGN");
    assert_eq!(
        [client.new_game(""), client.new_game("[FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 9\"] h4")],
        [0, 1]
    );
    let replies = [
        client.request_ok(&move_request(0, 0, "e4")),
        client.request_ok(&json!({ "kind": "end_game", "game_id": 1, "player": 2, "termination": "resignation_black" })),
        client.request_ok(&json!({ "kind": "fork_game", "game_id": 1, "ply": 0, "player_white": i64::MIN })),
    ];
    server.signal(Signal::TERM);
    assert!(server.wait().success());

    let (_server, client) = installation.start(&[]);
    assert_eq!(
        [0, 1, 2].map(|game| client.state(game)),
        replies.map(|reply| reply["state"].clone())
    );
    assert_eq!(
        client.request_ok(&json!({ "kind": "get_game", "game_id": 2 }))["player_white"],
        i64::MIN
    );
    assert_refused(&client.try_request(&move_request(3, 0, "e4")).unwrap(), "game does not exist");
    assert_eq!(client.new_game(""), 3);
}

fn lists_are_paged_and_by_player(installation: &Installation) {
    let (_server, client) = installation.start(&[]);
    for (white, black) in [(7, 8), (8, 9), (9, 7), (7, 7), (8, 7)] {
        client.request_ok(&json!({ "kind": "new_game", "player_white": white, "player_black": black, "pgn": "e4 1-0" }));
    }
    let page = |player: Option<i64>, after: Option<i64>| {
        let reply = client.request_ok(
            &json!({ "kind": "list_games", "player": player, "after": after, "limit": 2 }),
        );
        let ids: Vec<_> = reply["games"]
            .as_array()
            .unwrap()
            .iter()
            .map(|game| game["game_id"].as_i64().unwrap())
            .collect();
        (ids, reply["next"].as_i64())
    };
    assert_eq!(page(Some(7), None), (vec![0, 2], Some(2)));
    assert_eq!(page(Some(7), Some(2)), (vec![3, 4], None));
    assert_eq!(page(None, Some(0)), (vec![1, 2], Some(2)));
    assert_eq!(page(Some(1), None), (vec![], None));
    assert_eq!(
        client.request_ok(&json!({ "kind": "list_games" }))["games"][1],
        json!({ "game_id": 1, "player_white": 8, "player_black": 9, "ply_index": 1, "termination": "resignation_black" })
    );
}

fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (barrier, work) = (&Barrier::new(count), &work);
    thread::scope(|scope| {
        let start = |index| {
            scope.spawn(move || {
                barrier.wait();
                work(index)
            })
        };
        let threads: Vec<_> = (0..count).map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn two_servers_act_as_one(installation: &Installation) {
    let servers = [installation.start(&[]), installation.start(&[])];
    let client = |index: usize| servers[index % 2].1;
    let ids: BTreeSet<_> = at_once(100, |index| client(index).new_game("")).into_iter().collect();
    assert_eq!(ids, (0..100).collect());

    let moves = ["a3", "b3", "c3", "d3"];
    let replies = at_once(200, |index| {
        client(index).try_request(&move_request(index as i64 / 4, 0, moves[index % 4])).unwrap()
    });
    for (game, replies_for_game) in replies.chunks(4).enumerate() {
        let (winners, losers): (Vec<_>, Vec<_>) =
            replies_for_game.iter().partition(|reply| reply["error"].is_null());
        assert_eq!(winners.len(), 1, "{replies_for_game:?}");
        for reply in losers {
            assert_refused(reply, "could not perform move: it is Black's turn");
        }
        assert_eq!(client(game).state(game as i64), winners[0]["state"]);
    }
}

fn servers_can_start_at_once_on_an_empty_database(installation: &Installation) {
    let servers = at_once(6, |_| installation.start(&[]));
    let ids: BTreeSet<_> = servers.iter().map(|(_, client)| client.new_game("")).collect();
    assert_eq!(ids, (0..6).collect());
}

/// Returns the last ply that was acknowledged.
fn play_until_cut_off(client: Client, game: i64, mut ply: usize, total: &AtomicUsize) -> usize {
    while let Ok(reply) = client.try_request(&move_request(game, ply, KNIGHT_MOVES[ply % 4])) {
        assert_eq!(reply["error"], Value::Null);
        ply += 1;
        total.fetch_add(1, Ordering::Relaxed);
    }
    ply
}

fn twenty_kills_under_load_lose_no_acknowledged_move(installation: &Installation) {
    const PLAYERS: usize = 8;
    let (mut server, mut client) = installation.start(&[]);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let games = [(); PLAYERS].map(|()| client.new_game(""));
        let (total, enough) = (AtomicUsize::new(0), rng.usize(20..200));
        let acknowledged = thread::scope(|scope| {
            let load = scope.spawn(|| {
                at_once(PLAYERS, |index| play_until_cut_off(client, games[index], 0, &total))
            });
            eventually(|| (total.load(Ordering::Relaxed) >= enough).then_some(()), || server.log());
            server.signal(Signal::KILL);
            load.join().unwrap()
        });
        server.wait();
        (server, client) = installation.start(&[]);
        for (game, plies) in games.into_iter().zip(acknowledged) {
            let stored = client.state(game)["ply_index"].as_u64().unwrap() as usize;
            assert!((plies..=plies + 1).contains(&stored), "{plies} acknowledged, {stored} stored");
        }
    }
}

fn a_newer_schema_is_refused(installation: &Installation) {
    drop(installation.start(&[]));
    installation.execute(
        "INSERT INTO gm_migrations (version, description, success, checksum, execution_time) \
         SELECT 1000, description, success, checksum, 0 FROM gm_migrations WHERE version = 1",
    );
    let Finished { code, log, .. } = run_to_end(&mut installation.command(PROGRAM));
    assert_eq!(code, 2);
    assert_has(&log, "schema version 1000, from a newer gm-server");
}

fn a_log_is_imported_once(installation: &Installation) {
    let new_game = json!({ "kind": "new_game", "player_white": 1, "player_black": 2 });
    let moves = (0..1500).map(|ply| move_request(1, ply, KNIGHT_MOVES[ply % 4]));
    let records = [new_game.clone(), new_game, move_request(0, 0, "e5")].into_iter().chain(moves);
    let log = records.map(|record| format!("{record}\0")).collect::<String>() + "{\"kind\": \"mo";
    let path = installation.home.path().join("gm.aol");
    fs::write(&path, &log).unwrap();

    let (server, client) = installation.start(&["server", "gm.aol"]);
    assert_has(&server.log(), "record 3 cannot be applied: could not perform move: e5");
    assert_has(&server.log(), "record 1504 is cut off");
    assert_eq!(client.state(1)["ply_index"], 1500);
    client.request_ok(&move_request(0, 0, "d4"));
    drop(server);

    let (_server, client) = installation.start(&["server", "gm.aol"]);
    assert_eq!((client.state(0)["pgn"].as_str(), client.new_game("")), (Some("1.d4"), 2));
    assert_eq!(fs::read_to_string(&path).unwrap(), log);

    fs::write(&path, log + "ve\"}\0").unwrap();
    let Finished { code, log, .. } =
        run_to_end(installation.command(PROGRAM).args(["server", "gm.aol"]));
    assert_eq!(code, 2);
    assert_has(&log, "the ids cannot be kept");
}
