use std::{
    fs,
    io::{Read, Write},
    net::Shutdown,
};

use testkit::{
    board::{Color, MOVE_PATH},
    process::eventually,
    stand_in::Fault,
    uzebox::Uzebox,
};

use crate::rig::Site;

#[test]
fn defect_12_a_request_that_hangs_and_a_console_that_leaves_hold_up_nobody() {
    let site = Site::new();
    let (_gateway, mut stuck, mut other) = (site.start(&[]), site.login(1), site.login(2));
    let (stuck_id, id) =
        (site.begin(&mut stuck, Color::White), site.begin(&mut other, Color::White));
    site.lichess.inject_once(MOVE_PATH, Fault::NoReply);
    stuck.play("e2e4");
    site.lichess.wait_until_faults_are_used();
    site.play(&mut other, &id, "d2d4 d7d5");
    // Its request has not timed out yet, so the other console did not wait for it.
    stuck.expect_no_more();
    drop(stuck);
    site.await_game(&stuck_id, |game| !game.has_open_stream());
    site.play(&mut other, &id, "c2c4 e7e6");
}

#[test]
fn a_frame_may_come_a_byte_at_a_time_between_the_frames_of_others() {
    let site = Site::new();
    let (_gateway, mut slow, mut other) = (site.start(&[]), site.login(1), site.login(2));
    for byte in [2, 0, 0, 4, 6, 42, 0, 0] {
        slow.stream.write_all(&[byte]).unwrap();
        other.expect_no_more();
    }
    slow.expect(&["pong 42 0 0"]);
}

#[test]
fn defect_14_it_sleeps_when_idle_and_outlives_writing_to_a_closed_peer() {
    let site = Site::new();
    let (gateway, mut console) = (site.start(&[]), site.login(1));
    for token in 0..100 {
        let mut rude = Uzebox::connect(&site.socket());
        rude.stream.shutdown(Shutdown::Read).unwrap();
        rude.send(&[6, token, 0, 0]);
    }
    console.expect_no_more();
    // A loop that spins is never asleep, and so never wakes of its own accord either.
    let status = || fs::read_to_string(format!("/proc/{}/task/{0}/status", gateway.pid())).unwrap();
    let is_at_rest = || {
        let first = status();
        (first.contains("S (sleeping)") && (0..200).all(|_| status() == first)).then_some(())
    };
    eventually(is_at_rest, || "the gateway to sleep".into());
}

#[test]
fn garbage_costs_only_its_sender() {
    let site = Site::new();
    let (_gateway, mut noisy, mut other) = (site.start(&[]), site.login(1), site.login(2));
    let id = site.begin(&mut other, Color::White);
    noisy.send_frame(0x77, b"unknown frame");
    noisy.send(&[]);
    noisy.send(&[3, 12]);
    noisy.send(&[0x55, 0, 0, 0]);
    noisy.expect(&["error 1 85 0"]);
    noisy.stream.write_all(&[2, 0, 0, 65]).unwrap();
    assert_eq!(noisy.stream.read(&mut [0]).unwrap(), 0);
    site.play(&mut other, &id, "e2e4 e7e5");
}

#[test]
fn a_console_that_never_reads_is_dropped() {
    let site = Site::new();
    let (gateway, mut deaf, mut other) = (site.start(&[]), site.login(1), site.login(2));
    let (deaf_id, id) = (site.begin(&mut deaf, Color::White), site.begin(&mut other, Color::White));
    site.game(&deaf_id, |game| (0..20_000).for_each(|_| game.send_chat("Bo", "Are you there?")));
    site.play(&mut other, &id, "e2e4 e7e5");
    gateway.wait_for_log("dropping a console that does not read");
    site.play(&mut other, &id, "g1f3 b8c6");
}

#[test]
fn a_console_above_the_limit_is_turned_away() {
    let site = Site::new();
    let (_gateway, mut first) = (site.start(&["--max-consoles", "1"]), site.login(1));
    assert_eq!(Uzebox::connect(&site.socket()).stream.read(&mut [0]).unwrap(), 0);
    first.expect_no_more();
}
