use std::{env, fs, path::Path};

use testkit::process::{Finished, assert_has};

use crate::installation::{Installation, PROGRAM};

#[test]
fn a_game_is_played_and_shown() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    assert_has(
        &installation.run(client, "new --white 5", b"").output,
        "Game 0: player 5 has White, player 2 Black",
    );
    let Finished { code, output: board, log } =
        installation.run(client, "move 0 f3 e5 Ke3 g4", b"");
    assert_eq!(code, 1);
    assert_has(&board, "1.f3 e5\nWhite to move.\n");
    assert_has(&log, "could not perform move: Ke3 is not a legal move");
    assert_has(&installation.run(client, "move 0 g4 --player 2", b"").log, "it is White's turn");
    let Finished { code, output: board, .. } =
        installation.run(client, "move 0 2. g4 2...d8h4", b"");
    assert_eq!(code, 0);
    assert_has(&board, "  4  . . . . . . P q\n");
    assert_has(&board, "Black wins by checkmate.");
    assert_has(&installation.run(client, "show 0 --ply 1", b"").output, "1.f3\nBlack to move.");
    assert_has(&installation.run(client, "show 9", b"").log, "game does not exist");
    assert_has(
        &installation.run(client, "new --database other", b"").log,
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
    let Finished { code, output: stored, log } = installation.run(client, "import input", &utf16);
    assert_eq!((code, stored.as_str()), (1, "line 1 is game 0\nline 9 is game 1\n"));
    assert_has(&log, "input: line 7: move 1. e5 is not a legal move");

    let exported = installation.run(client, "export 0 1", b"").output;
    assert_has(
        &exported,
        "[White \"René\"]\n[Black \"2\"]\n[Result \"1-0\"]\n\n1. e4 { ! } 1... e5 (1... c5) 1-0\n\n[Event \"gm game 1\"]",
    );
    assert_eq!(installation.run(client, "import -", exported.as_bytes()).code, 0);
    assert_eq!([client.state(2), client.state(3)], [client.state(0), client.state(1)]);
    assert_has(&installation.run(client, "import -", b"").log, "holds no game");

    client.new_game("[FEN \"nbbrknrq/pppppppp/8/8/8/8/PPPPPPPP/NBBRKNRQ w KQkq - 0 1\"] 1.h4");
    assert_has(&installation.run(client, "export 4", b"").output, "[Variant \"Chess960\"]");
}

#[test]
fn client_relays_json_and_fails_with_the_request() {
    let installation = Installation::sqlite();
    let (server, client) = installation.start(&[]);
    let request =
        b"\xef\xbb\xbf{\"kind\": \"new_game\",\r\n \"player_white\": 1, \"player_black\": 2}\r\n";
    let Finished { code, output: reply, .. } = installation.run(client, "client", request);
    assert!(code == 0 && reply.starts_with("{\"game_id\":0,\"state\":{"), "{reply}");
    let Finished { code, output: reply, .. } = installation.run(client, "client", b"{}");
    assert!(
        code == 1 && reply.starts_with("{\"state\":null,\"error\":\"no kind in request"),
        "{reply}"
    );
    drop(server);
    assert_has(&installation.run(client, "client", request).log, "no server at 127.0.0.1:");
}

#[test]
fn import_unpacks_gzip() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    fs::write(installation.home.path().join("games.pgn"), "1. e4 e5 *").unwrap();
    let packed =
        installation.command("/bin/gzip").args(["-c", "games.pgn"]).output().unwrap().stdout;
    assert_has(&installation.run(client, "import -", &packed).output, "1.e4 e5");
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
    let Finished { code, output: stored, log } = installation.run(client, "import -", pgn);
    assert!(code == 1 && stored.starts_with("line 5 is game 0\n"), "{stored}");
    assert_has(&log, "line 1: from move 2. on, the piece letters may be German or Czech (say");
    assert_has(&log, "line 3: move 2. Ke3 is not a legal move; --keep-cut would");

    let Finished { code, output: stored, .. } =
        installation.run(client, "import - --keep-cut --piece-letters de", pgn);
    assert_eq!((code, stored.lines().count()), (1, 3));
    assert_eq!([&client.state(1)["pgn"], &client.state(2)["pgn"]], ["1.e4 e5 2.Ne2 d5", "1.d4 d5"]);
}

