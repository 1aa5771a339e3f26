use testkit::board::{Clock, Color};

use crate::rig::{RAPID, Site};

#[test]
fn defect_01_a_game_starts_with_the_seek_that_was_ordered() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    console.send(&[2, 0x05, 15, 10]);
    let seek = site.lichess.wait_for("a seek", |state| {
        state.seeks().first().map(|seek| (seek.account.clone(), seek.color, seek.rated, seek.clock))
    });
    let clock = Clock { initial_seconds: 900, increment_seconds: 10 };
    assert_eq!(seek, (Some("Al".into()), Some(Color::Black), true, clock));
    console.send(&RAPID);
    console.expect(&["error 4 0 0"]);
    site.match_seek();
    console.expect(&["start black Game0001 15+10 0x05"]);
    assert_eq!(console.receive_frame(), (2, vec![0x88, 0, 0x84, 3, 0x84, 3]));
}

#[test]
fn defect_02_an_open_challenge_seats_its_creator_and_a_friend_can_join() {
    let site = Site::new();
    site.write_token_file(3, br#"{"token": "lip_boardonly"}"#);
    let _gateway = site.start(&["--matchmaking", "open"]);
    for (user, id) in [(1, "Game0001"), (3, "Game0002")] {
        let mut console = site.login(user);
        console.send(&[2, 0x04, 5, 0]);
        console.expect(&[&format!("start black {id} 5+0 0x04")]);
        site.lichess.with(|state| state.join(id));
        site.play(&mut console, id, "e2e4 e7e5 g1f3");
    }
}

#[test]
fn abort_withdraws_a_seek_or_an_open_challenge() {
    let site = Site::new();
    for matchmaking in ["seek", "open"] {
        let (_gateway, mut console) = (site.start(&["--matchmaking", matchmaking]), site.login(1));
        let await_offers = |count| {
            site.lichess.wait_for("the offers", |state| {
                (state.seeks().len() + state.challenges.len() == count).then_some(())
            })
        };
        console.send(&[2, 2, 10, 0]);
        await_offers(1);
        if matchmaking == "open" {
            assert!(console.receive().starts_with("start white"));
        }
        console.send(&[5]);
        console.expect(&["end 4 9 0"]);
        await_offers(0);
    }
}

#[test]
fn the_high_bits_ask_for_the_computer() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    console.send(&[2, 0x84, 3, 2]);
    console.expect(&["start black Game0001 3+2 0x84"]);
    assert_eq!(site.game("Game0001", |game| (game.level, game.color)), (Some(8), Color::Black));
    site.play(&mut console, "Game0001", "d2d4 d7d5");
}

#[test]
fn games_that_run_already_are_not_the_match() {
    let site = Site::new();
    site.lichess
        .with(|state| (0..12).for_each(|_| drop(state.start_game("Club", Color::White, "lobby"))));
    site.lichess.with(|state| state.start_game("Al", Color::White, "correspondence"));
    let _gateway = site.start(&[]);
    assert_eq!(site.begin(&mut site.login(1), Color::Black), "Game0014");
    assert_eq!(site.begin(&mut site.login(7), Color::Black), "Game0015");
}

#[test]
fn consoles_with_one_token_share_a_stream_and_keep_their_own_games() {
    let site = Site::new();
    let (_gateway, mut first, mut second) = (site.start(&[]), site.login(7), site.login(0xffff));
    first.send(&[2, 4, 10, 0]);
    first.expect_no_more();
    second.send(&[2, 4, 20, 0]);
    let ids = [site.match_seek(), site.match_seek()];
    first.expect(&["start black Game0001 10+0 0x04"]);
    second.expect(&["start black Game0002 20+0 0x04"]);
    site.play(&mut second, &ids[1], "d2d4 d7d5");
    site.play(&mut first, &ids[0], "e2e4 e7e5");
    second.expect_no_more();
    assert_eq!(site.lichess.with(|state| state.count_requests("/api/stream/event")), 1);
}

#[test]
fn defect_05_another_game_can_follow() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::White);
    site.play(&mut console, &id, "e2e4 e7e5");
    console.send(&[4]);
    console.send(&[8, 0, 1, 1]);
    let mut heard = [console.receive(), console.receive(), console.receive()];
    heard.sort();
    assert_eq!(heard, ["end 2 2 0", "info 1 0 2", "move e7e5"]);
    console.play("g1f3");
    console.expect(&["error 5 0 0"]);

    site.begin(&mut console, Color::Black);
    console.send(&[8, 0, 0, 0]);
    console.send(&[5]);
    console.expect(&["info 1 0 0", "end 4 9 0"]);
}
