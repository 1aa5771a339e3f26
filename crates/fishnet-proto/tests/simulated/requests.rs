//! Which requests the worker sends, and when.

use std::time::Duration;

use fishnet_proto::{Event, Exit, GiveUp, Idle, Notice, wire::Protocol};
use serde_json::json;

use crate::simulation::{
    BULK_NODES, Simulation, analysis, analysis_of_2016, config, move_job, seconds, status,
};

fn gaps(times: &[Duration]) -> Vec<Duration> {
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn waits_are_random_and_grow_up_to_their_limit() {
    for (outage, cap, reason) in [(None, 50, Idle::NoJobs), (Some(503), 30, Idle::ServerTrouble)] {
        let mut config = config(8);
        config.max_backoff = seconds(50);
        let mut sim = Simulation::new(config, []);
        sim.outage = Box::new(move |_, _| outage);
        sim.round_trip = Duration::ZERO;
        sim.run_until(|sim| sim.sent.len() == 200);

        let mut waits = gaps(&sim.times_of("/acquire"));
        assert!(waits[0] <= Duration::from_millis(400));
        waits.sort();
        waits.dedup();
        assert!(waits.len() > 190 && waits[0] >= Duration::from_millis(100));
        assert!((seconds(cap - 5)..=seconds(cap)).contains(waits.last().unwrap()));
        let idle_notices: Vec<_> =
            sim.notices.iter().filter(|n| matches!(n, Notice::Idle(_))).collect();
        assert_eq!(idle_notices, [&Notice::Idle(reason)]);
    }
}

#[test]
fn one_429_pauses_every_request_for_a_minute() {
    let mut sim = Simulation::new(config(2), (0..4).map(|id| analysis(id, 20, 500_000)));
    let mut refusals = vec![429];
    sim.outage = Box::new(move |_, path| refusals.pop_if(|_| path.starts_with("/analysis")));
    sim.run_until_all_jobs_end();
    let refused = sim.times_of("/analysis")[0] + sim.round_trip;
    assert!(!sim.sent.iter().any(|sent| (refused..refused + seconds(60)).contains(&sent.at)));
    assert!(sim.sent.iter().any(|sent| sent.at == refused + seconds(60)));
    assert_eq!(sim.results.len(), 4);
}

#[test]
fn a_result_is_sent_again_until_its_lease_ends() {
    // The lease is 143 s.
    for (outage, is_delivered) in [(135, true), (150, false)] {
        let mut sim = Simulation::new(config(1), [analysis(0, 2, 1000)]);
        sim.outage =
            Box::new(move |now, path| (path != "/acquire" && now < seconds(outage)).then_some(502));
        sim.run_until(|sim| sim.now > seconds(300));
        assert_eq!(sim.results.len(), usize::from(is_delivered));
        assert!(sim.times_of("/analysis").iter().all(|&at| at < seconds(144)));
        let is_lost = |n: &Notice| matches!(n, Notice::GivenUp { cause: GiveUp::Undelivered, .. });
        assert_eq!(sim.notices.iter().any(is_lost), !is_delivered);
    }
}

#[test]
fn progress_is_sent_every_three_seconds_if_the_server_understands_it() {
    let mut matrix = analysis(0, 20, 450_000);
    matrix["work"]["multipv"] = json!(1);
    let mut old = analysis_of_2016(0, 20);
    old["nodes"] = json!(450_000);
    for (job, has_progress) in [(analysis(0, 20, 450_000), true), (matrix, false), (old, false)] {
        let mut sim = Simulation::new(config(1), [job]);
        sim.run_until(|sim| sim.searched.len() == 21);
        let reports = sim.times_of("/analysis/0?stop=true");
        if has_progress {
            assert!(reports.len() >= 4);
        } else {
            assert_eq!(reports, []);
        }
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
        (1, 0, status(0, 0), 0, "/acquire?slow=true"),
        (30, 30, status(29, 0), 1, "/status"),
        (30, 30, status(30, 0), 0, "/acquire"),
    ] {
        let mut config = config(1);
        config.backlog.user = seconds(user);
        config.backlog.system = seconds(system);
        let mut sim = Simulation::new(config, []);
        sim.status = status;
        sim.run_until(|sim| sim.sent.len() == 2);
        assert_eq!((sim.sent[1].at.as_secs(), sim.sent[1].path.as_str()), (wait, path));
        assert_eq!(sim.notices.contains(&Notice::Idle(Idle::Backlog)), wait > 0);
    }
}

#[test]
fn new_jobs_are_left_to_others_however_long_the_worker_has_waited() {
    let mut config = config(1);
    config.backlog.user = seconds(30);
    config.backlog.system = seconds(3600);
    let mut sim = Simulation::new(config, [analysis(0, 2, 1000)]);
    // Other workers keep the queues young.
    sim.status = status(10, 100);
    sim.run_until(|sim| sim.now > seconds(7200));
    assert_eq!(sim.times_of("/acquire"), []);

    sim.status = status(30, 100);
    sim.run_until_all_jobs_end();
    assert!(sim.now < seconds(7200 + 45));
}

#[test]
fn progress_is_limited_for_the_whole_worker_and_reaches_every_job() {
    let mut sim = Simulation::new(config(8), (0..8).map(|id| analysis(id, 100, BULK_NODES)));
    sim.run_until_all_jobs_end();
    let reports: Vec<_> = sim.sent.iter().filter(|sent| sent.is_progress).collect();
    assert!(reports.windows(2).all(|pair| pair[1].at - pair[0].at >= seconds(3)));
    for id in 0..8 {
        assert!(reports.iter().any(|sent| sent.path.starts_with(&format!("/analysis/{id}?"))));
    }
}

#[test]
fn progress_on_a_users_job_is_sent_before_progress_on_bulk_work() {
    let jobs = [analysis(0, 200, BULK_NODES), analysis(1, 40, 1_000_000)];
    let mut sim = Simulation::new(config(2), jobs);
    sim.run_until(|sim| sim.results.contains_key("1"));
    let (bulk, for_user) = (sim.times_of("/analysis/0"), sim.times_of("/analysis/1"));
    assert!(for_user.len() >= 10);
    assert!(!bulk.iter().any(|at| (for_user[0]..for_user[9]).contains(at)));
}

#[test]
fn a_refused_result_is_neither_sent_again_nor_counted() {
    let mut sim = Simulation::new(config(1), (0..2).map(|id| analysis(id, 2, 1000)));
    sim.refused.push("0".into());
    sim.run_until(|sim| sim.now > seconds(300));
    assert_eq!((sim.times_of("/analysis/0").len(), sim.times_of("/abort").len()), (1, 0));
    assert_eq!((sim.given_up(), sim.finished()), (vec![GiveUp::Released(500)], 1));
}

#[test]
fn a_job_is_dropped_on_404_or_409_without_an_abort() {
    // The first report on the long job is one of progress.
    for (status, plies, searches) in [(404, 2, 3), (409, 2, 3), (404, 200, 9), (409, 200, 9)] {
        let mut sim = Simulation::new(config(1), [analysis(0, plies, BULK_NODES)]);
        sim.outage = Box::new(move |_, path| path.starts_with("/analysis").then_some(status));
        sim.run_until(|sim| sim.now > seconds(300));
        assert_eq!((sim.times_of("/analysis").len(), sim.times_of("/abort").len()), (1, 0));
        assert_eq!((sim.given_up(), sim.finished()), (vec![GiveUp::Released(status)], 0));
        assert!(sim.searched.len() <= searches);
    }
}

#[test]
fn a_job_that_is_already_held_is_neither_searched_twice_nor_aborted() {
    let mut sim = Simulation::new(config(2), vec![analysis(0, 20, BULK_NODES); 3]);
    sim.run_until_all_jobs_end();
    assert_eq!((sim.searched.len(), sim.times_of("/abort").len()), (21, 0));
    assert_eq!(sim.notices.iter().filter(|n| matches!(n, Notice::AlreadyHeld(_))).count(), 2);
}

#[test]
fn a_job_that_arrives_while_draining_is_finished() {
    let mut sim = Simulation::new(config(1), (0..2).map(|id| analysis(id, 4, 1000)));
    sim.run_until(|sim| sim.sent.len() == 1);
    sim.handle(Event::Drain);
    sim.run_until(|sim| sim.exit.is_some());
    assert_eq!((sim.results.len(), sim.aborted.len(), sim.queue.len()), (1, 0, 1));
}

#[test]
fn a_machine_too_slow_for_a_users_job_asks_for_none() {
    let mut config = config(1);
    config.backlog.defer_when_slow = true;
    let mut sim =
        Simulation::new(config, [analysis(0, 40, BULK_NODES), analysis(1, 40, 1_000_000)]);
    sim.status = status(900, 900);
    sim.nodes_per_second = 90_000.0;
    sim.run_until(|sim| sim.now > seconds(600));
    assert_eq!((sim.results.len(), sim.aborted.len(), sim.queue.len()), (1, 0, 1));
    assert!(sim.notices.contains(&Notice::Idle(Idle::TooSlowForUsers)));

    sim.nodes_per_second = 450_000.0;
    sim.run_until_all_jobs_end();
    assert_eq!(sim.results.len(), 2);
}

#[test]
fn a_slow_machine_does_not_blame_its_speed_at_a_server_that_ignores_it() {
    let mut config = config(1);
    config.backlog.defer_when_slow = true;
    let mut sim = Simulation::new(config, [analysis(0, 40, BULK_NODES)]);
    sim.status = status(0, 0);
    sim.status.as_mut().unwrap()["analysis"]["ignores_slow"] = true.into();
    sim.nodes_per_second = 90_000.0;
    sim.run_until(|sim| sim.now > seconds(600));
    assert_eq!((sim.results.len(), sim.worker.idle()), (1, Some(Idle::NoJobs)));
    assert!(!sim.notices.contains(&Notice::Idle(Idle::TooSlowForUsers)));
}

#[test]
fn no_hour_has_more_jobs_than_the_limit() {
    let mut config = config(4);
    config.max_jobs_per_hour = 5.try_into().ok();
    let mut sim = Simulation::new(config, (0..17).map(|id| analysis(id, 0, 100_000)));
    sim.run_until_all_jobs_end();
    assert!(sim.searched.windows(6).all(|six| six[5].at - six[0].at >= seconds(3599)));
    assert!(sim.results.len() == 17 && sim.now < seconds(3 * 3600 + 10));
}

#[test]
fn an_impossible_job_is_aborted_once_and_many_of_them_slow_the_worker() {
    let mut job = analysis(0, 0, 1000);
    job["moves"] = json!("e2e5");
    let mut sim = Simulation::new(config(2), vec![job; 1000]);
    sim.run_until(|sim| sim.now > seconds(300));
    assert_eq!(sim.times_of("/abort").len(), 1);
    assert!(sim.times_of("/acquire").len() < 100);
    assert!(sim.notices.contains(&Notice::Idle(Idle::FailingJobs)));
}

#[test]
fn draining_ends_although_every_move_brings_another() {
    let mut sim = Simulation::new(config(1), (0..100).map(move_job));
    sim.run_until(|sim| sim.searched.len() == 3);
    sim.handle(Event::Drain);
    sim.run_until(|sim| sim.exit.is_some());
    assert_eq!((sim.results.len(), sim.aborted.len()), (3, 1));
}

#[test]
fn an_abort_does_not_wait_long_for_a_silent_server() {
    let mut sim = Simulation::new(config(1), [analysis(0, 40, 1_000_000)]);
    sim.run_until(|sim| sim.searched.len() == 1);
    sim.round_trip = seconds(30);
    sim.handle(Event::Abort);
    sim.run_until(|sim| sim.exit.is_some());
    assert!(sim.now < seconds(6) && sim.times_of("/abort").len() == 1);
}

#[test]
fn a_result_that_cannot_be_delivered_at_an_abort_is_given_back() {
    let mut sim = Simulation::new(config(1), [analysis(0, 2, 1000)]);
    sim.outage = Box::new(|_, path| path.starts_with("/analysis").then_some(503));
    sim.run_until(|sim| sim.times_of("/analysis").len() == 2);
    sim.handle(Event::Abort);
    sim.run_until(|sim| sim.exit.is_some());
    assert_eq!(sim.aborted, ["0"]);
}

#[test]
fn an_unlisted_key_is_final_only_where_the_check_is_trusted() {
    for is_trusted in [true, false] {
        let mut config = config(1);
        config.client.key = "abcd1234".parse().ok();
        config.trust_key_check = is_trusted;
        let mut sim = Simulation::new(config, [move_job(0)]);
        sim.status = status(0, 0);
        sim.run_until(|sim| sim.exit.is_some() || sim.results.len() == 1);
        assert_eq!(matches!(sim.exit, Some(Exit::Rejected(_))), is_trusted);
        assert_eq!(sim.notices.contains(&Notice::KeyUnconfirmed), !is_trusted);
    }
}

#[test]
fn the_protocol_of_2016_uses_only_its_own_routes() {
    let mut config = config(1);
    config.client.protocol = Protocol::Y2016;
    config.client.key = "abcd1234".parse().ok();
    config.backlog.defer_when_slow = true;
    let mut impossible = move_job(0);
    impossible["moves"] = json!("e2e5");
    let mut sim = Simulation::new(config, [impossible, analysis(1, 20, 450_000)]);
    sim.run_until(|sim| sim.results.len() == 1);
    let others: Vec<_> =
        sim.sent.iter().map(|s| s.path.as_str()).filter(|p| *p != "/acquire").collect();
    assert_eq!(others, ["/analysis/1"]);
}

#[test]
fn a_status_is_read_again_after_ten_seconds() {
    let mut config = config(1);
    config.backlog.user = seconds(30);
    config.max_backoff = seconds(1);
    let mut sim = Simulation::new(config, []);
    sim.status = status(900, 900);
    sim.run_until(|sim| sim.times_of("/status").len() == 5);
    for gap in gaps(&sim.times_of("/status")) {
        assert!((seconds(10)..seconds(12)).contains(&gap), "{gap:?}");
    }
}

#[test]
fn a_server_without_a_status_is_asked_for_it_only_once() {
    let mut config = config(1);
    config.backlog.user = seconds(30);
    let mut sim = Simulation::new(config, []);
    sim.run_until(|sim| sim.now > seconds(300));
    assert_eq!(sim.times_of("/status").len(), 1);
    assert_eq!(sim.worker.idle(), Some(Idle::NoJobs));
}

#[test]
fn an_idle_worker_says_that_it_leaves_user_jobs_to_others() {
    let mut config = config(1);
    config.backlog.user = seconds(30);
    let mut sim = Simulation::new(config, [analysis(0, 2, 1000)]);
    sim.status = status(10, 0);
    sim.run_until(|sim| sim.worker.idle().is_some());
    assert_eq!(sim.worker.idle(), Some(Idle::NoSystemJobs(seconds(30))));
}

#[test]
fn parallel_acquires_double_with_each_job_up_to_sixteen() {
    let mut sim = Simulation::new(config(256), (0..100).map(|id| analysis(id, 20, BULK_NODES)));
    sim.run_until(|sim| sim.queue.is_empty());
    let times = sim.times_of("/acquire");
    let at_once: Vec<_> = times.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    assert_eq!(at_once[..4], [1, 2, 8, 16]);
}

#[test]
fn a_job_that_was_not_asked_for_is_given_back_at_the_hourly_limit() {
    let mut config = config(1);
    let limit = 2.try_into().unwrap();
    config.max_jobs_per_hour = Some(limit);
    let mut sim = Simulation::new(config, (0..9).map(move_job));
    sim.run_until(|sim| sim.aborted.len() == 1);
    assert_eq!((sim.results.len(), sim.given_up()), (2, vec![GiveUp::HourlyLimit]));
    assert_eq!(sim.worker.idle(), Some(Idle::HourlyLimit(limit)));
}
