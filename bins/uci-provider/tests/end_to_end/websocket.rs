//! The protocol of 2022, as its browser spoke it.

use testkit::{process::assert_has, socket::Socket};

use crate::{Provider, send_and_read};

/// White mates only if castling has put the rook on f1.
const CASTLES: &str = "position fen 7k/p5pp/8/8/8/8/8/4K2R w K - 0 1 moves";

#[test]
fn the_commands_of_the_analysis_board_are_answered() {
    let provider = Provider::start(&["--max-threads", "1", "--max-hash", "32", "--name", "Mine"]);
    let mut tab = provider.connect("k3jd8spq0a");
    let greeting = send_and_read(&mut tab, "uci", "uciok");
    for line in ["id name Mine\n", "Threads type spin default 1 min 1 max 1\n", "min 1 max 32\n"] {
        assert_has(&greeting, line);
    }
    assert!(!greeting.contains("File") && !greeting.contains("Path"));

    let setup = "setoption name UCI_AnalyseMode value true;setoption name Analysis Contempt value Off;\
        setoption name UCI_Chess960 value true;ucinewgame;isready";
    send_and_read(&mut tab, setup, "readyok");
    let search = "setoption name Threads value 64;setoption name MultiPV value 0;position startpos moves;go movetime 90000";
    assert_has(&send_and_read(&mut tab, search, "depth 6 "), " multipv 1 score cp ");
    send_and_read(&mut tab, "stop", "bestmove");
    for moves in ["e1h1 a7a6", "e1g1 a7a6"] {
        assert_has(
            &send_and_read(&mut tab, &format!("{CASTLES} {moves};go depth 3"), "bestmove"),
            "bestmove f1f8",
        );
    }
}

#[test]
fn a_wrong_or_missing_secret_gets_403() {
    let provider = Provider::start(&["-vv"]);
    let secret = &provider.secret;
    for (query, status) in [
        ("session=a".into(), 403),
        ("secret=&session=a".into(), 403),
        (format!("secret={}&session=a", &secret[1..]), 403),
        (format!("secret={secret}0&session=a"), 403),
        (format!("secret={secret}"), 400),
        (format!("secret={secret}&session={}", "x".repeat(200)), 400),
    ] {
        assert_eq!(
            Socket::connect(&provider.address, &format!("/socket?{query}")).err(),
            Some(status)
        );
    }
    send_and_read(&mut provider.connect("a"), "isready", "readyok");
    assert!(!provider.process.log().contains(secret));
}

#[test]
fn sessions_take_turns_and_keep_what_is_theirs() {
    let provider = Provider::start(&[]);
    let (mut first, mut second) = (provider.connect("first"), provider.connect("second"));
    send_and_read(
        &mut first,
        &format!("setoption name MultiPV value 3;{CASTLES} e1g1 a7a6;go infinite"),
        "multipv 3",
    );

    let replies = send_and_read(&mut second, "go depth 4", "bestmove");
    assert!(!replies.contains("multipv 2") && !replies.contains("f1f8"), "{replies}");
    assert_has(&first.receive_until("bestmove"), "bestmove f1f8");

    drop(first);
    provider.wait_for_sessions(r#"["away","connected"]"#);
    let replies = send_and_read(&mut provider.connect("first"), "go depth 4", "bestmove");
    assert!(replies.contains("multipv 3") && replies.contains("bestmove f1f8"), "{replies}");
}

#[test]
fn a_session_that_connects_again_replaces_its_old_connection() {
    let provider = Provider::start(&[]);
    let mut old = provider.connect("tab");
    send_and_read(&mut old, "go infinite", " pv ");
    assert_eq!(send_and_read(&mut provider.connect("tab"), "isready", "readyok"), "readyok");
    while old.receive().is_some() {}
}

#[test]
fn refusals_leave_the_connection_and_the_engine_alive() {
    let provider = Provider::start(&[]);
    let mut tab = provider.connect("tab");
    let log = provider.home.path().join("log");
    let write_file = format!("setoption name Debug Log File value {}", log.display());
    for command in [&write_file, &format!("isready\n{write_file}"), "export_net log", "quit"] {
        assert!(send_and_read(&mut tab, command, "").starts_with("info string refused: "));
    }
    let replies =
        send_and_read(&mut tab, "position fen 8/8/8/8/8/8/8/8 w - - 0 1;go depth 1", "bestmove");
    assert!(replies.ends_with("a side has no king\nbestmove (none)"), "{replies}");
    assert_has(&send_and_read(&mut tab, "position startpos;go depth 2", "bestmove"), " pv ");
    assert!(!log.exists() && !provider.process.log().contains("replacing"));
}

#[test]
fn variants_pass_and_do_not_leak() {
    let provider = Provider::start(&["--engine", "fairy-stockfish"]);
    let drop_mate = "setoption name UCI_Variant value crazyhouse;position fen 6rk/6pp/8/8/8/8/8/4K3[N] w - - 0 1;go depth 3";
    assert_has(
        &send_and_read(&mut provider.connect("house"), drop_mate, "bestmove"),
        "bestmove N@f7",
    );
    let plain = send_and_read(
        &mut provider.connect("plain"),
        "position startpos moves e2e4 d7d5 e4d5 d8d5;go depth 8",
        "bestmove",
    );
    assert!(!plain.contains('@'), "{plain}");
}
