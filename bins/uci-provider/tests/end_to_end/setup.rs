//! Flags, the secret file, and the registration link.

use std::{
    env, fs,
    net::TcpListener,
    os::{fd::OwnedFd, unix::fs::PermissionsExt},
    thread,
};

use testkit::{
    process::{Finished, RunningProgram, assert_has, eventually, isolated_command, run_to_end},
    release::RELEASES,
};

use crate::{NO_LICHESS, Provider, binary, send_and_read};

#[test]
fn the_secret_is_strong_private_and_kept() {
    let provider = Provider::start(&[]);
    assert!(provider.secret.len() == 32 && provider.secret != Provider::start(&[]).secret);
    let file = provider.home.path().join(".local/state/uci-provider/secret");
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o600);
    let Finished { output: link, log, .. } = run_to_end(binary(&provider.home).arg("link"));
    assert_has(&link, &format!("&secret={}&", provider.secret));
    assert_has(&log, "for lichess.org, run `uci-provider lichess`");
}

#[test]
fn the_desktop_entry_starts_a_provider_or_opens_the_page_of_a_running_one() {
    let entry = include_str!("../../dist/uci-provider.desktop");
    let flag = entry.lines().find_map(|line| line.strip_prefix("Exec=uci-provider ")).unwrap();
    let tools = tempfile::tempdir().unwrap();
    let (browser, opened) = (tools.path().join("xdg-open"), tools.path().join("opened"));
    fs::write(&browser, format!("#!/bin/sh\necho \"$1\" >>{}\n", opened.display())).unwrap();
    fs::set_permissions(&browser, fs::Permissions::from_mode(0o755)).unwrap();
    let command = |home: &_, address: &str| {
        let mut command = binary(home);
        let path = format!("{}:{}", tools.path().display(), env::var("PATH").unwrap());
        command.env("PATH", path).args([flag, "--bind", address]);
        command
    };
    let pages = || fs::read_to_string(&opened).unwrap_or_default();
    let wait_for = |expected: &str| eventually(|| (pages() == expected).then_some(()), pages);

    let home = tempfile::tempdir().unwrap();
    let process = RunningProgram::start(&mut command(&home, "127.0.0.1:0"));
    let provider = Provider::wait_until_listening(process, home);
    let page = format!("http://{}/\n", provider.address);
    wait_for(&page);

    let second = run_to_end(&mut command(&provider.home, &provider.address));
    assert_eq!(second.code, 0, "{}", second.log);
    wait_for(&page.repeat(2));

    let other_program = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = other_program.local_addr().unwrap().to_string();
    thread::spawn(move || other_program.incoming().for_each(drop));
    let refused = run_to_end(&mut command(&provider.home, &address));
    assert_has(&refused.log, "cannot listen on");
    assert_eq!((refused.code, pages()), (1, page.repeat(2)));
}

#[test]
fn the_secret_of_each_release_still_admits_a_client() {
    for release in RELEASES {
        let home = tempfile::tempdir().unwrap();
        release.copy("secret", &home.path().join(".local/state/uci-provider/secret"));
        let process = RunningProgram::start(binary(&home).args(["--bind", "127.0.0.1:0"]));
        let provider = Provider::wait_until_listening(process, home);
        assert_eq!(provider.secret, release.read("secret"));
        send_and_read(&mut provider.connect("tab"), "isready", "readyok");
    }
}

