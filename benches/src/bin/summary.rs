//! Measures the summary of one player: `summary PATH_TO_FISHNET_WORKER`. Each real game is analysed
//! once, and then comes from the cache.

use std::{fs, path::Path, time::Instant};

use benches::{
    corpus::{Corpus, with_tags},
    median, worker,
};
use chess_core::Color;
use serde_json::Value;
use testkit::browser::Browser;

const NODES: &str = "5000";
const TRIES: usize = 200;
const GAMES: usize = 70;

fn analyse(folder: &Path, pgn: &str, flags: &str) -> String {
    let flags = Vec::from_iter(["--nodes", NODES].into_iter().chain(flags.split(' ')));
    worker::analyse(folder, pgn, &flags)
}

/// Prints how many made-up players get a finding. `choose` gives a player's side in a game.
fn made_up_players(
    folder: &Path,
    corpus: &Corpus,
    label: &str,
    choose: impl Fn(usize, &mut fastrand::Rng) -> Color,
) {
    let (mut random, mut any, mut hanging) = (fastrand::Rng::with_seed(1), 0, 0);
    for _ in 0..TRIES {
        let games = random.choose_multiple(0..corpus.games.len(), GAMES).into_iter();
        let pgn = games.map(|index| {
            let side = choose(index, &mut random).to_string();
            with_tags(&corpus.games[index], &[(&side, "Player")])
        });
        analyse(folder, &String::from_iter(pgn), "--player Player --summary summary.json");
        let summary: Value =
            fs::read_to_string(folder.join("summary.json")).unwrap().parse().unwrap();
        assert_eq!(summary["by_phase"][0]["label"], "Opening");
        any += usize::from(summary["findings"][0].is_object());
        hanging += usize::from(summary["findings"].to_string().contains("left hanging"));
    }
    println!("{label}: {any} of {TRIES} get a finding, {hanging} about hanging pieces");
}

fn findings(folder: &Path, corpus: &Corpus) {
    let pgn = String::from_iter(corpus.games.iter().map(|game| format!("{game}\n")));
    let hanging_lead = |line: &str| {
        let report: Value = line.parse().unwrap();
        let moves = report["moves"].as_array().unwrap().iter();
        let hung = moves.filter(|mv| {
            mv["why"].is_string() && mv["allows"].to_string().contains("hangingPiece")
        });
        hung.map(|mv| if mv["color"] == "white" { 1 } else { -1 }).sum::<i32>()
    };
    let leads = Vec::from_iter(analyse(folder, &pgn, "--format json").lines().map(hanging_lead));
    let either = |random: &mut fastrand::Rng| Color::ALL[random.usize(..2)];
    made_up_players(folder, corpus, "either side", |_, random| either(random));
    made_up_players(folder, corpus, "the side that hangs more pieces", |index, random| match leads
        [index]
    {
        0 => either(random),
        1.. => Color::White,
        _ => Color::Black,
    });
}

fn many_games(folder: &Path, corpus: &Corpus, count: usize) {
    let pgn = corpus.games_of_player(0..count, count);
    let seconds = |pgn: &str, flags: &str| {
        let start = Instant::now();
        analyse(folder, pgn, flags);
        start.elapsed().as_secs_f64()
    };
    let strangers = pgn.replace("\"Player\"", "\"?\"");
    let extra = |_| {
        seconds(&pgn, "--player Player --summary summary.json")
            - seconds(&strangers, "--format text")
    };
    let (extra, writing) =
        (median((0..5).map(extra)), seconds(&pgn, "--player Player -o page.html"));

    let page = folder.join("page.html");
    let load = |_| {
        let mut browser = Browser::open(&format!("file://{}", page.display()));
        browser.wait_for_text("#tiles", "Accuracy");
        browser.evaluate("(document.body.offsetHeight, performance.now())").as_f64().unwrap()
    };
    let (megabytes, opening) =
        (fs::metadata(&page).unwrap().len() as f64 / 1e6, median((0..5).map(load)));
    println!(
        "{count} games: the summary adds {extra:.2} s; the page is written in {writing:.1} s, has {megabytes:.1} MB, and opens in {opening:.0} ms"
    );
}

fn main() {
    let (corpus, folder) = (Corpus::load(), tempfile::tempdir().unwrap());
    findings(folder.path(), &corpus);
    for count in [1000, 5000] {
        many_games(folder.path(), &corpus, count);
    }
}
