//! The real binary with real engines, against the stand-in servers.
#![cfg(test)]

mod analyse;
mod blocked_output;
mod cache;
mod commands;
mod current_engines;
mod downloads;
mod faults;
mod games;
mod generations;
mod installing;
mod long_runs;
mod other_engines;
mod page;
mod releases;
mod reports;
mod review;
mod selection;
mod server_rules;
mod signals;
mod verdicts;

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use testkit::{
    fishnet::{KEY, Server},
    process::{Finished, RunningProgram, assert_has, isolated_command, run_to_end},
};

/// Enough for a line of several moves, and quick.
const NODES: u64 = 3000;

fn binary() -> Command {
    isolated_command(env!("CARGO_BIN_EXE_fishnet-worker"), env!("CARGO_TARGET_TMPDIR").as_ref())
}

/// A worker for `server` that takes any job at once. A flag given later wins.
fn worker_command(server: &Server) -> Command {
    let mut command = binary();
    command.args(["--endpoint", &server.endpoint(), "--key", KEY, "--no-conf", "--no-stats-file"]);
    command.args(["--cores", "2", "--max-backoff", "200ms", "--user-backlog", "0"]);
    command.args(["--cpu-priority", "unchanged"]);
    command
}

fn worker(server: &Server, flags: &[&str]) -> RunningProgram {
    RunningProgram::start(worker_command(server).args(flags).arg("run"))
}

/// The binary in a folder that is also its home.
fn at_home(home: &TempDir) -> Command {
    let mut command = binary();
    command.current_dir(home.path()).env("HOME", home.path());
    command
}

/// Analyses one game: the exit code, the report and the log.
fn analyse_as_json(home: &TempDir, pgn: &str, flags: &[&str]) -> (i32, Value, String) {
    std::fs::write(home.path().join("game.pgn"), pgn).unwrap();
    let mut command = at_home(home);
    command.args(["analyse", "game.pgn", "--format", "json", "--cpu-priority", "unchanged"]);
    let Finished { code, output: json, log } = run_to_end(command.args(flags));
    (code, serde_json::from_str(&json).unwrap_or_default(), log)
}