#[test]
fn a_game_is_resigned_or_drawn_by_the_player_to_move_or_by_the_one_named() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let repeated = "Nf3 Nf6 Ng1 Ng8 ".repeat(2);
    for (pgn, command, expected_code, words) in [
        ("e4", "resign", 0, "Black has resigned."),
        ("e4", "resign --player 1", 0, "White has resigned."),
        ("e4", "resign --player 7", 1, "player 7 is not in this game"),
        ("e4 1-0", "resign", 1, "the game is over"),
        ("e4", "draw", 1, "it takes fifty moves or a threefold repetition"),
        (&repeated, "draw --player 2", 1, "it is White's turn"),
        (&repeated, "draw", 0, "White has taken a draw."),
    ] {
        let game = client.new_game(pgn);
        let before = client.state(game);
        let Finished { code, output, log } =
            installation.run(client, &format!("{command} {game}"), b"");
        assert_has(&(output + &log), words);
        assert_eq!((code, client.state(game) == before), (expected_code, expected_code == 1));
    }
}

#[test]
fn a_fork_is_a_new_game_from_any_ply_and_for_any_players() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    client.new_game("f3 e5 g4 Qh4#");
    let board = installation.run(client, "fork 0 --ply 2 --black -9", b"").output;
    assert_has(&board, "Game 1: player 1 has White, player -9 Black");
    assert_has(&board, "1.f3 e5\nWhite to move.");
    assert_has(&installation.run(client, "fork 0", b"").output, "Black wins by checkmate.");
    assert_has(&installation.run(client, "fork 0 --ply 5", b"").log, "invalid ply");
}

#[test]
fn list_and_export_go_through_every_page() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let run = |args, input: &str| installation.run(client, args, input.as_bytes());
    let Finished { code, output, log } = run("list", "");
    assert_eq!((code, output.as_str()), (0, ""));
    assert_has(&log, "there is no game yet");

    assert_eq!(run("import -", &"[Result \"1-0\"]\n\n1-0\n\n".repeat(201)).code, 0);
    run("import - --black 30", "1. e4 *");
    assert_eq!(run("list", "").output.lines().count(), 1 + 202);
    assert_eq!(
        run("list --player 30", "").output,
        "    game    white    black  plies  result   state         names\n     201        1       30      1  *        running\n"
    );
    let exported = run("export --all", "").output;
    assert_eq!(exported.matches("[Result \"1-0\"]\n\n1-0\n").count(), 201);
    assert!(exported.ends_with(&run("export 201", "").output));
    assert_eq!(run("export --player 30", "").output, run("export 201", "").output);
    assert_eq!([run("export", "").code, run("export 0 --all", "").code], [2, 2]);
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn every_game_of_a_lichess_file_is_imported_and_its_export_gives_the_same_games() {
    let folder = env::var("ROOKERY_CONFORMANCE_DATA").expect("ROOKERY_CONFORMANCE_DATA is not set");
    let mut pgn = fs::read(Path::new(&folder).join("pgn/lichess-2025-05.pgn")).unwrap();
    let states = [(); 2].map(|()| {
        let installation = Installation::sqlite();
        let (_server, client) = installation.start(&[]);
        let Finished { code, output, log } = installation.run(client, "import -", &pgn);
        assert_eq!((code, output.lines().count()), (0, 438), "{log}");
        pgn = installation.run(client, "export --all", b"").output.into();
        (0..438).map(|game| client.state(game)).collect::<Vec<_>>()
    });
    assert!(states[0] == states[1]);
    assert_eq!(states[0].iter().filter(|state| state["ply_index"] == 0).count(), 5);
}
