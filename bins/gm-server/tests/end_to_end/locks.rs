//! Locks that another program holds, and a replica that does not answer.

use testkit::{
    gm::{Client, move_request},
    postgres::Postgres,
    process::{Finished, RunningProgram, assert_has, eventually, run_to_end},
};

use crate::installation::{Installation, PROGRAM, assert_refused};

const SHORT_TIMEOUT: [&str; 2] = ["--database-timeout", "500ms"];

fn count_waiting_backends(postgres: &Postgres) -> usize {
    let sql =
        "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' OR wait_event = 'SyncRep'";
    postgres.query(sql).lines().count()
}

fn make_games<const N: usize>(installation: &Installation) -> [i64; N] {
    let (_server, client) = installation.start(&[]);
    [(); N].map(|()| client.new_game(""))
}

/// On a busy machine, even a start can take longer than the short timeout.
fn start_with_short_timeout(installation: &Installation) -> (RunningProgram, Client) {
    let try_start = || {
        let server = RunningProgram::start(installation.command(PROGRAM).args(SHORT_TIMEOUT));
        let has_decided = |log: &String| log.contains("listening on") || log.contains("error: ");
        let log = eventually(|| Some(server.log()).filter(has_decided), || server.log());
        log.contains("listening on").then_some(server)
    };
    let server = eventually(try_start, || "the server to start".into());
    let client = Client::wait_for_server(&server);
    (server, client)
}

fn wait_until_a_move_is_stored(client: Client, game: i64) {
    let play = || client.try_request(&move_request(game, 0, "e4")).unwrap();
    let is_stored = || play()["error"].to_string().contains("it is Black's turn").then_some(());
    eventually(is_stored, || play().to_string());
}

#[test]
fn no_backend_goes_on_waiting_for_a_lock_after_its_request_has_failed() {
    for installation in [Installation::postgres(), Installation::pooled("transaction")] {
        let [game] = make_games(&installation);
        let (_server, client) = start_with_short_timeout(&installation);
        let lock = installation.execute("BEGIN; LOCK TABLE gm_games");
        let get_game = serde_json::json!({ "kind": "get_game", "game_id": game });
        for request in [move_request(game, 0, "e4"), get_game] {
            let error = || client.try_request(&request).unwrap()["error"].to_string();
            eventually(|| error().contains("has held a lock for too long").then_some(()), error);
        }
        let postgres = installation.postgres.as_ref().unwrap();
        eventually(
            || (count_waiting_backends(postgres) == 0).then_some(()),
            || "the backends to stop waiting".into(),
        );
        drop(lock);
        wait_until_a_move_is_stored(client, game);
    }
}

#[test]
fn commits_that_wait_for_a_lost_replica_do_not_use_up_the_connections() {
    let mut installation = Installation::postgres();
    let games: [_; 5] = make_games(&installation);
    let postgres = installation.postgres.as_mut().unwrap();
    postgres.configure("synchronous_standby_names", "lost");
    // After a restart, every process of the database has the setting.
    postgres.crash();
    postgres.restart();
    let (_server, client) = start_with_short_timeout(&installation);
    for game in games {
        assert_refused(
            &client.try_request(&move_request(game, 0, "e4")).unwrap(),
            "storage failure",
        );
    }
    let postgres = installation.postgres.as_ref().unwrap();
    // The first move's commit, one probe's commit, and perhaps a probe that waits for that.
    assert!(count_waiting_backends(postgres) <= 3);
    postgres.configure("synchronous_standby_names", "");
    wait_until_a_move_is_stored(client, games[4]);
}

#[test]
fn a_start_that_waits_for_a_lock_says_who_has_it_and_gives_up() {
    let lock_table = "SET application_name = 'backup'; BEGIN; LOCK TABLE gm_migrations";
    let backend = "(backup, user gm, from 127.0.0.1, idle in transaction)";
    for (installation, sql, holder) in [
        (Installation::postgres(), lock_table, backend),
        (Installation::pooled("transaction"), lock_table, backend),
        (Installation::sqlite(), "BEGIN IMMEDIATE", "another program"),
    ] {
        drop(installation.start(&[]));
        let lock = installation.execute(sql);
        let start = || run_to_end(installation.command(PROGRAM).args(SHORT_TIMEOUT));
        let names_holder = |run: &Finished| run.log.matches(holder).count() == 2;
        let Finished { code, log, .. } =
            eventually(|| Some(start()).filter(names_holder), || start().log);
        assert_eq!(code, 1);
        assert_has(&log, "gave up after 400ms on a lock held by ");

        let server = RunningProgram::start(&mut installation.command(PROGRAM));
        assert_has(&server.wait_for_log("warning: waiting up to 8s to set up "), holder);
        drop(lock);
        assert_eq!(Client::wait_for_server(&server).new_game(""), 0);
    }
}
