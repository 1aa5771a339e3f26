//! Runs the programs of a release, and keeps a file of each format that they store.
//!
//! `cargo run -p testkit --example store_files -- PROGRAMS_FOLDER crates/testkit/releases/COMMIT`

#![allow(clippy::expect_used, clippy::unwrap_used, reason = "it is a tool for the tests")]

mod databases;
mod reports;
mod reviews;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;
use testkit::{
    board, external_engine,
    fishnet::{self, Generation, Job},
    package::{release_named, sha256},
    process::{RunningProgram, Signal, eventually, isolated_command, run_to_end},
    uzebox::Uzebox,
};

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

    /// Runs a command that must succeed.
    fn output_of(&self, program: &str, arguments: &str) -> String {
        let finished = run_to_end(&mut self.command(program, arguments));
        assert_eq!(finished.code, 0, "{arguments}: {}", finished.log);
        finished.output
    }

    /// Keeps an unfinished output, with the files from which it is resumed.
    fn keep_unfinished(&self, name: &str) {
        for ending in ["", ".resume", ".resume-games"] {
            self.keep(&format!("{name}{ending}"));
        }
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
    reports::store(&run);
    reviews::store(&run);
    store_secrets(&run);
    store_seats(&run);
    databases::store(&run);
    // The engine would serve any run after this one.
    store_engines(&run);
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

/// The folder of `engine install`, with a program that stands for the download.
fn store_engines(run: &Run) {
    let archive = release_named("Stockfish 99");
    fs::write(run.path("engine.tgz"), &archive).unwrap();
    run.output_of(
        "fishnet-worker",
        &format!("engine install --from engine.tgz --sha256 {}", sha256(&archive)),
    );
    fs::create_dir(run.output.join("engines")).unwrap();
    for file in fs::read_dir(run.path(".local/share/rookery/engines")).unwrap().flatten() {
        fs::copy(file.path(), run.output.join("engines").join(file.file_name())).unwrap();
    }
}
