//! What the worker does when a request, a job or an engine fails.

use fishnet_proto::{
    Exit, GiveUp, Idle, Notice,
    wire::{Protocol, RequestError},
};
use serde_json::{Value, json};

use crate::simulation::{Simulation, analysis, analysis_of_2016, config, move_job, seconds};

/// Makes the server answer every request on `route` with `status`.
fn fail_route(sim: &mut Simulation, route: &'static str, status: u16) {
    sim.outage = Box::new(move |_, path| path.starts_with(route).then_some(status));
}

fn with_field(mut job: Value, name: &str, value: &str) -> Value {
    job[name] = json!(value);
    job
}

#[test]
fn a_rejected_acquire_ends_the_worker() {
    for status in [400, 401, 403, 406] {
        let mut sim = Simulation::new(config(1), []);
        fail_route(&mut sim, "/acquire", status);
        sim.run_until(|sim| sim.exit.is_some());
        assert_eq!(sim.exit, Some(Exit::Rejected(format!("HTTP {status}"))));
        assert_eq!((sim.sent.len(), sim.worker.poll_timeout()), (1, None));
    }
}

#[test]
fn a_404_for_acquire_is_reported_once_unless_the_protocol_is_of_2016() {
    for (protocol, reports) in [(Protocol::Auto, 1), (Protocol::Y2016, 0)] {
        let mut config = config(1);
        config.client.protocol = protocol;
        let mut sim = Simulation::new(config, []);
        fail_route(&mut sim, "/acquire", 404);
        sim.run_until(|sim| sim.sent.len() == 5);
        let notices = sim.notices.iter().filter(|notice| **notice == Notice::AcquireNotFound);
        assert_eq!(notices.count(), reports);
        assert_eq!(sim.worker.idle(), Some(Idle::NoJobs));
    }
}

#[test]
fn a_failed_status_or_key_check_does_not_stop_the_work() {
    for route in ["/status", "/key"] {
        let mut config = config(1);
        config.backlog.user = seconds(60);
        config.backlog.system = seconds(60);
        if route == "/key" {
            config.client.key = "abcd1234".parse().ok();
        }
        let mut sim = Simulation::new(config, [move_job(0)]);
        fail_route(&mut sim, route, 503);
        sim.run_until_all_jobs_end();
        assert!(sim.now < seconds(2));
        assert!(sim.notices[0].to_string().ends_with(" failed: HTTP 503"));
    }
}

#[test]
fn the_notice_of_a_429_gives_the_whole_pause() {
    let mut sim = Simulation::new(config(1), []);
    fail_route(&mut sim, "/acquire", 429);
    sim.run_until(|sim| !sim.notices.is_empty());
    let expected = "acquire failed: HTTP 429, too many requests; next try in 60.0s";
    assert_eq!(sim.notices[0].to_string(), expected);
    assert_eq!((sim.worker.idle(), sim.worker.health_problem()), (Some(Idle::RateLimited), None));
}

#[test]
fn the_worker_is_unhealthy_while_the_server_is_unavailable() {
    let mut sim = Simulation::new(config(1), []);
    sim.outage = Box::new(|now, _| (now < seconds(100)).then_some(503));
    sim.run_until(|sim| sim.now > seconds(50));
    assert_eq!(sim.worker.health_problem(), Some(Idle::ServerTrouble));
    assert_eq!(sim.worker.trouble(), Some(Idle::ServerTrouble));
    sim.run_until(|sim| sim.now > seconds(140));
    assert_eq!(sim.worker.health_problem(), None);
}

#[test]
fn the_worker_is_unhealthy_from_the_fourth_failed_job_until_a_job_succeeds() {
    let impossible = (0..4).map(|id| with_field(analysis(id, 0, 1000), "moves", "e2e5"));
    let mut sim = Simulation::new(config(1), impossible.chain([analysis(4, 0, 1000)]));
    sim.run_until(|sim| sim.given_up().len() == 3);
    assert_eq!(sim.worker.health_problem(), None);
    sim.run_until(|sim| sim.given_up().len() == 4);
    assert_eq!(sim.worker.health_problem(), Some(Idle::FailingJobs));
    sim.run_until(|sim| sim.finished() == 1);
    assert_eq!(sim.worker.health_problem(), None);
}

