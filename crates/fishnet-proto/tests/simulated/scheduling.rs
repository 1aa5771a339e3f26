//! Which engine searches what, and how busy they stay.

use std::time::Duration;

use fishnet_proto::{Event, Exit, GiveUp, Notice};
use proptest::prelude::*;
use serde_json::json;
use uci_filter::Goal;

use crate::world::{BULK_NODES, NODES_PER_SECOND, World, analysis, config, play};

fn plies_of(world: &World, slot: usize) -> Vec<usize> {
    world.searched.iter().filter(|s| s.slot == slot).map(|s| s.request.ply).collect()
}

struct Efficiency {
    /// The share of the engines' time spent searching, from the first acquire to the last result.
    busy: f64,
    /// The share of searches that follow on from the position after theirs.
    warm: f64,
    /// The mean time from acquire to result, over what all engines together need for a game.
    wait: f64,
}

fn efficiency(slots: usize, games: usize, plies: usize, nodes: u64) -> Efficiency {
    let mut config = config(slots);
    config.backlog.defer_when_slow = true;
    let mut world = World::new(config, (0..games).map(|id| analysis(id, plies, nodes)));
    let queue = json!({ "acquired": 0, "queued": 9, "oldest": 900 });
    world.status = Some(json!({ "analysis": { "user": queue, "system": queue } }));
    world.run_until_served();
    assert_eq!((world.results.len(), world.searched.len()), (games, games * (plies + 1)));

    let follows_on = |slot| plies_of(&world, slot).windows(2).filter(|w| w[0] == w[1] + 1).count();
    let warm = (0..slots).map(follows_on).sum::<usize>() as f64 / world.searched.len() as f64;
    let span = world.now - world.times_of("/acquire")[0];
    let least = world.busy_time / slots as u32;
    let busy = least.div_duration_f64(span);
    let wait = world.results.values().sum::<Duration>().div_duration_f64(least);
    println!(
        "{slots} engines, {games} games of {plies} plies, {nodes} nodes: {:.1}% busy, {:.1}% warm, \
         wait {wait:.2}",
        busy * 100.0,
        warm * 100.0
    );
    Efficiency { busy, warm, wait }
}

#[test]
fn bulk_work_keeps_two_engines_and_sixty_four_busy_on_warm_hashes() {
    for (slots, games, nodes) in [(2, 6, BULK_NODES), (64, 640, 150_000), (64, 320, BULK_NODES)] {
        let Efficiency { busy, warm, .. } = efficiency(slots, games, 40, nodes);
        assert!(busy >= 0.97 && warm >= 0.9);
    }
}

