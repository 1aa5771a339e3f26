//! PostgreSQL behind PgBouncer. The tests of `store` run there too.

use testkit::{
    gm::move_request,
    postgres::{Pooler, Postgres},
    process::{Finished, assert_has, eventually, run_to_end},
};

use crate::installation::{Installation, KNIGHT_MOVES, PROGRAM};

#[test]
fn every_acknowledged_move_outlasts_a_crash_of_the_database_in_either_mode() {
    for mode in ["session", "transaction"] {
        let mut installation = Installation::pooled(mode);
        let (_server, client) = installation.start(&[]);
        let game = client.new_game("");
        let postgres = installation.postgres.as_mut().unwrap();
        for ply in 0..12 {
            client.request_ok(&move_request(game, ply, KNIGHT_MOVES[ply % 4]));
        }
        postgres.crash();
        postgres.restart();
        assert_eq!(postgres.query("SELECT plies FROM gm_games"), "12", "{mode}");
        let play = || client.try_request(&move_request(game, 12, "e4")).unwrap();
        eventually(|| (play()["state"]["ply_index"] == 13).then_some(()), || play().to_string());
    }
}

/// Whether commits are synced, the lock timeout, and whether there is a prepared statement.
const BACKEND_STATE: &str = "concat_ws(' ', current_setting('synchronous_commit'), \
    current_setting('lock_timeout'), EXISTS (SELECT FROM pg_prepared_statements))";

/// From now on, each new game records the state of the backend that has stored it.
fn record_backend_state(postgres: &Postgres) {
    postgres.query(&format!(
        "CREATE FUNCTION backend_state() RETURNS text AS $$ SELECT {BACKEND_STATE} $$ LANGUAGE sql"
    ));
    postgres.query("ALTER TABLE gm_games ADD backend_state text DEFAULT backend_state()");
}

fn recorded_states(postgres: &Postgres) -> String {
    postgres.query("SELECT DISTINCT backend_state FROM gm_games")
}

#[test]
fn every_transaction_has_our_settings_and_leaves_nothing_to_other_clients() {
    let installation = Installation::pooled("transaction");
    let (postgres, pooler) =
        (installation.postgres.as_ref().unwrap(), installation.pooler.as_ref().unwrap());
    let (_server, client) = installation.start(&[]);
    record_backend_state(postgres);
    for _ in 0..6 {
        client.state(client.new_game("e4"));
        assert_eq!(pooler.query(postgres, &format!("SELECT {BACKEND_STATE}")), "off 0 f");
    }
    assert_eq!(recorded_states(postgres), "on 8s f");
    assert_eq!(postgres.query("SELECT pid FROM pg_locks WHERE locktype = 'advisory'"), "");
}

#[test]
fn a_direct_connection_goes_on_syncing_and_keeps_its_prepared_statements() {
    let installation = Installation::postgres();
    let postgres = installation.postgres.as_ref().unwrap();
    let (_server, client) = installation.start(&[]);
    record_backend_state(postgres);
    postgres.configure("synchronous_commit", "off");
    client.new_game("e4");
    assert_eq!(recorded_states(postgres), "on 8s t");
}

#[test]
fn a_pool_of_one_is_enough_only_in_transaction_mode() {
    let mut installation = Installation::postgres();
    let pool_of_one = |installation: &Installation, mode| {
        let settings = format!("pool_mode = {mode}\ndefault_pool_size = 1");
        Some(Pooler::start(installation.postgres.as_ref().unwrap(), &settings))
    };
    installation.pooler = pool_of_one(&installation, "transaction");
    let (server, client) = installation.start(&[]);
    assert_eq!(client.state(client.new_game("e4"))["pgn"], "1.e4");
    drop(server);

    installation.pooler = pool_of_one(&installation, "session");
    let log = || run_to_end(installation.command(PROGRAM).args(["--database-timeout", "1s"])).log;
    eventually(|| log().contains("raise its pool_size").then_some(()), log);
}

#[test]
fn statement_mode_is_refused_with_the_setting_to_change() {
    let installation = Installation::pooled("statement");
    let Finished { code, log, .. } = run_to_end(&mut installation.command(PROGRAM));
    assert_has(&log, "set its pool_mode to transaction or session");
    assert_eq!(code, 2);
}
