//! Running `fishnet-worker analyse`, whose path is the benchmark's argument.

use std::{env, fs, path::Path, process::Command};

use testkit::engine::installed;

/// Returns its output. It runs in `folder`, which also gets its cache.
pub fn analyse(folder: &Path, pgn: &str, flags: &[&str]) -> String {
    fs::write(folder.join("games.pgn"), pgn).unwrap();
    let program = fs::canonicalize(env::args().nth(1).expect("the path of fishnet-worker"));
    let mut command = Command::new(program.unwrap());
    command.args(["analyse", "games.pgn", "--no-conf", "--cores", "all"]).args(flags);
    command.arg("--engine").arg(installed("stockfish"));
    let run = command.current_dir(folder).env("XDG_CACHE_HOME", folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}
