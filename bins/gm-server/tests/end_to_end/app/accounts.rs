//! Fetching from the sites.

use serde_json::{Value, json};
use testkit::{
    game_sites::{Game, GameSites, USER},
    process::{Signal, assert_has},
    stand_in::{ANY_PATH, Fault},
};

use super::{games_of_ann, start_app, write};
use crate::installation::Installation;

/// The first of a month in 2026, at noon.
pub(super) fn game_in(month: usize) -> Game {
    let (name, time) = [
        ("2026/01", 1_767_268_800),
        ("2026/02", 1_769_947_200),
        ("2026/03", 1_772_366_400),
        ("2026/04", 1_775_044_800),
    ][month - 1];
    let moves = ["f3 e5 g4 Qh4#", "e4 e5 Qh5 Nc6 Qxe5+ Nxe5"][month % 2];
    Game { id: format!("game000{month}"), time, month: name, speed: "bullet", moves }
}

fn account(state: &Value) -> &Value {
    &state["management"]["accounts"][0]
}

#[test]
fn the_next_start_fetches_only_the_new_games() {
    for site in ["lichess", "chess.com"] {
        let (installation, sites) =
            (Installation::sqlite(), GameSites::start((1..=3).map(game_in).collect()));
        let flags = format!("--lichess {0} --chess-com {0} --nodes 500", sites.origin());
        let (mut app, link) =
            start_app(&installation, &format!("{site}:club_player --max 2 {flags}"));
        assert_eq!(link.wait_until_deep(2)["player"], USER);
        link.wait_for("state", |state| account(state)["isFetching"] == false);
        link.command(json!({ "kind": "deleteGame", "id": 0 }));
        app.signal(Signal::TERM);
        assert!(app.wait().success());

        sites.with(|state| (state.games.push(game_in(4)), state.requests.clear()));
        let (_app, link) = start_app(&installation, &flags);
        let summary = link.wait_until_deep(2);
        assert_eq!(
            (&summary["games"][0]["date"], &summary["games"][1]["date"]),
            (&json!("2026-02-01"), &json!("2026-04-01"))
        );
        let state = link.wait_for("state", |state| account(state)["isFetching"] == false);
        assert_eq!(
            (&account(&state)["added"], &account(&state)["problem"]),
            (&json!(1), &Value::Null)
        );
        let requests = sites.with(|state| state.requests.join(" "));
        assert!(
            if site == "lichess" {
                requests.contains("since=1772323200000")
            } else {
                !requests.contains("2026/01")
            },
            "{requests}"
        );
    }
}

#[test]
fn a_mistyped_user_name_leaves_the_earlier_player_in_place() {
    let (installation, sites) = (Installation::sqlite(), GameSites::start(vec![game_in(1)]));
    write(&installation, "me.pgn", games_of_ann());
    drop(start_app(&installation, "me.pgn --nodes 500"));
    let (_app, link) =
        start_app(&installation, &format!("lichess:nobody --lichess {}", sites.origin()));
    let state = link
        .wait_for("state", |state| state["name"] == "Ann" && account(state)["problem"].is_string());
    assert_eq!(
        account(&state)["problem"],
        "Lichess does not find the user nobody. Check the spelling and the site."
    );
    assert_eq!(link.json("people?search=nobody")["people"], json!([]));
}

#[test]
fn a_download_that_has_failed_is_whole_after_the_next_try() {
    let (installation, sites) =
        (Installation::sqlite(), GameSites::start((1..=3).map(game_in).collect()));
    sites.with(|state| state.ends_stream_early = true);
    let (_app, link) = start_app(
        &installation,
        &format!("lichess:{USER} --lichess {} --nodes 500", sites.origin()),
    );
    let state = link.wait_for("state", |state| account(state)["problem"].is_string());
    assert_has(account(&state)["problem"].as_str().unwrap(), "have not all come");
    assert_eq!(state["progress"]["games"], 2);

    sites.with(|state| state.ends_stream_early = false);
    sites.inject_once(ANY_PATH, Fault::Status(403));
    for problem_is_null in [false, true] {
        link.command(json!({ "kind": "fetch", "source": format!("lichess:{USER}") }));
        let state = link.wait_for("state", |state| account(state)["isFetching"] == false);
        assert_eq!(account(&state)["problem"].is_null(), problem_is_null, "{state}");
    }
    link.wait_until_deep(3);
}
