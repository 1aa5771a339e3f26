//! Choosing among the games of files, and naming the player.

use std::fs::{self, File};

use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::process::Finished;

use crate::{
    assert_has,
    reports::{analyse, folder},
    run_to_end,
};

fn club() -> TempDir {
    let games = [
        ("Nesøy, Tor", "2026.01.05", "300+0"),
        ("Tor Nesoy", "2026.03.01", "90+30"),
        ("Nesøy, T.", "2026.02.01", "180+2"),
        ("Somebody Else", "????.??.??", "?"),
    ];
    let mut text = String::new();
    for (round, (name, date, control)) in (1..).zip(games) {
        text += &format!(
            "[Round \"{round}\"]\n[White \"{name}\"]\n[Date \"{date}\"]\n[TimeControl \"{control}\"]\n\n1. e4 *\n\n"
        );
    }
    folder(text)
}

fn rounds(reports: &str) -> String {
    let round =
        |line: &str| line.parse::<Value>().unwrap()["tags"]["Round"].as_str().unwrap().to_owned();
    reports.lines().map(round).collect()
}

#[test]
fn max_since_and_speed_choose_among_the_games_of_files() {
    let home = club();
    let command = |args: &str| analyse(&home, &format!("{args} --nodes 100 --format json"));
    for (flags, expected) in [
        ("--max 2", "23"),
        ("--max 9", "1234"),
        ("--since 2026-02-01", "23"),
        ("--speed blitz", "13"),
        ("--speed blitz --max 1", "3"),
        ("--speed classical,bullet", "2"),
    ] {
        let Finished { code, output, log } =
            run_to_end(&mut command(&format!("games.pgn {flags}")));
        assert_eq!((code, rounds(&output).as_str()), (0, expected), "{flags}: {log}");
        assert_eq!(log.contains("--speed a TimeControl: 1"), flags.contains("--s"), "{log}");
    }
    let piped =
        run_to_end(command("- --max 2").stdin(File::open(home.path().join("games.pgn")).unwrap()));
    assert_eq!(rounds(&piped.output), "12");

    let with_variable =
        |args| rounds(&run_to_end(command(args).env("FISHNET_SPEED", "classical,bullet")).output);
    assert_eq!([with_variable("games.pgn"), with_variable("games.pgn --speed blitz")], ["2", "13"]);
    let Finished { code, log, .. } = run_to_end(command("games.pgn").env("FISHNET_SPEED", "quick"));
    assert!(code == 2 && log.contains("the variable FISHNET_SPEED"), "{log}");
}

#[test]
fn without_a_game_to_write_no_report_is_announced() {
    let home = club();
    fs::write(home.path().join("old.txt"), "precious").unwrap();
    for name in ["new.txt", "old.txt"] {
        let Finished { code, log, .. } =
            run_to_end(&mut analyse(&home, &format!("games.pgn --since 2027 -o {name}")));
        assert!(
            code == 1 && log.contains("no game that fits") && !log.contains("the report is in"),
            "{log}"
        );
    }
    assert!(!home.path().join("new.txt").exists());
    assert_eq!(fs::read_to_string(home.path().join("old.txt")).unwrap(), "precious");
}

#[test]
fn a_player_may_have_several_names_and_a_near_miss_is_named() {
    let home = club();
    let summary = |names: &[&str], variable: &str| {
        let mut command = analyse(&home, "games.pgn games.pgn --nodes 100 --summary me.json");
        command
            .args(names.iter().flat_map(|name| ["--player", name]))
            .env("FISHNET_PLAYER", variable);
        let log = run_to_end(&mut command).log;
        let summary: Value =
            fs::read_to_string(home.path().join("me.json")).unwrap().parse().unwrap();
        (summary["total"]["games"].clone(), log)
    };
    let (games, log) = summary(&[], "Nesoy, Tor");
    assert_eq!(games, json!([1, 2]));
    assert_has(
        &log,
        "warning: \"Nesøy, T.\", first in game 3, is taken for another person than \"Tor Nesoy\"",
    );
    let (games, log) = summary(&["tor nesøy", "T Nesoy"], "Somebody Else");
    assert!(games == json!([1, 2, 3]) && !log.contains("warning"), "{log}");

    let Finished { code, log, .. } = run_to_end(
        analyse(&home, "games.pgn --nodes 100 --variant atomic --player").arg("Tor Nesoy"),
    );
    assert!(code == 1 && log.contains("has no game of the variant Atomic"), "{log}");
}
