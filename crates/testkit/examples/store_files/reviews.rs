//! One player's games: the summary, the browser's progress, and runs that have broken off.

use std::io::{self, Write};

use testkit::{
    browser::Browser,
    game_sites::GameSites,
    process::{RunningProgram, eventually, run_to_end},
    release::{REVIEW_FLAGS, site_games},
    stand_in::{ANY_PATH, Fault},
};

use crate::{Run, stop};

/// Réti makes one blunder in each game.
const GAMES: &str = r#"[Date "2026.03.01"]
[White "First"]
[Black "Réti"]
[TimeControl "60+0"]

1. e4 {[%clk 0:01:00]} e5 {[%clk 0:01:00]} 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0

[Date "2026.03.02"]
[White "Réti"]
[Black "Second"]

1. e4 e5 2. Nf3 Nc6 3. Ba6 bxa6 4. O-O Nf6 0-1

[Date "2026.03.03"]
[White "Réti"]
[Black "Third"]

1. e4 d5 2. Qg4 Bxg4 3. f3 Bd7 4. exd5 Nf6 0-1

"#;

pub(crate) fn store(run: &Run) {
    run.write_and_keep("player.pgn", GAMES);
    run.output_of(
        "fishnet-worker",
        &format!("analyse player.pgn {REVIEW_FLAGS} -o player.html --summary summary.json"),
    );
    run.keep("summary.json");
    store_progress(run);
    store_unfinished_page(run);
    store_unfinished_download(run);
}

/// What the browser keeps once the exercise of the first game is solved.
fn store_progress(run: &Run) {
    let mut browser =
        Browser::open(&format!("file://{}#practise/1", run.path("player.html").display()));
    browser.paste("#typed", "g6");
    browser.press("Enter");
    browser.wait_for_text("#solved", "It comes back in");
    let stored = browser.evaluate("({ ...localStorage })");
    run.write_and_keep("progress.json", &format!("{stored}\n"));
}

fn store_unfinished_page(run: &Run) {
    let name = "unfinished-player.html";
    let flags = format!("analyse - {REVIEW_FLAGS} -o {name} --player Réti --exercises study.pgn");
    // The input does not end, so the last game is never analysed.
    let (input, mut feed) = io::pipe().unwrap();
    let program =
        RunningProgram::start_with_input(&mut run.command("fishnet-worker", &flags), input.into());
    feed.write_all(GAMES.as_bytes()).unwrap();
    eventually(|| run.read(name).contains("Second").then_some(()), || program.log());
    stop(program);
    run.keep_unfinished(name);
}

fn store_unfinished_download(run: &Run) {
    let (sites, name) = (GameSites::start(site_games()), "unfinished-download.json");
    sites.inject_once(ANY_PATH, Fault::CutBody);
    let flags = format!(
        "analyse lichess:Club_Player --max 5 {REVIEW_FLAGS} -o {name} --lichess {}",
        sites.origin()
    );
    run_to_end(&mut run.command("fishnet-worker", &flags));
    run.keep_unfinished(name);
}
