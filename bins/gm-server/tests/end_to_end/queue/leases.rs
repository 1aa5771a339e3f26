//! What becomes of a job that a worker has.

use std::{collections::BTreeSet, iter, thread};

use serde_json::{Value, json};
use testkit::{
    conventions::wait_for_page,
    process::{Finished, assert_has, run_to_end},
};

use super::{
    Queue,
    scripted_worker::{report_for, route},
};
use crate::installation::{Installation, PROGRAM, on_every_database};

on_every_database! {
    a_repeated_or_foreign_report_changes_nothing,
    an_ended_lease_puts_the_job_back_and_its_late_report_changes_nothing,
    a_job_fails_with_its_cause_after_its_tries_and_can_be_queued_again,
    two_servers_hand_out_each_job_once,
}

fn with_one_job<'a>(installation: &'a Installation, args: &[&str]) -> Queue<'a> {
    let queue = Queue::start(installation, args);
    queue.client.new_game("e4");
    queue.output("analyse 0");
    queue
}

/// The stored value of the position after 1. e4, for White.
fn stored_eval(queue: &Queue<'_>) -> Option<String> {
    let pgn = queue.run("report 0 --format pgn").output;
    Some(pgn.split_once("[%eval ")?.1.split_once(']')?.0.into())
}

fn a_repeated_or_foreign_report_changes_nothing(installation: &Installation) {
    let queue = with_one_job(installation, &[]);
    let [holder, stranger] = ["holder", "stranger"].map(|name| {
        let key = run_to_end(installation.command(PROGRAM).args(["key", "add", name])).output;
        queue.scripted_worker(key.trim())
    });
    let job = holder.acquire().unwrap();
    assert_eq!(stranger.report(&job, -11), 204);
    assert_eq!(stranger.post(&route("abort", &job), &json!({})).0, 204);
    assert_eq!(holder.play(&job, "e7e5").0, 204);
    assert_eq!(holder.post(&route("analysis", &job), &json!({ "analysis": [null, null] })).0, 204);
    assert_eq!((stored_eval(&queue), stranger.acquire()), (None, None));

    assert_eq!([holder.report(&job, -22), holder.report(&job, -33)], [204, 204]);
    assert_eq!(stored_eval(&queue).as_deref(), Some("0.22"));
    let table = queue.output("queue");
    let row = table.lines().last().unwrap().split_whitespace().take(6).collect::<Vec<_>>();
    assert_eq!(row, ["holder", "127.0.0.1", "0", "1", "0", "700000"], "{table}");
}

fn an_ended_lease_puts_the_job_back_and_its_late_report_changes_nothing(
    installation: &Installation,
) {
    let queue = with_one_job(installation, &["--position-time", "100ms"]);
    let first = queue.scripted_worker("").acquire().unwrap();
    // The lease is in the database, so the next server ends it.
    drop(queue);
    let queue = Queue::start(installation, &[]);
    queue
        .server
        .wait_for_log("game 0 waits again, after a try by 127.0.0.1: no result came before");
    let worker = queue.scripted_worker("");
    let second = worker.acquire().unwrap();
    assert_eq!((worker.report(&first, -11), stored_eval(&queue)), (204, None));
    assert_eq!(worker.report(&second, -22), 204);
    assert_eq!(stored_eval(&queue).as_deref(), Some("0.22"));
}

fn a_job_fails_with_its_cause_after_its_tries_and_can_be_queued_again(installation: &Installation) {
    let queue = with_one_job(installation, &["--tries", "2", "--metrics", "127.0.0.1:0"]);
    let (other, worker) = (queue.scripted_worker("").called("other"), queue.scripted_worker(""));
    let job = other.acquire().unwrap();
    assert_eq!(other.post(&route("abort", &job), &json!({ "error": "crashed" })).0, 204);

    let job = worker.acquire().unwrap();
    let mut report = report_for(&job, 1);
    report["analysis"][1]["pv"] = "e7e5 \u{1b}[2J\u{0}".into();
    let (status, reply) = worker.post(&route("analysis", &job), &report);
    let cause = reply["error"].as_str().unwrap();
    assert!(status == 409 && cause.starts_with("a line of position 1 has the illegal"), "{reply}");
    assert!(!cause.contains(char::is_control), "{reply}");
    assert_eq!((worker.acquire(), stored_eval(&queue)), (None, None));
    assert_has(&queue.output("queue"), &format!("  game 0, analysis: {cause}\n"));
    wait_for_page(&queue.server, "/metrics", "gm_tries_total{outcome=\"failed\"} 1\n");

    let Finished { output, log, .. } = queue.run("queue --retry");
    assert!(log.contains("wait again: 1") && !output.contains("Failed"), "{log}{output}");
    assert_eq!(worker.report(&worker.acquire().unwrap(), -22), 204);
    assert_eq!(stored_eval(&queue).as_deref(), Some("0.22"));
}

fn two_servers_hand_out_each_job_once(installation: &Installation) {
    const GAMES: usize = 200;
    let queues = [(); 2].map(|()| Queue::start(installation, &[]));
    installation.run(queues[0].client, "import -", "1. e4 *\n\n".repeat(GAMES).as_bytes());
    let workers: Vec<_> = (0..8).map(|index| queues[index % 2].scripted_worker("")).collect();
    let clients = queues.each_ref().map(|queue| queue.client);
    let order = &json!({ "kind": "analyse", "all": true });
    let games: Vec<Value> = thread::scope(|scope| {
        let orders = clients.map(|client| scope.spawn(move || client.request_ok(order)));
        let queued = orders.map(|order| order.join().unwrap()["queued"].as_u64().unwrap());
        assert_eq!(queued.iter().sum::<u64>(), GAMES as u64);
        let threads = Vec::from_iter(workers.iter().map(|worker| {
            scope.spawn(|| {
                // As with the Python client, each report brings the next job.
                let next = |job: &Value| {
                    let (status, next) = worker.post(&route("analysis", job), &report_for(job, 1));
                    (status == 202).then_some(next)
                };
                iter::successors(worker.acquire(), next).collect::<Vec<_>>()
            })
        }));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    let distinct: BTreeSet<_> = games.iter().map(|job| job["game_id"].as_str()).collect();
    assert_eq!((games.len(), distinct.len()), (GAMES, GAMES));
    assert_eq!(queues[1].client.request_ok(order)["already_analysed"], GAMES);
}

#[test]
fn an_answered_report_outlasts_a_crash_of_the_database() {
    let mut installation = Installation::pooled("transaction");
    let queue = with_one_job(&installation, &[]);
    let worker = queue.scripted_worker("");
    assert_eq!(worker.report(&worker.acquire().unwrap(), 1), 204);
    let _server = queue.server;
    let postgres = installation.postgres.as_mut().unwrap();
    postgres.crash();
    let (status, reply) = worker.post("acquire", &json!({}));
    assert_eq!((status, reply), (503, json!({ "error": "the database is not available" })));
    postgres.restart();
    assert_eq!(postgres.query("SELECT evaluations FROM gm_analyses"), "cp 1\ncp 1");
    assert_eq!(postgres.query("SELECT count(*) FROM gm_jobs"), "0");
}
