//! Getting an engine: the `engine` command, the offer on a terminal, and `--auto-update`.

use std::{fs, os::unix::fs::symlink, path::PathBuf, process::Command};

use tempfile::TempDir;
use testkit::{
    fishnet::{Generation, Job, KEY, Server},
    github::{GitHub, stockfish_path},
    package::{release_named, sha256},
    process::{Finished, RunningProgram, Signal, eventually, isolated_command},
    stand_in::{ANY_PATH, Fault},
    terminal::start_on_terminal,
};

use crate::{NODES, assert_has, at_home, run_to_end};

const ANALYSE: [&str; 6] = ["analyse", "game.pgn", "--nodes", "1000", "--cores", "1"];
const QUESTION: &str = "Download it now? [Y/n]";

/// A user whose system has an old Stockfish, and a GitHub that has Stockfish 19.
struct Setup {
    home: TempDir,
    github: GitHub,
    hash: String,
}

impl Setup {
    fn new() -> Setup {
        let archive = release_named("Stockfish 19");
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join("game.pgn"), "1. e4 *").unwrap();
        Setup { home, github: GitHub::start(&archive), hash: sha256(&archive) }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = at_home(&self.home);
        command.env("FISHNET_ENGINE_MIRROR", self.github.origin());
        command.env("FISHNET_ENGINE_SHA256", &self.hash).args(arguments);
        command.env("FISHNET_CPU_PRIORITY", "unchanged");
        command
    }

    /// The output and the log of a command that must succeed.
    fn succeed(&self, arguments: &[&str]) -> String {
        let Finished { code, output, log } = run_to_end(&mut self.command(arguments));
        assert_eq!(code, 0, "{log}");
        output + &log
    }

    fn on_terminal(&self, arguments: &[&str], typed: &str) -> String {
        let mut program = start_on_terminal(&mut self.command(arguments), typed);
        assert!(program.wait().success());
        program.log()
    }

    fn install_named(&self, name: &str) -> String {
        let archive = release_named(name);
        fs::write(self.home.path().join("engine.tgz"), &archive).unwrap();
        self.succeed(&["engine", "install", "--from", "engine.tgz", "--sha256", &sha256(&archive)])
    }

    fn folder(&self) -> PathBuf {
        self.home.path().join(".local/share/rookery/engines")
    }

    fn downloads(&self) -> usize {
        self.github.with(|state| state.requests.len())
    }
}

#[test]
fn an_installed_engine_is_used_without_a_flag_until_it_is_removed() {
    let setup = Setup::new();
    assert_has(
        &setup.succeed(&["engine", "list"]),
        "`engine install stockfish` downloads Stockfish 19",
    );
    assert_has(&setup.succeed(&["engine", "install"]), "Installed Stockfish 19 (");
    assert_eq!(setup.github.with(|state| state.requests.clone()), [stockfish_path()]);

    let list = setup.succeed(&["engine", "list"]);
    let entries: Vec<_> = list.split("\n\n").collect();
    let path = setup.folder().join("stockfish");
    assert_has(entries[0], &format!("Stockfish 19\n  path      {}\n  speed ", path.display()));
    assert_has(entries[0], "nps on one core\n  used for  chess and Chess960, also for lichess.org");
    assert_has(entries[1], "used for  nothing");
    assert_has(&list, "used for  move jobs, and all variants");

    assert_has(&setup.succeed(&ANALYSE), "1 x Stockfish 19");
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    let flags = ["run", "--endpoint", &server.endpoint(), "--key", KEY, "--user-backlog", "0"];
    let worker = RunningProgram::start(&mut setup.command(&flags));
    server.wait_for_result("job00000");
    worker.wait_for_log(" x Stockfish 19");
    assert!(
        !setup
            .succeed(&[&ANALYSE[..], &["--engine", "stockfish"]].concat())
            .contains("Stockfish 19")
    );

    assert_has(&setup.succeed(&["engine", "remove"]), "Removed ");
    assert!(!path.exists() && !setup.succeed(&ANALYSE).contains("x Stockfish 19"));
    assert_eq!(setup.downloads(), 1);
}

#[test]
fn a_newer_engine_on_the_path_wins_and_so_does_one_that_starts() {
    let setup = Setup::new();
    assert_has(&setup.install_named("Stockfish 10"), "It is not used, because ");
    assert!(!setup.succeed(&ANALYSE).contains("x Stockfish 10"));

    setup.install_named("Stockfish 99");
    fs::remove_file(setup.folder().join("stockfish")).unwrap();
    symlink("/bin/false", setup.folder().join("stockfish")).unwrap();
    assert_has(&setup.succeed(&ANALYSE), "; using another copy");
    assert_has(&setup.succeed(&["engine", "list"]), "(does not run)");
}

#[test]
fn xdg_data_home_holds_the_engine() {
    let (setup, data) = (Setup::new(), tempfile::tempdir().unwrap());
    let run =
        |arguments: &[&str]| run_to_end(setup.command(arguments).env("XDG_DATA_HOME", data.path()));
    assert_eq!(run(&["engine", "install"]).code, 0);
    assert!(data.path().join("rookery/engines/stockfish").is_file() && !setup.folder().exists());
    assert_has(&run(&ANALYSE).log, "x Stockfish 19");
}

