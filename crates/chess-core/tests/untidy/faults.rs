//! What is kept of a game with a fault.

use chess_core::pgn::{ErrorKind, MAX_GAME_BYTES, MAX_NESTING, MAX_TOKEN_BYTES};

use crate::{assert_reads, game, read, read_strictly, rewritten, summary};

#[test]
fn the_moves_before_a_fault_are_kept_and_so_is_the_next_game() {
    for (rest, fault) in [
        ("4. Ke4", "move 4. Ke4 is not a legal move"),
        ("4. Ke4 Ke5 5. d4 (5. c3 1-0) {x}", "move 4. Ke4 is not a legal move"),
        ("4. Nf9 d6", "move 4. \"Nf9\": not a move in algebraic notation"),
        ("4. knight d6 5. d3", "move 4. \"knight\": not a move in algebraic notation"),
        ("4. P-Q3 P-Q3", "move 4. \"P-Q3\": not a move in algebraic notation"),
        ("Qxf", "move 4. \"Qxf\": not a move in algebraic notation"),
        ("(3... Nf6 4. d3", "a variation opened with ( is never closed"),
    ] {
        let text = format!("1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5\n{rest} 1-0\n\n1. d4 *");
        assert_reads(&[(&text, &format!("~ 1-0 ! line 2: {fault} | d4"))]);
    }
    assert_reads(&[
        ("1. e4 e5 2. Ke3\n1. d4", "e4 e5 ! line 1: move 2. Ke3 is not a legal move | d4"),
        ("1.e4e52.Nf9Nc6", "e4 e5 ! line 1: move 2. \"Nf9Nc6\": not a move in algebraic notation"),
        (
            "1. e4 eh 2. Nf3 Nc6 3. Bc4",
            "e4 ! line 1: move 1... \"eh\": not a move in algebraic notation",
        ),
        (
            "1. f3 e5 2. g4 Qh4# 3. Kf2 0-1",
            "f3 e5 g4 Qh4# 0-1 ! line 1: move 3. Kf2 is not a legal move",
        ),
        (
            "[White \"A\"]\n1. e4 {open\n[Event \"B\"]\n1. d4 {x}",
            "e4 ! line 2: a comment opened with { is never closed | d4",
        ),
        ("[White \"A\"] 1. e5 1-0", "1-0 ! line 1: move 1. e5 is not a legal move"),
        ("23. Qxf7+ Kh8 24. Qg8+", "no game ! line 1: move 1. Qxf7 is not a legal move"),
        ("1. e4 ) e5", "e4 e5 ? line 1: a ) closes no variation"),
    ]);
}

#[test]
fn the_unread_text_is_kept_in_a_comment() {
    let text = "[Result \"1-0\"]\n1. e4 e5 2. Ke3 {oops} Nc6 (2... d5) 1-0";
    assert_eq!(
        rewritten(text),
        "[Result \"1-0\"]  1. e4 e5 { Not read: 2. Ke3 (oops) Nc6 (2... d5) } 1-0"
    );
    assert_eq!(game(text).cut.unwrap().to_string(), "line 2: move 2. Ke3 is not a legal move");
    assert_reads(&[(&game(text).to_string(), "e4 e5 1-0")]);
}

#[test]
fn a_fault_in_a_variation_drops_only_that_variation() {
    let text = "1. e4 (1. d4 d5 (1... Ke7 2. c4) 2. c4) (1. c4) 1... e5 (2. Nf3) 2. f4";
    assert_eq!(
        rewritten(text),
        "1. e4 (1. d4 d5 { Not read: (1... Ke7 2. c4) } 2. c4) (1. c4) 1... e5 { Not read: (2. Nf3) } 2. f4 *"
    );
    assert_eq!((read(text)[0].faults.len(), game(text).cut), (2, None));
    assert_reads(&[
        (
            "[Site \"x\"] (1. d4) e4",
            "e4 ! line 1: a variation comes before any move that it could replace",
        ),
        (
            "1. e4 (1. d4 is better, then 1... d5 is usual) e5",
            "e4 e5 ? line 1: \"d5\" is taken as a remark, but may be a move of the game",
        ),
    ]);
}

#[test]
fn limits_are_enforced_and_cost_one_game_at_most() {
    let nested = format!("e4 {}{} e5", "(d4 ".repeat(MAX_NESTING + 1), ")".repeat(MAX_NESTING + 1));
    for (text, kind, is_kept) in [
        (nested, ErrorKind::TooDeep, true),
        (format!("e4 {{{}}}", "x".repeat(MAX_TOKEN_BYTES)), ErrorKind::TokenTooLong, true),
        (
            format!("e4 {}", "{ a remark of some length }\n".repeat(MAX_GAME_BYTES / 27)),
            ErrorKind::GameTooLong,
            false,
        ),
    ] {
        let readings = read(&format!("{text} *\n1. d4 *"));
        assert_eq!((&readings[0].faults[0].kind, readings[0].game.is_some()), (&kind, is_kept));
        assert_eq!(summary(&readings[1..]), "d4");
        if let Some(game) = &readings[0].game {
            assert_eq!(read_strictly(&game.to_string()).len(), 1);
        }
    }
}

#[test]
fn many_games_on_one_line_may_together_exceed_the_size_limit() {
    let one = format!("<p>[Event \"x\"] 1. e4 {{{}}}</p>", "x".repeat(10_000));
    let count = MAX_GAME_BYTES * 3 / 2 / one.len();
    let readings = read(&one.repeat(count));
    assert_eq!(summary(&readings), vec!["e4"; count].join(" | "));
}