#[test]
fn the_link_has_all_six_parameters_and_flags_may_come_from_a_file() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("mine"), "\u{feff} s3cret&more\r\n").unwrap();
    let flags = "--secret-file\r\nmine\r\n--name\r\nA & B\r\n\r\n--publish-addr=example.org:8443\r\n--publish-addr-tls \r\n";
    fs::write(home.path().join("flags"), flags).unwrap();
    let limits = ["--max-threads", "1", "--max-hash", "64", "--engine", "fairy-stockfish"];
    let Finished { code, output: link, .. } =
        run_to_end(binary(&home).arg("@flags").args(limits).arg("link"));
    let expected = format!(
        "{NO_LICHESS}/analysis/external?url=wss%3A%2F%2Fexample.org%3A8443%2Fsocket&secret=s3cret%26more\
         &name=A+%26+B&maxThreads=1&maxHash=64&variants=chess%2Cantichess%2C"
    );
    assert!(code == 0 && link.starts_with(&expected) && link.ends_with("%2C3check\n"), "{link}");
    assert_eq!(fs::metadata(home.path().join("mine")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_weak_secret_is_refused_and_left_alone() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("weak"), "hunter2").unwrap();
    let Finished { code, log, .. } =
        run_to_end(binary(&home).args(["--secret-file", "weak", "--bind", "127.0.0.1:0"]));
    assert!(code == 2 && log.contains("too weak") && !log.contains("hunter2"), "{log}");
    assert_eq!(fs::read(home.path().join("weak")).unwrap(), b"hunter2");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_best_build_that_runs_here_is_used() {
    let home = tempfile::tempdir().unwrap();
    let builds =
        ["--engine-x86-64-sse41-popcnt", "fairy-stockfish", "--engine-x86-64-ssse3", "/no/such"];
    assert_has(
        &run_to_end(binary(&home).args(["--engine", "/no/such"]).args(builds).arg("link")).output,
        "name=Fairy",
    );
}

#[test]
fn a_socket_from_systemd_is_used() {
    let (home, listener) =
        (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = listener.local_addr().unwrap().to_string();
    // As systemd passes it: as descriptor 3, for this very process.
    let mut command = isolated_command("sh", home.path());
    command.args(["-c", "LISTEN_FDS=1 LISTEN_PID=$$ exec \"$0\" --lichess \"$1\" 3<&0 </dev/null"]);
    command.args([env!("CARGO_BIN_EXE_uci-provider"), NO_LICHESS]);
    let provider = Provider::wait_until_listening(
        RunningProgram::start_with_input(&mut command, OwnedFd::from(listener).into()),
        home,
    );
    assert_eq!(provider.address, address);
    send_and_read(&mut provider.connect("tab"), "go depth 1", "bestmove");
}

#[test]
fn a_wrong_or_misplaced_flag_is_refused_before_anything_starts() {
    let home = tempfile::tempdir().unwrap();
    for (arguments, words) in [
        ("link --bind 9670", "a host and a port"),
        ("link --bind 127.0.0.1:0", "a fixed port"),
        ("link --publish-addr=", "a host with an optional port"),
        ("link --max-hash 1G", "MiB"),
        ("link --engine-timeout 0", "at least 100ms"),
        ("link --secret-file .", "secret file"),
        ("link --metrics 127.0.0.1:0", "keeps running"),
        ("--secret-file mine lichess --broker http://127.0.0.1:1", "--provider-secret-file"),
    ] {
        let Finished { code, log, .. } = run_to_end(binary(&home).args(arguments.split(' ')));
        assert!(code == 2 && log.contains(words), "{arguments}: {code} {log}");
    }
}

#[test]
fn a_signal_while_the_engine_starts_is_a_clean_stop() {
    let home = tempfile::tempdir().unwrap();
    let mut provider = RunningProgram::start(binary(&home).args([
        "--bind",
        "127.0.0.1:0",
        "-vv",
        "--engine",
        "sleep 600",
    ]));
    provider.wait_for_log("<< uci");
    provider.signal(testkit::process::Signal::TERM);
    assert!(provider.wait().success());
}

#[test]
fn a_downloaded_engine_is_lent_without_a_flag() {
    let archive = testkit::package::release_named("Stockfish 19");
    let (github, hash) =
        (testkit::github::GitHub::start(&archive), testkit::package::sha256(&archive));
    let provider = Provider::start(&[
        "--auto-update",
        "--engine-mirror",
        &github.origin(),
        "--engine-sha256",
        &hash,
    ]);
    assert_has(
        &send_and_read(&mut provider.connect("one"), "uci", "uciok"),
        "id name Stockfish 19",
    );

    let engine = |command| run_to_end(binary(&provider.home).args(["engine", command])).output;
    assert_has(engine("list").split("\n\n").next().unwrap(), "used for  the analysis board");
    assert!(engine("list").starts_with("Stockfish 19\n"));
    assert_has(&engine("remove"), "Removed ");
    assert!(!engine("list").starts_with("Stockfish 19\n"));
}

#[test]
fn the_variable_of_setoption_takes_pairs_and_the_flag_wins() {
    let home = tempfile::tempdir().unwrap();
    let link = |variable: &str, flags: &[&str]| {
        run_to_end(binary(&home).env("UCI_SETOPTION", variable).arg("link").args(flags))
    };
    let log = link("No Such = -1; Other=a=b", &[]).log;
    assert!(
        log.contains("ignoring option No Such,") && log.contains("ignoring option Other,"),
        "{log}"
    );
    assert!(!link("No Such=1", &["--setoption", "Hash", "1"]).log.contains("No Such"));
    let Finished { code, log, .. } = link("Hash 1", &[]);
    assert!(code == 2 && log.contains("UCI_SETOPTION must be NAME=VALUE"), "{log}");
}
