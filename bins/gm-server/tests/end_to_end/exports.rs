//! What an import keeps of a game.

use testkit::{gm::move_request, process::assert_has};

use crate::installation::{Installation, on_every_database};

on_every_database! {
    tags_comments_clocks_and_variations_outlast_a_restart,
    later_moves_and_the_result_join_the_imported_game,
}

const ANNOTATED: &str = "\
[Event \"Vereinsmeisterschaft \\\"Süd\\\"\"]
[Site \"?\"]
[Date \"2026.01.09\"]
[Round \"3\"]
[White \"A\"]
[Black \"B\"]
[Result \"*\"]
[WhiteElo \"1850\"]

{ Before the game } 1. e4 $1 { [%clk 0:03:00] ' OR 1=1; -- } 1... e5 (1... c5
2. Nf3 (2. c3 { Quiet })) *

";

fn tags_comments_clocks_and_variations_outlast_a_restart(installation: &Installation) {
    let (server, client) = installation.start(&[]);
    assert_eq!(installation.run(client, "import -", ANNOTATED.as_bytes()).code, 0);
    drop(server);
    let (_server, client) = installation.start(&[]);
    assert_eq!(installation.run(client, "export 0", b"").output, ANNOTATED);
    assert_eq!(client.state(0)["pgn"], "1.e4 e5");

    let with_zero_byte = client.new_game("1. e4 { a\0b } *");
    assert_has(&installation.run(client, &format!("export {with_zero_byte}"), b"").output, "b }");
}

fn later_moves_and_the_result_join_the_imported_game(installation: &Installation) {
    let (_server, client) = installation.start(&[]);
    client.new_game(ANNOTATED);
    client.request_ok(&move_request(0, 2, "Nf3"));
    installation.run(client, "resign 0", b"");
    let expected = ANNOTATED.replace("\"*\"", "\"1-0\"").replace(") *", ") 2. Nf3 1-0");
    assert_eq!(installation.run(client, "export 0", b"").output, expected);
}

#[test]
fn list_and_show_give_the_names_and_the_real_cause_of_the_end() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    // They fill the first request for tags, so that the others need a second.
    installation.run(client, "import -", "1. d4 *\n\n".repeat(50).as_bytes());
    for pgn in [
        "[White \"Süd\"] [Black \"B\u{1b}[2J\"] [Termination \"Time forfeit\"] 1. e4 1-0",
        "[White \"?\"] [Black \"B\"] [Termination \"Normal\"] 1. e4 0-1",
        "[Termination \"Time forfeit\"] 1. e4 1/2-1/2",
    ] {
        client.new_game(pgn);
    }
    let run = |command| installation.run(client, command, b"").output;
    let list = run("list");
    let rows = Vec::from_iter(list.lines().skip(50).map(|row| &row[35..]));
    assert_eq!(
        rows,
        [
            "*        running",
            "1-0      Time forfeit  Süd - B [2J",
            "0-1      resignation   ? - B",
            "1/2-1/2  Time forfeit"
        ]
    );
    assert_has(&run("show 50"), "Game 50: Süd (player 1) has White, B [2J (player 2) Black");
    assert_has(&run("show 50"), "White wins: Time forfeit.");
    assert_has(&run("show 50 --ply 0"), "White to move.");
    assert_has(&run("show 51"), "White has resigned.");
    assert_has(&run("show 52"), "A draw: Time forfeit.");
}

#[test]
fn no_command_sends_a_terminal_the_control_characters_of_an_import() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let text = "a\u{1b}[2J\u{7}\0\u{202e}z";
    let pgn = format!(
        "[White \"{text}\"]\n[Termination \"{text}\"]\n\n1. e4 {{{text}}} 1-0\n\n1. e4 x\u{202e}\u{1b}5 *"
    );
    let import = installation.run(client, "import -", pgn.as_bytes());
    let outputs =
        ["export 0", "list", "show 0"].map(|args| installation.run(client, args, b"").output);
    assert!(outputs.iter().all(|output| output.contains("a [2J ")), "{outputs:?}");
    let raw =
        installation.run(client, "client", br#"{"kind":"export_games","game_ids":[0]}"#).output;
    assert_has(&raw, "\\u202ez");
    for output in outputs.into_iter().chain([import.log, raw]) {
        assert!(!output.contains(['\u{1b}', '\u{7}', '\0', '\u{202e}']), "{output:?}");
    }
}
