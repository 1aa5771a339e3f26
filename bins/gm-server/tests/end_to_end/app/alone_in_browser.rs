//! One person, who never sees a terminal.

use std::{fs, os::unix::fs::PermissionsExt};

use serde_json::json;
use testkit::{
    browser::Browser,
    game_sites::{GameSites, USER},
    github::GitHub,
    package::{release_named, sha256},
    process::{RunningProgram, eventually},
    stand_in::{ANY_PATH, Fault},
};

use super::{
    FOOLS_MATE, LOST_QUEEN, Link, accounts::game_in, app_command, command, drop_file, game,
    games_of_ann, look_at, start_app, write,
};
use crate::installation::Installation;

#[test]
fn from_a_user_name_to_the_training_and_next_week_s_games() {
    let (installation, sites) =
        (Installation::sqlite(), GameSites::start((1..=2).map(game_in).collect()));
    let flags = format!("--lichess {} --nodes 20000", sites.origin());
    let (mut app, link) = start_app(&installation, &flags);
    let mut browser = Browser::open(&link.address());
    browser.paste("#user-name", "club player");
    browser.press("Enter");
    browser.wait_for_text("#add-account .problem", "Type your user name as the site shows it");
    look_at(&mut browser, "welcome");
    browser.paste("#user-name", "club_plyer");
    browser.press("Enter");
    browser.wait_for_text("#status", "Lichess does not find the user club_plyer");
    browser.wait_for_text("#status-step", "Forget it");
    browser.paste("#user-name", " club_player ");
    browser.press("Enter");
    browser.wait_for_text("#title", USER);
    browser.wait_for_text("#tiles", "0 won, 0 drawn, 2 lost");
    browser.wait_for_text("#status", "2 games, all analysed");

    browser.click("#practise-tab");
    browser.wait_for_text("#played", "2. g4??");
    browser.play("b1c3");
    browser.wait_for("/is good too|is the best move|too close to call/.test(document.querySelector('#feedback').textContent)");
    browser.click("#next");
    browser.wait_for_text("#played", "3. Qxe5+??");
    browser.click("#solution");
    link.wait_for("training", |cards| {
        cards.as_object().unwrap().values().any(|card| card["step"] == 0)
    });

    browser.click("#source");
    browser.wait_for_text("#verdict", "3. Qxe5+?? is a blunder");
    browser.wait_for_element("#use-engine:not([hidden])");
    browser.press("l");
    browser.wait_for_text("#lines .line", "Nxe5");
    browser.evaluate("document.activeElement.blur()");
    browser.press("Space");
    browser.wait_for_text("#lines .line", "4. ");
    browser.press("ArrowLeft");
    browser.wait_for_text("#lines .line", "Nxe5");
    browser.play("g8e7");
    browser.wait_for_text(".own-line", "3… Nge7");
    browser.wait_for_text("#lines .line", "4. Q");
    look_at(&mut browser, "own-move");
    browser.click("#lines .line .move");
    browser.wait_for_text(".own-line", "4. Q");
    browser.click("#leave-line");
    browser.press("l");
    browser.wait_for("!document.querySelector('#verdict').hidden");

    browser.click("#settings-tab");
    browser.select("#cores", "1");
    browser.wait_for_text("#saved", "Saved");
    look_at(&mut browser, "settings");
    browser.click("#quit");
    browser.wait_for_text("body", "The app is closed");
    assert!(app.wait().success());

    sites.with(|state| state.games.push(game_in(3)));
    let (_app, link) = start_app(&installation, &flags);
    link.wait_until_deep(3);
    let mut browser = Browser::open(&link.address());
    browser.wait_for_text("#news", "Since your last visit, today: 1 new game");
    browser.reload();
    browser.click("#news a");
    browser.wait_for_text("#count", "1 game");
    browser.click("#games td");
    browser.click("#delete-game");
    browser.click("#yes");
    browser.wait_for_text("#count", "2 games");
}

