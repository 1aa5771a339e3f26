//! Two servers and two workers on one PostgreSQL, which are killed at random.

use serde_json::json;
use testkit::process::{RunningProgram, eventually};

use super::Queue;
use crate::installation::{Installation, PROGRAM};

const KILLS: usize = 20;
const GAMES_PER_KILL: usize = 2;
const GAME: &str = "1. e4 e5 2. Nf3 Nc6 3. Bb5 a6";
/// The leases of the killed workers end soon, and no job runs out of tries.
const FLAGS: [&str; 4] = ["--position-time", "300ms", "--tries", "255"];

/// A row of `gm_analyses` could be replaced unnoticed, so each write is recorded.
const RECORD_WRITES: &str = "CREATE TABLE writes (game_id BIGINT); \
    CREATE FUNCTION record_write() RETURNS trigger LANGUAGE plpgsql AS \
    $$ BEGIN INSERT INTO writes VALUES (NEW.game_id); RETURN NEW; END $$; \
    CREATE TRIGGER record_writes AFTER INSERT OR UPDATE ON gm_analyses \
    FOR EACH ROW EXECUTE FUNCTION record_write()";

/// Kills the server, and starts another at the same address for workers.
fn restart(queue: Queue<'_>) -> Queue<'_> {
    let Queue { installation, address, server, .. } = queue;
    drop(server);
    // Another connection may use the port for a moment.
    let try_start = || {
        let server = RunningProgram::start(
            installation.command(PROGRAM).args(["--fishnet", &address]).args(FLAGS),
        );
        server.wait_for_log(&address).contains("the endpoint").then_some(server)
    };
    Queue::of(installation, eventually(try_start, || "the port to be free".into()))
}

#[test]
fn after_twenty_kills_every_game_has_exactly_one_analysis() {
    let installation = Installation::postgres();
    let postgres = installation.postgres.as_ref().unwrap();
    let count = |rows: &str| {
        postgres.query(&format!("SELECT count(*) FROM {rows}")).parse::<usize>().unwrap()
    };
    let mut queues = vec![Queue::start(&installation, &FLAGS), Queue::start(&installation, &FLAGS)];
    postgres.query(RECORD_WRITES);
    let mut workers: Vec<_> = queues.iter().map(|queue| queue.start_worker(&[])).collect();

    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..KILLS {
        let (client, analysed) = (queues[rng.usize(..2)].client, count("gm_analyses"));
        for _ in 0..GAMES_PER_KILL {
            client.new_game(GAME);
        }
        client.request_ok(&json!({ "kind": "analyse", "all": true, "nodes": 20_000 }));
        let wanted = analysed + rng.usize(..GAMES_PER_KILL);
        let is_at_work =
            || count("gm_jobs WHERE state = 'waiting'") == 0 && count("gm_analyses") >= wanted;
        eventually(|| is_at_work().then_some(()), || queues[0].state().to_string());

        let victim = rng.usize(..2);
        if rng.bool() {
            let restarted = restart(queues.remove(victim));
            queues.insert(victim, restarted);
        } else {
            workers[victim] = queues[victim].start_worker(&[]);
        }
    }

    queues[0].output("analyse --all --nodes 20000 --wait");
    let games = KILLS * GAMES_PER_KILL;
    assert_eq!([count("gm_analyses"), count("writes"), count("gm_jobs")], [games, games, 0]);
    assert_eq!(queues[1].output("report --all --format json").lines().count(), games);
    assert!(count("gm_workers WHERE failed > 0") > 0, "no kill has interrupted a job");
}