#[test]
fn a_person_waits_little_longer_than_all_engines_need() {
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
fn bulk_work_in_hand_yields_to_a_person() {
    let bulk = (0..3).map(|id| analysis(id, 200, BULK_NODES));
    let mut world = World::new(config(4), bulk.chain([analysis(3, 79, 1_000_000)]));
    world.run_until_served();
    let least = 80.0 * 1e6 / NODES_PER_SECOND / 4.0;
    assert!(world.results["3"].as_secs_f64() < 1.15 * least && world.aborted.is_empty());
}

#[test]
fn a_lone_game_is_shared_and_each_engine_goes_backwards() {
    let mut world = World::new(config(2), [analysis(0, 39, 60_000)]);
    world.run_until_served();
    assert_eq!(plies_of(&world, 0)[..3], [39, 38, 37]);
    assert_eq!(plies_of(&world, 1)[..3], [19, 18, 17]);
    assert_eq!(world.searched.len(), 40);
}

#[test]
fn the_hash_is_cleared_between_games_and_only_then() {
    let mut world = World::new(config(1), [analysis(0, 2, 60_000), analysis(1, 2, 60_000)]);
    world.run_until_served();
    let cleared: Vec<_> = world.searched.iter().map(|s| s.request.clear_hash).collect();
    assert_eq!(cleared, [true, false, false, true, false, false]);
}

#[test]
fn the_next_job_is_fetched_just_before_it_is_needed() {
    let mut world = World::new(config(1), (0..2).map(|id| analysis(id, 40, 1_000_000)));
    world.run_until_served();
    let (fetched, begun) = (world.times_of("/acquire")[1], world.searched[41].at);
    assert!(fetched < begun && begun - fetched < Duration::from_secs(3));
}

#[test]
fn engines_join_forces_where_one_would_miss_the_lease() {
    // A broadcast job takes one engine 11 s a ply, and the lease allows 7.
    for slots in [2, 3, 8] {
        let nodes = |id| if id % 3 == 1 { 1_000_000 } else { 5_000_000 };
        let mut world = World::new(config(slots), (0..24).map(|id| analysis(id, 40, nodes(id))));
        world.run_until_served();
        assert_eq!(world.aborted, [""; 0], "with {slots} engines");
        assert!(world.results.values().all(|&took| took < Duration::from_secs(283)));
    }
}

#[test]
fn no_more_is_acquired_than_can_be_finished_if_it_turns_out_heavy() {
    for slots in [2, 4, 16] {
        // Bulk jobs that end together make every engine want a job at once.
        let nodes = |id| if id < 5 * slots { BULK_NODES } else { 5_000_000 };
        let mut world =
            World::new(config(slots), (0..7 * slots).map(|id| analysis(id, 40, nodes(id))));
        world.run_until_served();
        assert_eq!((world.aborted.len(), world.results.len()), (0, 7 * slots));
    }
}

#[test]
fn a_job_beyond_the_machine_is_given_back_when_its_lease_ends() {
    let mut world = World::new(config(1), [analysis(0, 40, u64::MAX >> 20), analysis(1, 1, 1000)]);
    world.run_until_served();
    assert!(
        world.notices.iter().any(|n| matches!(n, Notice::GivenUp { cause: GiveUp::TooSlow, .. }))
    );
    assert_eq!((world.aborted.len(), world.results.len()), (1, 1));
}

#[test]
fn a_move_goes_ahead_of_analysis() {
    // The reply to the first move brings the second, while the analysis has far to go.
    let mut world = World::new(config(2), [play(0), analysis(1, 80, 150_000), play(2)]);
    world.run_until_served();
    let is_move = |index: &usize| matches!(world.searched[*index].request.goal, Goal::Move(_));
    assert!((0..world.searched.len()).rfind(is_move).unwrap() < 10);
    assert!(world.results["2"] < Duration::from_secs(1));
}

#[test]
fn moves_are_not_hoarded() {
    let mut world = World::new(config(2), (0..200).map(play));
    world.run_until(|world| {
        assert!(world.held.len() <= 2);
        world.results.len() == 200
    });
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    /// The world itself checks that no slot runs two searches and no result is partial.
    #[test]
    fn whatever_fails_every_job_ends_once_and_the_worker_exits(
        seed: u64,
        slots in 1..6usize,
        plies in prop::collection::vec(prop::option::weighted(0.8, 0..12usize), 1..12),
        round_trip in 0..900u64,
        engine_failures in 0.0..0.3,
        server_failures in 0.0..0.3,
        stop in prop::option::of((0..20u64, any::<bool>())),
    ) {
        let mut config = config(slots);
        config.seed = seed;
        let jobs = (0..).zip(&plies).map(|(id, plies)| plies.map_or(play(id), |n| analysis(id, n, 200_000)));
        let mut world = World::new(config, jobs);
        let mut rng = fastrand::Rng::with_seed(seed);
        world.outage = Box::new(move |_, _| (rng.f64() < server_failures).then_some(503));
        (world.round_trip, world.engine_failures) = (Duration::from_millis(round_trip), engine_failures);

        match stop {
            Some((seconds, _)) => world.run_until(|world| world.now.as_secs() >= seconds),
            None => world.run_until(|world| world.queue.is_empty()),
        }
        world.tell(if matches!(stop, Some((_, true))) { Event::Abort } else { Event::Drain });
        world.run_until(|world| world.exit.is_some());

        prop_assert_eq!(&world.exit, &Some(Exit::Stopped));
        let ended = world.notices.iter().filter(|n| matches!(n, Notice::Finished(_) | Notice::GivenUp { .. }));
        prop_assert_eq!(ended.count(), plies.len() - world.queue.len());
    }
}
