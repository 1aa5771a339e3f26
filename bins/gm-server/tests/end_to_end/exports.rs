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
