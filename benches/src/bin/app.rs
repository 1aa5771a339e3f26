//! Measures the app for one person: `app PATH_TO_GM_SERVER [new|stored]`.

use std::{
    env, fs,
    path::Path,
    process::Command,
    thread::sleep,
    time::{Duration, Instant},
};

use benches::{corpus::Corpus, median, process::peak_megabytes};
use serde_json::Value;
use testkit::{
    browser::Browser,
    engine::installed,
    http,
    process::{RunningProgram, Signal, isolated_command},
};

/// A page may not lead to a file, but the browser shows its own for an address where nothing listens.
const EMPTY_PAGE: &str = "http://127.0.0.1:2/";
const NEW_GAMES: usize = 100;
const STORED_GAMES: usize = 10_000;
/// The quick look has the same nodes at every depth from here on, so this is its largest share.
const DEEP_NODES: u64 = 30_000;
const QUICK_NODES: u64 = 3000;

struct App {
    program: RunningProgram,
    address: String,
    started: Instant,
}

impl App {
    fn start(home: &Path, args: &str) -> App {
        let program = fs::canonicalize(env::args().nth(1).expect("the path of gm-server")).unwrap();
        let mut command = isolated_command(program.to_str().unwrap(), home);
        command.envs(["GM_LICHESS", "GM_CHESS_COM"].map(|name| (name, "http://127.0.0.1:1")));
        command
            .args(["app", "--no-open", "--database", "app.sqlite"])
            .args(args.split_whitespace());
        let (started, program) = (Instant::now(), RunningProgram::start(&mut command));
        App { address: program.wait_for_log("http://"), program, started }
    }

    fn get(&self, route: &str) -> String {
        let (host, path) = self.address["http://".len()..].split_once('/').unwrap();
        http::status_and_body(&http::get(host, &format!("/{path}{route}"))).1
    }

    /// The seconds from the start until so many games have reached the stage.
    fn wait_for(&self, stage: &str, games: usize) -> f64 {
        while self.get("state").parse::<Value>().unwrap()["progress"][stage] != games {
            sleep(Duration::from_millis(250));
        }
        self.started.elapsed().as_secs_f64()
    }

    fn stop(mut self) {
        self.program.signal(Signal::TERM);
        self.program.wait();
    }
}

fn go_to(browser: &mut Browser, address: &str, selector: &str) {
    browser
        .evaluate(&format!("window.isOld = true, setTimeout(() => location.replace({address:?}))"));
    browser.wait_for(&format!(
        "!window.isOld && document.querySelector({selector:?})?.getBoundingClientRect().height"
    ));
}

fn new_games(corpus: &Corpus) {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    fs::write(home.join("me.pgn"), corpus.games_of_player(0..NEW_GAMES, NEW_GAMES)).unwrap();
    let mut browser = Browser::open(EMPTY_PAGE);
    let app = App::start(home, "me.pgn");
    go_to(&mut browser, &app.address, "#tiles");
    println!("the first screen: {:.2} s", app.started.elapsed().as_secs_f64());
    println!(
        "every game judged, with the default cores and the page open: {:.1} s",
        app.wait_for("first_look", NEW_GAMES)
    );
    drop((browser, app));

    let folder = tempfile::tempdir().unwrap();
    fs::copy(home.join("me.pgn"), folder.path().join("me.pgn")).unwrap();
    let engine = format!("tee -a commands | {}", installed("stockfish").display());
    fs::write(folder.path().join("engine"), format!("#!/bin/sh\n{engine}\n")).unwrap();
    assert!(
        Command::new("chmod")
            .arg("+x")
            .arg(folder.path().join("engine"))
            .status()
            .unwrap()
            .success()
    );
    let app = App::start(
        folder.path(),
        &format!("me.pgn --engine ./engine --cores all --nodes {DEEP_NODES}"),
    );
    println!("every game judged, on all cores: {:.1} s", app.wait_for("first_look", NEW_GAMES));
    println!("every game deep, at {DEEP_NODES} nodes: {:.0} s", app.wait_for("deep", NEW_GAMES));
    let commands = fs::read_to_string(folder.path().join("commands")).unwrap();
    let limits = commands
        .lines()
        .filter_map(|line| line.strip_prefix("go nodes ")?.split(' ').next()?.parse::<u64>().ok());
    let sum = |wanted: Option<u64>| {
        limits.clone().filter(|&nodes| wanted.is_none_or(|wanted| nodes == wanted)).sum::<u64>()
            as f64
    };
    let (all, quick, main) = (sum(None), sum(Some(QUICK_NODES)), sum(Some(DEEP_NODES)));
    println!(
        "all nodes: {:.3} times those of the deep analysis, and {:.3} times those of its one search for each position",
        all / (all - quick),
        all / main
    );
}

