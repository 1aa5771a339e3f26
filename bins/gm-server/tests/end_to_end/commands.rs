use std::fs::{self, File};

use testkit::{
    gm::Client,
    process::{Finished, assert_has, run_to_end},
};

use crate::installation::{Installation, PROGRAM};

fn run(installation: &Installation, client: Client, args: &str, input: &[u8]) -> Finished {
    let path = installation.home.path().join("input");
    fs::write(&path, input).unwrap();
    let mut command = installation.command(PROGRAM);
    run_to_end(
        command
            .args(args.split(' '))
            .args(["--connect", &client.address.to_string()])
            .stdin(File::open(path).unwrap()),
    )
}

#[test]
fn a_game_is_played_and_shown() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    assert_has(
        &run(&installation, client, "new --white 5", b"").output,
        "Game 0: player 5 has White, player 2 Black",
    );
    let Finished { code, output: board, log } =
        run(&installation, client, "move 0 f3 e5 Ke3 g4", b"");
    assert_eq!(code, 1);
    assert_has(&board, "1.f3 e5\nWhite to move.\n");
    assert_has(&log, "could not perform move: Ke3 is not a legal move");
    assert_has(&run(&installation, client, "move 0 g4 --player 2", b"").log, "it is White's turn");
    let Finished { code, output: board, .. } =
        run(&installation, client, "move 0 2. g4 2...d8h4", b"");
    assert_eq!(code, 0);
    assert_has(&board, "  4  . . . . . . P q\n");
    assert_has(&board, "Black wins by checkmate.");
    assert_has(&run(&installation, client, "show 0 --ply 1", b"").output, "1.f3\nBlack to move.");
    assert_has(&run(&installation, client, "show 9", b"").log, "game does not exist");
    assert_has(
        &run(&installation, client, "new --database other", b"").log,
        "--database is the server's",
    );
}

#[test]
fn import_stores_the_good_games_of_a_windows_file_and_export_gives_them_back() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let pgn = "\u{feff}[White \"René\"]\r\n\r\n1. e4 {!} e5 (1... c5) 1-0\r\n\r\n[White \"B\"]\r\n\r\n1. e5 *\r\n\r\n\
               [FEN \"k7/8/8/8/8/8/7P/K7 b - - 0 9\"]\r\n\r\n9... Kb8 1/2-1/2\r\n";
    let utf16: Vec<_> = pgn.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let Finished { code, output: stored, log } = run(&installation, client, "import input", &utf16);
    assert_eq!((code, stored.as_str()), (1, "line 1 is game 0\nline 9 is game 1\n"));
    assert_has(&log, "input: line 7: move 1. e5 is not a legal move");

    let exported = run(&installation, client, "export 0 1", b"").output;
    assert_has(&exported, "[Result \"1-0\"]\n\n1. e4 e5 1-0\n\n[Event \"gm game 1\"]");
    assert_eq!(run(&installation, client, "import -", exported.as_bytes()).code, 0);
    assert_eq!([client.state(2), client.state(3)], [client.state(0), client.state(1)]);
    assert_has(&run(&installation, client, "import -", b"").log, "holds no game");

    client.new_game("[FEN \"nbbrknrq/pppppppp/8/8/8/8/PPPPPPPP/NBBRKNRQ w KQkq - 0 1\"] 1.h4");
    assert_has(&run(&installation, client, "export 4", b"").output, "[Variant \"Chess960\"]");
}

#[test]
fn client_relays_json_and_fails_with_the_request() {
    let installation = Installation::sqlite();
    let (server, client) = installation.start(&[]);
    let request =
        b"\xef\xbb\xbf{\"kind\": \"new_game\",\r\n \"player_white\": 1, \"player_black\": 2}\r\n";
    let Finished { code, output: reply, .. } = run(&installation, client, "client", request);
    assert!(code == 0 && reply.starts_with("{\"game_id\":0,\"state\":{"), "{reply}");
    let Finished { code, output: reply, .. } = run(&installation, client, "client", b"{}");
    assert!(
        code == 1 && reply.starts_with("{\"state\":null,\"error\":\"no kind in request"),
        "{reply}"
    );
    drop(server);
    assert_has(&run(&installation, client, "client", request).log, "no server at 127.0.0.1:");
}

#[test]
fn import_unpacks_gzip() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    fs::write(installation.home.path().join("games.pgn"), "1. e4 e5 *").unwrap();
    let packed =
        installation.command("/bin/gzip").args(["-c", "games.pgn"]).output().unwrap().stdout;
    assert_has(&run(&installation, client, "import -", &packed).output, "1.e4 e5");
}

#[test]
fn it_keeps_the_conventions() {
    let installation = Installation::sqlite();
    testkit::conventions::check("gm-server", || installation.command(PROGRAM), "listening on");
}

#[test]
fn import_reads_untidy_text_and_stores_a_cut_game_only_when_asked_to() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let pgn = b"Game one: 1.e4e5 2.Se2 d5 1:0\n\n1. d4 d5 2. Ke3 *\n\n1. c4 (1. Ke2) e5 *\n";
    let Finished { code, output: stored, log } = run(&installation, client, "import -", pgn);
    assert!(code == 1 && stored.starts_with("line 5 is game 0\n"), "{stored}");
    assert_has(&log, "line 1: from move 2. on, the piece letters may be German or Czech (say");
    assert_has(&log, "line 3: move 2. Ke3 is not a legal move; --keep-cut would");

    let Finished { code, output: stored, .. } =
        run(&installation, client, "import - --keep-cut --piece-letters de", pgn);
    assert_eq!((code, stored.lines().count()), (1, 3));
    assert_eq!([&client.state(1)["pgn"], &client.state(2)["pgn"]], ["1.e4 e5 2.Ne2 d5", "1.d4 d5"]);
}
