//! Files, on the command line and in the page.

use std::{fs, process::Command};

use serde_json::json;
use testkit::{
    http::{raw_request, status_and_body},
    process::{assert_has, run_to_end},
};

use super::{FOOLS_MATE, app_command, game, games_of_ann, start_app, write};
use crate::installation::Installation;

#[test]
fn a_file_gives_the_same_games_however_it_was_saved() {
    let installation = Installation::sqlite();
    let text = games_of_ann().replace("Ann", "Zoë");
    let utf16 = Vec::from_iter(
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes),
    );
    write(&installation, "utf16.pgn", utf16);
    write(&installation, "ansi.pgn", Vec::from_iter(text.chars().map(|c| c as u8)));
    write(&installation, "packed.pgn", &text);
    assert!(
        Command::new("gzip")
            .arg(installation.home.path().join("packed.pgn"))
            .status()
            .unwrap()
            .success()
    );
    let (_app, link) = start_app(&installation, "utf16.pgn ansi.pgn packed.pgn.gz --nodes 500");
    assert_eq!(link.wait_until_deep(2)["player"], "Zoë");
    assert_eq!(link.upload(&text)["unchanged"], 2);
}

#[test]
fn a_start_with_a_bad_file_or_name_says_what_is_wrong() {
    let installation = Installation::sqlite();
    write(&installation, "me.pgn", games_of_ann().replace("Ann", "Annabel"));
    write(&installation, "empty.pgn", "");
    fs::create_dir(installation.home.path().join("folder")).unwrap();
    for (args, words) in [
        ("missing.pgn", "missing.pgn: It cannot be read: No such file"),
        ("folder", "folder: It cannot be read"),
        ("empty.pgn", "There is no game in empty.pgn"),
        ("me.pgn --since 2026-02", "No game of the files fits"),
        ("me.pgn --player Anabel", "did you mean \"Annabel\"?"),
        ("lichess:a/b", "a user name has"),
        ("--fishnet 127.0.0.1:0", "for a club, run the server with --web"),
    ] {
        let finished = run_to_end(&mut app_command(&installation, args));
        assert_eq!((finished.code, finished.output.as_str()), (2, ""), "{args}: {}", finished.log);
        assert_has(&finished.log, words);
    }
}

#[test]
fn an_upload_leaves_out_only_its_faulty_games_and_says_why() {
    let installation = Installation::sqlite();
    let (_app, link) = start_app(&installation, "--nodes 500");
    let atomic = format!("[Variant \"Atomic\"]\n{}", game("Ann", "Dee", 4, "1. e4 *"));
    let outcome =
        link.upload(&(games_of_ann() + &game("Ann", "Eli", 3, "1. e4 e5 2. Ke3 1-0") + &atomic));
    assert_eq!(
        (&outcome["added"], &outcome["faultCount"], &outcome["withoutPlayer"]),
        (&json!(2), &json!(2), &json!(0))
    );
    assert_has(outcome["faults"][0].as_str().unwrap(), "The game in line 13 is left out");
    assert_has(outcome["faults"][0].as_str().unwrap(), "Ke3");
    assert_has(outcome["faults"][1].as_str().unwrap(), "atomic");

    let outcome = link.upload(&game("A. Adams", "Ben", 5, FOOLS_MATE));
    assert_eq!(
        (&outcome["withoutPlayer"], &outcome["names"]),
        (&json!(1), &json!(["A. Adams", "Ben"]))
    );
    link.command(json!({ "kind": "join", "name": "A. Adams" }));
    link.wait_until_deep(3);

    let (status, words) = link.post("command", r#"{"kind": "join", "name": "Nobody"}"#);
    assert!(status == 422 && words.contains("Nobody is called"), "{words}");
    assert_eq!(link.upload("[j \"x\"]\n\n1. e4 {\u{3}x\u{4}} e5\n")["added"], 0);
    let (status, words) = link.post("games", "\n");
    assert!(status == 422 && words.contains("There is no game in it"), "{words}");
    let head = format!(
        "POST {}games HTTP/1.1\nHost: {}\nContent-Length: {}",
        link.path,
        link.host,
        33 << 20
    );
    assert_eq!(status_and_body(&raw_request(&link.host, &head)).0, 413);

    link.command(json!({ "kind": "deletePerson" }));
    assert_eq!(link.json("people")["people"], json!([]));
    assert_eq!(
        link.json("summary.json"),
        json!({ "progress": { "games": 0, "first_look": 0, "deep": 0 } })
    );
}
