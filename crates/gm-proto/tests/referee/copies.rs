//! Which games are one game.

use gm_proto::{
    Game, GameId, PlayerId, Players, Request,
    facts::{Catalogue, Facts, Match},
};
use serde_json::json;

const TAGS: &str = "[Event \"Club\"] [Date \"2026.01.09\"] [Round \"1\"] [White \"Réti, Richard\"] [Black \"Pupil 1\"]";
const MOVES: &str = "1. e4 e5 2. Nf3 Nc6 3. Bb5 a6 4. Ba4 Nf6 5. O-O Be7 6. Re1 b5 7. Bb3 d6 8. c3 O-O 9. h3 Nb8 10. d4 Nbd7 11. Nbd2 Bb7 1-0";
const OTHER_MOVES: &str =
    "1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5 4. c3 Nf6 5. d4 exd4 6. cxd4 Bb4+ 7. Bd2 Bxd2+ 8. Nbxd2 d5 1-0";
const ID: GameId = GameId(7);

fn read(pgn: &str) -> Game {
    Game::from_pgn(Players { white: PlayerId(1), black: PlayerId(2) }, pgn).unwrap()
}

fn find(stored: &str, new: &str, is_from_this_file: bool) -> Option<Match> {
    let (mut catalogue, game) = (Catalogue::default(), read(stored));
    let facts = game.facts().unwrap();
    assert_eq!(*facts, Facts::of_stored(game.record(), game.imported_pgn()));
    assert_eq!(*facts, serde_json::from_value(json!(facts)).unwrap());
    catalogue.insert(ID, facts.clone(), is_from_this_file);
    catalogue.find(read(new).facts().unwrap())
}

#[track_caller]
fn assert_changes(stored: &str, changes: &[(&str, &str)], expected: Option<Match>) {
    for (from, to) in changes {
        assert!(stored.contains(from), "{from}");
        assert_eq!(find(stored, &stored.replace(from, to), false), expected, "{from} to {to}");
    }
}

