use testkit::{
    board::{Color, MOVE_PATH},
    stand_in::Fault,
};

use crate::rig::Site;

#[test]
fn defect_03_a_whole_game_with_castling_en_passant_and_promotion_ends_only_at_mate() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::White);
    site.play(&mut console, &id, "e2e4 g8f6 e4e5 d7d5 e5d6 e7e6 d6c7 f8e7 c7b8n e8g8 g1f3 f6d5");
    site.game(&id, |game| game.send_chat("Bo", "Well played, \"Al\""));
    console.expect(&["chat 0 Bo: Well played, \"Al\""]);
    site.play(&mut console, &id, "f1d3 a7a6 e1g1 a6a5 f3g5 a5a4 d1h5 a4a3 h5h7");
    console.expect(&["end 1 1 0"]);
    console.expect_no_more();
}

#[test]
fn defect_04_every_failing_status_reaches_the_console_and_the_move_stays_out_of_the_log() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    site.begin(&mut console, Color::White);
    for (status, error) in
        [(400, "error 6 0 0"), (401, "error 3 2 0"), (502, "error 3 1 0"), (429, "error 3 3 60")]
    {
        site.lichess.inject_once(MOVE_PATH, Fault::Status(status));
        console.play("e2e4");
        console.expect(&[error]);
    }
    console.play("e2e4");
    assert!(console.receive().starts_with("error 3 3 "));
    console.send(&[8, 0, 0, 0]);
    console.expect(&["info 1 0 0"]);
    assert_eq!(site.lichess.with(|state| state.count_requests("/move/")), 4);
}

#[test]
fn defect_06_history_windows_are_whole_and_end_in_info_also_after_the_game() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    console.send(&[9, 0, 0, 0]);
    console.expect(&["info 2 0 0"]);
    let (id, round) = (site.begin(&mut console, Color::White), ["g1f3", "g8f6", "f3g1", "f6g8"]);
    (0..10).for_each(|_| site.play(&mut console, &id, &round.join(" ")));
    for number in 0..25 {
        site.game(&id, |game| game.send_chat("Bo", &number.to_string()));
        console.receive();
    }
    site.game(&id, |game| game.end("draw", None));
    console.expect(&["end 3 6 0"]);

    for (start, count, plies) in [(0, 0, 0..32), (1, 200, 1..33), (38, 5, 38..40), (40, 5, 0..0)] {
        console.send(&[8, 0, start, count]);
        plies.for_each(|ply| console.expect(&[&format!("move {}", round[ply % 4])]));
        console.expect(&["info 1 0 40"]);
    }
    console.send(&[9, 0, 2, 0]);
    (2..22).for_each(|number| console.expect(&[&format!("chat 0 Bo: {number}")]));
    console.expect(&["info 2 0 25"]);
}

#[test]
fn an_echo_and_an_answer_that_beat_the_reply_change_nothing() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::White);
    site.lichess.inject_always(MOVE_PATH, Fault::HoldReply);
    site.play(&mut console, &id, "e2e4 e7e5 g1f3 b8c6");
    site.lichess.clear_faults();
    site.play(&mut console, &id, "f1b5 a7a6");
    console.expect_no_more();
}

#[test]
fn defect_09_chat_is_not_doubled_and_keeps_to_its_length_and_to_ascii() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::White);
    let mut message = b"\x07\x00\x0ca&room=b \"c\"".to_vec();
    message.resize(63, b'x');
    console.send(&message);
    console.expect(&["chat 1 You: a&room=b \"c\""]);
    site.await_game(&id, |game| game.chat == ["a&room=b \"c\""]);
    site.game(&id, |game| game.send_chat("Bo", "Grüße\u{1b}[2J\nПривет"));
    site.game(&id, |game| game.send_chat("Bo", &"é".repeat(140)));
    console.expect(&["chat 0 Bo: Grusse [2J Privet", &format!("chat 0 Bo: {}", "e".repeat(56))]);
}

#[test]
fn version_2_takes_back_and_agrees_a_draw() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    console.send(&[1, 2, 7, 0]);
    console.expect(&["hello 2 7 0"]);
    let id = site.begin(&mut console, Color::White);
    site.play(&mut console, &id, "e2e4 e7e5");
    site.game(&id, |game| {
        game.offers_takeback.black = true;
        game.send_state();
    });
    console.expect(&["takeback 1 0 0"]);
    console.send(&[0x0b, 1, 0, 0]);
    console.expect(&["taken-back 0 0 1", "takeback 0 0 0"]);
    site.play(&mut console, &id, "c7c5");
    site.game(&id, |game| {
        game.offers_draw.black = true;
        game.send_state();
    });
    console.expect(&["draw 1 0 0"]);
    console.send(&[0x0a, 1, 0, 0]);
    console.expect(&["end 3 5 0"]);
}

#[test]
fn version_1_has_a_takeback_declined_and_a_win_claimed() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::White);
    site.play(&mut console, &id, "e2e4 e7e5");
    site.game(&id, |game| {
        game.offers_takeback.black = true;
        game.send_state();
    });
    site.await_game(&id, |game| !game.offers_takeback.black && game.moves.len() == 2);
    site.game(&id, |game| game.make_opponent_leave());
    console.expect(&["end 1 3 0"]);
}