#[test]
fn a_move_job_gets_a_null_move_only_if_no_worker_could_do_it() {
    for (field, value, route) in [
        ("moves", "e2e5", "/move/0"),
        ("moves", "f2f3 e7e5 g2g4 d8h4", "/move/0"),
        ("position", "8/8/8/8/8/8/8/8 w - - 0 1", "/move/0"),
        ("variant", "atomic", "/abort/0"),
        ("variant", "shogi", "/abort/0"),
    ] {
        let mut sim = Simulation::new(config(1), [with_field(move_job(0), field, value)]);
        sim.run_until_all_jobs_end();
        assert!(sim.sent[1].path.starts_with(route), "{value}: {}", sim.sent[1].path);
        assert_eq!(sim.sent[1].body["move"]["bestmove"], Value::Null);
    }
}

#[test]
fn a_job_is_aborted_when_a_search_fails_twice() {
    let mut sim = Simulation::new(config(1), [analysis(0, 1, 1000)]);
    sim.engine_failures = 1.0;
    sim.run_until_all_jobs_end();
    let fen = "rnbqkbnr/pppppppp/8/8/8/5N2/PPPPPPPP/RNBQKB1R b KQkq - 1 1".into();
    assert_eq!(sim.given_up(), [GiveUp::Engine { ply: 1, fen, cause: "crashed".into() }]);
    assert!(sim.notices.iter().any(|notice| matches!(notice, Notice::EngineReplaced { .. })));
    assert_eq!(sim.aborted.len(), 1);
}

#[test]
fn the_worker_takes_no_job_while_its_engine_cannot_search() {
    let mut sim = Simulation::new(config(1), (0..40).map(|id| analysis(id, 60, 1_000_000)));
    sim.engine_failures = 1.0;
    sim.run_until(|sim| sim.now > seconds(600));
    assert_eq!((sim.aborted.len(), sim.worker.idle()), (1, Some(Idle::EngineFails)));
    assert_eq!(sim.worker.health_problem(), Some(Idle::EngineFails));
    assert!(sim.notices.contains(&Notice::EngineCannotSearch("crashed".into())));
    sim.engine_failures = 0.0;
    sim.run_until(|sim| sim.finished() == 1);
    assert!(
        sim.notices.contains(&Notice::EngineRecovered) && sim.worker.health_problem().is_none()
    );
}

#[test]
fn a_job_whose_result_is_rejected_is_aborted() {
    let mut sim = Simulation::new(config(1), [analysis(0, 0, 1000)]);
    fail_route(&mut sim, "/analysis", 400);
    sim.run_until_all_jobs_end();
    assert_eq!(sim.given_up(), [GiveUp::Refused(RequestError::Rejected("HTTP 400".into()))]);
    assert_eq!((sim.times_of("/analysis").len(), sim.aborted.len()), (1, 1));
}

#[test]
fn a_404_means_success_for_the_result_of_a_job_of_2016() {
    let mut sim = Simulation::new(config(1), [analysis_of_2016(0, 0)]);
    fail_route(&mut sim, "/analysis", 404);
    sim.run_until(|sim| sim.now > seconds(60));
    assert_eq!((sim.finished(), sim.given_up()), (1, vec![]));
}

#[test]
fn a_move_is_sent_again_after_a_500_for_seven_seconds() {
    let mut sim = Simulation::new(config(1), [move_job(0)]);
    fail_route(&mut sim, "/move", 500);
    sim.run_until(|sim| !sim.given_up().is_empty());
    let tries = sim.times_of("/move");
    assert!(tries.len() > 2);
    assert_eq!((sim.now - tries[0]).as_secs(), 7);
    assert_eq!(sim.given_up(), [GiveUp::Undelivered]);
}

#[test]
fn no_jobs_are_taken_while_more_results_wait_than_there_are_engines() {
    let mut sim = Simulation::new(config(1), (0..100).map(|id| analysis(id, 2, 450_000)));
    fail_route(&mut sim, "/analysis", 503);
    sim.run_until(|sim| sim.now > seconds(100));
    assert!((2..=6).contains(&sim.held.len()), "{} jobs are held", sim.held.len());
}
