//! The formats of `analyse`.

use std::{fs, process::Command};

use serde_json::Value;
use tempfile::TempDir;
use testkit::{engine::installed, process::Finished};

use crate::{assert_has, binary, run_to_end};

pub(crate) const OPERA: &str = include_str!("../../samples/opera-game.pgn");

/// A folder with `games.pgn`.
pub(crate) fn folder(pgn: impl AsRef<[u8]>) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("games.pgn"), pgn).unwrap();
    folder
}

pub(crate) fn analyse(folder: &TempDir, args: &str) -> Command {
    let mut command = binary();
    command.args(["analyse", "--cores", "1", "--cpu-priority", "unchanged"]);
    command.args(args.split(' ')).current_dir(folder);
    command
}

#[test]
fn text_is_the_default() {
    let Finished { code, output: text, .. } = run_to_end(&mut analyse(
        &folder("1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7#"),
        "games.pgn --depth 8",
    ));
    assert_eq!(code, 0);
    for words in ["White - Black  1-0", "Accuracy  ACPL", "White ┤", "3... Nf6??", "better: 3... "]
    {
        assert_has(&text, words);
    }
}

#[test]
fn json_has_a_game_a_line_and_the_lines_asked_for() {
    let folder = folder(
        "[FEN \"rnbqkbnr/pppppppp/8/8/6P1/8/PPPPPP1P/RNBQKBNR b KQkq - 0 1\"]\n1... d5 *\n\n[Variant \"Three-check\"]\n1. e4 f6 2. Qh5+ g6 3. Qxg6+ *",
    );
    assert_eq!(
        run_to_end(&mut analyse(&folder, "games.pgn --depth 10 --multipv 3 -o out.JSON")).code,
        0
    );
    let text = fs::read_to_string(folder.path().join("out.JSON")).unwrap();
    let games: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(games[0]["start"]["eval"]["cp"].as_i64().unwrap() < -40, "{text}");
    assert!(games[1]["black"]["acpl"].as_u64().unwrap() > 0, "{text}");
    assert_eq!(games[0]["moves"][0]["lines"].as_array().unwrap().len(), 3);
    assert_eq!(
        (games.len(), &games[1]["variant"], &games[1]["moves"][1]["san"]),
        (2, &"threeCheck".into(), &"f6".into())
    );
}

#[test]
fn pgn_extract_reads_the_pgn_without_complaint() {
    let folder = folder(format!(
        "{OPERA}\n1. f3 e5 2. g4 Qh4#\n\n[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"]\n1. Qb6 1/2-1/2"
    ));
    assert_eq!(
        run_to_end(&mut analyse(&folder, "games.pgn --nodes 5000 --multipv 2 -o out.pgn")).code,
        0
    );
    let Finished { code, output: pgn, log } = run_to_end(
        Command::new(installed("pgn-extract"))
            .args(["-s", "--quiet", "out.pgn"])
            .current_dir(&folder),
    );
    assert_eq!((code, pgn.matches("[Event ").count(), log.as_str()), (0, 3, ""));
    assert_has(&pgn, "$4");
}
