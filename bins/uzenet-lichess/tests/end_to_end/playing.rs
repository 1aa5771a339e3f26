//! Moves, chat and history in a running game.

use testkit::{
    board::{Color, MOVE_PATH},
    stand_in::Fault,
};

use crate::setup::{Setup, request_chat, request_moves};

#[test]
fn a_whole_game_with_castling_en_passant_and_promotion_ends_only_at_mate() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::White);
    setup.play_moves(
        &mut console,
        &id,
        "e2e4 g8f6 e4e5 d7d5 e5d6 e7e6 d6c7 f8e7 c7b8n e8g8 g1f3 f6d5",
    );
    setup.with_game(&id, |game| game.send_chat("Bo", "Well played, \"Al\""));
    console.expect(&["chat 0 Bo: Well played, \"Al\""]);
    setup.play_moves(&mut console, &id, "f1d3 a7a6 e1g1 a6a5 f3g5 a5a4 d1h5 a4a3 h5h7");
    console.expect(&["end 1 1 0"]);
    console.expect_no_more();
}

#[test]
fn every_failing_status_reaches_the_console_and_the_move_stays_out_of_the_log() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    setup.start_game(&mut console, Color::White);
    for (status, error) in
        [(400, "error 6 0 0"), (401, "error 3 2 0"), (502, "error 3 1 0"), (429, "error 3 3 60")]
    {
        setup.lichess.inject_once(MOVE_PATH, Fault::Status(status));
        console.play("e2e4");
        console.expect(&[error]);
    }
    console.play("e2e4");
    assert!(console.receive().starts_with("error 3 3 "));
    console.send(&request_moves(0, 0));
    console.expect(&["info 1 0 0"]);
    assert_eq!(setup.lichess.with(|state| state.count_requests("/move/")), 4);
}

#[test]
fn history_windows_are_whole_and_end_in_info_also_after_the_game() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    console.send(&request_chat(0, 0));
    console.expect(&["info 2 0 0"]);
    let id = setup.start_game(&mut console, Color::White);
    let round = ["g1f3", "g8f6", "f3g1", "f6g8"];
    for _ in 0..10 {
        setup.play_moves(&mut console, &id, &round.join(" "));
    }
    for number in 0..25 {
        setup.with_game(&id, |game| game.send_chat("Bo", &number.to_string()));
        console.receive();
    }
    setup.with_game(&id, |game| game.end("draw", None));
    console.expect(&["end 3 6 0"]);

    for (start, count, plies) in [(0, 0, 0..32), (1, 200, 1..33), (38, 5, 38..40), (40, 5, 0..0)] {
        console.send(&request_moves(start, count));
        for ply in plies {
            console.expect(&[&format!("move {}", round[ply % 4])]);
        }
        console.expect(&["info 1 0 40"]);
    }
    console.send(&request_chat(2, 0));
    for number in 2..22 {
        console.expect(&[&format!("chat 0 Bo: {number}")]);
    }
    console.expect(&["info 2 0 25"]);
}

#[test]
fn a_game_continues_while_the_replies_to_moves_are_late() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::White);
    setup.lichess.inject_always(MOVE_PATH, Fault::HoldReply);
    setup.play_moves(&mut console, &id, "e2e4 e7e5 g1f3 b8c6");
    setup.lichess.clear_faults();
    setup.play_moves(&mut console, &id, "f1b5 a7a6");
    console.expect_no_more();
}

#[test]
fn own_chat_is_echoed_once_and_all_chat_is_cut_to_length_and_made_ascii() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::White);
    // The bytes after the stated length of 12 must be ignored.
    let mut message = b"\x07\x00\x0ca&room=b \"c\"".to_vec();
    message.resize(63, b'x');
    console.send(&message);
    console.expect(&["chat 1 You: a&room=b \"c\""]);
    setup.wait_for_game(&id, |game| game.chat == ["a&room=b \"c\""]);
    setup.with_game(&id, |game| game.send_chat("Bo", "Grüße\u{1b}[2J\nПривет"));
    setup.with_game(&id, |game| game.send_chat("Bo", &"é".repeat(140)));
    console.expect(&["chat 0 Bo: Grusse [2J Privet", &format!("chat 0 Bo: {}", "e".repeat(56))]);
}
