//! A slow or broken console must not disturb the others.

use std::{
    fs,
    io::{Read, Write},
    net::Shutdown,
};

use testkit::{
    board::{Color, MOVE_PATH},
    conventions::wait_for_page,
    process::eventually,
    stand_in::Fault,
    uzebox::Uzebox,
};

use crate::setup::{Setup, make_fifo};

#[test]
fn a_request_that_hangs_and_a_console_that_leaves_do_not_delay_other_consoles() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut stuck = setup.login(1);
    let mut other = setup.login(2);
    let stuck_id = setup.start_game(&mut stuck, Color::White);
    let id = setup.start_game(&mut other, Color::White);
    setup.lichess.inject_once(MOVE_PATH, Fault::NoReply);
    stuck.play("e2e4");
    setup.lichess.wait_until_faults_are_used();
    setup.play_moves(&mut other, &id, "d2d4 d7d5");
    // The stuck console has no error yet, so the other one did not wait for a timeout.
    stuck.expect_no_more();
    drop(stuck);
    setup.wait_for_game(&stuck_id, |game| !game.has_open_stream());
    setup.play_moves(&mut other, &id, "c2c4 e7e6");
}

#[test]
fn a_frame_may_come_a_byte_at_a_time_between_the_frames_of_others() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut slow = setup.login(1);
    let mut other = setup.login(2);
    let ping_frame = [2, 0, 0, 4, 6, 42, 0, 0];
    for byte in ping_frame {
        slow.stream.write_all(&[byte]).unwrap();
        other.expect_no_more();
    }
    slow.expect(&["pong 42 0 0"]);
}

#[test]
fn the_gateway_survives_writing_to_a_closed_peer_and_then_uses_no_cpu() {
    let setup = Setup::new();
    let gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    for token in 0..100 {
        let mut closed = Uzebox::connect(&setup.socket());
        closed.stream.shutdown(Shutdown::Read).unwrap();
        let ping = [6, token, 0, 0];
        closed.send(&ping);
    }
    console.expect_no_more();
    // The status counts context switches, so it stays the same only while the thread sleeps.
    let status = || fs::read_to_string(format!("/proc/{}/task/{0}/status", gateway.pid())).unwrap();
    let is_asleep = || {
        let first = status();
        (first.contains("S (sleeping)") && (0..200).all(|_| status() == first)).then_some(())
    };
    eventually(is_asleep, || "the gateway to sleep".into());
}

#[test]
fn invalid_bytes_affect_only_their_sender() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut sender = setup.login(1);
    let mut other = setup.login(2);
    let id = setup.start_game(&mut other, Color::White);
    sender.send_frame(0x77, b"unknown frame");
    sender.send(&[]);
    sender.send(&[3, 12]);
    sender.send(&[0x55, 0, 0, 0]);
    sender.expect(&["error 1 85 0"]);
    let header_of_long_frame = [2, 0, 0, 65];
    sender.stream.write_all(&header_of_long_frame).unwrap();
    assert_eq!(sender.stream.read(&mut [0]).unwrap(), 0);
    setup.play_moves(&mut other, &id, "e2e4 e7e5");
}

#[test]
fn a_console_that_never_reads_is_dropped_and_no_longer_counted() {
    let setup = Setup::new();
    let gateway = setup.start_gateway(&["--metrics", "127.0.0.1:0"]);
    let mut unread = setup.login(1);
    let mut other = setup.login(2);
    let unread_id = setup.start_game(&mut unread, Color::White);
    let id = setup.start_game(&mut other, Color::White);
    setup.with_game(&unread_id, |game| {
        for _ in 0..20_000 {
            game.send_chat("Bo", "Are you there?");
        }
    });
    setup.play_moves(&mut other, &id, "e2e4 e7e5");
    gateway.wait_for_log("dropping a console that does not read");
    setup.play_moves(&mut other, &id, "g1f3 b8c6");
    for metric in ["consoles 1", "games 1", "consoles_dropped_total{reason=\"slow\"} 1"] {
        wait_for_page(&gateway, "/metrics", &format!("uzenet_{metric}\n"));
    }
}

#[test]
fn a_console_above_the_limit_is_disconnected() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&["--max-consoles", "1"]);
    let mut first = setup.login(1);
    assert_eq!(Uzebox::connect(&setup.socket()).stream.read(&mut [0]).unwrap(), 0);
    first.expect_no_more();
}

#[test]
fn logins_with_a_fifo_as_token_file_do_not_block_other_logins() {
    let setup = Setup::new();
    make_fifo(&setup.token_file(3));
    let gateway = setup.start_gateway(&[]);
    // tokio has 512 threads for blocking work. The pong shows that the login has been read.
    for _ in 0..520 {
        let mut console = Uzebox::connect(&setup.socket());
        let ping_and_login = [3, 0, 0, 0, 1, 0, 0, 4, 3, 0, 0, 0];
        console.stream.write_all(&ping_and_login).unwrap();
        console.receive_frame();
    }
    setup.login(1).expect_no_more();
    gateway.wait_for_log("3.json: it is not a regular file");
}
