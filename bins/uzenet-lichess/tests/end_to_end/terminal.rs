use std::{
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use testkit::process::{Finished, RunningProgram, assert_has, run_to_end};

use crate::rig::Site;

#[test]
fn play_says_when_there_is_no_gateway() {
    let Finished { code, log, .. } = run_to_end(Site::new().program().arg("play"));
    assert_eq!(code, 1);
    assert_has(&log, "no gateway at");
}

#[test]
fn play_moves_chats_and_resigns_against_stockfish() {
    /// Stops the opponent even if the test fails.
    struct Done<'a>(&'a AtomicBool);
    impl Drop for Done<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    let (site, is_done) = (Site::new(), AtomicBool::new(false));
    let _gateway = site.start(&[]);
    thread::scope(|scope| {
        let _done = Done(&is_done);
        scope.spawn(|| site.lichess.play_with_stockfish(|| !is_done.load(Ordering::Relaxed)));
        let (input, mut keys) = io::pipe().unwrap();
        let flags = ["play", "--user", "1", "--level", "2", "--color", "white"];
        let mut player = RunningProgram::start_with_input(site.program().args(flags), input.into());
        player.wait_for_log("you are White");
        writeln!(keys, "e5\n e4 \nsay good luck").unwrap();
        player.wait_for_log("You: good luck");
        site.await_game("Game0001", |game| game.moves.len() == 2 && game.moves[0] == "e2e4");
        writeln!(keys, "RESIGN").unwrap();
        player.wait_for_log("You lose by resignation");
        drop(keys);
        assert!(player.wait().success());
        assert_has(&player.log(), "10:00");
    });
}

#[test]
fn play_ends_when_lichess_refuses_the_token() {
    let site = Site::new();
    site.write_token_file(1, br#"{"token": "revoked"}"#);
    let (_gateway, (input, _keys)) = (site.start(&[]), io::pipe().unwrap());
    let flags = ["play", "--user", "1", "--level", "1"];
    let mut player = RunningProgram::start_with_input(site.program().args(flags), input.into());
    assert_eq!(player.wait().code(), Some(3));
    assert_has(&player.log(), "refuses your token");
}
