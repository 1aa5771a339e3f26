//! Which engine searches which position, and how busy the engines are.

use std::time::Duration;

use fishnet_proto::{Event, Exit, GiveUp};
use proptest::prelude::*;
use uci_filter::Goal;

use crate::simulation::{
    BULK_NODES, NODES_PER_SECOND, Simulation, analysis, config, move_job, status,
};

fn plies_of(sim: &Simulation, slot: usize) -> Vec<usize> {
    sim.searched.iter().filter(|s| s.slot == slot).map(|s| s.request.ply).collect()
}

struct Efficiency {
    /// The share of the engines' time spent searching, from the first acquire to the last result.
    busy: f64,
    /// The share of searches whose engine has just searched the next position of the game.
    warm: f64,
    /// The mean time from acquire to result, divided by the time that all engines together need
    /// for a game.
    wait: f64,
}

fn efficiency(slots: usize, games: usize, plies: usize, nodes: u64) -> Efficiency {
    let mut config = config(slots);
    config.backlog.defer_when_slow = true;
    let mut sim = Simulation::new(config, (0..games).map(|id| analysis(id, plies, nodes)));
    sim.status = status(900, 900);
    sim.run_until_all_jobs_end();
    assert_eq!((sim.results.len(), sim.searched.len()), (games, games * (plies + 1)));

    let warm_searches = |slot| plies_of(&sim, slot).windows(2).filter(|w| w[0] == w[1] + 1).count();
    let warm = (0..slots).map(warm_searches).sum::<usize>() as f64 / sim.searched.len() as f64;
    let span = sim.now - sim.times_of("/acquire")[0];
    let least = sim.busy_time / slots as u32;
    let busy = least.div_duration_f64(span);
    let wait = sim.results.values().sum::<Duration>().div_duration_f64(least);
    println!(
        "{slots} engines, {games} games of {plies} plies, {nodes} nodes: {:.1}% busy, {:.1}% warm, \
         wait {wait:.2}",
        busy * 100.0,
        warm * 100.0
    );
    Efficiency { busy, warm, wait }
}

#[test]
fn bulk_work_keeps_2_or_64_engines_busy_and_reuses_their_hash() {
    for (slots, games, nodes) in [(2, 6, BULK_NODES), (64, 640, 150_000), (64, 320, BULK_NODES)] {
        let Efficiency { busy, warm, .. } = efficiency(slots, games, 40, nodes);
        assert!(busy >= 0.97 && warm >= 0.9);
    }
}

#[test]
fn a_user_waits_little_longer_than_all_engines_together_need() {
    for (slots, plies, nodes) in
        [(2, 40, 60_000), (2, 40, 1_000_000), (4, 80, 1_000_000), (8, 80, 1_000_000)]
    {
        let Efficiency { busy, wait, .. } = efficiency(slots, 12, plies, nodes);
        assert!(busy >= 0.97 && wait <= 1.15);
    }
    // With about one position for each engine, a wait is never less than the longest search.
    let Efficiency { busy, wait, .. } = efficiency(64, 60, 80, 1_000_000);
    assert!(busy >= 0.97 && wait <= 2.5);
}

#[test]
fn a_users_job_goes_before_bulk_work_that_has_started() {
    let bulk = (0..3).map(|id| analysis(id, 200, BULK_NODES));
    let mut sim = Simulation::new(config(4), bulk.chain([analysis(3, 79, 1_000_000)]));
    sim.run_until_all_jobs_end();
    let least = 80.0 * 1e6 / NODES_PER_SECOND / 4.0;
    assert!(sim.results["3"].as_secs_f64() < 1.15 * least && sim.aborted.is_empty());
}

#[test]
fn a_single_game_is_shared_and_each_engine_goes_backwards() {
    let mut sim = Simulation::new(config(2), [analysis(0, 39, 60_000)]);
    sim.run_until_all_jobs_end();
    assert_eq!(plies_of(&sim, 0)[..3], [39, 38, 37]);
    assert_eq!(plies_of(&sim, 1)[..3], [19, 18, 17]);
    assert_eq!(sim.searched.len(), 40);
}

#[test]
fn the_hash_is_cleared_between_games_and_only_then() {
    let mut sim = Simulation::new(config(1), [analysis(0, 2, 60_000), analysis(1, 2, 60_000)]);
    sim.run_until_all_jobs_end();
    let cleared: Vec<_> = sim.searched.iter().map(|s| s.request.clear_hash).collect();
    assert_eq!(cleared, [true, false, false, true, false, false]);
}

