//! Finding a game: seeks, open challenges and the computer.

use testkit::board::{Clock, Color};

use crate::setup::{
    ABORT, AS_BLACK, AS_WHITE, GUEST, NEW_RAPID_GAME, RATED, RESIGN, Setup, new_game, request_moves,
};

#[test]
fn a_game_starts_with_the_seek_that_was_ordered() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    console.send(&new_game(RATED | AS_BLACK, 15, 10));
    let seek = setup.lichess.wait_for("a seek", |state| {
        state.seeks().first().map(|seek| (seek.account.clone(), seek.color, seek.rated, seek.clock))
    });
    let clock = Clock { initial_seconds: 900, increment_seconds: 10 };
    assert_eq!(seek, (Some("Al".into()), Some(Color::Black), true, clock));
    console.send(&NEW_RAPID_GAME);
    console.expect(&["error 4 0 0"]);
    setup.match_seek();
    console.expect(&["start black Game0001 15+10 0x05"]);
    // A data frame with CLOCK: White to move, and 900 seconds for each side.
    assert_eq!(console.receive_frame(), (2, vec![0x88, 0, 0x84, 3, 0x84, 3]));
}

#[test]
fn an_open_challenge_seats_its_creator_and_a_friend_can_join() {
    let setup = Setup::new();
    setup.write_token_file(3, br#"{"token": "lip_boardonly"}"#);
    let _gateway = setup.start_gateway(&["--matchmaking", "open"]);
    for (user, id) in [(1, "Game0001"), (3, "Game0002")] {
        let mut console = setup.login(user);
        console.send(&new_game(AS_BLACK, 5, 0));
        console.expect(&[&format!("start black {id} 5+0 0x04")]);
        setup.lichess.with(|state| state.join(id));
        setup.play_moves(&mut console, id, "e2e4 e7e5 g1f3");
    }
}

#[test]
fn abort_withdraws_a_seek_or_an_open_challenge() {
    let setup = Setup::new();
    for matchmaking in ["seek", "open"] {
        let _gateway = setup.start_gateway(&["--matchmaking", matchmaking]);
        let mut console = setup.login(1);
        let wait_for_offers = |count| {
            setup.lichess.wait_for("the offers", |state| {
                (state.seeks().len() + state.challenges.len() == count).then_some(())
            })
        };
        console.send(&new_game(AS_WHITE, 10, 0));
        wait_for_offers(1);
        if matchmaking == "open" {
            assert!(console.receive().starts_with("start white"));
        }
        console.send(&ABORT);
        console.expect(&["end 4 9 0"]);
        wait_for_offers(0);
    }
}

#[test]
fn the_high_bits_of_the_flags_order_a_game_against_the_computer() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let computer_at_level_8 = 0x80;
    console.send(&new_game(computer_at_level_8 | AS_BLACK, 3, 2));
    console.expect(&["start black Game0001 3+2 0x84"]);
    assert_eq!(
        setup.with_game("Game0001", |game| (game.level, game.color)),
        (Some(8), Color::Black)
    );
    setup.play_moves(&mut console, "Game0001", "d2d4 d7d5");
}

#[test]
fn a_game_that_was_already_running_is_not_taken_for_the_result_of_a_seek() {
    let setup = Setup::new();
    // The shared account has more games than Lichess lists.
    for _ in 0..12 {
        setup.lichess.with(|state| state.start_game("Club", Color::White, "lobby"));
    }
    setup.lichess.with(|state| state.start_game("Al", Color::White, "correspondence"));
    let _gateway = setup.start_gateway(&[]);
    assert_eq!(setup.start_game(&mut setup.login(1), Color::Black), "Game0014");
    assert_eq!(setup.start_game(&mut setup.login(7), Color::Black), "Game0015");
}

#[test]
fn consoles_with_one_token_share_a_stream_and_keep_their_own_games() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut first = setup.login(7);
    let mut second = setup.login(GUEST);
    first.send(&new_game(AS_BLACK, 10, 0));
    first.expect_no_more();
    second.send(&new_game(AS_BLACK, 20, 0));
    let ids = [setup.match_seek(), setup.match_seek()];
    first.expect(&["start black Game0001 10+0 0x04"]);
    second.expect(&["start black Game0002 20+0 0x04"]);
    setup.play_moves(&mut second, &ids[1], "d2d4 d7d5");
    setup.play_moves(&mut first, &ids[0], "e2e4 e7e5");
    second.expect_no_more();
    assert_eq!(setup.lichess.with(|state| state.count_requests("/api/stream/event")), 1);
}

#[test]
fn after_a_game_its_moves_can_be_read_and_another_game_can_start() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::White);
    setup.play_moves(&mut console, &id, "e2e4 e7e5");
    console.send(&RESIGN);
    console.send(&request_moves(1, 1));
    // The end of the game may come before or after the history.
    let mut received = [console.receive(), console.receive(), console.receive()];
    received.sort();
    assert_eq!(received, ["end 2 2 0", "info 1 0 2", "move e7e5"]);
    console.play("g1f3");
    console.expect(&["error 5 0 0"]);

    setup.start_game(&mut console, Color::Black);
    console.send(&request_moves(0, 0));
    console.send(&ABORT);
    console.expect(&["info 1 0 0", "end 4 9 0"]);
}
