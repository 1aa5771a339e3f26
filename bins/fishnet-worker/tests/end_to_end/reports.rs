//! The formats of `analyse`.

use std::{fs, path::Path, process::Command};

use serde_json::Value;
use tempfile::TempDir;
use testkit::{browser::Browser, engine::installed, process::Finished};

use crate::{assert_has, binary, run_to_end};

const OPERA: &str = include_str!("../../samples/opera-game.pgn");
const ATTACK: &str = "</script><script>document.title='x'</script><!--<img src=x onerror=y()>";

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

#[test]
fn the_page_steps_through_games_and_keeps_text_as_text() {
    let folder = folder(format!("{OPERA}\n[White \"{ATTACK}\"]\n1. f3 {{{ATTACK}}} e5 2. g4 Qh4#"));
    assert_eq!(run_to_end(&mut analyse(&folder, "games.pgn --nodes 30000 -o report.html")).code, 0);
    let mut browser = Browser::open(&format!("file://{}/report.html", folder.path().display()));
    let picture = |browser: &mut Browser, name: &str| {
        browser
            .screenshot(&Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("report-{name}.png")))
    };
    let piece_on = |square: &str| {
        format!("document.querySelector('[data-square={square}]')?.getAttribute('href')")
    };
    browser.wait_for_text("#games", ATTACK);
    picture(&mut browser, "index");

    browser.click("#games tr:nth-child(2) td:nth-child(3)");
    browser.wait_for_text("#players", ATTACK);
    browser.click("#board");
    browser.wait_for_text("#verdict", ATTACK);
    browser.press("End");
    browser.wait_for(&format!("{} == '#q'", piece_on("h4")));
    browser.press("ArrowLeft");
    browser.wait_for_text("#verdict", "g4?? is a blunder");
    browser.wait_for(&format!("!{} && document.querySelector('#better')", piece_on("h4")));
    assert_eq!(
        browser.evaluate("[document.scripts.length, document.images.length]"),
        serde_json::json!([3, 0])
    );

    browser.click("#all");
    browser.click("#games a");
    browser.wait_for_text("#players", "Morphy");
    browser.click("#graph");
    browser.wait_for_text("#verdict", "9");
    browser.click("#moves .inaccuracy, #moves .mistake, #moves .blunder");
    browser.wait_for_text("#verdict", "Best was");
    for (width, scheme, name) in
        [(1100, "light", "light"), (1100, "dark", "dark"), (360, "dark", "phone")]
    {
        browser.set_window(width, scheme);
        browser.wait_for(&format!(
            "innerWidth == {width} && document.documentElement.scrollWidth <= {width}"
        ));
        picture(&mut browser, name);
    }
}
