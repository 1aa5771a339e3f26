//! How a game has ended.

use crate::report;

#[test]
fn the_cause_is_named_only_where_the_board_or_the_tags_show_it() {
    let lichess = "[Event \"Rated Blitz game\"] [Site \"https://lichess.org/abcd1234\"]";
    let imported = "[Event \"Club\"] [Site \"https://lichess.org/abcd1234\"]";
    let how = |words| format!("[Termination \"{words}\"]");
    let fen = |fen| format!("[FEN \"{fen}\"]");
    let shuffle = "Nf3 Nf6 Ng1 Ng8 Nf3 Nf6 Ng1 Ng8";
    for (pgn, sentence) in [
        ("f3 e5 g4 Qh4# *".into(), "Black won by checkmate."),
        (how("Time forfeit") + "f3 e5 g4 Qh4# 0-1", "Black won by checkmate."),
        ("f3 e5 g4 Qh4# 1-0".into(), "White won."),
        (fen("k7/8/3Q4/8/8/8/8/K7 w - - 0 1") + "Qb6 *", "Drawn by stalemate."),
        (fen("k7/1P6/8/8/8/8/8/K7 b - - 0 1") + "Kxb7 1/2-1/2", "Drawn by insufficient material."),
        (fen("k7/8/8/8/8/8/8/KR6 w - - 99 80") + "Rb2 1/2-1/2", "Drawn by the fifty-move rule."),
        (format!("{shuffle} 1/2-1/2"), "Drawn by repetition."),
        (format!("{shuffle} 1-0"), "White won."),
        (how("Time forfeit") + "e4 1-0", "White won on time."),
        (how("Time forfeit") + "e4 1/2-1/2", "Drawn."),
        (how("rival won on time") + "e4 0-1", "Black won on time."),
        (how("rival won by resignation") + "e4 0-1", "Black won by resignation."),
        (how("Game drawn by agreement") + "e4 1/2-1/2", "Drawn by agreement."),
        (format!("{lichess} {} e4 1-0", how("Normal")), "White won by resignation."),
        (format!("{lichess} {} e4 1/2-1/2", how("Normal")), "Drawn."),
        (format!("{imported} {} e4 1-0", how("Normal")), "White won."),
        (how("Normal") + "e4 1-0", "White won."),
        ("[Variant \"Atomic\"] Nf3 a6 Ne5 a5 Nxf7 1-0".into(), "White won by the rules of Atomic."),
    ] {
        assert_eq!(report(&pgn, &[]).ending().unwrap().to_string(), sentence, "{pgn}");
    }
    assert_eq!(report("e4 *", &[]).ending(), None);
}
