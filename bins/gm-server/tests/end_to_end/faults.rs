//! Databases and disks that fail.

use std::fs;

use serde_json::json;
use testkit::{
    conventions::wait_for_page,
    gm::move_request,
    process::{Finished, assert_has, run_to_end},
};

use crate::installation::{Installation, PROGRAM, assert_refused};

const METRICS: [&str; 2] = ["--metrics", "127.0.0.1:0"];

/// A limit on the size of files stands in for a full disk, because it needs no root rights.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_errors_until_there_is_room_again() {
    use testkit::{gm::Client, process::RunningProgram};

    use crate::installation::KNIGHT_MOVES;

    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

    let installation = Installation::sqlite();
    let server = RunningProgram::start(
        installation
            .command("/bin/sh")
            .args(["-c", "trap '' XFSZ; exec \"$@\"", "sh", PROGRAM])
            .args(METRICS),
    );
    let (client, usual) = (Client::wait_for_server(&server), getrlimit(Resource::Fsize));
    let limit = |current| {
        prlimit(Pid::from_raw(server.pid()), Resource::Fsize, Rlimit { current, ..usual }).unwrap()
    };
    let game = client.new_game("");
    let acknowledged = 5;
    for ply in 0..acknowledged {
        client.request_ok(&move_request(game, ply, KNIGHT_MOVES[ply % 4]));
    }
    limit(Some(1000));
    let play =
        |ply: usize| client.try_request(&move_request(game, ply, KNIGHT_MOVES[ply % 4])).unwrap();
    for _ in 0..3 {
        assert_refused(&play(acknowledged), "storage failure: ");
    }
    wait_for_page(&server, "/health", " 503 ");
    assert_eq!(client.state(game)["ply_index"], acknowledged);

    limit(usual.current);
    wait_for_page(&server, "/health", " 200 ");
    assert_eq!(play(acknowledged)["state"]["ply_index"], acknowledged + 1);
}

#[test]
fn a_lost_database_gives_errors_until_it_is_back_and_its_password_is_never_shown() {
    let mut installation = Installation::postgres();
    let (server, client) = installation.start(&["-vv", METRICS[0], METRICS[1]]);
    let game = client.new_game("e4");
    installation.postgres.as_mut().unwrap().crash();
    wait_for_page(&server, "/health", " 503 ");
    assert_refused(
        &client.try_request(&move_request(game, 1, "e5")).unwrap(),
        "storage failure: nothing was changed",
    );
    assert_refused(
        &client.try_request(&json!({ "kind": "list_games" })).unwrap(),
        "storage failure: ",
    );
    let Finished { code, log: failed_start, .. } = run_to_end(&mut installation.command(PROGRAM));
    assert_eq!(code, 1);
    assert_has(&failed_start, "cannot open PostgreSQL");

    installation.postgres.as_mut().unwrap().restart();
    wait_for_page(&server, "/health", " 200 ");
    assert_eq!(client.request_ok(&move_request(game, 1, "e5"))["state"]["pgn"], "1.e4 e5");
    wait_for_page(&server, "/metrics", "gm_requests_total{outcome=\"failed\"} 2\n");
    let help = run_to_end(installation.command(PROGRAM).arg("--help")).output;
    assert!(![server.log(), failed_start, help].concat().contains("hunter2"));
}

#[test]
fn a_database_that_restarted_unnoticed_costs_no_request() {
    let mut installation = Installation::postgres();
    let (_server, client) = installation.start(&[]);
    let game = client.new_game("e4");
    client.state(game);
    installation.postgres.as_mut().unwrap().crash();
    installation.postgres.as_mut().unwrap().restart();
    client.request_ok(&move_request(game, 1, "e5"));
    assert_eq!(client.state(game)["pgn"], "1.e4 e5");
}

#[test]
fn a_wrong_database_is_named_and_left_alone() {
    let (installation, text) =
        (Installation::sqlite(), "Not a database, but somebody's notes.\n".repeat(9));
    fs::write(installation.home.path().join("notes"), &text).unwrap();
    for (database, expected_code, words) in [
        ("notes", 2, "not a SQLite database"),
        ("no/such/folder/gm.sqlite", 1, "no/such/folder/gm.sqlite"),
        ("mysql://gm:hunter2@localhost/gm", 2, "must start with postgres://"),
        ("postgres:/gm:hunter2@localhost/gm", 2, "starts with postgres://"),
        ("postgres://gm:hunter2/x@localhost/gm", 2, "malformed"),
    ] {
        let Finished { code, log, .. } =
            run_to_end(installation.command(PROGRAM).args(["--database", database]));
        assert_has(&log, words);
        assert!(code == expected_code && !log.contains("hunter2"), "{code}: {log}");
    }
    assert_eq!(fs::read_to_string(installation.home.path().join("notes")).unwrap(), text);
}

#[test]
fn a_databases_path_may_look_like_a_url() {
    let (installation, name) = (Installation::sqlite(), "my 100%25 gämes?mode=ro#1");
    let (_server, client) = installation.start(&["--database", name]);
    client.new_game("");
    assert!(installation.home.path().join(name).exists());
}
