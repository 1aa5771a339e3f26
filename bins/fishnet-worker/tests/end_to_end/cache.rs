//! A second run costs only the new games.

use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf};

use tempfile::TempDir;
use testkit::{engine::installed, process::Finished};

use crate::{
    assert_has,
    reports::{analyse, folder},
    run_to_end,
};

const GAME: &str = "1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n\n";

fn run(home: &TempDir, flags: &str) -> Finished {
    let mut command = analyse(home, &format!("games.pgn --format html {flags}"));
    let finished = run_to_end(
        command.env_remove("FISHNET_NO_CACHE").env("XDG_CACHE_HOME", home.path().join("cache")),
    );
    assert_eq!(finished.code, 0, "{}", finished.log);
    finished
}

fn entries(home: &TempDir) -> Vec<PathBuf> {
    let files = fs::read_dir(home.path().join("cache/rookery/analyses")).into_iter().flatten();
    files.map(|file| file.unwrap().path()).collect()
}

#[test]
fn a_game_is_searched_again_only_for_another_engine_or_other_limits() {
    let home = folder(GAME);
    assert_has(&run(&home, "--nodes 9000 --no-cache").log, "positions 7,");
    assert_eq!(entries(&home), [] as [PathBuf; 0]);
    let (first, second) = (run(&home, "--nodes 9000"), run(&home, "--nodes 9000 --cores 2"));
    assert_has(&second.log, "games from the cache: 1");
    assert!(second.log.contains("positions 0,") && first.output == second.output, "{}", second.log);
    for other in [
        "--nodes 9000 --no-cache",
        "--nodes 9001",
        "--nodes 9000 --multipv 2",
        "--nodes 9000 --engine fairy-stockfish",
    ] {
        assert_has(&run(&home, other).log, "positions 7,");
    }

    let with_new_tags = format!("1. d4 *\n\n[White \"Renamed\"]\n\n{GAME}");
    fs::write(home.path().join("games.pgn"), with_new_tags).unwrap();
    let Finished { output, log, .. } = run(&home, "--nodes 9000");
    assert_has(&log, "done: games 2, positions 2,");
    assert!(output.find(r#""name":"White""#).unwrap() < output.find("Renamed").unwrap());
}

#[test]
fn a_damaged_entry_is_made_again_and_never_used() {
    let home = folder(GAME);
    let expected = run(&home, "--nodes 500").output;
    let [entry] = &entries(&home)[..] else { panic!("{:?}", entries(&home)) };
    let whole = fs::read_to_string(entry).unwrap();
    let damages = [
        whole.replacen("\n", "\n9", 2),
        whole[..whole.len() / 2].into(),
        "\0".repeat(whole.len()),
        String::new(),
    ];
    for damaged in damages {
        fs::write(entry, damaged).unwrap();
        let Finished { output, log, .. } = run(&home, "--nodes 500");
        assert_has(&log, "an analysis in the cache is damaged");
        assert!(output == expected && fs::read_to_string(entry).unwrap() == whole);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_a_warning() {
    let home = folder(format!("{GAME}1. d4 *"));
    fs::write(home.path().join("cache"), "a file in the folder's place").unwrap();
    assert_eq!(run(&home, "--nodes 500").log.matches("cannot write to the cache").count(), 1);
}

#[test]
fn an_engine_with_the_same_name_and_options_is_told_apart_by_what_really_runs() {
    let home = folder(GAME);
    let write = |name: &str, text: &str| {
        let path = home.path().join(name);
        fs::write(&path, format!("#!/bin/sh\n{text}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    };
    let is_cached = |engine: &str, variable: &str| {
        let mut command = analyse(&home, "games.pgn --nodes 500 --engine");
        command.arg(engine).env("USE_NETWORK", variable).env_remove("FISHNET_NO_CACHE");
        run_to_end(command.env("XDG_CACHE_HOME", home.path())).log.contains("from the cache: 1")
    };
    let stockfish = installed("stockfish").display().to_string();
    let with_network =
        |value: &str| format!("(echo setoption name Use NNUE value {value}; cat) | {stockfish}");

    assert_eq!([is_cached("stockfish", ""), is_cached(&stockfish, "")], [false, true]);
    assert!(!is_cached(&with_network("false"), ""));
    write("outer", "tee -a log | \"$(dirname \"$0\")/inner\"");
    for value in ["false", "true", "$USE_NETWORK"] {
        write("inner", &with_network(value));
        assert_eq!(
            [is_cached("./outer", "true"), is_cached("./outer", "true")],
            [false, true],
            "{value}"
        );
    }
    assert!(!is_cached("./outer", "false"));
}
