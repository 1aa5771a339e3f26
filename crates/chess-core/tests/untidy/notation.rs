//! The many ways to write moves, symbols and results.

use chess_core::pgn::TolerantReader;

use crate::{assert_all_read, assert_reads, game, read_with, rewritten, summary};

#[test]
fn moves_need_no_spaces_and_may_have_any_separator() {
    assert_all_read(
        &[
            "1.e4e52.Nf3Nc63.Bc4Bc5",
            "1e4e52Nf3Nc63Bc4Bc5",
            "e4e5Nf3Nc6Bc4Bc5",
            "1.e2e4e7e52.g1f3b8c63.f1c4f8c5",
            "1.e4-e5 2.Nf3-Nc6 3.Bc4-Bc5",
            "1.e4,e5;2.Nf3,Nc6;3.Bc4,Bc5.",
            "1. e4 e5; 2. Nf3 Nc6; 3. Bc4 Bc5",
            "1) e4 e5 2) Nf3 Nc6 3) Bc4 Bc5",
            "1.- e4 e5 2.- Nf3 Nc6 3.- Bc4 Bc5",
            "1. e4 - e5 2. Nf3 - Nc6 3. Bc4 - Bc5",
            "1. e4 ... e5 2. Nf3 2. ... Nc6 3 . Bc4 3…Bc5",
            "1. e2 - e4 e7 - e5 2. ♘ f3 ♞ c6 3. B c4 Bc5",
            "1. E4 E5 2. NF3 nc6 3. BC4 Bc5",
            "1. е4 е5 2. ¤f3 ¤с6 3. ¥c4 ¥c5",
        ],
        "~",
    );
    assert_reads(&[
        (
            "1.e4e52.Nf3Nf63.Bc4Bc54.O-OO-O5.d3d61/2-1/2",
            "e4 e5 Nf3 Nf6 Bc4 Bc5 O-O O-O d3 d6 1/2-1/2",
        ),
        ("1.e4e52.Nf3Nf63.Bc4Bc54.0-00-05.d3", "e4 e5 Nf3 Nf6 Bc4 Bc5 O-O O-O d3"),
        ("1.e4d52.exd5c63.dxc6Nf64.cxb7e65.bxa8QBb4", "e4 d5 exd5 c6 dxc6 Nf6 cxb7 e6 bxa8=Q Bb4"),
        ("1.f3e52.g4Qh4#0-1", "f3 e5 g4 Qh4# 0-1"),
        ("1. e4 d5 2. ed Q x d5", "e4 d5 exd5 Qxd5"),
    ]);
}

#[test]
fn checks_and_promotions_may_be_old_fashioned() {
    for check in [
        "Bb5ch",
        "Bb5 ch",
        "Bb5ch.",
        "Bb5 Ch!",
        "Bb5 dis ch",
        "Bb5 check",
        "Bb5 +",
        "Bb5++",
        "Bb5†",
    ] {
        assert_reads(&[(&format!("1. e4 d5 2. {check} c6"), "e4 d5 Bb5+ c6")]);
    }
    let fen = "[FEN \"8/4P3/8/8/8/8/k7/4K3 w - - 0 1\"]";
    for promotion in
        ["e8(Q)", "e8 (Q)", "e8=(Q)", "e8/Q", "e8Q", "e8 = Q", "e7-e8(Q)", "e7e8q", "e8(D)", "e8=♕"]
    {
        assert_reads(&[(&format!("{fen} 1. {promotion} Ka1"), "e8=Q Ka1")]);
    }
    assert_all_read(
        &["1. f3 e5 2. g4 Qh4 mate", "1. f3 e5 2. g4 Qh4mate", "1. f3 e5 2. g4 Qh4 checkmate!"],
        "f3 e5 g4 Qh4#",
    );
    assert_all_read(
        &["1. e4 a6 2. e5 d5 3. exd6 e.p. a5", "1. e4 a6 2. e5 d5 3. exd6(ep) a5"],
        "e4 a6 e5 d5 exd6 a5",
    );
}