#[test]
fn the_pinned_hash_is_checked_unless_another_is_given() {
    let setup = Setup::new();
    let from = format!("{}{}", setup.github.origin(), stockfish_path());
    for arguments in [&["engine", "install"][..], &["engine", "install", "--from", &from]] {
        let Finished { code, log, .. } =
            run_to_end(setup.command(arguments).env_remove("FISHNET_ENGINE_SHA256"));
        assert_eq!(code, 1);
        assert_has(&log, &format!("the file has the SHA-256 {}, but ", setup.hash));
    }
    assert!(!setup.folder().join("stockfish").exists());
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn fairy_stockfish_is_a_bare_program_at_its_pinned_path() {
    let setup = Setup::new();
    let real = testkit::engine::installed("fairy-stockfish").display().to_string();
    let program = format!("#!/bin/sh\n{real} | sed -u 's/^id name .*/id name Fairy-Stockfish 99/'");
    let path = "/fairy-stockfish/Fairy-Stockfish/releases/download/fairy_sf_14_0_1_xq/\
                fairy-stockfish-largeboard_x86-64";
    setup.github.with(|state| state.files.insert(path.into(), program.clone().into()));
    let Finished { log, .. } =
        run_to_end(&mut setup.command(&["engine", "install", "fairy-stockfish"]));
    assert_has(
        &log,
        "7584bbf366f4be1c88ed37ded80c496dd561ddf0c5b4f5a710702500aa49dc56 was expected",
    );
    setup.succeed(&[
        "engine",
        "install",
        "Fairy-Stockfish",
        "--sha256",
        &sha256(program.as_bytes()),
    ]);
    assert_has(&setup.succeed(&ANALYSE), "with Fairy-Stockfish 99 for variants");
}

#[test]
fn a_download_goes_through_the_proxy_and_logs_no_secret() {
    let setup = Setup::new();
    let from = format!("http://me:s3cret@mirror.invalid{}?token=s3cret", stockfish_path());
    let mut command = setup.command(&["engine", "install", "-vv", "--from", &from]);
    let Finished { code, log, .. } = run_to_end(command.env("http_proxy", setup.github.origin()));
    assert!(code == 0 && !log.contains("s3cret"), "{log}");
    assert!(setup.github.with(|state| state.requests[0].starts_with("http://mirror.invalid/")));
}

#[test]
fn a_full_disk_or_a_ctrl_c_leaves_the_earlier_engine() {
    let setup = Setup::new();
    setup.install_named("Stockfish 98");
    let inner = setup.command(&["engine", "install", "--engine-mirror", &setup.github.origin()]);
    // A limit on the size of files fails a write as a full disk does, and needs no root.
    let mut limited = isolated_command("/bin/sh", setup.home.path());
    limited.args(["-c", "trap '' XFSZ; ulimit -f 0; exec \"$@\"", "sh"]);
    let Finished { code, log, .. } =
        run_to_end(limited.arg(inner.get_program()).args(inner.get_args()));
    assert_eq!(code, 1);
    assert_has(&log, &format!("cannot write {}", setup.folder().display()));

    setup.github.inject_always(ANY_PATH, Fault::StallBody);
    let mut install = RunningProgram::start(&mut setup.command(&["engine", "install"]));
    eventually(|| (setup.downloads() == 2).then_some(()), || "the download".into());
    install.signal(Signal::INT);
    assert_eq!(install.wait().code(), Some(130));
    assert!(!setup.folder().join(".partial").exists());
    assert_has(&setup.succeed(&ANALYSE), "x Stockfish 98");
}

#[test]
fn off_a_terminal_nothing_is_downloaded_but_for_auto_update() {
    let setup = Setup::new();
    assert_has(&setup.succeed(&ANALYSE), "`fishnet-worker engine install` downloads Stockfish 19");
    setup.succeed(&[&ANALYSE[..], &["--auto-update", "--engine", "stockfish"]].concat());
    assert_eq!(setup.downloads(), 0);
    for _ in 0..2 {
        assert_has(&setup.succeed(&[&ANALYSE[..], &["--auto-update"]].concat()), "x Stockfish 19");
        assert_eq!(setup.downloads(), 1);
    }
}

#[test]
fn on_a_terminal_a_yes_downloads_with_a_progress_bar() {
    let setup = Setup::new();
    let screen = setup.on_terminal(&ANALYSE, "what?\nY\n");
    for words in [" is old. Stockfish 19 has", QUESTION, "Please answer", " left", "x Stockfish 19"]
    {
        assert_has(&screen, words);
    }
    assert!(!setup.on_terminal(&ANALYSE, "").contains(QUESTION));
}

#[test]
fn nothing_is_offered_for_a_file_that_is_missing() {
    let setup = Setup::new();
    let mut program = start_on_terminal(&mut setup.command(&["analyse", "typo.pgn"]), "y\n");
    assert_eq!((program.wait().code(), setup.downloads()), (Some(1), 0));
    assert!(!program.log().contains(QUESTION));
}

#[test]
fn a_no_is_remembered() {
    let setup = Setup::new();
    assert_has(&setup.on_terminal(&ANALYSE, "n\n"), QUESTION);
    let again = setup.on_terminal(&ANALYSE, "");
    assert!(!again.contains(QUESTION) && again.contains("engine install"), "{again}");
    assert_eq!(setup.downloads(), 0);
}

#[test]
fn configure_and_run_make_the_offer_too() {
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    let (endpoint, setup) = (server.endpoint(), Setup::new());
    let screen = setup.on_terminal(&["configure", "--endpoint", &endpoint], "\n\n\n\n");
    assert_has(&screen, "installed Stockfish 19");

    let setup = Setup::new();
    let flags = ["run", "--endpoint", &endpoint, "--key", KEY, "--user-backlog", "0"];
    let worker = start_on_terminal(&mut setup.command(&flags), "yes\n");
    server.wait_for_result("job00000");
    worker.wait_for_log(" x Stockfish 19");
}
