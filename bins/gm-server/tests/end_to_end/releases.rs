//! The databases that earlier releases have written.

use serde_json::{Value, json};
use testkit::{
    gm::move_request,
    process::{assert_has, run_to_end},
    release::{RELEASES, Release, SINCE_0_2, assert_keeps_fields},
};

use crate::{
    installation::{Installation, PROGRAM},
    queue::Queue,
};

#[test]
fn a_sqlite_file_of_each_release_opens_whole() {
    for release in RELEASES {
        let installation = Installation::sqlite();
        release.copy("gm.sqlite", &installation.home.path().join("gm.sqlite"));
        check_games(&installation, release);
    }
}

#[test]
fn a_postgres_database_of_each_release_opens_whole() {
    for release in RELEASES {
        let installation = Installation::postgres();
        installation.postgres.as_ref().unwrap().restore(&release.path("gm-postgres.sql"));
        check_games(&installation, release);
    }
}

fn check_games(installation: &Installation, release: Release) {
    // The release has imported this log, so it must be neither refused nor imported again.
    release.copy("gm.aol", &installation.home.path().join("gm.aol"));
    let queue = Queue::start(installation, &["server", "gm.aol"]);
    let client = queue.client;

    let games = release.read_json_lines("gm-games.jsonl");
    for (id, stored) in games.iter().enumerate() {
        let reply = client.request_ok(&json!({ "kind": "get_game", "game_id": id }));
        assert_keeps_fields(&reply, stored);
    }
    assert_has(&queue.output("export 2"), "[Result \"0-1\"]\n\n1. f3 e5 2. g4 Qh4# 0-1\n");
    queue.output("analyse --all");
    let worker = queue.scripted_worker("");
    while let Some(job) = worker.acquire() {
        assert_eq!(worker.report(&job, 1), 204);
    }
    assert_eq!(queue.output("report --all --format json").lines().count(), games.len());

    assert_eq!(client.new_game(""), games.len() as i64);
    let threefold_repetition = 2;
    let reply = client.request_ok(&move_request(1, 9, "Ng8"));
    assert_eq!(reply["state"]["draws"], threefold_repetition);
}

#[test]
fn a_queue_in_sqlite_of_each_release_goes_on() {
    for release in SINCE_0_2 {
        let installation = Installation::sqlite();
        release.copy("queue.sqlite", &installation.home.path().join("gm.sqlite"));
        check_queue(&installation, &release.read("queue-sqlite.json").parse().unwrap());
    }
}

#[test]
fn a_queue_in_postgres_of_each_release_goes_on() {
    for release in SINCE_0_2 {
        let installation = Installation::postgres();
        installation.postgres.as_ref().unwrap().restore(&release.path("queue-postgres.sql"));
        check_queue(&installation, &release.read("queue-postgres.json").parse().unwrap());
    }
}

/// `stored` has the keys, and what the release has said of the database.
fn check_queue(installation: &Installation, stored: &Value) {
    let text = |name: &str| stored[name].as_str().unwrap();
    let keys = run_to_end(installation.command(PROGRAM).args(["key", "list"])).output;
    assert_eq!(keys, text("key_list"));

    let queue = Queue::start(installation, &[]);
    assert_eq!(queue.output("export --all"), text("export"));
    let merged = queue.import("--merge", &queue.output("export 0 1")).output;
    assert!(merged.ends_with("input: 0 added, 0 replaced, 2 unchanged\n"), "{merged}");
    assert!(queue.output("people").lines().count() > 1);
    let reports = queue.output("report 0 1 --format json");
    assert_eq!(reports.lines().count(), 2);
    for (new, old) in reports.lines().zip(text("reports").lines()) {
        assert_keeps_fields(&new.parse().unwrap(), &old.parse().unwrap());
    }
    assert_keeps_fields(&queue.state()["failures"], &stored["queue"]["failures"]);

    let refused = queue.scripted_worker(text("revoked_key")).post("acquire", &json!({}));
    assert_eq!(refused.0, 401);
    let worker = queue.scripted_worker(text("key"));
    worker.play(&worker.acquire().unwrap(), "e2e4");
    assert_has(&queue.output("export 5"), "1. e4");
    queue.output("queue --retry");
    let mut analysed = Vec::new();
    while let Some(job) = worker.acquire() {
        assert_eq!(worker.report(&job, 1), 204);
        analysed.push(job["moves"].as_str().unwrap().to_owned());
    }
    // The job that a worker had comes back only when its time has run out.
    let still_running = queue.state()["single"]["running"].as_u64().unwrap() as usize;
    assert_eq!(analysed.len() + still_running, 3, "{analysed:?}");
}