#[test]
fn without_an_engine_the_results_show_and_the_page_offers_the_download() {
    let (installation, archive) = (Installation::sqlite(), release_named("Stockfish 19"));
    let github = GitHub::start(&archive);
    // It hides the system's own.
    write(&installation, "stockfish", "#!/bin/sh\nexit 1\n");
    fs::set_permissions(
        installation.home.path().join("stockfish"),
        fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    let flags = format!(
        "--engine-mirror {} --engine-sha256 {} --nodes 500",
        github.origin(),
        sha256(&archive)
    );
    let app = RunningProgram::start(
        app_command(&installation, &flags)
            .env("PATH", format!("{}:/usr/bin:/bin", installation.home.path().display())),
    );
    let mut browser = Browser::open(&Link::printed_by(&app).address());
    browser.wait_for_text("#get-engine", "Download Stockfish 19");
    browser.paste("#pgn-text", &games_of_ann());
    browser.click("#paste button");
    browser.wait_for_text("#tiles", "0 won, 0 drawn, 2 lost");
    browser.wait_for_text("#by-opening", "King's Pawn Game");
    browser.click(".notice button");
    look_at(&mut browser, "no-engine");
    assert!(github.with(|state| state.requests.is_empty()));

    github.inject_once(ANY_PATH, Fault::Status(503));
    browser.click("#status-step");
    browser.wait_for_text("#notice-words", "Check the internet connection, and try again");
    browser.click("#status-step");
    browser.wait_for_text("#status", "2 games, all analysed");
    browser.click("#settings-tab");
    browser.wait_for_text("main", "The engine is Stockfish 19");
}

#[test]
fn new_results_never_move_what_is_being_read() {
    let installation = Installation::sqlite();
    let (_app, link) = start_app(&installation, "");
    link.command(json!({ "kind": "pause", "isPaused": true }));
    link.command(json!({ "kind": "setDepth", "nodes": 20_000 }));
    link.upload(&games_of_ann());
    let mut browser = Browser::open(&link.address());
    browser.wait_for_text("#status", "Quick look: 0 of 2, paused");
    let place = browser.property("#tiles", "offsetTop");
    browser.click("#status-step");
    browser.wait_for_text("#status", "all analysed");
    // What to work on would come above the figures.
    browser.wait_for_element("#update:not([hidden])");
    browser.wait_for_text("#tiles", "in 2 games");
    assert_eq!(browser.property("#tiles", "offsetTop"), place);
    look_at(&mut browser, "update");
    browser.click("#update");
    browser.wait_for_element("#work-on");

    link.command(json!({ "kind": "pause", "isPaused": true }));
    drop_file(&mut browser, &game("Ann", "Dee", 3, FOOLS_MATE));
    browser.wait_for_text("#uploads", "1 new game");
    browser.click("#uploads a");
    browser.click("#games td");
    browser.wait_for_text("#verdict", "The engine has not looked at this game yet");
    browser.press("ArrowRight ArrowRight ArrowRight");
    browser.click("#status-step");
    browser.wait_for_text("#verdict", "2. g4?? is a blunder");
}

#[test]
fn with_one_game_the_page_asks_who_the_user_is() {
    let installation = Installation::sqlite();
    let (_app, link) = start_app(&installation, "--nodes 500");
    let mut browser = Browser::open(&link.address());
    browser.wait_for_element("#choose-file");
    drop_file(&mut browser, &game("Ann", "Ben", 1, FOOLS_MATE));
    browser.wait_for_text("#uploads", "Which of these players are you?");
    link.wait_until_deep(1);
    browser.wait_for_text("#status", "all analysed");
    look_at(&mut browser, "who");
    browser.click(".names .action:nth-child(2) button");
    browser.wait_for_text("#title", "Ben");
    browser.wait_for_text("#tiles", "1 won");
}

#[test]
fn the_engine_judges_an_answer_that_no_search_has_had() {
    let installation = Installation::sqlite();
    write(&installation, "me.pgn", game("Ann", "Cy", 2, LOST_QUEEN));
    // With so few nodes, an exercise gets no second look.
    let (_app, link) = start_app(&installation, "me.pgn --player Ann --nodes 3000");
    link.wait_until_deep(1);
    let mut browser = Browser::open(&(link.address() + "#practise/1?exercise=1-5"));
    browser.wait_for_text("#played", "3. Qxe5+??");
    browser.play("h5f7");
    browser.wait_for_text("#feedback", "Qxf7+ is not it.After Kxf7 the chance to win is only");
    let answer = link.post("games/0/judge", r#"{"ply": 5, "uci": "f1c4"}"#).1;
    assert!(answer.contains(r#""verdict":"right""#), "{answer}");
    assert_eq!(link.post("games/0/judge", r#"{"ply": 5, "uci": "a1a8"}"#).0, 422);
}

#[test]
fn the_desktop_entry_opens_the_browser_and_the_page_says_what_is_wrong_with_a_file() {
    let installation = Installation::sqlite();
    let home = installation.home.path();
    write(&installation, "xdg-open", "#!/bin/sh\necho \"$1\" > opened\n");
    fs::set_permissions(home.join("xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    write(&installation, "empty.pgn", "");
    let exec = include_str!("../../../dist/gm-server.desktop")
        .lines()
        .find_map(|line| line.strip_prefix("Exec=gm-server "));
    let args = exec.unwrap().replace("%F", "empty.pgn");
    let _app =
        RunningProgram::start(command(&installation).args(args.split(' ')).env("PATH", home));
    let opened =
        || fs::read_to_string(home.join("opened")).ok().filter(|text| text.ends_with('\n'));
    let mut browser = Browser::open(eventually(opened, || "a browser".into()).trim());
    browser.wait_for_text("#status", "There is no game in empty.pgn");
    browser.click("#status-step");
    browser.wait_for("!document.querySelector('#status').textContent");
}