#[test]
fn symbols_become_glyphs_whether_or_not_a_space_is_before_them() {
    for (symbol, number) in [
        ("=/∞", 44),
        ("~=", 44),
        ("©", 44),
        ("~", 13),
        ("÷", 13),
        ("+--", 20),
        ("--+", 21),
        ("⩲", 14),
        ("²", 14),
        ("µ", 17),
        ("+/-", 16),
        ("+−", 18),
        ("=", 10),
        ("⨀", 22),
        ("(.)", 22),
        ("⟳", 32),
        ("↑", 36),
        ("→", 40),
        ("->", 40),
        ("⇆", 132),
        ("<=>", 132),
        ("⊕", 138),
        ("Δ", 140),
        ("[]", 7),
        ("N", 146),
        ("TN", 146),
        ("D", 201),
        ("$45", 45),
    ] {
        for space in [" ", ""] {
            let text = format!("1.e4e5 2. Nf3{space}{symbol} Nc6");
            assert_eq!(rewritten(&text), format!("1. e4 e5 2. Nf3 ${number} Nc6 *"), "{text}");
        }
    }
    assert_eq!(rewritten("1.e4d5 2.Bb5+!?+- c6"), "1. e4 d5 2. Bb5+ $5 $18 c6 *");
    assert_eq!(
        rewritten("1. e4 [¹1. d4] e5 \u{e00a}"),
        "1. e4 ({ $142 } 1. d4) 1... e5 { \u{e00a} } *"
    );
}

#[test]
fn a_dash_is_skipped_unless_it_is_the_sign_of_a_number() {
    for text in ["1.e4e5 - 2. Nf3", "1.e4e5 -2.Nf3", "1.e4e5 – 2. Nf3"] {
        assert_eq!(rewritten(text), "1. e4 e5 2. Nf3 *", "{text}");
    }
    for score in ["-0.35", "–0.35"] {
        let text = format!("1.e4e5 {score} 2. Nf3");
        assert_eq!(rewritten(&text), format!("1. e4 e5 {{ {score} }} 2. Nf3 *"));
    }
}

#[test]
fn results_are_read_however_they_are_spelt() {
    for (spellings, result) in [
        (
            &[
                "1 - 0",
                "1:0",
                "1–0",
                "1 : 0",
                "1--0",
                "(1-0)",
                "1-0.",
                "1-O",
                "+:-",
                "1F-0F",
                "1-0 ff",
                "1-0 (time)",
            ][..],
            "1-0",
        ),
        (
            &[
                "0 - 1",
                "O-1",
                "-:+",
                "0F-1F",
                "0-1 White resigns",
                "White resigns",
                "Black wins",
                "2. Resigns",
            ],
            "0-1",
        ),
        (
            &["½-½", "1/2 - 1/2", "½:½", "0,5-0,5", "0.5 - 0.5", "1/2", "½", "=-=", "Draw agreed"],
            "1/2-1/2",
        ),
        (
            &[
                "Black resigns",
                "Black resigns 1-0",
                "and Black resigned.",
                "White won on time",
                "\n\nBlack resigned. 1-0",
            ],
            "1-0",
        ),
    ] {
        for spelling in spellings {
            assert_reads(&[(
                &format!("1. e4 e5 {spelling}\n1. d4"),
                &format!("e4 e5 {result} | d4"),
            )]);
        }
    }
    assert_reads(&[("[Result \"1:0\"] 1. e4", "e4 1-0"), ("[Result \"-/+\"] 1. e4 *", "e4 0-1")]);
}

