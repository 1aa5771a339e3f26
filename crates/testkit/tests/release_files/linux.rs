//! The archives for Linux, in a chroot that has nothing but an engine, and under qemu.

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;
use testkit::{
    engine::installed,
    process::{RunningProgram, Signal, assert_has, find_program},
};

use crate::{GAME, VERDICT, VERSION, isolated, output_of, release_file};

fn unpack(processor: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let archive = release_file(&format!("rookery-{VERSION}-{processor}-linux.tar.gz"));
    output_of(
        Command::new("tar")
            .arg("-xzf")
            .arg(archive)
            .arg("--strip-components=1")
            .current_dir(&folder),
    );
    fs::write(folder.path().join("game.pgn"), GAME).unwrap();
    folder
}

pub(crate) fn chroot(root: &Path) -> Command {
    assert!(rustix::process::geteuid().is_root(), "a chroot needs root");
    let mut command = isolated(find_program("chroot").unwrap());
    command.current_dir(root);
    command
}

/// The text after `words` in the log, up to the end of the port.
fn address_after(server: &RunningProgram, words: &str) -> String {
    let line = server.wait_for_log(words);
    let start = line.find("127.0.0.1:").unwrap();
    line[start..].chars().take_while(|c| c.is_ascii_digit() || ".:".contains(*c)).collect()
}

/// Each of the two starts its program with the words that it is given.
pub(crate) fn analyse_and_queue(
    worker: impl Fn(&str) -> Command,
    server: impl Fn(&str) -> Command,
) {
    assert_has(&output_of(&mut worker("analyse game.pgn --nodes 5000")), VERDICT);

    output_of(&mut server("key add test --key-file key"));
    let mut queue =
        RunningProgram::start(&mut server("--listen 127.0.0.1:0 --fishnet 127.0.0.1:0"));
    let (gm, fishnet) = (address_after(&queue, "listening on"), address_after(&queue, "/fishnet"));
    let mut working = RunningProgram::start(&mut worker(&format!(
        "--endpoint http://{fishnet}/fishnet --key-file key --max-backoff 200ms --no-stats-file run"
    )));
    output_of(&mut server(&format!("--connect {gm} import game.pgn")));
    output_of(&mut server(&format!("--connect {gm} analyse --all --nodes 5000 --wait")));
    assert_has(&output_of(&mut server(&format!("--connect {gm} report --all"))), VERDICT);
    // It stops in good order although there may be no `/proc`.
    for program in [&mut working, &mut queue] {
        program.signal(Signal::HUP);
        assert!(program.wait().success());
    }
}

fn check(start: impl Fn(&str) -> Command) {
    let with = |name: &str, words: &str| {
        let mut command = start(name);
        command.args(words.split(' '));
        command
    };
    for name in ["fishnet-worker", "gm-server", "uci-provider", "uzenet-lichess"] {
        assert_eq!(output_of(&mut with(name, "--version")), format!("{name} {VERSION}\n"));
    }
    analyse_and_queue(|words| with("fishnet-worker", words), |words| with("gm-server", words));
}

#[test]
fn x86_64_needs_no_shell_and_no_system_files() {
    let (root, engine) = (unpack("x86_64"), installed("stockfish"));
    let start = |name: &str| {
        let mut command = chroot(root.path());
        command.arg(root.path()).arg(format!("/{name}"));
        command
    };
    // The programs are static, so they run before the engine's libraries are there.
    output_of(start("gm-server").arg("--version"));
    let libraries = output_of(Command::new("ldd").arg(&engine));
    let files = libraries.split_whitespace().filter(|word| word.starts_with('/'));
    output_of(
        Command::new("cp").args(["-L", "--parents"]).args(files).arg(&engine).arg(root.path()),
    );
    check(start);
}

#[test]
fn aarch64_runs_under_qemu() {
    let (folder, qemu) =
        (unpack("aarch64"), find_program("qemu-aarch64").expect("this test needs qemu-user"));
    check(|name| {
        let mut command = isolated(&qemu);
        command.arg(name).env("HOME", folder.path()).current_dir(&folder);
        command
    });
}
