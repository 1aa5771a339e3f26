//! Runs the programs of a release, and keeps a file of each format that they store.
//!
//! `cargo run -p testkit --example store_files -- PROGRAMS_FOLDER crates/testkit/releases/COMMIT`

#![allow(clippy::expect_used, clippy::unwrap_used, reason = "it is a tool for the tests")]

use std::{
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::json;
use tempfile::TempDir;
use testkit::{
    board, external_engine,
    fishnet::{self, Generation, Job},
    gm::{Client, move_request},
    postgres::Postgres,
    process::{RunningProgram, Signal, eventually, isolated_command, run_to_end},
    uzebox::Uzebox,
};

/// The second game has an illegal move.
const GAMES: &str = r#"[Event "First"]
[White "Réti"]
[Result "0-1"]

1. f3 { [%clk 0:01:00] my own comment } (1. e4 e5) 1... e5 $1 2. g4 Qh4# 0-1

[Event "Second"]

1. e4 Ke7 *

[Event "Third"]
[Variant "Three-check"]

1. e4 f6 2. Qh5+ g6 3. Qxg6+ *

[Event "Fourth"]
[SetUp "1"]
[FEN "k7/8/3Q4/8/8/8/8/K7 w - - 0 1"]

1. Qb6 1/2-1/2

"#;

struct Run {
    programs: PathBuf,
    output: PathBuf,
    home: TempDir,
}

impl Run {
    fn command(&self, program: &str, arguments: &str) -> Command {
        let program = self.programs.join(program);
        let mut command = isolated_command(program.to_str().unwrap(), self.home.path());
        command.args(arguments.split(' '));
        command
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn keep(&self, name: &str) {
        let kept = self.output.join(Path::new(name).file_name().unwrap());
        fs::write(kept, fs::read(self.path(name)).unwrap()).unwrap();
    }

    fn write_and_keep(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
        self.keep(name);
    }
}

fn main() {
    let mut folders = env::args_os().skip(1).map(|folder| std::path::absolute(folder).unwrap());
    let run = Run {
        programs: folders.next().expect("name the folder with the programs"),
        output: folders.next().expect("name the folder for the files"),
        home: TempDir::new().unwrap(),
    };
    fs::create_dir(&run.output).expect("the files of a release are written only once");
    store_stats(&run);
    store_reports(&run);
    store_secrets(&run);
    store_seats(&run);
    store_databases(&run);
}

fn stop(mut program: RunningProgram) {
    program.signal(Signal::TERM);
    program.wait();
}

fn store_stats(run: &Run) {
    let jobs = [
        Job::analysis("first", "e4 e5", 1000),
        Job::analysis("second", "d4", 1000).in_variant("kingOfTheHill", None),
    ];
    // This generation accepts a worker of any version.
    let server = fishnet::Server::start(Generation::Document2021, jobs);
    let flags = "run --no-conf --cores 1 --user-backlog 0 --stats-file stats.json";
    let mut command = run.command("fishnet-worker", flags);
    command.args(["--endpoint", &server.endpoint(), "--key", fishnet::KEY]);
    let worker = RunningProgram::start(&mut command);
    let has_both = || run.read("stats.json").contains("kingOfTheHill").then_some(());
    eventually(has_both, || worker.log());
    stop(worker);
    run.keep("stats.json");
}

fn store_reports(run: &Run) {
    let analyse = |input: &str, output: &str| {
        let flags = format!("analyse {input} --cores 1 --nodes 3000 --multipv 2 -o {output}");
        run.command("fishnet-worker", &flags)
    };
    run.write_and_keep("games.pgn", GAMES);
    for name in ["finished.json", "finished.pgn"] {
        run_to_end(&mut analyse("games.pgn", name));
        run.keep(name);
    }
    for name in ["unfinished.html", "unfinished.json", "unfinished.pgn", "unfinished.txt"] {
        // The input does not end, so the last game is never analysed.
        let (input, mut feed) = io::pipe().unwrap();
        let program = RunningProgram::start_with_input(&mut analyse("-", name), input.into());
        feed.write_all(GAMES.as_bytes()).unwrap();
        eventually(|| run.read(name).contains("Third").then_some(()), || program.log());
        stop(program);
        run.keep(name);
        run.keep(&format!("{name}.resume"));
    }
}

fn store_secrets(run: &Run) {
    let lichess = external_engine::Lichess::start();
    let origin = lichess.origin();
    run_to_end(&mut run.command("uci-provider", &format!("--lichess {origin} link")));
    run.keep(".local/state/uci-provider/secret");

    let flags = format!("--lichess {origin} lichess --broker {origin} --name Mine --token");
    let provider =
        RunningProgram::start(run.command("uci-provider", &flags).arg(external_engine::TOKEN));
    let registration = lichess.wait_for("an engine", |state| state.engines.first().cloned());
    stop(provider);
    run.keep(".local/state/uci-provider/provider-secret");
    run.write_and_keep("registration.json", &format!("{registration}\n"));
}

/// Users 7 and 8 share the account Club, and play its first and its second game.
fn store_seats(run: &Run) {
    let lichess = board::Lichess::start(0);
    fs::create_dir(run.path("users")).unwrap();
    let flags = format!("--lichess {} --users-dir users --socket lichess.sock", lichess.origin());
    let mut command = run.command("uzenet-lichess", &flags);
    let gateway = RunningProgram::start(command.env("LICHESS_SHARED_TOKEN", "lip_Club"));
    gateway.wait_for_log("listening on");
    for user in [7, 8] {
        let mut console = Uzebox::login(&run.path("lichess.sock"), user);
        let new_game_as_black = [0x02, 0x04, 10, 0];
        console.send(&new_game_as_black);
        lichess.wait_for("a seek", |state| state.match_seek());
        assert!(console.receive().starts_with("start black"));
    }
    stop(gateway);
    run.keep("lichess.sock.seats");
}

fn store_databases(run: &Run) {
    let new_game = json!({ "kind": "new_game", "player_white": 1, "player_black": 2 });
    run.write_and_keep("gm.aol", &format!("{new_game}\0{}\0", move_request(0, 0, "e4")));
    let postgres = Postgres::start();
    for database in ["gm.sqlite", &postgres.url()] {
        let flags = format!("server gm.aol --listen 127.0.0.1:0 --database {database}");
        let server = RunningProgram::start(&mut run.command("gm-server", &flags));
        let replies = play_games(Client::wait_for_server(&server));
        stop(server);
        run.write_and_keep("gm-games.jsonl", &replies);
    }
    run.keep("gm.sqlite");
    run.write_and_keep("gm-postgres.sql", &postgres.dump());
}

/// Returns the reply to `get_game` for each game.
fn play_games(client: Client) -> String {
    client.request_ok(&move_request(0, 1, "e5"));
    // The next move, Ng8, repeats a position for the third time.
    client.new_game("1. e4 e5 2. Nf3 Nf6 3. Ng1 Ng8 4. Nf3 Nf6 5. Ng1");
    client.new_game("1. f3 e5 2. g4 Qh4#");
    let resigned = client.new_game("[FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 9\"] h4");
    let termination = "resignation_black";
    client.request_ok(
        &json!({ "kind": "end_game", "game_id": resigned, "player": 2, "termination": termination }),
    );
    let fork = json!({ "kind": "fork_game", "game_id": 2, "ply": 2, "player_white": i64::MIN });
    let last = client.request_ok(&fork)["game_id"].as_i64().unwrap();
    let get = |game| client.request_ok(&json!({ "kind": "get_game", "game_id": game }));
    (0..=last).map(|game| format!("{}\n", get(game))).collect()
}