#[test]
fn a_game_of_a_round_is_known_in_its_corrections_and_told_from_others_with_its_moves() {
    let game = format!("{TAGS} {MOVES}");
    let poorer =
        [(" 1. ", "\r\n\r\n1."), ("[Date \"2026.01.09\"]", ""), (" 11. Nbd2 Bb7 1-0", " *")];
    assert_changes(&game, &poorer, Some(Match::Copy(ID)));
    let other_text = [
        ("1-0", "0-1"),
        ("Réti, Richard", "richard reti"),
        ("Richard", "Richrad"),
        ("Réti, Richard", "Reti, R."),
        (r#"White "Réti, Richard"] [Black"#, r#"Black "Réti, Richard"] [White"#),
        ("Club", "CLUB"),
        ("Bb7", "Bb7 { Solid }"),
        ("[Round", "[WhiteElo \"2500\"] [Round"),
    ];
    assert_changes(&game, &other_text, Some(Match::OtherText(ID)));
    let other_moves = [("9. h3", "9. a3"), ("Bb7 1-0", "Bb7 12. Bc2 1-0"), (" 11. Nbd2 Bb7", "")];
    assert_changes(&game, &other_moves, Some(Match::OtherMoves(ID)));
    let other_games = [
        ("Pupil 1", "Pupil 2"),
        ("Réti, Richard", "Lasker"),
        ("01.09", "01.16"),
        ("Round \"1", "Round \"2"),
        ("Club", "Cup"),
        (MOVES, OTHER_MOVES),
    ];
    assert_changes(&game, &other_games, None);
}

#[test]
fn without_a_round_only_a_slip_or_a_continuation_is_a_correction() {
    let game = format!("{TAGS} {MOVES}").replace("[Round \"1\"]", "[Round \"-\"]");
    assert_changes(&game, &[("9. h3", "9. a3")], Some(Match::OtherMoves(ID)));
    let rest = "Nb8 10. d4 Nbd7 11. Nbd2 Bb7 1-0";
    assert_changes(&game, &[(rest, "Na5 10. Bc2 c5 11. d4 Qc7 1-0"), ("Bb7 1-0", "c5 0-1")], None);
    assert_eq!(find(&game.replace(rest, "*"), &game, false), Some(Match::OtherMoves(ID)));
}

#[test]
fn only_an_address_of_one_game_says_which_it_is() {
    for (site, is_own) in [
        ("https://lichess.org/abcd1234", true),
        ("https://www.chess.com/game/live/1234", true),
        ("https://club.example/", false),
        ("https://lichess.org/broadcast/cup/round-1/abcd1234", false),
    ] {
        let game = format!("[Site \"{site}\"] {TAGS} {MOVES}");
        assert_changes(&game, &[(MOVES, OTHER_MOVES)], is_own.then_some(Match::OtherMoves(ID)));
        assert_changes(&game, &[(site, "https://lichess.org/zzzz1234")], None);
    }
}

#[test]
fn a_file_does_not_correct_itself_and_a_game_without_names_is_only_its_own_copy() {
    let game = format!("{TAGS} {MOVES}");
    assert_eq!(find(&game, &game, true), Some(Match::Copy(ID)));
    assert_eq!(find(&game, &game.replace("9. h3", "9. a3"), true), None);
    assert_eq!(find(MOVES, MOVES, false), Some(Match::Copy(ID)));
    assert_changes(MOVES, &[("1-0", "0-1"), ("9. h3", "9. a3")], None);
}

#[test]
fn an_export_is_a_copy_of_its_game() {
    for pgn in [
        MOVES,
        "[White \"Tal\"] 1. e4 { Best by test } *",
        "[FEN \"rk6/8/8/8/8/8/8/3K3R w Ha - 0 1\"] 1. O-O *",
    ] {
        let game = read(pgn);
        let export = game.record().to_pgn(ID, game.levels(), game.imported_pgn()).unwrap();
        assert_eq!(find(pgn, &export.to_string(), false), Some(Match::Copy(ID)), "{export}");
    }
}

/// Stores have them, so they must never change.
#[test]
fn the_keys_are_those_of_every_release() {
    let keys = read(&format!("{TAGS} {MOVES}")).facts().unwrap().keys();
    assert_eq!(
        [keys.moves.0, keys.occasion.0, keys.text.0],
        [-6180933111443512950, 3455943666037570389, 8545259562756873163]
    );
}

#[test]
fn the_requests_about_people_and_copies_are_read_as_they_are_written() {
    for request in [
        json!({ "kind": "merge_games", "player_white": 1, "player_black": 2, "pgns": [MOVES], "file": 5 }),
        json!({ "kind": "delete_games", "game_ids": [3, 1] }),
        json!({ "kind": "find_games", "of": "lichess:Someone", "since": "2026-03-01", "player": 4, "after": 9 }),
        json!({ "kind": "list_people", "after": -5 }),
        json!({ "kind": "join_people", "names": ["Réti", "https://www.chess.com/member/reti"] }),
        json!({ "kind": "rename_person", "name": "a", "new_name": "b" }),
        json!({ "kind": "split_person", "name": "a" }),
        json!({ "kind": "analyse", "all": true, "quick_nodes": 9, "place": "front" }),
    ] {
        let read = Request::parse(request.to_string().as_bytes()).unwrap();
        assert_eq!(Request::parse(&read.to_json()), Ok(read));
    }
    for request in [
        json!({ "kind": "delete_games", "all": true }),
        json!({ "kind": "cancel_jobs", "all": true, "of": "a" }),
        json!({ "kind": "find_games", "of": " , " }),
        json!({ "kind": "find_games", "since": "lately" }),
        json!({ "kind": "join_people", "names": ["a", "lichess:no such name"] }),
    ] {
        assert!(Request::parse(request.to_string().as_bytes()).is_err(), "{request}");
    }
}

#[test]
fn a_cancelled_request_is_not_read_to_its_end() {
    let pgn = "Then Nf3 and perhaps Nf6, or Ng1 Ng8. ".repeat(2000);
    let body = json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": format!("1. e4 {pgn}") });
    let checks_until = |limit: u64| {
        let checks = std::cell::Cell::new(0);
        let _ = Request::parse_unless(body.to_string().as_bytes(), &|| {
            checks.replace(checks.get() + 1) >= limit
        });
        checks.get()
    };
    assert!(checks_until(u64::MAX) > 5000 && checks_until(100) < 200, "{}", checks_until(100));
}