#[test]
fn a_forfeit_has_no_moves() {
    for (moves, result) in [
        ("0-0", ""),
        ("0:0", ""),
        ("0 - 0", ""),
        ("-:-", ""),
        ("0F-0F", ""),
        ("-", ""),
        ("½-0", ""),
        ("- 1-0", "1-0"),
        ("-- 1-0", "1-0"),
        ("+/-", "1-0"),
        ("-/+", "0-1"),
        ("+:-", "1-0"),
        ("1. 1-0", "1-0"),
        ("forfeit 0-1", "0-1"),
        ("{no show} 1-0", "1-0"),
    ] {
        let text = format!("[White \"A\"]\n\n{moves}\n\n[White \"B\"]\n\n1. d4 *");
        assert_reads(&[(&text, &format!("{result} | d4"))]);
    }
}

#[test]
fn a_last_0_0_is_castling_only_where_it_cannot_be_a_double_forfeit() {
    let (italian, forfeit) = ("1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5", "[Result \"0-0\"]");
    let black = "1. e4 e5 2. Nf3 Nf6 3. Bc4 Bc5 4. d3";
    let played = "e4 e5 Nf3 Nf6 Bc4 Bc5 d3";
    assert_reads(&[
        (&format!("{forfeit} {italian} 0-0"), "~"),
        (&format!("{forfeit} {italian} 0-0 *"), "~"),
        (&format!("{italian} 0-0"), "~"),
        ("1. e4 0-0", "e4"),
        (&format!("{forfeit} {italian} 4. 0-0 0-0"), "~ O-O"),
        (&format!("{italian} 4. 0-0"), "~ O-O"),
        (&format!("{forfeit} {black} 0-0"), played),
        (&format!("{forfeit} {black} 0-0 0-0"), &format!("{played} O-O")),
        (&format!("{black} 0-0 *"), &format!("{played} O-O")),
        (
            &format!("{black} 0-0"),
            &format!(
                "{played} O-O ? line 1: the last 0-0 is taken as castling, but may be a double forfeit"
            ),
        ),
    ]);
}

#[test]
fn a_result_that_contradicts_the_game_gets_a_warning() {
    assert_reads(&[
        (
            "[Result \"1-0\"]\n\n1. f3 e5 2. g4 Qh4# 1-0\n",
            "f3 e5 g4 Qh4# 1-0 ? line 3: the result is given as 1-0, but the game ends on the board as 0-1",
        ),
        (
            "[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"][Result \"1-0\"] 1. Qb6 *",
            "Qb6 1-0 ? line 1: the result is given as 1-0, but the game ends on the board as 1/2-1/2",
        ),
        (
            "[Result \"1-0\"]\n1. e4 0-1\n",
            "e4 0-1 ? line 2: the Result tag says 1-0, but the moves end with 0-1, which is taken",
        ),
    ]);
}

#[test]
fn piece_letters_are_recognised_where_one_language_fits() {
    let english = "e4 e5 Nf3 Nc6 Bc4 Bc5 Qe2 Kf8 Rg1";
    for letters in [
        ["K", "D", "T", "L", "S"],
        ["K", "D", "T", "L", "P"],
        ["R", "D", "T", "F", "C"],
        ["R", "D", "T", "A", "C"],
        ["R", "D", "T", "B", "C"],
        ["R", "D", "T", "N", "C"],
        ["K", "H", "W", "G", "S"],
        ["K", "D", "V", "S", "J"],
        ["K", "V", "B", "F", "H"],
        ["K", "D", "T", "L", "R"],
        ["Ş", "V", "K", "F", "A"],
        ["Кр", "Ф", "Л", "С", "К"],
    ] {
        let translate =
            |c: char| "KQRBN".find(c).map_or(c.to_string(), |index| letters[index].into());
        let text: String = english.chars().map(translate).collect();
        assert_reads(&[(&text, english), (&text.replace(' ', ""), english)]);
    }
    assert_reads(&[
        ("1. Sf3 d5 (1... Sf6) 2. Sg1 *\n1. Cf3 *\n1. Nf3 *", "Nf3 d5 Ng1 | Nf3 | Nf3"),
        ("1. e4 e5 2. Sf3 Sc6 3. Lc5", "e4 e5 Nf3 Nc6 ! line 1: move 3. Bc5 is not a legal move"),
        (
            "1. Nf3 Sc6",
            "Nf3 ! line 1: move 1... \"Sc6\": S is not an English piece letter (K, Q, R, B, N); translate the moves first",
        ),
    ]);
}

