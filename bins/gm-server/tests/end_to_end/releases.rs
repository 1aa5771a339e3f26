//! The databases that earlier releases have written.

use serde_json::json;
use testkit::{
    gm::move_request,
    process::assert_has,
    release::{RELEASES, Release, assert_keeps_fields},
};

use crate::{installation::Installation, queue::Queue};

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