/// Each real game is analysed once, and its copies get that analysis.
fn stored_games(corpus: &Corpus) {
    let (folder, real) = (tempfile::tempdir().unwrap(), corpus.games.len());
    let home = folder.path();
    fs::write(home.join("real.pgn"), corpus.games_of_player(0..real, STORED_GAMES)).unwrap();
    fs::write(home.join("copies.pgn"), corpus.games_of_player(real..STORED_GAMES, STORED_GAMES))
        .unwrap();
    let app = App::start(home, "real.pgn --cores all --nodes 4000");
    app.wait_for("deep", real);
    app.stop();
    let app = App::start(home, "copies.pgn --engine false");
    println!("{STORED_GAMES} games are stored after {:.1} s", app.started.elapsed().as_secs_f64());
    app.get("review");
    println!(
        "their first review is ready after {:.1} s, at {:.0} MB",
        app.started.elapsed().as_secs_f64(),
        peak_megabytes(app.program.pid())
    );
    app.stop();
    let copy = format!(
        "DELETE FROM gm_jobs; INSERT INTO gm_analyses (game_id, plies, nodes, lines, evaluations, stage, further) \
         SELECT id, a.plies, nodes, lines, evaluations, stage, further FROM gm_games JOIN gm_analyses a ON game_id = id % {real} WHERE id >= {real}"
    );
    assert!(
        Command::new("sqlite3")
            .arg(home.join("app.sqlite"))
            .arg(copy)
            .status()
            .expect("sqlite3")
            .success()
    );
    let app = App::start(home, "");
    let megabytes = app.get("review").len() as f64 / 1e6;
    println!(
        "with all analyses new at once, the review of {megabytes:.1} MB is ready after {:.1} s",
        app.started.elapsed().as_secs_f64()
    );
    app.stop();

    let mut browser = Browser::open(EMPTY_PAGE);
    let app = App::start(home, "");
    go_to(&mut browser, &app.address, "#tiles");
    println!("from a start to the summary: {:.2} s", app.started.elapsed().as_secs_f64());
    let screens = [
        ("summary", "#tiles"),
        ("table", "#games"),
        ("5000", "#board"),
        ("openings", "#repeated"),
        ("practise", "#task"),
        ("summary?color=white", "#tiles"),
        ("people", ".person"),
    ];
    for (place, selector) in screens {
        let mut load = |_| {
            go_to(&mut browser, EMPTY_PAGE, "html");
            go_to(&mut browser, &format!("{}#{place}", app.address), selector);
            browser.evaluate("performance.now()").as_f64().unwrap()
        };
        let loading = median((0..5).map(&mut load));
        let mut step = |_| {
            browser.evaluate("location.hash = 'settings'");
            browser.wait_for_element("#quit");
            browser
                .evaluate(&format!("window.begun = performance.now(), location.hash = {place:?}"));
            browser.wait_for(&format!(
                "document.querySelector({selector:?})?.getBoundingClientRect().height"
            ));
            browser.evaluate("performance.now() - begun").as_f64().unwrap()
        };
        println!(
            "#{place}: {loading:.0} ms in a new page, {:.0} ms from another screen",
            median((0..5).map(&mut step))
        );
    }
    let (host, path) = app.address["http://".len()..].split_once('/').unwrap();
    let after_change = |id| {
        http::post(
            host,
            &format!("/{path}command"),
            "",
            &format!(r#"{{"kind": "deleteGame", "id": {id}}}"#),
        );
        go_to(&mut browser, EMPTY_PAGE, "html");
        go_to(&mut browser, &app.address, "#tiles");
        browser.evaluate("performance.now()").as_f64().unwrap()
    };
    println!(
        "the summary in a new page, just after a change: {:.0} ms",
        median((0..5).map(after_change))
    );
    app.get("summary.json");
    println!("the server's peak memory: {:.0} MB", peak_megabytes(app.program.pid()));
}

fn main() {
    let (corpus, part) = (Corpus::load(), env::args().nth(2));
    if part.as_deref() != Some("stored") {
        new_games(&corpus);
    }
    if part.as_deref() != Some("new") {
        stored_games(&corpus);
    }
}
