//! Games against the computer.

use serde_json::json;
use testkit::{
    gm::move_request,
    process::{Finished, assert_has},
};

use super::Queue;
use crate::installation::{Installation, assert_refused, on_every_database};

on_every_database! {
    the_computers_move_reaches_the_game_also_after_a_restart,
    a_move_for_a_game_that_has_ended_changes_nothing,
}

fn the_computers_move_reaches_the_game_also_after_a_restart(installation: &Installation) {
    // A server without the queue takes such a game too.
    let (server, client) = installation.start(&[]);
    assert_has(&installation.run(client, "new --level 3", b"").output, "level 3");
    client.request_ok(&move_request(0, 0, "e4"));
    assert_refused(&client.try_request(&move_request(0, 1, "e5")).unwrap(), "could not perform");
    drop(server);

    let queue = Queue::start(installation, &[]);
    let job = queue.scripted_worker("").acquire().unwrap();
    assert_eq!((&job["work"]["level"], &job["moves"]), (&json!(3), &json!("e2e4")));
    drop(queue);

    let queue = Queue::start(installation, &[]);
    let worker = queue.scripted_worker("");
    assert_eq!([worker.play(&job, "c7c5").0, worker.play(&job, "e7e5").0], [204, 204]);
    assert_eq!(
        queue.client.request_ok(&move_request(0, 2, "Nf3"))["state"]["pgn"],
        "1.e4 c5 2.Nf3"
    );
    assert_eq!(worker.acquire().unwrap()["moves"], "e2e4 c7c5 g1f3");
    assert_has(&queue.output("export 0"), "[Black \"Computer, level 3\"]");
}

fn a_move_for_a_game_that_has_ended_changes_nothing(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    let (worker, game) = (queue.scripted_worker(""), queue.new_computer_game());
    let job = worker.acquire().unwrap();
    assert_has(&queue.output("resign 0"), "Black has resigned.");
    assert_eq!(worker.play(&job, "e2e4").0, 204);
    assert_eq!(queue.client.state(game)["ply_index"], 0);
    assert_eq!([&queue.state()["moves"]["waiting"], &queue.state()["moves"]["running"]], [0, 0]);
}

#[test]
fn two_computers_get_each_next_move_with_the_reply_and_draw_by_repetition() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.output("new --level-white 2 --level 8");
    let worker = queue.scripted_worker("");
    let mut job = worker.acquire().unwrap();
    for (ply, uci) in ["g1f3", "g8f6", "f3g1", "f6g8"].repeat(2).into_iter().enumerate() {
        assert_eq!(job["work"]["level"], [2, 8][ply % 2]);
        job = worker.play(&job, uci).1;
    }
    assert!(job.is_null(), "{job}");
    assert_eq!(queue.client.state(0)["termination"], "taken_draw_white");
}

#[test]
fn an_illegal_move_is_refused_and_a_player_who_waits_learns_why() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &["--tries", "1"]);
    let (worker, game) = (queue.scripted_worker(""), queue.new_computer_game());
    assert_eq!(worker.play(&worker.acquire().unwrap(), "e2e5").0, 409);
    assert_eq!(queue.client.state(game)["ply_index"], 0);
    let Finished { code, log, .. } = queue.run("show 0 --wait");
    assert_has(&log, "the computer cannot move: could not perform move: e2e5 is not a legal move");
    assert_eq!(code, 1);
}
