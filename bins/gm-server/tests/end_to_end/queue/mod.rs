//! The fishnet queue.

mod bad_clients;
mod bad_workers;
mod computer;
mod engines;
mod keys;
mod kills;
mod leases;
mod orders;
mod routes;
mod scripted_worker;
mod stages;

use std::{path::Path, process::Command};

pub(crate) use scripted_worker::ScriptedWorker;
use serde_json::{Value, json};
use testkit::{
    gm::Client,
    process::{Finished, RunningProgram, isolated_command},
};

use crate::installation::{Installation, PROGRAM};

const ENDPOINT_LINE: &str = "the endpoint for workers is http://";

/// A running server with `--fishnet`.
pub(crate) struct Queue<'a> {
    installation: &'a Installation,
    pub(crate) server: RunningProgram,
    pub(crate) client: Client,
    /// The host and port for workers.
    address: String,
}

impl<'a> Queue<'a> {
    pub(crate) fn start(installation: &'a Installation, args: &[&str]) -> Queue<'a> {
        let (server, _) = installation.start(&[&["--fishnet", "127.0.0.1:0"], args].concat());
        Queue::of(installation, server)
    }

    pub(crate) fn of(installation: &'a Installation, server: RunningProgram) -> Queue<'a> {
        let line = server.wait_for_log(ENDPOINT_LINE);
        let address = line.split_once(ENDPOINT_LINE).unwrap().1.trim_end_matches("/fishnet").into();
        Queue { installation, client: Client::wait_for_server(&server), server, address }
    }

    pub(crate) fn run(&self, args: &str) -> Finished {
        self.installation.run(self.client, args, b"")
    }

    /// Runs a client command that must succeed, and returns its output.
    #[track_caller]
    pub(crate) fn output(&self, args: &str) -> String {
        let Finished { code, output, log } = self.run(args);
        assert_eq!(code, 0, "{args}: {log}");
        output
    }

    /// Writes a file, and imports it with these flags.
    pub(crate) fn import(&self, flags: &str, pgn: &str) -> Finished {
        self.installation.run(self.client, format!("import input {flags}").trim(), pgn.as_bytes())
    }

    /// Has a scripted worker do every job, and returns their games' ids.
    pub(crate) fn do_all_jobs(&self) -> Vec<i64> {
        let (worker, mut games) = (self.scripted_worker(""), Vec::new());
        while let Some(job) = worker.acquire() {
            assert_eq!(worker.report(&job, 1), 204);
            games.push(job["game_id"].as_str().unwrap().parse().unwrap());
        }
        games
    }

    /// The answer to the request `queue`.
    pub(crate) fn state(&self) -> Value {
        self.client.request_ok(&json!({ "kind": "queue" }))
    }

    /// Makes a game in which the computer has White.
    fn new_computer_game(&self) -> i64 {
        let request =
            json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "level_white": 1 });
        self.client.request_ok(&request)["game_id"].as_i64().unwrap()
    }

    pub(crate) fn scripted_worker(&self, key: &str) -> ScriptedWorker {
        ScriptedWorker::new(&self.address, key)
    }

    fn endpoint(&self) -> String {
        format!("http://{}/fishnet", self.address)
    }

    /// Starts `fishnet-worker` with the real Stockfish.
    pub(crate) fn start_worker(&self, args: &[&str]) -> RunningProgram {
        let mut command = worker_command(self.installation);
        command.args(["run", "--endpoint", &self.endpoint(), "--max-backoff", "100ms"]);
        RunningProgram::start(
            command.args(["--no-stats-file", "--cpu-priority", "unchanged"]).args(args),
        )
    }
}

fn worker_command(installation: &Installation) -> Command {
    let program = Path::new(PROGRAM).with_file_name("fishnet-worker");
    assert!(
        program.exists(),
        "this test needs fishnet-worker; `cargo build -p fishnet-worker` makes it"
    );
    let mut command = isolated_command(program.to_str().unwrap(), installation.home.path());
    command.args(["--no-conf", "--cores", "1", "--variant-engine", "none"]);
    command
}
