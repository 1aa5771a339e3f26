//! The `analyse` command.

use std::fs;

use serde_json::Value;
use testkit::process::Finished;

use crate::{assert_has, binary, run_to_end};

/// One core, so that the same input gives the same evaluations.
fn analyse(pgn: &[u8], flags: &[&str]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("games.pgn"), pgn).unwrap();
    let mut command = binary();
    command.args([
        "analyse",
        "games.pgn",
        "--format",
        "pgn",
        "--nodes",
        "3000",
        "--cores",
        "1",
        "--cpu-priority",
        "unchanged",
    ]);
    run_to_end(command.args(flags).current_dir(folder.path()))
}

#[test]
fn the_bundled_game_gets_an_evaluation_after_every_move_but_the_mate() {
    let Finished { code, output: pgn, .. } =
        analyse(include_bytes!("../../samples/opera-game.pgn"), &["--format", "pgn"]);
    assert_eq!(
        (code, pgn.matches("[%eval ").count() - pgn.matches("] [%rookery]").count()),
        (0, 32)
    );
    assert_has(
        &pgn.replace('\n', " "),
        "16. Qb8+ $3 { [%eval #1] } { A sound sacrifice. [%rookery 3] } 16... Nxb8 { [%eval #1] } 17. Rd8# 1-0",
    );
}

#[test]
fn the_users_annotations_stay_and_a_second_run_adds_nothing() {
    let game =
        "[White \"Réti\"]\n\n1. f3 { [%clk 0:01:00] hmm } (1. e4) 1... e5 2. g4?? Qh4# 0-1\n";
    let Finished { code, output: once, .. } = analyse(game.as_bytes(), &[]);
    assert_eq!(code, 0);
    for kept in
        ["[White \"Réti\"]", "] [%clk 0:01:00] hmm }", "(1. e4)", "2. g4 $4 { [%eval #-1] }"]
    {
        assert_has(&once.replace('\n', " "), kept);
    }
    assert_eq!(analyse(once.as_bytes(), &[]).output, once);

    let windows_1252: Vec<u8> = game.replace('\n', "\r\n").chars().map(|c| c as u8).collect();
    assert_eq!(analyse(&windows_1252, &[]).output, once);
}

#[test]
fn games_leave_in_order_and_bad_ones_stop_nothing() {
    let long = "Nf3 Nf6 Ng1 Ng8 ".repeat(10);
    let games = format!(
        "[Round \"1\"]\n{long}*\n[Round \"2\"]\n1. e4 Ke7 *\n[Round \"3\"]\n1. e4 -- 2. d4 e6 *\n\
         [Round \"4\"]\n[Variant \"Horde\"]\n1. a5 *\n[Round \"5\"]\n*\n"
    );
    let Finished { code, output: pgn, log } =
        analyse(games.as_bytes(), &["--cores", "2", "--variant-engine", "none", "missing.pgn"]);
    assert_eq!(code, 1);
    let summary: Vec<_> = (pgn.split("[Round \"").skip(1))
        .map(|game| {
            (&game[..1], game.matches("[%eval").count() - game.matches("] [%rookery]").count())
        })
        .collect();
    assert_eq!(summary, [("1", 40), ("2", 1), ("3", 4), ("4", 0), ("5", 0)]);
    assert_has(&log, "games.pgn:4: move 1... Ke7 is not a legal move; the game is cut there");
    assert_has(&log, "games.pgn:7: not analysed: no installed engine plays Horde");
    assert_has(&log, "missing.pgn: No such file");
}

#[test]
fn a_file_without_games_is_an_error() {
    for (contents, words) in [(&b"Dear diary"[..], "no game found"), (b"PK\x03\x04", "compressed")]
    {
        let Finished { code, output: pgn, log } = analyse(contents, &[]);
        assert_eq!((code, pgn.as_str()), (1, ""));
        assert_has(&log, words);
    }
}

#[test]
fn a_cut_game_keeps_its_unread_text_through_a_second_analysis() {
    let Finished { code, output: once, .. } =
        analyse(b"[White \"A\"]\n1. f3 e5 2. Ke4 {oops} d5 1-0", &[]);
    assert_eq!(code, 1);
    assert_has(&once.replace('\n', " "), "Not read: 2. Ke4 (oops) d5 } 1-0");
    let Finished { code, output: twice, .. } = analyse(once.as_bytes(), &[]);
    assert_eq!((code, twice), (0, once));
}

#[test]
fn a_contradiction_is_a_warning_with_file_and_line() {
    let Finished { code, log, .. } = analyse(b"[Result \"1-0\"]\n\n1. f3 e5 2. g4 Qh4# 1-0\n", &[]);
    assert_eq!(code, 0);
    assert_has(&log, "warning: games.pgn:3: the result is given as 1-0, but the game ends");
}

#[test]
fn the_encoding_and_the_piece_letters_are_guessed_unless_a_flag_names_them() {
    let file = b"[White \"\xc8\xe2\xe0\xed\xee\xe2\"]\n1. e4 e5 2. Se2 *";
    let Finished { code, output: pgn, log } = analyse(file, &[]);
    assert!(code == 1 && pgn.contains("Иванов"), "{pgn}");
    assert_has(&log, "games.pgn is not UTF-8, and is read as windows-1251");
    assert_has(&log, "--piece-letters");

    let Finished { code, output: pgn, .. } =
        analyse(file, &["--encoding", "latin1", "--piece-letters", "czech"]);
    assert!(code == 0 && pgn.contains("Èâàíîâ") && pgn.contains("2. Be2"), "{pgn}");
    assert_eq!(analyse(file, &["--encoding", "klingon"]).code, 2);
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn untidy_files_give_their_moves_and_tell_of_their_faults() {
    let data = std::env::var_os("ROOKERY_CONFORMANCE_DATA").expect("set ROOKERY_CONFORMANCE_DATA");
    let folder = std::path::Path::new(&data).join("untidy");
    let expectations: Value =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    for (name, expected) in expectations.as_object().unwrap() {
        let flags = ["--format", "json", "--nodes", "1", "--variant-engine", "none"];
        let Finished { output: reports, log, .. } =
            analyse(&fs::read(folder.join(name)).unwrap(), &flags);
        let moves = |report: &str| {
            let report: Value = serde_json::from_str(report).unwrap();
            let moves = report["moves"].as_array().unwrap().iter();
            moves.map(|mv| mv["uci"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(reports.lines().map(moves).collect::<Value>(), expected["moves"], "{name}");
        assert_eq!(
            log.contains(": games.pgn:"),
            expected["reports_a_fault"] == true,
            "{name}: {log}"
        );
    }
}
