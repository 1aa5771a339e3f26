//! What reaches the engine, and what is refused.

use uci_filter::Setting;

use crate::simulation::Simulation;

#[test]
fn uci_shows_only_what_may_be_set_with_its_limits_and_presets() {
    let mut sim =
        Simulation::with_presets(&[Setting::new("hash", 9999), Setting::new("Threads", 2)]);
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "uci;isready"), "setoption name Hash value 256;isready");
    assert_eq!(
        sim.received(client).split(';').collect::<Vec<_>>(),
        [
            "id name Model",
            "id author nobody",
            "option name UCI_Variant type combo default chess var chess var giveaway var 3check",
            "option name UCI_Chess960 type check default false",
            "option name Threads type spin default 2 min 1 max 4",
            "option name Hash type spin default 256 min 1 max 256",
            "option name MultiPV type spin default 1 min 1 max 256",
            "uciok",
            "readyok",
        ]
    );
}

#[test]
fn values_are_clamped_and_get_the_engines_spelling() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let commands = "setoption name threads value 99999999999999999999;setoption name HASH value -5;\
        setoption name MultiPV value 3;setoption name MultiPV value 0;\
        setoption name UCI_Variant value Antichess;position startpos moves;go depth 0 nodes 0";
    assert_eq!(
        sim.send(client, commands),
        "setoption name UCI_Variant value giveaway;setoption name Threads value 4;\
         setoption name Hash value 1;position fen rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w - - 0 1;\
         go depth 1 nodes 1"
    );
}

#[test]
fn castling_reaches_the_engine_in_the_notation_that_it_is_set_to() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let position = "position fen r3k3/8/8/8/8/8/8/4K2R w Kq - 0 1 moves";
    let sent = sim.send(client, &format!("{position} e1h1;go searchmoves e8a8;stop"));
    assert_eq!(sent, format!("{position} e1g1;go searchmoves e8c8;stop"));
    let sent = sim.send(client, "setoption name UCI_Chess960 value TRUE;go");
    assert_eq!(sent, format!("setoption name UCI_Chess960 value true;{position} e1h1;go"));
}

#[test]
fn a_refused_command_says_why_and_reaches_no_engine() {
    for (commands, reason) in [
        ("quit", "not available"),
        ("bench 1 1 1 /etc/passwd", "unexpected word \"bench\""),
        ("isready\nquit", "without line breaks"),
        ("setoption name SyzygyPath value /etc", "SyzygyPath may not be set"),
        ("setoption name Analysis Contempt value /etc", "may not be set"),
        ("setoption name Clear Hash", "may not be set"),
        ("setoption name Hash SyzygyPath value /etc", "has no option"),
        ("setoption name Hash value 1 name SyzygyPath", "not a value of option Hash"),
        ("setoption name Hash value NaN", "not a value of option Hash"),
        ("go perft 9", "unexpected word \"perft\""),
        ("go searchmoves e2e5", "illegal move e2e5"),
        ("position fen 8/8/8/8/8/8/8/8 w;go", "no king"),
        ("position startpos moves e2e4 e2e4;go", "illegal move e2e4"),
        ("position startpos moves e2e9;go", "unexpected word \"e2e9\""),
        ("position fen 4k3/8/8/8/8/8/8/3K3R w K;go", "needs UCI_Chess960"),
        ("setoption name UCI_Variant value shogi;go", "does not play the variant shogi"),
        ("setoption name UCI_Variant value atomic;go", "does not play the variant atomic"),
    ] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        assert_eq!(sim.send(client, commands), "", "{commands}");
        let received = sim.received(client);
        assert!(
            received.starts_with("info string refused: ") && received.contains(reason),
            "{received}"
        );
        assert_eq!(received.ends_with(";bestmove (none)"), commands.contains("go"), "{received}");
    }
}

#[test]
fn a_finished_game_is_answered_without_the_engine() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "position startpos moves f2f3 e7e5 g2g4 d8h4;go infinite"), "");
    assert_eq!(sim.received(client), "info depth 0 score mate 0;bestmove (none)");
    assert_eq!(sim.send(client, "position fen k7/8/1Q6/8/8/8/8/K7 b - - 0 1;go"), "");
    assert_eq!(sim.received(client), "info depth 0 score cp 0;bestmove (none)");
}

#[test]
fn the_limits_of_go_are_moved_into_the_engines_range() {
    for (given, expected) in [
        ("wtime -5 btime 0 winc 0 movetime 0", "wtime 1 btime 1 winc 0 movetime 1"),
        ("movestogo 0 mate 0", "mate 1"),
        ("movestogo 5000 depth 5000 mate 5000", "movestogo 1000 depth 1000 mate 1000"),
        ("wtime 9999999999 binc 9999999999", "wtime 2147483647 binc 2147483647"),
        ("nodes 18446744073709551615", "nodes 9223372036854775807"),
    ] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        let sent = sim.send(client, &format!("go {given}"));
        assert_eq!(sent, format!("position fen START;go {expected}"));
    }
}

#[test]
fn a_refusal_quotes_only_the_start_of_a_long_message() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, &"x".repeat(5000));
    assert_eq!(sim.received(client).len(), "info string ".len() + 200);
}

#[test]
fn a_malformed_go_or_position_is_recognised_next_to_a_control_character() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    for commands in ["\0go nonsense", "go\x01nonsense", "position\0nonsense;go"] {
        assert_eq!(sim.send(client, commands), "");
        assert!(sim.received(client).ends_with("bestmove (none)"), "{commands:?}");
    }
}
