//! Which user plays which game, so that the next login can resume it.

use lch_session::Event;
use lch_wire::{GatewayError, UserId};
use serde_json::json;

use crate::simulation::*;

#[test]
fn the_seats_are_saved_once_when_a_game_starts_and_once_when_it_ends() {
    let (mut sim, _) = Simulation::playing("white");
    assert_eq!((sim.gateway.seats().len(), sim.gateway.games(), sim.seat_saves), (1, 1, 1));
    sim.stream_state("", json!({ "status": "aborted" }));
    assert_eq!((sim.gateway.seats().len(), sim.gateway.games(), sim.seat_saves), (0, 0, 2));
}

#[test]
fn a_guest_gets_no_seat() {
    let mut sim = Simulation::new();
    let guest = sim.gateway.connect();
    sim.seek(guest);
    sim.announce_game("Game0001", "white");
    sim.stream_line(GAME_STREAM, &game_full(""));
    assert_eq!((sim.gateway.seats().len(), sim.gateway.games(), sim.seat_saves), (0, 1, 0));
}

#[test]
fn a_second_login_takes_the_game_and_gets_all_its_moves() {
    let (mut sim, first) = Simulation::playing("white");
    let second = sim.login(1);
    assert_eq!(sim.received(first), [error(GatewayError::RemoteClosed)]);
    sim.handle(Event::Disconnected(first));
    sim.stream_line(GAME_STREAM, &game_full("e2e4 e7e5"));
    assert_eq!(sim.received(second), ["start white Game0001 10+0 0x00", "move e2e4", "move e7e5"]);
    sim.stream_state("e2e4 e7e5", json!({ "status": "resign", "winner": "white" }));
    assert!(sim.gateway.seats().is_empty());
}

#[test]
fn a_repeated_login_does_not_disturb_a_game() {
    for token in [None, Some("lip_own".parse().unwrap())] {
        let (mut sim, console) = Simulation::playing("white");
        let stream = sim.call_id(GAME_STREAM);
        sim.handle(Event::Login { console, user: UserId(1), token });
        assert_eq!(sim.call_id(GAME_STREAM), stream);
    }
}

#[test]
fn only_a_user_with_an_own_token_resumes_a_game_that_has_no_seat() {
    let mut sim = Simulation::new();
    sim.login(1);
    assert_eq!(sim.open_calls, []);

    let console = sim.gateway.connect();
    sim.handle(Event::Login { console, user: UserId(2), token: Some("lip_own".parse().unwrap()) });
    let mut bullet = game_info("TooQuick", "white");
    bullet["speed"] = json!("bullet");
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [bullet, game_info("Playable", "black")] }));
    assert!(sim.is_open("Playable"));
}
