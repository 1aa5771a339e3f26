//! The scheduler without a worker.

use std::{
    iter,
    sync::Arc,
    time::{Duration, Instant},
};

use chess_core::{History, Variant, VariantPosition};
use fishnet_proto::{
    EngineKind, Scheduler,
    scheduler::{Action, Order, SlotId, Task},
    wire::Part,
};
use uci_filter::{Go, Goal};

/// A task with four positions. The scheduler expects each to take one second.
fn task() -> Task {
    let mut game = History::new(VariantPosition::start(Variant::Standard).unwrap());
    for mv in ["e2e4", "e7e5", "g1f3"] {
        game.play(mv.parse().unwrap()).unwrap();
    }
    Task::new(Arc::new(game), EngineKind::Main, Goal::BestLine, Go::nodes(400_000))
}

fn scheduler(now: Instant, slots: usize) -> Scheduler {
    Scheduler::new(now, slots.try_into().unwrap())
}

/// Polls all the actions, and describes each in a few words.
fn actions(scheduler: &mut Scheduler) -> Vec<String> {
    let describe = |action| match action {
        Action::Engine(SlotId(slot), Order::Search { request, .. }) => {
            format!("slot {slot} searches {}", request.ply)
        }
        Action::Engine(SlotId(slot), Order::Cancel) => format!("slot {slot} stops"),
        Action::Retrying { ply, .. } => format!("retrying {ply}"),
        Action::LeftOut { ply, .. } => format!("left out {ply}"),
        Action::Failed { ply, .. } => format!("failed {ply}"),
        Action::Finished { parts, .. } => {
            let skipped = parts.iter().filter(|part| **part == Part::Skipped).count();
            format!("finished with {skipped} skipped")
        }
    };
    iter::from_fn(|| scheduler.poll_action()).map(describe).collect()
}

/// Fails the search in `slot`, and returns the actions that follow.
fn crash(scheduler: &mut Scheduler, now: Instant, slot: usize) -> Vec<String> {
    scheduler.search_finished(now, SlotId(slot), Err("crashed".into()));
    actions(scheduler)
}

#[test]
fn a_failed_search_is_repeated_once_in_its_slot_and_then_ends_the_task() {
    let now = Instant::now();
    let mut scheduler = scheduler(now, 2);
    let id = scheduler.add(now, task());
    assert_eq!(actions(&mut scheduler), ["slot 0 searches 3", "slot 1 searches 1"]);
    assert_eq!(crash(&mut scheduler, now, 1), ["retrying 1", "slot 1 searches 1"]);
    assert_eq!(crash(&mut scheduler, now, 1), ["slot 0 stops", "failed 1"]);
    assert_eq!(scheduler.parts(id), None);

    // A cancelled search keeps its slot until it is answered.
    assert_eq!(scheduler.busy_slots(), 1);
    assert!(crash(&mut scheduler, now, 0).is_empty());
    assert_eq!(scheduler.busy_slots(), 0);
}

#[test]
fn a_task_that_allows_gaps_finishes_at_the_last_one() {
    let now = Instant::now();
    let mut scheduler = scheduler(now, 1);
    let mut task = task();
    task.max_gaps = Some(2);
    scheduler.add(now, task);
    assert_eq!(actions(&mut scheduler), ["slot 0 searches 3"]);
    crash(&mut scheduler, now, 0);
    assert_eq!(crash(&mut scheduler, now, 0), ["left out 3", "slot 0 searches 2"]);
    crash(&mut scheduler, now, 0);
    assert_eq!(crash(&mut scheduler, now, 0), ["left out 2", "finished with 4 skipped"]);
}

#[test]
fn a_task_that_skips_every_position_finishes_without_a_search() {
    let now = Instant::now();
    let mut scheduler = scheduler(now, 1);
    scheduler.add(now, task().skipping(0..9));
    assert_eq!(actions(&mut scheduler), ["finished with 4 skipped"]);
}

#[test]
fn removing_a_task_cancels_only_its_own_searches() {
    let now = Instant::now();
    let mut scheduler = scheduler(now, 2);
    scheduler.add(now, task());
    let second = scheduler.add(now, task().skipping([3]));
    assert_eq!(actions(&mut scheduler), ["slot 0 searches 3", "slot 1 searches 2"]);
    scheduler.remove(second);
    scheduler.remove(second);
    assert_eq!(actions(&mut scheduler), ["slot 1 stops"]);
}

#[test]
fn a_later_task_goes_first_only_if_its_deadline_is_at_risk() {
    // Its three searches take 3 s. That counts as a risk with less than 5 s left.
    for (millis_left, first_action) in [(5100, "slot 0 searches 3"), (4900, "slot 0 searches 2")] {
        let now = Instant::now();
        let mut scheduler = scheduler(now, 1);
        let mut later = task().skipping([3]);
        later.deadline = Some(now + Duration::from_millis(millis_left));
        scheduler.add(now, task());
        scheduler.add(now, later);
        assert_eq!(actions(&mut scheduler), [first_action]);
    }
}

#[test]
fn another_task_is_wanted_shortly_before_the_engine_is_free() {
    // Bulk work is expected to end after 70% of its 4 s, and a user's task after all of it.
    for (is_awaited, end_millis) in [(false, 2800), (true, 4000)] {
        let now = Instant::now();
        let mut scheduler = scheduler(now, 1);
        assert_eq!(scheduler.demand(now, Duration::ZERO), 1);
        let mut task = task();
        task.is_awaited = is_awaited;
        scheduler.add(now, task);
        actions(&mut scheduler);
        assert_eq!(scheduler.demand(now, Duration::from_millis(end_millis - 10)), 0);
        assert_eq!(scheduler.demand(now, Duration::from_millis(end_millis + 10)), 1);
    }
}
