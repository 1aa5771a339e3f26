//! People, and the games of one.

use serde_json::Value;
use testkit::process::{Finished, assert_has, run_to_end};

use crate::{
    installation::{Installation, on_every_database},
    merges::game,
    queue::Queue,
};

on_every_database! {
    names_are_joined_renamed_and_split,
    a_persons_games_are_chosen_wherever_games_are,
}

fn club(installation: &Installation) -> Queue<'_> {
    let queue = Queue::start(installation, &[]);
    let games = [
        game(1, "Réti, Richard", "Lasker", "1. e4 1-0"),
        game(2, "Tal", "richard reti", "1. d4 1-0"),
        game(3, "Reti, R.", "Tal", "1. c4 1-0"),
        game(4, "hypermodern", "Tal", "1. Nf3 1-0"),
        "[White \"Tal\"]\n[Black \"?\"]\n\n1. g3 *\n".into(),
    ];
    queue.import("", &games.concat());
    queue
}

/// Unlike `Queue::run`, it keeps the spaces in a name.
fn run(installation: &Installation, queue: &Queue<'_>, command: &str, names: &[&str]) -> Finished {
    run_to_end(installation.client_command(queue.client, command).args(names))
}

fn listed_games(queue: &Queue<'_>, flags: &str) -> Vec<String> {
    let list = queue.output(&format!("list {flags}"));
    list.lines().skip(1).map(|line| line.split_whitespace().next().unwrap().into()).collect()
}

fn names_are_joined_renamed_and_split(installation: &Installation) {
    let queue = club(installation);
    let people = |command: &str, names: &[&str]| {
        run(installation, &queue, &format!("people {command}"), names)
    };
    let Finished { output, log, .. } = people("list", &[]);
    assert!(
        output.starts_with("   games  name\n       4  Tal\n       2  Réti, Richard\n"),
        "{output}"
    );
    assert_has(&log, "people join \"Réti, Richard\" \"Reti, R.\"");

    people("join", &["R. Reti", "lichess:HyperModern", "chess.com:later"]);
    let joined = people("join", &["RICHARD RETI", "later"]).output;
    assert_has(&joined, "       4  Réti, Richard (Reti, R.; ");
    assert!(
        joined.contains("lichess:HyperModern") && joined.contains("chess.com:later"),
        "{joined}"
    );
    queue.import("", &game(5, "Later", "Tal", "1. b3 *"));
    assert_has(&people("rename", &["hypermodern", "The Master"]).output, "       5  The Master (");
    assert_eq!(listed_games(&queue, "--of lichess:hypermodern"), ["0", "1", "2", "3", "5"]);

    assert_has(&people("rename", &["Tal", "Later"]).log, "\"The Master\" is another person");
    assert_has(
        &people("rename", &["Laskr", "X"]).log,
        "nobody is called \"Laskr\"; did you mean \"Lasker\"?",
    );
    assert_has(&people("rename", &["tal", "TAL"]).output, "       5  TAL\n");
    people("split", &["lichess:hypermodern"]);
    assert_eq!(listed_games(&queue, "--of hypermodern"), ["3"]);
    people("split", &["Master The"]);
    assert_eq!(listed_games(&queue, "--of later"), ["0", "1", "2", "5"]);
    assert!(!queue.output("people").contains("Master") && people("join", &["a", " "]).code == 2);
}

fn a_persons_games_are_chosen_wherever_games_are(installation: &Installation) {
    let queue = club(installation);
    run(installation, &queue, "people join", &["Richard Réti", "R. Reti", "hypermodern"]);
    assert_eq!(listed_games(&queue, "--since 2026-01-03"), ["2", "3"]);
    assert_eq!(listed_games(&queue, "--of tal --since 2026-01-02 --player 1"), ["1", "2", "3"]);
    assert!(listed_games(&queue, "--of tal --player 9").is_empty());
    assert_has(
        &queue.run("export --of tal --since 2027").log,
        "tal has no game whose date is 2027-01-01 or later",
    );

    assert_has(&queue.output("analyse --of hypermodern"), "queued 4 games");
    assert_eq!(queue.state()["bulk"]["waiting"], 4);
    assert_eq!(queue.output("cancel --since 2026-01-04"), "took 1 game out of the queue\n");
    queue.output("analyse --all");
    queue.do_all_jobs();
    queue.output("report --of hypermodern -o page.html --summary summary.json");
    let summary = std::fs::read_to_string(installation.home.path().join("summary.json"));
    let summary: Value = summary.unwrap().parse().unwrap();
    assert_eq!(
        (summary["player"].as_str(), summary["total"]["wins"].as_u64()),
        (Some("Réti, Richard"), Some(3))
    );
    assert_eq!(summary["games"].as_array().unwrap().len(), 4);
    assert_eq!([queue.run("report --of Nobody").code, queue.run("report 0 --of Tal").code], [1, 2]);
}
