//! The `play` command.

use std::{
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use testkit::process::{Finished, RunningProgram, assert_has, run_to_end};

use crate::setup::Setup;

#[test]
fn play_says_when_there_is_no_gateway() {
    let Finished { code, log, .. } = run_to_end(Setup::new().command().arg("play"));
    assert_eq!(code, 1);
    assert_has(&log, "no gateway at");
}

#[test]
fn play_moves_chats_and_resigns_against_stockfish() {
    /// Sets the flag that stops the opponent's thread, even if the test fails.
    struct SetOnDrop<'a>(&'a AtomicBool);
    impl Drop for SetOnDrop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    let setup = Setup::new();
    let is_done = AtomicBool::new(false);
    let _gateway = setup.start_gateway(&[]);
    thread::scope(|scope| {
        let _stop_opponent = SetOnDrop(&is_done);
        scope.spawn(|| setup.lichess.play_with_stockfish(|| !is_done.load(Ordering::Relaxed)));
        let (input, mut keyboard) = io::pipe().unwrap();
        let flags = ["play", "--user", "1", "--level", "2", "--color", "white"];
        let mut player =
            RunningProgram::start_with_input(setup.command().args(flags), input.into());
        player.wait_for_log("you are White");
        writeln!(keyboard, "e5\n e4 \nsay good luck").unwrap();
        player.wait_for_log("You: good luck");
        setup.wait_for_game("Game0001", |game| game.moves.len() == 2 && game.moves[0] == "e2e4");
        writeln!(keyboard, "RESIGN").unwrap();
        player.wait_for_log("You lose by resignation");
        drop(keyboard);
        assert!(player.wait().success());
        assert_has(&player.log(), "10:00");
    });
}

#[test]
fn play_ends_when_lichess_refuses_the_token() {
    let setup = Setup::new();
    setup.write_token_file(1, br#"{"token": "revoked"}"#);
    let _gateway = setup.start_gateway(&[]);
    let (input, _keyboard) = io::pipe().unwrap();
    let flags = ["play", "--user", "1", "--level", "1"];
    let mut player = RunningProgram::start_with_input(setup.command().args(flags), input.into());
    assert_eq!(player.wait().code(), Some(3));
    assert_has(&player.log(), "refuses your token");
}
