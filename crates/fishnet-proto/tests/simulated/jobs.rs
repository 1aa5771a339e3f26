//! How the worker searches a job, and what it reports about it.

use fishnet_proto::{Idle, Notice};
use serde_json::json;
use uci_filter::EngineProfile;

use crate::simulation::{Simulation, analysis, analysis_of_2016, config, move_job, seconds};

#[test]
fn a_job_without_a_node_limit_gets_the_default_limit() {
    for (movetime, nodes) in [(None, Some(3_000_000)), (Some(seconds(2)), None)] {
        let mut config = config(1);
        config.default_movetime = movetime;
        let mut sim = Simulation::new(config, [analysis_of_2016(0, 0), analysis(1, 0, 1000)]);
        sim.run_until_all_jobs_end();
        let limits: Vec<_> = sim.searched.iter().map(|searched| &searched.request.limits).collect();
        assert_eq!((limits[0].movetime, limits[0].nodes), (movetime, nodes));
        assert_eq!((limits[1].movetime, limits[1].nodes), (None, Some(1000)));
    }
}

#[test]
fn an_engine_without_a_network_uses_and_reports_the_classical_limit() {
    let mut without_network = config(1);
    without_network.engines.main = EngineProfile::default();
    for (config, flavor, nodes) in [(config(1), "nnue", 1000), (without_network, "classical", 2000)]
    {
        let mut job = analysis(0, 0, 1000);
        job["work"]["nodes"]["classical"] = json!(2000);
        let mut sim = Simulation::new(config, [job]);
        sim.run_until_all_jobs_end();
        assert_eq!(sim.searched[0].request.limits.nodes, Some(nodes));
        let report = sim.sent.iter().find(|sent| sent.path.starts_with("/analysis")).unwrap();
        assert_eq!(report.body["stockfish"]["flavor"], flavor);
    }
}

#[test]
fn the_lease_is_the_timeout_for_each_of_at_least_twenty_plies_and_three_seconds_more() {
    for (plies, lease) in [(2, 20 * 7 + 3), (40, 40 * 7 + 3)] {
        let mut sim = Simulation::new(config(1), [analysis(0, plies, 1 << 40)]);
        sim.run_until_all_jobs_end();
        assert_eq!(sim.times_of("/abort"), [sim.searched[0].at + seconds(lease)]);
    }
}

#[test]
fn a_job_without_a_timeout_is_finished_however_long_it_takes() {
    let mut sim = Simulation::new(config(1), [analysis_of_2016(0, 2)]);
    sim.nodes_per_second = 10_000.0;
    sim.run_until_all_jobs_end();
    assert!(sim.results["0"] > seconds(500));
}

#[test]
fn a_job_is_held_until_the_server_has_its_result() {
    let mut sim = Simulation::new(config(1), [analysis(0, 0, 450_000)]);
    sim.outage = Box::new(|now, path| (path != "/acquire" && now < seconds(20)).then_some(503));
    sim.run_until(|sim| sim.searched.len() == 1);
    assert_eq!((sim.worker.jobs_held(), sim.worker.busy_slots(), sim.worker.idle()), (1, 1, None));
    sim.run_until(|sim| {
        assert_eq!(sim.worker.jobs_held(), 1 - sim.finished());
        sim.finished() == 1
    });
    sim.run_until(|sim| sim.worker.idle() == Some(Idle::NoJobs));
    assert_eq!(sim.worker.busy_slots(), 0);
}

#[test]
fn the_notices_of_a_job_give_its_name_and_its_totals() {
    let mut job = analysis(0, 2, 450_000);
    job["game_id"] = json!("abcdefgh");
    let mut sim = Simulation::new(config(1), [job]);
    sim.run_until(|sim| sim.finished() == 1);
    let label = "job 0: standard analysis, game abcdefgh";
    assert_eq!(sim.notices[0].to_string(), format!("{label}, started"));
    let notice = sim.notices.iter().find(|notice| matches!(notice, Notice::Finished(_))).unwrap();
    let Notice::Finished(totals) = notice else { unreachable!() };
    assert_eq!((totals.positions, totals.nodes, totals.elapsed), (3, 1_350_000, sim.busy_time));
    let elapsed = sim.busy_time.as_secs_f64();
    let knps = 1_350_000 / totals.engine_time.as_millis();
    assert_eq!(
        notice.to_string(),
        format!("{label}, 3 positions in {elapsed:.1} s, {knps} knps per engine")
    );
}

#[test]
fn a_move_job_searches_only_the_last_position() {
    let mut job = move_job(0);
    job["moves"] = json!("e2e4 e7e5");
    let mut sim = Simulation::new(config(1), [job]);
    sim.run_until(|sim| sim.finished() == 1);
    assert_eq!((sim.searched.len(), sim.searched[0].request.ply), (1, 2));
    let done = format!("job 0: standard move at level 8, done in {} ms", sim.busy_time.as_millis());
    assert!(sim.notices.iter().any(|notice| notice.to_string() == done));
}