#[test]
fn the_next_job_is_fetched_just_before_it_is_needed() {
    let mut sim = Simulation::new(config(1), (0..2).map(|id| analysis(id, 40, 1_000_000)));
    sim.run_until_all_jobs_end();
    let (fetched, begun) = (sim.times_of("/acquire")[1], sim.searched[41].at);
    assert!(fetched < begun && begun - fetched < Duration::from_secs(3));
}

#[test]
fn engines_share_a_job_that_one_could_not_finish_within_its_lease() {
    // A broadcast job takes one engine 11 s a ply, and the lease allows 7.
    for slots in [2, 3, 8] {
        let nodes = |id| if id % 3 == 1 { 1_000_000 } else { 5_000_000 };
        let mut sim = Simulation::new(config(slots), (0..24).map(|id| analysis(id, 40, nodes(id))));
        sim.run_until_all_jobs_end();
        assert_eq!(sim.aborted, [""; 0], "with {slots} engines");
        assert!(sim.results.values().all(|&took| took < Duration::from_secs(283)));
    }
}

#[test]
fn no_more_is_acquired_than_can_be_finished_if_it_turns_out_heavy() {
    for slots in [2, 4, 16] {
        // Bulk jobs that end together make every engine want a job at once.
        let nodes = |id| if id < 5 * slots { BULK_NODES } else { 5_000_000 };
        let mut sim =
            Simulation::new(config(slots), (0..7 * slots).map(|id| analysis(id, 40, nodes(id))));
        sim.run_until_all_jobs_end();
        assert_eq!((sim.aborted.len(), sim.results.len()), (0, 7 * slots));
    }
}

#[test]
fn a_job_that_is_too_heavy_is_given_back_when_its_lease_ends() {
    let mut sim =
        Simulation::new(config(1), [analysis(0, 40, u64::MAX >> 20), analysis(1, 1, 1000)]);
    sim.run_until_all_jobs_end();
    assert_eq!(sim.given_up(), [GiveUp::TooSlow]);
    assert_eq!((sim.aborted.len(), sim.results.len()), (1, 1));
}

#[test]
fn a_move_goes_ahead_of_analysis() {
    // The reply to the first move brings the second, while the analysis has far to go.
    let mut sim = Simulation::new(config(2), [move_job(0), analysis(1, 80, 150_000), move_job(2)]);
    sim.run_until_all_jobs_end();
    let is_move = |index: &usize| matches!(sim.searched[*index].request.goal, Goal::Move(_));
    assert!((0..sim.searched.len()).rfind(is_move).unwrap() < 10);
    assert!(sim.results["2"] < Duration::from_secs(1));
}

#[test]
fn no_more_move_jobs_are_held_than_there_are_engines() {
    let mut sim = Simulation::new(config(2), (0..200).map(move_job));
    sim.run_until(|sim| {
        assert!(sim.held.len() <= 2);
        sim.results.len() == 200
    });
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    /// The simulation itself checks that no slot runs two searches and no result is partial.
    #[test]
    fn whatever_fails_every_job_ends_once_and_the_worker_exits(
        seed: u64,
        slots in 1..6usize,
        plies in prop::collection::vec(prop::option::weighted(0.8, 0..12usize), 1..12),
        round_trip in 0..900u64,
        engine_failures in 0.0..0.3,
        server_failures in 0.0..0.3,
        stop in prop::option::of((0..20u64, prop_oneof![Just(Event::Drain), Just(Event::Abort)])),
    ) {
        let mut config = config(slots);
        config.seed = seed;
        let jobs = plies.iter().enumerate().map(|(id, plies)| match plies {
            Some(plies) => analysis(id, *plies, 200_000),
            None => move_job(id),
        });
        let mut sim = Simulation::new(config, jobs);
        let mut rng = fastrand::Rng::with_seed(seed);
        sim.outage = Box::new(move |_, _| (rng.f64() < server_failures).then_some(503));
        sim.round_trip = Duration::from_millis(round_trip);
        sim.engine_failures = engine_failures;

        if let Some((seconds, event)) = stop {
            sim.run_until(|sim| sim.now.as_secs() >= seconds);
            sim.handle(event);
        } else {
            sim.run_until(|sim| sim.queue.is_empty());
            sim.handle(Event::Drain);
        }
        sim.run_until(|sim| sim.exit.is_some());

        prop_assert_eq!(&sim.exit, &Some(Exit::Stopped));
        prop_assert_eq!(sim.finished() + sim.given_up().len(), plies.len() - sim.queue.len());
    }
}