#[test]
fn english_is_preferred_and_a_given_language_removes_ambiguity() {
    let read_as = |letters: &str, text| {
        summary(&read_with(TolerantReader::with_piece_letters(letters.parse().unwrap()), text, 99))
    };
    let both = "[FEN \"4k3/8/8/8/8/8/8/R3K3 w - - 0 1\"] 1. Rd1 *";
    // S is a knight in German, and a bishop in Czech.
    let ambiguous = "1. e4 e5\n2. Se2 d5";
    assert_reads(&[
        (both, "Rd1"),
        (ambiguous, "e4 e5 ! line 2: from move 2. on, the piece letters may be German or Czech"),
        (
            "1. e4 e5 2. Re2",
            "e4 e5 ! line 1: from move 2. on, the piece letters may be French or Finnish",
        ),
        (
            "1. e3 e6 2. Re2 Re7 3. Re1",
            "e3 e6 Ke2 Ke7 Ke1 ? line 1: the piece letters are taken as French, but the game may be English with a mistake",
        ),
    ]);
    assert_eq!(read_as("french", both), "Kd1");
    assert_eq!(read_as("cs", ambiguous), "e4 e5 Be2 d5");
    assert_eq!(read_as("KDTLS", ambiguous), "e4 e5 Ne2 d5");
    assert_eq!(read_as("german", "1. Nf3 *"), "Nf3");
    assert!(read_as("english", "1. Sf3 *").starts_with("no game ! "));
    assert_eq!(game("1. Sf3 { Sehr gut }").mainline.nodes[0].comments, ["Sehr gut"]);
    for text in ["klingon", "KDTL", "KKTLS", "kdtls"] {
        assert!(text.parse::<chess_core::pgn::PieceLetters>().is_err(), "{text}");
    }
}

#[test]
fn pieces_and_castling_may_be_written_as_on_a_score_sheet_or_a_page() {
    assert_all_read(
        &[
            "1. e4 e5 2. N f3 N c6 3. B c4 B c5",
            "1. e4 e5\n2.\nN\nf3\nN\nc6\n3. Bc4 Bc5",
            "1. e4 e5 2. <span data-figurine=\"N\"></span>f3 <img alt=\"N\" src=\"n.gif\">c6 3. Bc4 Bc5",
            "1. e4 e5 2. Ktf3 Ktc6 3. Bc4 Bc5",
            "1. e4 e5 2. nf3 nc6 3. bc4 bc5",
            "1.e4 e5 2.Nf3 Nc6 3.Bc4 ×f7 Δ4.Ng5 Bc5",
        ],
        "~",
    );
    for castling in ["00", "Castles", "О-О", "o-o"] {
        assert_reads(&[(
            &format!("1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5 4. {castling} Nf6"),
            "~ O-O Nf6",
        )]);
    }
    assert_all_read(&["1. f3 e5 2. g4 Qh4x", "1. f3 e5 2. g4 Фh4х"], "f3 e5 g4 Qh4#");
    assert_eq!(
        rewritten("1.e4 e5 (1...c5 2.Nf3; 1...e6) *"),
        "1. e4 e5 (1... c5 2. Nf3) (1... e6) *"
    );
    assert_reads(&[
        ("1. e4 Game drawn by repetition", "e4 1/2-1/2"),
        ("1. e4\nTime out • Black is victorious", "e4 0-1"),
        ("[Result \"White wins\"] 1. e4", "e4 1-0"),
    ]);
}
