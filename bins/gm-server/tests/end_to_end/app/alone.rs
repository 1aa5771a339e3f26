//! One person, as a script sees the app.

use std::{fs, os::unix::fs::PermissionsExt};

use serde_json::{Value, json};
use testkit::{
    engine::installed,
    process::{RunningProgram, Signal, assert_has, eventually, ps, run_to_end},
};

use super::{
    FOOLS_MATE, LOST_QUEEN, Link, accepted, app_command, command, game, games_of_ann, start_app,
    write,
};
use crate::installation::{Installation, on_every_database};

on_every_database!(a_kill_at_any_moment_loses_and_doubles_nothing,);

/// Stockfish, behind a script that notes each command and its own process.
fn noting_engine(installation: &Installation) -> impl Fn(&str) -> String {
    let script = format!(
        "#!/bin/sh\necho $$ >> pids\n/usr/bin/tee -a commands | {}\n",
        installed("stockfish").display()
    );
    write(installation, "engine", script);
    let folder = installation.home.path().to_owned();
    fs::set_permissions(folder.join("engine"), fs::Permissions::from_mode(0o755)).unwrap();
    move |name| fs::read_to_string(folder.join(name)).unwrap_or_default()
}

#[test]
fn the_summary_is_that_of_the_report_command_with_the_progress() {
    let installation = Installation::sqlite();
    write(&installation, "me.pgn", games_of_ann());
    let (mut app, link) = start_app(&installation, "me.pgn --nodes 20000");
    let mut summary = link.wait_until_deep(2);
    assert_eq!((&summary["player"], &summary["total"]["errors"]), (&json!("Ann"), &json!(2)));
    let (status, file) = link.get("review.html");
    assert!(
        status == 200
            && file.matches("class=\"game\">").count() == 2
            && file.contains("Summary for Ann")
    );

    link.command(json!({ "kind": "quit" }));
    assert!(app.wait().success());
    assert_eq!(app.log().matches(link.secret()).count(), 1, "{}", app.log());
    let folder = installation.home.path().join(".local/share/rookery");
    assert!(
        !folder.join("app.sqlite-wal").exists()
            && !installation.home.path().join("gm.sqlite").exists()
    );

    let (_server, client) =
        installation.start(&["--database", folder.join("app.sqlite").to_str().unwrap()]);
    assert_eq!(installation.run(client, "report --of ann --summary summary.json", b"").code, 0);
    let written: Value =
        fs::read_to_string(installation.home.path().join("summary.json")).unwrap().parse().unwrap();
    summary.as_object_mut().unwrap().remove("progress");
    assert_eq!(summary, written);
}

#[test]
fn every_game_gets_a_quick_look_and_the_open_one_comes_before_the_newest() {
    let installation = Installation::sqlite();
    let noted = noting_engine(&installation);
    let (_app, link) = start_app(&installation, "--engine ./engine --nodes 3000 --cores 1");
    link.command(json!({ "kind": "pause", "isPaused": true }));
    let first_moves = [("a3", 2), ("b3", 4), ("c3", 1), ("d3", 3)];
    link.upload(&String::from_iter(
        first_moves.map(|(first, day)| game("Ann", first, day, &format!("1. {first} e5 *"))),
    ));
    let waiting = link.json("summary.json");
    assert_eq!(waiting["progress"], json!({ "games": 4, "first_look": 0, "deep": 0 }));
    assert_eq!(
        (&waiting["waiting"], &waiting["by_color"][0]["games"]),
        (&json!([1, 2, 3, 4]), &json!([1, 2, 3, 4]))
    );

    let order_at = |nodes: &str| {
        let (text, mut order) = (noted("commands"), Vec::new());
        let lines = Vec::from_iter(text.lines());
        for [position, _] in
            lines.array_windows().filter(|[_, go]| go.starts_with(&format!("go nodes {nodes}")))
        {
            let first = position.split_once("moves ").map(|(_, moves)| moves[..1].to_owned());
            order.extend(first.filter(|first| !order.contains(first)));
        }
        order.concat()
    };
    link.command(json!({ "kind": "pause", "isPaused": false }));
    link.wait_until_deep(4);
    assert_eq!(order_at("300").len(), 4);

    link.command(json!({ "kind": "pause", "isPaused": true }));
    link.wait_for("queue", |queue| queue["bulk"]["running"] == 0);
    link.command(json!({ "kind": "setDepth", "nodes": 3500 }));
    assert_eq!(
        link.json("summary.json")["progress"],
        json!({ "games": 4, "first_look": 4, "deep": 0 })
    );
    accepted(link.post("games/2/front", ""));
    link.command(json!({ "kind": "pause", "isPaused": false }));
    link.wait_until_deep(4);
    assert_eq!(order_at("3500"), "cbda");
}

