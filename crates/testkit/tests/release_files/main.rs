//! The downloads, run as their users get them.
#![cfg(test)]

mod images;
mod linux;
mod windows;
mod wine;

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

use testkit::process::{Finished, run_to_end};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const GAME: &str =
    "[White \"Ann\"]\n[Black \"Ben\"]\n\n1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0\n";
const VERDICT: &str = "3... Nf6??";
/// Nothing listens there.
const NOWHERE: &str = "http://127.0.0.1:1";
/// With these variables, no program reaches a real site.
const SITES: [&str; 8] = [
    "FISHNET_ENDPOINT",
    "FISHNET_ENGINE_MIRROR",
    "GM_CHESS_COM",
    "GM_ENGINE_MIRROR",
    "GM_LICHESS",
    "UCI_ENGINE_MIRROR",
    "UCI_LICHESS",
    "UZENET_LICHESS",
];

fn path_in(variable: &str) -> PathBuf {
    env::var_os(variable)
        .unwrap_or_else(|| panic!("{variable} is not set; run `make test-release`"))
        .into()
}

fn release_file(name: &str) -> PathBuf {
    path_in("ROOKERY_RELEASE_FILES").join(name)
}

/// A command with no variables but these.
fn isolated(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.env_clear().envs(SITES.map(|name| (name, NOWHERE)));
    command
}

#[track_caller]
fn output_of(command: &mut Command) -> String {
    let Finished { code, output, log } = run_to_end(command);
    assert_eq!(code, 0, "{command:?}: {log}");
    output
}
