//! The rules of a server's queue, against the worker.

use std::time::Duration;

use fishnet_proto::{
    Idle,
    server::{Entry, Priority, State},
    wire::Protocol,
};
use serde_json::{Value, json};

use crate::{
    memory_queue::{MemoryQueue, Tamper, timestamp},
    simulation::{Simulation, config, seconds},
};

const NODES: u32 = 1_000_000;

fn simulate(server: MemoryQueue, slots: usize, protocol: Protocol) -> Simulation {
    let mut config = config(slots);
    config.client.protocol = protocol;
    config.client.key = "club1".parse().ok();
    let mut sim = Simulation::new(config, []);
    sim.own_server = Some(server);
    sim
}

fn with_one_game() -> Simulation {
    let mut server = MemoryQueue::default();
    server.add_analysis(4, NODES, 1, Priority::Bulk);
    simulate(server, 1, Protocol::Auto)
}

fn server(sim: &Simulation) -> &MemoryQueue {
    sim.own_server.as_ref().unwrap()
}

fn entry(sim: &Simulation) -> &Entry {
    &server(sim).jobs[&0].entry
}

fn is_empty(sim: &Simulation) -> bool {
    server(sim).jobs.is_empty()
}

fn has_failed(sim: &Simulation) -> bool {
    matches!(entry(sim).state, State::Failed(_))
}

#[test]
fn every_generation_does_moves_first_then_single_games_then_bulk() {
    for protocol in [Protocol::Auto, Protocol::Y2016, Protocol::Y2021, Protocol::Y2026] {
        let mut queue = MemoryQueue::default();
        for lines in [1, 3] {
            queue.add_analysis(10, NODES, lines, Priority::Bulk);
            queue.add_analysis(10, NODES, lines, Priority::Single);
            queue.add_move();
        }
        let mut sim = simulate(queue, 1, protocol);
        sim.run_until(is_empty);
        assert_eq!(server(&sim).done, [2, 5, 1, 4, 0, 3], "{protocol:?}");
        assert_eq!((sim.given_up(), server(&sim).ignored), (vec![], 0), "{protocol:?}");
    }
}

#[test]
fn a_small_worker_gets_every_kind_of_job_and_does_not_say_that_it_leaves_any() {
    for has_status in [true, false] {
        let mut queue = MemoryQueue::default();
        queue.add_move();
        queue.add_analysis(4, NODES, 1, Priority::Single);
        let mut config = config(1);
        config.backlog.user = seconds(3600);
        let mut sim = Simulation::new(config, []);
        sim.own_server = Some(queue);
        sim.outage = Box::new(move |_, path| (!has_status && path == "/status").then_some(404));
        sim.run_until(|sim| is_empty(sim) && sim.worker.idle().is_some());
        assert_eq!(sim.sent.iter().any(|sent| sent.path == "/acquire?slow=true"), !has_status);
        assert_eq!(sim.worker.idle(), Some(Idle::NoJobs));
    }
}

#[test]
fn a_lost_result_ends_its_lease_and_the_only_worker_gets_the_job_again() {
    let mut sim = with_one_game();
    let lease = server(&sim).rules.lease_time(entry(&sim).task);
    assert_eq!(lease, seconds(7 * 20 + 3));
    // The worker takes this answer for the server's, and so does not send the result again.
    sim.outage =
        Box::new(move |now, path| (now < lease && path.starts_with("/analysis")).then_some(204));
    sim.run_until(|sim| entry(sim).tries == 2);
    assert!(sim.now > lease && sim.now < lease + seconds(31), "{:?}", sim.now);
    sim.run_until(is_empty);
    assert_eq!(server(&sim).done, [0]);
}

#[test]
fn a_job_fails_after_its_last_try_and_can_be_queued_again() {
    let mut sim = with_one_game();
    sim.own_server.as_mut().unwrap().tamper = Some(|body| body["analysis"] = json!(7));
    sim.run_until(has_failed);
    assert_eq!(entry(&sim).tries, 3);

    let (searches, failed_at) = (sim.searched.len(), sim.now);
    sim.own_server.as_mut().unwrap().tamper = None;
    sim.run_until(|sim| sim.now > failed_at + seconds(600));
    assert_eq!(sim.searched.len(), searches);

    let job = sim.own_server.as_mut().unwrap().jobs.get_mut(&0).unwrap();
    job.entry.retry(timestamp(sim.now));
    sim.run_until(is_empty);
}

#[test]
fn a_wrong_report_is_never_stored_and_its_fault_is_the_cause() {
    fn change(body: &mut Value, pointer: &str, value: Value) {
        if !body["analysis"][0].is_null() {
            *body.pointer_mut(pointer).unwrap() = value;
        }
    }
    let cases: [(Tamper, &str); 3] = [
        (
            |body| change(body, "/analysis/1/pv", json!("e7e4")),
            "a line of position 1 has the illegal move \"e7e4\"",
        ),
        (
            |body| change(body, "/analysis/2/score", json!({ "mate": 0 })),
            "position 2 has an impossible score",
        ),
        (
            |body| change(body, "/analysis", json!([{ "score": { "cp": 1 } }])),
            "the report has 1 positions, and the game has 5",
        ),
    ];
    for (tamper, cause) in cases {
        let mut sim = with_one_game();
        sim.own_server.as_mut().unwrap().tamper = Some(tamper);
        sim.run_until(has_failed);
        assert_eq!(entry(&sim).state, State::Failed(cause.into()));
    }
}

#[test]
fn the_worker_keeps_within_its_lease_however_slow_it_is() {
    for speed in [2_000_000.0, 450_000.0, 160_000.0, 140_000.0, 120_000.0, 60_000.0] {
        for (plies, nodes) in [(4, NODES), (60, NODES), (30, 10 * NODES)] {
            let mut queue = MemoryQueue::default();
            queue.add_analysis(plies, nodes, 1, Priority::Bulk);
            let mut sim = simulate(queue, 1, Protocol::Auto);
            sim.nodes_per_second = speed;
            sim.run_until(|sim| is_empty(sim) || has_failed(sim));
            assert_eq!(server(&sim).ignored, 0, "{speed} nodes a second, {plies} plies");
            assert!(is_empty(&sim) || speed < 160_000.0, "{speed} nodes a second, {plies} plies");
        }
    }
}

#[test]
fn with_a_bad_network_and_bad_engines_each_job_is_done_exactly_once() {
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut queue = MemoryQueue::default();
        queue.rules.tries = 100.try_into().unwrap();
        for _ in 0..10 {
            queue.add_move();
            queue.add_analysis(rng.u32(0..30), 200_000, rng.u8(1..3), Priority::Bulk);
        }
        let mut sim = simulate(queue, rng.usize(1..5), Protocol::Auto);
        sim.engine_failures = 0.02;
        sim.round_trip = Duration::from_millis(rng.u64(1..2000));
        sim.outage = Box::new(move |_, _| rng.choice([204, 502, 503]).filter(|_| rng.f64() < 0.2));
        sim.run_until(is_empty);
        let mut done = server(&sim).done.clone();
        done.sort_unstable();
        assert_eq!(done, Vec::from_iter(0..20), "seed {seed}");
    }
}