#[test]
fn a_quick_look_gives_no_exercise_and_no_theme() {
    let installation = Installation::sqlite();
    write(&installation, "me.pgn", games_of_ann());
    let (_app, link) = start_app(&installation, "me.pgn --nodes 1000000000");
    let summary = link.wait_for("summary.json", |summary| summary["progress"]["first_look"] == 2);
    assert!(summary["total"]["errors"].as_u64() >= Some(2) && summary["by_theme"] == json!([]));
    for game in link.json("review")["games"].as_array().unwrap() {
        assert!(game["isQuick"] == true && game["exercises"] == json!([]), "{game}");
    }
    // A smaller depth ends the search that is running.
    link.command(json!({ "kind": "setDepth", "nodes": 20_000 }));
    assert!(link.wait_until_deep(2)["waiting"].is_null());
    assert_eq!(link.json("games/0")["exercises"][0]["ply"], 3);
}

#[test]
fn only_the_players_own_mistakes_get_further_searches() {
    let installation = Installation::sqlite();
    let noted = noting_engine(&installation);
    write(&installation, "me.pgn", games_of_ann());
    let (_app, link) =
        start_app(&installation, "me.pgn --player Cy --max 1 --engine ./engine --nodes 20000");
    assert_eq!(link.wait_until_deep(1)["games"][0]["date"], "2026-01-02");
    assert!(!noted("commands").contains("MultiPV value 80"));
    link.upload(&game("Cy", "Ann", 3, FOOLS_MATE));
    link.wait_until_deep(2);
    assert_has(&noted("commands"), "MultiPV value 80");
}

#[test]
fn the_analysis_has_the_lowest_priority_and_the_board_has_not() {
    let installation = Installation::sqlite();
    let noted = noting_engine(&installation);
    let app = RunningProgram::start(command(&installation).args([
        "app",
        "--no-open",
        "--engine",
        "./engine",
        "--cores",
        "1",
    ]));
    let own = ps(app.pid(), "ni").unwrap();
    let priorities =
        || Vec::from_iter(noted("pids").lines().filter_map(|pid| ps(pid.parse().unwrap(), "ni")));
    eventually(
        || (priorities() == [own.as_str(), "19"]).then_some(()),
        || format!("not {:?}", priorities()),
    );
    assert_eq!(ps(app.pid(), "ni"), Some(own));
}

#[test]
fn a_second_start_hands_its_games_to_the_first_and_prints_its_address() {
    let installation = Installation::sqlite();
    write(&installation, "ann.pgn", games_of_ann());
    write(
        &installation,
        "dee.pgn",
        game("Dee", "Ben", 3, FOOLS_MATE) + &game("Eli", "Dee", 4, LOST_QUEEN),
    );
    let (_app, link) = start_app(&installation, "ann.pgn --nodes 500");
    let second = run_to_end(&mut app_command(&installation, "dee.pgn"));
    assert_eq!((second.code, Link::parse(&second.output)), (0, link.clone()));
    assert!(!second.log.contains(link.secret()));
    assert_eq!(link.wait_until_deep(2)["player"], "Dee");
    assert_eq!(link.page_of("ann").wait_until_deep(2)["player"], "Ann");
}

fn a_kill_at_any_moment_loses_and_doubles_nothing(installation: &Installation) {
    let games = (1..=20).map(|day| {
        game("Ann", &format!("Rival {day}"), day, [FOOLS_MATE, LOST_QUEEN][day as usize % 2])
    });
    write(installation, "me.pgn", String::from_iter(games));
    let card = json!({ "abc": { "step": 1, "day": 20_000, "due": 20_003 } });
    for least in [0, 8, 20] {
        let (mut app, link) = start_app(installation, "me.pgn --nodes 2000");
        link.wait_for("state", |state| {
            state["progress"]["first_look"].as_u64() >= Some(least.min(16))
        });
        if least == 0 {
            accepted(link.post("training", &card.to_string()));
        }
        app.signal(Signal::KILL);
        app.wait();
    }
    let (_app, link) = start_app(installation, "");
    assert_eq!(link.wait_until_deep(20)["left_out"]["duplicates"], json!([]));
    assert_eq!(link.json("training"), card);
}

#[test]
fn the_later_try_counts_whichever_device_sends_first_and_after_a_new_name() {
    let installation = Installation::sqlite();
    write(&installation, "me.pgn", games_of_ann());
    let (_app, link) = start_app(&installation, "me.pgn --nodes 500");
    let card = |step, day| json!({ "abc": { "step": step, "day": day, "due": day + 1 } });
    for (sent, kept) in [
        (card(2, 9), card(2, 9)),
        (card(0, 8), card(2, 9)),
        (card(0, 9), card(0, 9)),
        (card(2, 9), card(0, 9)),
    ] {
        accepted(link.post("training", &sent.to_string()));
        assert_eq!(link.json("training"), kept);
    }
    link.command(json!({ "kind": "rename", "name": "Anna Adams" }));
    assert_eq!(link.page_of("adams").json("training"), card(0, 9));
    assert_eq!(link.json("summary.json")["player"], "Anna Adams");
    assert_eq!(link.post("training", r#"{"<b>": {"step": 0, "day": 1, "due": 2}}"#).0, 422);
}
