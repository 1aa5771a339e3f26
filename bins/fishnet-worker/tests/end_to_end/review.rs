//! The summary, the exercises, and the searches that praise and exercises need.

use std::{fs, os::unix::fs::PermissionsExt, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::{
    engine::{altered_stockfish, installed},
    process::Finished,
};

use crate::{
    assert_has,
    reports::{OPERA, analyse, folder},
    run_to_end,
};

/// `Me` blunders in the first game, and the opponent in the second.
const GAMES: &str = "[White \"A\"]\n[Black \"Me\"]\n\n1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n\n\
    [White \"B\"]\n[Black \"me\"]\n\n1. e4 e5 2. Nf3 Nc6 3. Ba6 bxa6 0-1\n\n";

#[test]
fn the_summary_and_the_exercises_are_of_whoever_is_in_every_game() {
    let home = folder(GAMES);
    let Finished { code, output, log } = run_to_end(&mut analyse(
        &home,
        "games.pgn --nodes 9000 --summary me.json --exercises study.pgn",
    ));
    assert_has(&output, "Summary for me\nGames 2: won 1, drawn 0, lost 1. Score 50%");
    assert_has(&log, "exercises in study.pgn: 1");
    let summary: Value = fs::read_to_string(home.path().join("me.json")).unwrap().parse().unwrap();
    assert_eq!((code, &summary["winning"]), (0, &json!({ "games": [2], "turned": [] })));

    let Finished { code, output: study, log } = run_to_end(
        Command::new(installed("pgn-extract"))
            .args(["-s", "--quiet", "-w999", "study.pgn"])
            .current_dir(&home),
    );
    assert_eq!((code, study.matches("[FEN ").count(), log.as_str()), (0, 1, ""));
    assert_has(&study, "As in the game. It is answered by Qxf7#.");
}

#[test]
fn a_summary_that_cannot_be_made_says_why_and_loses_no_report() {
    let home = folder(format!("{GAMES}[White \"C\"]\n\n1. e4 *"));
    for (flags, expected_code, reports, words) in [
        ("--summary me.json", 1, 3, "nobody plays in every game; name the player with --player"),
        ("--player You --exercises none.pgn", 1, 3, "so far no game has a player called \"You\""),
        ("--summary no/folder.json", 1, 0, "cannot write no/folder.json"),
        ("--exercises games.pgn", 2, 0, "the output is also the input"),
        ("-o same.txt --summary same.txt.resume", 2, 0, "each need a file of their own"),
        ("--summary same --exercises ./same", 2, 0, "each need a file of their own"),
    ] {
        let Finished { code, output, log } =
            run_to_end(&mut analyse(&home, &format!("games.pgn --nodes 500 {flags}")));
        assert_has(&log, words);
        assert_eq!(
            (code, output.matches("ACPL").count(), output.contains("Summary")),
            (expected_code, reports, false)
        );
    }
    assert_eq!(home.path().read_dir().unwrap().count(), 1);
}

#[test]
fn even_a_few_games_show_how_they_were_lost() {
    let games = [
        ("Time forfeit", "1. e4 e5 2. Nf3 Qh4 3. Nxh4 0-1"),
        ("Rival won on time", "1. d4 d5 0-1"),
        ("Time forfeit", "1. d4 d5 1-0"),
        ("Normal", "1. f3 e5 2. g4 Qh4# 0-1"),
    ];
    let game = |(how, moves)| format!("[White \"Me\"]\n[Termination \"{how}\"]\n\n{moves}\n\n");
    let home = folder(games.map(game).concat());
    let flags = "games.pgn --nodes 2000 --player Me -o me.txt --summary me.json";
    assert_has(&run_to_end(&mut analyse(&home, flags)).log, "the report is in me.txt");

    let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
    assert_has(
        &read("me.txt"),
        "Losses on time: 2 of your 3. Your opponents: 1 of 1.\nLosses from a winning position: 1 of your 3.",
    );
    let summary: serde_json::Value = read("me.json").parse().unwrap();
    let errors = &summary["total"]["errors"];
    assert_has(
        summary["facts"][0]["text"].as_str().unwrap(),
        &format!(
            "Mistakes and blunders: {errors}, of which {errors} in the opening. Your opponents:"
        ),
    );
    assert_eq!(summary["facts"][1]["games"], serde_json::json!([1, 2]));
}

#[test]
fn a_summary_never_replaces_the_report_through_a_link() {
    let home = folder(OPERA);
    std::os::unix::fs::symlink("report.txt", home.path().join("link")).unwrap();
    let refused = run_to_end(&mut analyse(&home, "games.pgn -o report.txt --summary link"));
    assert_has(&refused.log, "each need a file of their own");
    assert_eq!(refused.code, 2);
}

/// Runs `analyse` at 50,000 nodes, and returns its output and the nodes of each further search.
fn further_searches(home: &TempDir, flags: &str) -> (String, Vec<u64>) {
    let engine = home.path().join("engine");
    fs::write(&engine, altered_stockfish("Stockfish 15.1", "/^go /w searches", "")).unwrap();
    fs::set_permissions(&engine, fs::Permissions::from_mode(0o755)).unwrap();
    let mut command =
        analyse(home, format!("games.pgn --nodes 50000 --engine ./engine {flags}").trim_end());
    command.env_remove("FISHNET_NO_CACHE").env("XDG_CACHE_HOME", home.path());
    let Finished { code, output, log } = run_to_end(&mut command);
    assert_eq!(code, 0, "{log}");
    let searches = fs::read_to_string(home.path().join("searches")).unwrap();
    let nodes = |line: &str| line.split_once("nodes ")?.1.split(' ').next()?.parse().ok();
    (output, searches.lines().filter_map(nodes).filter(|&nodes| nodes != 50_000).collect())
}

#[test]
fn praise_costs_under_fifteen_percent_more_nodes() {
    let (text, searches) = further_searches(&folder(OPERA), "");
    assert_has(&text, "16. Qb8+!!      A sound sacrifice");
    assert!((1..33 * 7500).contains(&searches.iter().sum::<u64>()), "{searches:?}");
}

#[test]
fn only_the_exercises_that_are_shown_get_a_second_look_and_only_once() {
    let home = folder(GAMES);
    let exercises = |flags: &str| {
        let (reports, searches) = further_searches(&home, &format!("--format json {flags}"));
        let shown =
            Vec::from_iter(reports.lines().map(|line| line.matches("\"solution\"").count()));
        (shown, searches.iter().sum::<u64>())
    };
    assert!(further_searches(&home, "").1.iter().all(|&nodes| nodes < 25_000));
    // `Me` is in every game. The main searches come from the cache.
    assert_eq!(exercises(""), (vec![1, 0], 290_000));
    assert_eq!(exercises("--player B"), (vec![0, 1], 290_000));
    assert_eq!(exercises("--player me"), (vec![1, 0], 0));
}

#[test]
fn an_opening_is_searched_once_and_a_game_has_the_same_values_in_any_company() {
    let game = |round: usize, last: &str| {
        format!(
            "[Black \"Me\"]\n[Round \"{round}\"]\n\n1. d4 e5 2. dxe5 Nc6 3. Nf3 Qe7 4. {last} *\n\n"
        )
    };
    let games = Vec::from_iter(
        (1..).zip(["Bf4", "Nc3", "Bg5", "Qd5"]).map(|(round, last)| game(round, last)),
    );
    let run = |pgn: &str| {
        let home = folder(pgn);
        let flags = "games.pgn --nodes 20000 --format json --player Me --summary me.json --exercises me.pgn";
        let finished = run_to_end(&mut analyse(&home, flags));
        let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
        (finished, read("me.json").parse::<Value>().unwrap(), read("me.pgn"))
    };
    let (all, summary, study) = run(&games.concat());
    assert_has(&all.log, "games 4, positions 11,");
    assert_eq!(all.output.lines().last(), run(&games[3]).0.output.lines().next());

    let habit = &summary["repeated"][0];
    assert_eq!([&habit["uci"], &habit["games"]], [&json!("e7e5"), &json!([1, 2, 3, 4])]);
    assert_eq!(study.matches(habit["fen"].as_str().unwrap()).count(), 1, "{study}");
}
