//! How the five seeks and computer games that Lichess starts in a minute are shared.

use lch_session::{Config, Event, Matchmaking};
use lch_wire::{ConsoleMessage, UserId};
use lichess_proto::ApiError;
use serde_json::json;

use crate::simulation::*;

const OK: Result<(), u8> = Ok(());

/// Connects, plays the computer, aborts and disconnects. The error is the seconds to wait.
fn start(sim: &mut Simulation, user: u16) -> Result<(), u8> {
    let console = sim.login(user);
    sim.send(console, PLAY_COMPUTER);
    let outcome = if sim.is_open(COMPUTER) {
        sim.reply(COMPUTER, json!({ "id": "Game0001" }));
        let mut full = game_full("");
        full["black"] = json!({ "aiLevel": 1 });
        sim.stream_line(GAME_STREAM, &full);
        sim.stream_state("", json!({ "status": "aborted" }));
        Ok(())
    } else {
        let received = sim.received(console);
        Err((0..=255).find(|&seconds| received == [rate_limited(seconds)]).unwrap())
    };
    sim.handle(Event::Disconnected(console));
    outcome
}

fn with_all_starts_used() -> Simulation {
    let mut sim = Simulation::new();
    for user in 101..=105 {
        assert_eq!(start(&mut sim, user), OK);
    }
    sim
}

#[test]
fn one_user_gets_three_starts_however_often_they_reconnect_and_so_do_all_guests() {
    for user in [1, UserId::GUEST.0] {
        let mut sim = Simulation::new();
        assert_eq!([user; 4].map(|user| start(&mut sim, user)), [OK, OK, OK, Err(61)]);
        assert_eq!([2, 2, 3, 4].map(|user| start(&mut sim, user)), [OK, Err(61), OK, Err(61)]);
    }
}

#[test]
fn the_stated_wait_is_exact() {
    let mut sim = Simulation::new();
    for user in [1, 1, 1, 2, 3] {
        assert_eq!(start(&mut sim, user), OK);
        sim.wait(10);
    }
    assert_eq!([4, 1].map(|user| start(&mut sim, user)), [Err(11), Err(31)]);
    sim.wait(10);
    assert_eq!(start(&mut sim, 4), Err(1));
    sim.wait(1);
    assert_eq!(start(&mut sim, 4), OK);
    sim.wait(19);
    assert_eq!(start(&mut sim, 1), Err(1));
    sim.wait(1);
    assert_eq!(start(&mut sim, 1), OK);
}

#[test]
fn users_who_were_told_to_wait_come_before_one_who_asks_all_the_time() {
    let mut sim = with_all_starts_used();
    assert_eq!([1, 2, 3, 4, 5].map(|user| start(&mut sim, user)), [Err(61); 5]);
    assert_eq!(start(&mut sim, 6), Err(122));
    for _ in 0..80 {
        sim.wait(1);
        assert!(start(&mut sim, 101).is_err());
    }
    assert_eq!([5, 4, 3, 2, 1].map(|user| start(&mut sim, user)), [OK; 5]);
}

#[test]
fn a_place_in_the_queue_is_lost_30_seconds_after_the_stated_time() {
    for (seconds, expected) in [(90, false), (91, true)] {
        let mut sim = with_all_starts_used();
        assert_eq!([1, 2, 3, 4, 5].map(|user| start(&mut sim, user)), [Err(61); 5]);
        sim.wait(seconds);
        assert_eq!(start(&mut sim, 6).is_ok(), expected);
    }
}

#[test]
fn a_crowd_is_served_in_turn_although_the_wire_cannot_state_its_waits() {
    let mut sim = with_all_starts_used();
    let mut waiting: Vec<_> = (1..=40).map(|user| (user, 0)).collect();
    let mut served = Vec::new();
    for second in 0..=8 * 61 {
        for (user, due) in &mut waiting {
            if *due == second {
                match start(&mut sim, *user) {
                    Ok(()) => served.push(*user),
                    Err(wait) => *due += u32::from(wait),
                }
            }
        }
        sim.wait(1);
    }
    assert_eq!(served, Vec::from_iter(1..=40));
}

#[test]
fn a_seek_that_waited_for_its_token_counts_when_it_is_sent() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.login(1), sim.login(2));
    sim.seek(first);
    sim.send(second, SEEK_RAPID);
    sim.wait(59);
    sim.fail_unavailable(SEEK);
    sim.wait(2);
    for user in 101..=105 {
        assert_eq!(start(&mut sim, user), OK);
    }
    sim.announce_game("Game0002", "white");
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
    assert_eq!(sim.received(second), [rate_limited(61)]);
}

#[test]
fn after_a_429_the_users_who_were_told_to_wait_come_first() {
    let mut sim = Simulation::new();
    let console = sim.login(101);
    sim.send(console, PLAY_COMPUTER);
    sim.fail(COMPUTER, ApiError::RateLimited);
    sim.wait(2);
    assert_eq!([1, 2, 3, 4].map(|user| start(&mut sim, user)), [Err(58); 4]);
    sim.wait(58);
    assert_eq!([5, 1].map(|user| start(&mut sim, user)), [Err(1), OK]);
}

#[test]
fn open_challenges_do_not_count_as_starts_and_their_429_stops_no_computer_game() {
    let mut config = Config::default();
    config.matchmaking = Matchmaking::Open;
    let mut sim = Simulation::with_config(config);
    for user in 1..=8 {
        let console = sim.login(user);
        sim.send(console, SEEK_RAPID);
        sim.handle(Event::Opened(sim.call_id(EVENT_STREAM)));
        assert_eq!(sim.received(console), NOTHING);
    }
    sim.fail("/challenge/open", ApiError::RateLimited);
    assert_eq!(start(&mut sim, 9), OK);
}

#[test]
fn a_user_who_withdraws_four_orders_in_a_minute_must_wait_even_after_reconnecting() {
    let mut sim = Simulation::new();
    for is_aborted in [true, false, true, false] {
        let console = sim.login(1);
        sim.send(console, SEEK_RAPID);
        if is_aborted {
            sim.send(console, ConsoleMessage::Abort);
        }
        sim.handle(Event::Disconnected(console));
        sim.wait(1);
    }
    assert_eq!([1, 2].map(|user| start(&mut sim, user)), [Err(56), OK]);
}
