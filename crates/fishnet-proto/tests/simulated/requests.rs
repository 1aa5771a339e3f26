//! How the worker treats the server.

use std::time::Duration;

use fishnet_proto::{Event, Exit, GiveUp, Idle, Notice, wire::Protocol};
use serde_json::{Value, json};

use crate::world::{BULK_NODES, World, analysis, config, play};

fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn gaps(times: &[Duration]) -> Vec<Duration> {
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn status(user_oldest: u64, system_oldest: u64) -> Option<Value> {
    let queue = |oldest| json!({ "acquired": 0, "queued": 1, "oldest": oldest });
    Some(json!({ "analysis": { "user": queue(user_oldest), "system": queue(system_oldest) } }))
}

#[test]
fn waits_grow_with_jitter_up_to_their_cap() {
    for (outage, cap, reason) in [(None, 50, Idle::NoJobs), (Some(503), 30, Idle::ServerTrouble)] {
        let mut config = config(8);
        config.max_backoff = seconds(50);
        let mut world = World::new(config, []);
        world.outage = Box::new(move |_, _| outage);
        world.round_trip = Duration::ZERO;
        world.run_until(|world| world.sent.len() == 200);

        let mut waits = gaps(&world.times_of("/acquire"));
        assert!(waits[0] <= Duration::from_millis(400));
        waits.sort();
        waits.dedup();
        assert!(waits.len() > 190 && waits[0] >= Duration::from_millis(100));
        assert!((seconds(cap - 5)..=seconds(cap)).contains(waits.last().unwrap()));
        let explanations: Vec<_> =
            world.notices.iter().filter(|n| matches!(n, Notice::Idle(_))).collect();
        assert_eq!(explanations, [&Notice::Idle(reason)]);
    }
}

#[test]
fn one_429_pauses_every_request_for_a_minute() {
    let mut world = World::new(config(2), (0..4).map(|id| analysis(id, 20, 500_000)));
    let mut refusals = vec![429];
    world.outage = Box::new(move |_, path| refusals.pop_if(|_| path.starts_with("/analysis")));
    world.run_until_served();
    let refused = world.times_of("/analysis")[0] + world.round_trip;
    assert!(!world.sent.iter().any(|sent| (refused..refused + seconds(60)).contains(&sent.at)));
    assert_eq!(world.results.len(), 4);
}

#[test]
fn a_result_is_sent_again_until_its_lease_ends() {
    // The lease is 143 s.
    for (outage, is_delivered) in [(135, true), (150, false)] {
        let mut world = World::new(config(1), [analysis(0, 2, 1000)]);
        world.outage =
            Box::new(move |now, path| (path != "/acquire" && now < seconds(outage)).then_some(502));
        world.run_until(|world| world.now > seconds(300));
        assert_eq!(world.results.len(), usize::from(is_delivered));
        assert!(world.times_of("/analysis").iter().all(|&at| at < seconds(144)));
        let is_lost = |n: &Notice| matches!(n, Notice::GivenUp { cause: GiveUp::Undelivered, .. });
        assert_eq!(world.notices.iter().any(is_lost), !is_delivered);
    }
}

#[test]
fn progress_goes_out_every_three_seconds_where_it_is_understood() {
    let mut matrix = analysis(0, 20, 450_000);
    matrix["work"]["multipv"] = json!(1);
    let mut old = analysis(0, 20, 0);
    (old["work"], old["nodes"]) = (json!({ "type": "analysis", "id": "0" }), json!(450_000));
    for (job, has_progress) in [(analysis(0, 20, 450_000), true), (matrix, false), (old, false)] {
        let mut world = World::new(config(1), [job]);
        world.run_until(|world| world.searched.len() == 21);
        let reports = world.times_of("/analysis/0?stop=true");
        assert!(if has_progress { reports.len() >= 4 } else { reports.is_empty() });
        assert!(gaps(&reports).iter().all(|&gap| gap >= seconds(3)));
    }
}

#[test]
fn backlog_thresholds_decide_when_and_what_to_ask_for() {
    for (user, system, status, wait, path) in [
        (30, 0, status(10, 0), 0, "/acquire?slow=true"),
        (30, 0, status(40, 0), 0, "/acquire"),
        (30, 3600, status(10, 100), 20, "/status"),
        (600, 60, status(10, 15), 45, "/status"),
        (600, 60, None, 0, "/acquire?slow=true"),
        (60, 60, None, 0, "/acquire"),
    ] {
        let mut config = config(1);
        (config.backlog.user, config.backlog.system) = (seconds(user), seconds(system));
        let mut world = World::new(config, []);
        world.status = status;
        world.run_until(|world| world.sent.len() == 2);
        assert_eq!((world.sent[1].at.as_secs(), world.sent[1].path.as_str()), (wait, path));
        assert_eq!(world.notices.contains(&Notice::Idle(Idle::Backlog)), wait > 0);
    }
}

#[test]
fn young_jobs_are_left_however_long_the_worker_has_slept() {
    let mut config = config(1);
    (config.backlog.user, config.backlog.system) = (seconds(30), seconds(3600));
    let mut world = World::new(config, [analysis(0, 2, 1000)]);
    // Other workers keep the queues young.
    world.status = status(10, 100);
    world.run_until(|world| world.now > seconds(7200));
    assert_eq!(world.times_of("/acquire"), []);

    world.status = status(30, 100);
    world.run_until_served();
    assert!(world.now < seconds(7200 + 45));
}

#[test]
fn progress_is_limited_for_the_whole_worker_and_reaches_every_job() {
    let mut world = World::new(config(8), (0..8).map(|id| analysis(id, 100, BULK_NODES)));
    world.run_until_served();
    let reports: Vec<_> = world.sent.iter().filter(|sent| sent.is_progress).collect();
    assert!(reports.windows(2).all(|pair| pair[1].at - pair[0].at >= seconds(3)));
    for id in 0..8 {
        assert!(reports.iter().any(|sent| sent.path.starts_with(&format!("/analysis/{id}?"))));
    }
}

#[test]
fn a_person_gets_the_progress_reports_before_bulk_work_does() {
    let jobs = [analysis(0, 200, BULK_NODES), analysis(1, 40, 1_000_000)];
    let mut world = World::new(config(2), jobs);
    world.run_until(|world| world.results.contains_key("1"));
    let (bulk, personal) = (world.times_of("/analysis/0"), world.times_of("/analysis/1"));
    assert!(personal.len() >= 10);
    assert!(!bulk.iter().any(|at| (personal[0]..personal[9]).contains(at)));
}

fn given_up(world: &World) -> Vec<GiveUp> {
    let causes = world.notices.iter().filter_map(|notice| match notice {
        Notice::GivenUp { cause, .. } => Some(cause.clone()),
        _ => None,
    });
    causes.collect()
}

fn finished(world: &World) -> usize {
    world.notices.iter().filter(|notice| matches!(notice, Notice::Finished(_))).count()
}

#[test]
fn a_refused_result_is_neither_sent_again_nor_counted() {
    let mut world = World::new(config(1), (0..2).map(|id| analysis(id, 2, 1000)));
    world.refused.push("0".into());
    world.run_until(|world| world.now > seconds(300));
    assert_eq!((world.times_of("/analysis/0").len(), world.times_of("/abort").len()), (1, 0));
    assert_eq!((given_up(&world), finished(&world)), (vec![GiveUp::Released(500)], 1));
}

#[test]
fn a_job_is_dropped_on_404_or_409_without_an_abort() {
    // The first report on the long job is one of progress.
    for (status, plies, searches) in [(404, 2, 3), (409, 2, 3), (404, 200, 9), (409, 200, 9)] {
        let mut world = World::new(config(1), [analysis(0, plies, BULK_NODES)]);
        world.outage = Box::new(move |_, path| path.starts_with("/analysis").then_some(status));
        world.run_until(|world| world.now > seconds(300));
        assert_eq!((world.times_of("/analysis").len(), world.times_of("/abort").len()), (1, 0));
        assert_eq!((given_up(&world), finished(&world)), (vec![GiveUp::Released(status)], 0));
        assert!(world.searched.len() <= searches);
    }
}

#[test]
fn a_job_that_is_in_hand_already_is_neither_searched_twice_nor_aborted() {
    let mut world = World::new(config(2), vec![analysis(0, 20, BULK_NODES); 3]);
    world.run_until_served();
    assert_eq!((world.searched.len(), world.times_of("/abort").len()), (21, 0));
    assert_eq!(world.notices.iter().filter(|n| matches!(n, Notice::AlreadyHeld(_))).count(), 2);
}

#[test]
fn a_job_that_arrives_while_draining_is_finished() {
    let mut world = World::new(config(1), (0..2).map(|id| analysis(id, 4, 1000)));
    world.run_until(|world| world.sent.len() == 1);
    world.tell(Event::Drain);
    world.run_until(|world| world.exit.is_some());
    assert_eq!((world.results.len(), world.aborted.len(), world.queue.len()), (1, 0, 1));
}

#[test]
fn a_machine_too_slow_for_a_users_job_asks_for_none() {
    let mut config = config(1);
    config.backlog.defer_when_slow = true;
    let mut world = World::new(config, [analysis(0, 40, BULK_NODES), analysis(1, 40, 1_000_000)]);
    (world.status, world.nodes_per_second) = (status(900, 900), 90_000.0);
    world.run_until(|world| world.now > seconds(600));
    assert_eq!((world.results.len(), world.aborted.len(), world.queue.len()), (1, 0, 1));
    assert!(world.notices.contains(&Notice::Idle(Idle::TooSlowForUsers)));

    world.nodes_per_second = 450_000.0;
    world.run_until_served();
    assert_eq!(world.results.len(), 2);
}

#[test]
fn no_hour_has_more_jobs_than_the_limit() {
    let mut config = config(4);
    config.max_jobs_per_hour = 5.try_into().ok();
    let mut world = World::new(config, (0..17).map(|id| analysis(id, 0, 100_000)));
    world.run_until_served();
    assert!(world.searched.windows(6).all(|six| six[5].at - six[0].at >= seconds(3599)));
    assert!(world.results.len() == 17 && world.now < seconds(3 * 3600 + 10));
}

#[test]
fn an_impossible_job_is_aborted_once_and_a_run_of_them_slows_the_worker() {
    let mut job = analysis(0, 0, 1000);
    job["moves"] = json!("e2e5");
    let mut world = World::new(config(2), vec![job; 1000]);
    world.run_until(|world| world.now > seconds(300));
    assert_eq!(world.times_of("/abort").len(), 1);
    assert!(world.times_of("/acquire").len() < 100);
    assert!(world.notices.contains(&Notice::Idle(Idle::FailingJobs)));
}

#[test]
fn draining_ends_although_every_move_brings_another() {
    let mut world = World::new(config(1), (0..100).map(play));
    world.run_until(|world| world.searched.len() == 3);
    world.tell(Event::Drain);
    world.run_until(|world| world.exit.is_some());
    assert_eq!((world.results.len(), world.aborted.len()), (3, 1));
}

#[test]
fn an_abort_does_not_wait_long_for_a_silent_server() {
    let mut world = World::new(config(1), [analysis(0, 40, 1_000_000)]);
    world.run_until(|world| world.searched.len() == 1);
    world.round_trip = seconds(30);
    world.tell(Event::Abort);
    world.run_until(|world| world.exit.is_some());
    assert!(world.now < seconds(6) && world.times_of("/abort").len() == 1);
}

#[test]
fn a_result_that_cannot_be_delivered_at_an_abort_is_given_back() {
    let mut world = World::new(config(1), [analysis(0, 2, 1000)]);
    world.outage = Box::new(|_, path| path.starts_with("/analysis").then_some(503));
    world.run_until(|world| world.times_of("/analysis").len() == 2);
    world.tell(Event::Abort);
    world.run_until(|world| world.exit.is_some());
    assert_eq!(world.aborted, ["0"]);
}

#[test]
fn an_unlisted_key_is_final_only_where_the_check_is_trusted() {
    for is_trusted in [true, false] {
        let mut config = config(1);
        (config.client.key, config.trust_key_check) = ("abcd1234".parse().ok(), is_trusted);
        let mut world = World::new(config, [play(0)]);
        world.status = status(0, 0);
        world.run_until(|world| world.exit.is_some() || world.results.len() == 1);
        assert_eq!(matches!(world.exit, Some(Exit::Rejected(_))), is_trusted);
    }
}

#[test]
fn the_protocol_of_2016_uses_only_its_own_routes() {
    let mut config = config(1);
    (config.client.protocol, config.client.key) = (Protocol::Y2016, "abcd1234".parse().ok());
    config.backlog.defer_when_slow = true;
    let mut impossible = play(0);
    impossible["moves"] = json!("e2e5");
    let mut world = World::new(config, [impossible, analysis(1, 20, 450_000)]);
    world.run_until(|world| world.results.len() == 1);
    let others: Vec<_> =
        world.sent.iter().map(|s| s.path.as_str()).filter(|p| *p != "/acquire").collect();
    assert_eq!(others, ["/analysis/1"]);
}
