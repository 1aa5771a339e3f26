//! Where games begin and end: tags, titles, prose, FENs and markup.

use crate::{assert_all_read, assert_reads, game, read, rewritten};

const MOVES: &str = "1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5";

#[test]
fn a_title_before_the_moves_is_skipped() {
    assert_all_read(
        &[
            "Game one: 1. e4 e5 2. Nf3 Nc6\n3. Bc4 Bc5",
            "Game 2: 1.e4 e5\n2.Nf3 Nc6 3.Bc4 Bc5",
            "Alba - Bruno, Club night 2026 1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "Alba (2100) vs Bruno (1990) 1-0\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "1. Introduction\n2. My games\n\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "My games of 2024 (1. a4 was fun)\n-- all mine\n\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "On 1. e4 c5, which ended 1-0 once\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "C50 Italian Game\n1 e4 e5 2 Nf3 Nc6 3 Bc4 Bc5",
            "Moves: e4 e5 Nf3 Nc6 Bc4 Bc5",
            "[White \"Alba\"]\n\nAlba - Bruno 1-0\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "[White \"Alba\"]\nRound 3: 1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
            "12.03.2024\nIt was raining :(\n1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5",
        ],
        "~",
    );
    assert_reads(&[
        ("Game 1: 1. e4 e5 1-0\nGame 2: 1. d4 d5 0-1", "e4 e5 1-0 | d4 d5 0-1"),
        ("Game 1: 1. e4 e5\nGame 2: 1. d4 d5", "e4 e5 | d4 d5"),
        ("1. e4 e5\n\nCleo - Dario 0-1\n1. d4 d5", "e4 e5 | d4 d5"),
        ("My game: 1.e4e5 2.Nf3 Black resigns", "e4 e5 Nf3 1-0"),
        ("White plays: 1. e4!", "e4"),
        ("Dear diary, the squares e4 and d4 matter.", ""),
    ]);
}

#[test]
fn prose_inside_a_game_does_not_end_it() {
    assert_all_read(
        &[
            "1. e4 e5 2. Nf3 Nc6\nHere I thought for a long time.\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6\n\nHere I thought; then I moved.\n\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6 and after 20 minutes 3. Bc4 Bc5 *",
            "1. e4 e5 2. Nf3\n\nThe usual move, attacking e5.\n\n2... Nc6 3. Bc4 Bc5",
            "1. e4 e5 2. Nf3\nThe usual move.\nNc6 3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 good Nc6 3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6\nHere 3. Bb5 a6 4. Ba4 is usual.\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6 Here 3. Bb5 is usual, but I chose 3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6 3. Bc4 Better was 3. Bb5 a6 4. Ba4. 3... Bc5",
            "1. e4 e5 2. Nf3 Nc6\nAs in 1. e4 c5 2. Nf3 Nc6, the knights come first.\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6\nThe match stood at 1-0\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6\nI nearly resigned.\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6 (a good move) 3. Bc4 [Diagram] Bc5 (better is 3... Nf6)",
            "1. e4 e5\n\n17\n\n2. Nf3 Nc6 3. Bc4 Bc5",
            "e4 e5 then Nf3 Nc6 Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5\n--\nSent from my phone",
            "1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5\n\nWhat should I play now?",
        ],
        "~",
    );
    assert_eq!(
        rewritten("1. e4\n\nBest by test.\n\n1... e5 (solid) *"),
        "1. e4 { Best by test. } 1... e5 { (solid) } *"
    );
}

#[test]
fn a_move_that_may_be_only_mentioned_gets_a_warning() {
    assert_reads(&[
        (
            "1. e4 e5\nand now 2. f4 would be the gambit.",
            "e4 e5 ? line 2: \"f4\" is taken as a remark, but may be a move of the game",
        ),
        (
            "1. e4 what *",
            "e4 ? line 1: \"what\" is taken as a remark, but may be a move of the game",
        ),
        ("1. f3 e5 2. g4 White resigned because of 2... Qh4# 0-1", "f3 e5 g4 0-1"),
    ]);
}

#[test]
fn numbers_may_start_from_zero_or_ignore_the_fen() {
    let fen = "[FEN \"4k3/8/8/8/8/8/4P3/4K3 w - - 0 30\"]\n";
    assert_reads(&[
        ("0. e4 e5\n1. Nf3 Nc6\n2. Bc4 Bc5", "~"),
        ("0. e4 e5\n1. Nf3 Nc6\n\n0. d4 d5\n1. c4", "e4 e5 Nf3 Nc6 | d4 d5 c4"),
        (&format!("{fen}1. e4 Ke7\n2. e5"), "e4 Ke7 e5"),
        ("[FEN \"4k3/8/8/8/8/8/4P3/4K3 b - - 0 1\"]\n0... Ke7\n1. e4", "Ke7 e4"),
        ("1. e4\n1. e5\n2. Nf3", "e4 e5 Nf3"),
        ("1. e4\n1. d4 d5", "e4 | d4 d5"),
        ("1. e4 e5 1. d4 d5", "e4 e5 | d4 d5"),
        (
            "1. e4 e5\n3. d4 d5 4. c4",
            "e4 e5 d4 d5 c4 ? line 2: move 2. is numbered 3.; a move may be missing",
        ),
        ("1. e4 2. d5", "e4 d5 ? line 1: move 1... is numbered 2.; a move may be missing"),
        ("7. d4 d5 8. c4", "d4 d5 c4 ? line 1: move 1. is numbered 7.; a move may be missing"),
    ]);
}

#[test]
fn words_beside_and_between_tags_do_not_end_the_game() {
    for beside in [
        " (guest)", " guest", ";", ",", " // host", " 2100", " (2100)", " *", " 1-0", " {host}",
        "\nA note",
    ] {
        let text = format!("[White \"Alba\"]{beside}\n[Black \"Bruno\"]\n\n{MOVES} *");
        assert_reads(&[(&text, "~")]);
        assert_eq!(
            (game(&text).tag("White"), game(&text).tag("Black")),
            (Some("Alba"), Some("Bruno"))
        );
    }
    assert_all_read(
        &[&format!("[White \"Alba\"] (guest)\n\n{MOVES}"), &format!("[White \"Alba\"] {MOVES}")],
        "~",
    );
}

#[test]
fn the_tags_of_a_game_without_moves_do_not_join_the_next_game() {
    let fen = "[FEN \"4k3/8/8/8/8/8/3PP3/4K3 w - - 0 1\"]";
    for first in [
        format!("[White \"Alba\"]\n{fen}\n\n"),
        format!("[White \"Alba\"]\n{fen}\n"),
        format!("{fen}\n[Black \"Bruno\"]\n\n"),
        format!("[Site \"Here\"]\n[Black \"Bruno\"]\n{fen}\nNot played.\n"),
    ] {
        let text = format!("{first}[White \"Cleo\"]\n[Black \"Dario\"]\n\n{MOVES}");
        assert_reads(&[(&text, " | ~")]);
        assert_eq!(read(&text)[1].game.as_ref().unwrap().tags.len(), 2);
    }
    assert_reads(&[
        ("[White \"A\"]\n\n[Black \"B\"]\n\n[Round \"1\"]\n\n1. e4", "e4"),
        ("[White \"A\"]\n[Annotator \"B\"]\n[Annotator \"C\"]\n1. e4", "e4"),
        (
            "[White \"A\"]\n[Result \"1-0\"]\n[Result \"0-1\"]\n1. e4",
            "e4 1-0 ? line 3: there are two different Result tags; the first is taken",
        ),
    ]);
}

#[test]
fn tag_values_need_no_proper_quotes() {
    for tag in [
        "[White Alba Lind]",
        "[White 'Alba Lind']",
        "[White \"Alba Lind]",
        "[White Alba Lind\"]",
        "[White \"Alba Lind\"",
        "[White: Alba Lind]",
        "[White=\"Alba Lind\"]",
        "[White: \"Alba Lind\"]",
        "[White “Alba Lind”]",
        "[White «Alba Lind»]",
        "[White \"\"Alba Lind\"\"]",
        "[white \"Alba\nLind\"]",
    ] {
        for text in
            [format!("{tag}\n{MOVES}"), format!("[Site \"?\"]\n{tag}\n[Round 1]\n\n{MOVES}")]
        {
            assert_reads(&[(&text, "~")]);
            assert_eq!(game(&text).tag("White"), Some("Alba Lind"), "{text}");
        }
    }
    let pockets = "[Variant Crazyhouse]\n[FEN 4k3/8/8/8/8/8/8/4K3[Q] w - - 0 1]\n1. Q@e2+";
    assert_reads(&[(pockets, "Q@e2+"), ("[Event \"A [B]\"]\n1. e4\n[Black resigns]", "e4")]);
}

#[test]
fn a_fen_above_the_moves_is_the_first_position() {
    let fen = "4k3/8/8/8/8/8/3PP3/4K3 w - - 0 1";
    for text in [
        format!("{fen}\n\n1. e4 *"),
        format!("{fen} 1. e4"),
        format!("FEN: {fen}\n1. e4"),
        format!("Solve this: \"{fen}\"\nWhite to play.\n1. e4"),
        format!("position fen {fen} moves e2e4"),
        format!("[fen]{fen}[/fen]\n1. e4"),
        fen.replace("0 1", "bm e4; id \"a 1\";\n1. e4"),
        format!("https://lichess.org/analysis/standard/{}\n\n1. e4", fen.replace(' ', "_")),
        format!("https://lichess.org/editor?fen={}&color=white\r\n1. e4", fen.replace(' ', "+")),
        format!("http://a.example/?fen={}\n1. e4", fen.replace(' ', "%20").replace('/', "%2F")),
        format!("[White \"Alba\"]\n\n{fen}\n\n1. e4"),
        "4k3/8/8/8/8/8/3PP3/4K3 w - - 1. e4".into(),
        "4k3/8/8/8/8/8/3PP3/4K3\n1. e4".into(),
    ] {
        assert_reads(&[(&text, "e4")]);
        assert_eq!(game(&text).start.to_string(), fen, "{text}");
        assert_eq!(game(&game(&text).to_string()), game(&text));
    }
    assert_reads(&[
        (&format!("{fen}\n1. e4 Ke7\n\n{fen}\n1. d4 Kd7"), "e4 Ke7 | d4 Kd7"),
        (&format!("{fen}\n{fen}\n"), " | "),
        (&format!("{fen}\n4k3/8/8/8/8/8/8/R3K3 w - - 0 1\n1. Ra8+"), " | Ra8+"),
        (&format!("{fen} bm e4;\n{fen} am d4;\n1. e3"), " | e3"),
        (&format!("1. e4 1-0\nhttps://lichess.org/analysis/{}", fen.replace(' ', "_")), "e4 1-0"),
        (&format!("1. e4 1-0\nIt ended at {fen}\n\n[White \"A\"]\n1. Nf3"), "e4 1-0 | Nf3"),
        (&format!("1. e4 e5\n{fen}\n2. Nf3"), "e4 e5 Nf3"),
        (
            "4k3/8/8/8/8/8/3PP3/4K2 w - - 0 1\n1. e4",
            "no game ! line 1: bad FEN tag: the board is not 8 ranks of 8 squares, written with PNBRQK, pnbrqk and digits",
        ),
    ]);
}

#[test]
fn a_game_that_needs_a_fen_is_not_played_from_the_usual_start() {
    let fault = "no game ! line 1: a game of Chess960 needs its first position in a FEN tag | d4";
    for fen in ["[FEN \"?\"]", "[FEN \"\"]", ""] {
        assert_reads(&[(&format!("[Variant \"Chess960\"]{fen}\n1. e4 e5 *\n1. d4"), fault)]);
    }
    let warning = "e4 ? line 1: the tags call for a FEN, and there is none; the game is played from the usual start";
    assert_all_read(
        &["[SetUp \"1\"][FEN \"?\"] 1. e4 *", "[Variant \"From Position\"] 1. e4 *"],
        warning,
    );
}

#[test]
fn the_variant_names_of_other_sites_are_known() {
    let fen = "[FEN \"4k3/8/8/8/8/8/4P3/4K3 w - - 0 1\"]";
    for (name, key) in [
        ("Odds Chess", "standard"),
        ("blitz", "standard"),
        ("wild/5", "standard"),
        ("wild/fr", "chess960"),
        ("Chess 960", "chess960"),
        ("suicide", "antichess"),
        ("3-Check", "threeCheck"),
        ("King Of The Hill", "kingOfTheHill"),
    ] {
        assert_eq!(game(&format!("[Variant \"{name}\"]{fen} 1. e4")).start.variant().key(), key);
    }
    assert_reads(&[(
        "[Variant \"Bughouse\"] 1. e4 *\n1. d4",
        "no game ! line 1: unknown variant \"Bughouse\" | d4",
    )]);
}

#[test]
fn wrappers_and_markup_are_removed() {
    let plain = format!("[White \"Réti\"]\n[Black \"B\"]\n\n{MOVES} 1-0");
    for text in [
        plain.replace('\n', "<br />\n"),
        plain.replace('\n', "<BR>"),
        format!(
            "<html><head><style>p {{ color: red }}</style></head><body><pre>{plain}</pre></body>"
        ),
        format!(
            "<p>{}</p>",
            plain.replace('"', "&quot;").replace('é', "&eacute;").replace(' ', "&nbsp;")
        ),
        plain.replacen('"', "&#8220;", 1).replacen('"', "&#x201D;", 1),
        plain.replace("3. Bc4", "<b>3.</b> <a href=\"#m5\">Bc4</a>"),
        format!("[pgn]\n{plain}\n[/pgn]"),
        format!("[PGN height=500 autoplayMode=none]{plain}[/PGN]"),
        format!("[quote=\"Cleo\"]Look: [code]{plain}[/code][/quote]"),
        plain.replace("2. Nf3", "[b]2. Nf3[/b]"),
        format!("```pgn\n{plain}\n```"),
        format!("`{plain}`"),
        format!("On Monday, Cleo wrote:\n> {}", plain.replace('\n', "\n> ")),
        plain.replace("2. Nf3", "**2. Nf3**").replace("Bc4", "*Bc4*").replace("Nc6", "_Nc6_"),
        plain.replace(". ", "\\. ").replace('[', "\\[").replace(']', "\\]"),
        format!(
            "{{\"url\":\"x\",\"pgn\":\"{}\\n\"}}",
            plain.replace('"', "\\\"").replace('\n', "\\n")
        ),
        format!("[12:03] cleo: {}", plain.replace("2. Nf3", "\n[12:04] cleo: 2. Nf3")),
        format!("\"{plain}\""),
    ] {
        assert_reads(&[(&text, "~ 1-0")]);
        assert_eq!(game(&text).tag("White"), Some("Réti"), "{text}");
    }
    assert_all_read(
        &[
            "| 1 | e4 | e5 |\n|---|---|---|\n| 2 | Nf3 | Nc6 |\n| 3 | Bc4 | Bc5 |",
            "<table><tr><td>1</td><td>e4</td><td>e5</td></tr><tr><td>2</td><td>Nf3</td><td>Nc6</td></tr>\
             <tr><td>3</td><td>Bc4</td><td>Bc5</td></tr></table>",
            "* 1. e4 e5\n* 2. Nf3 Nc6\n* 3. Bc4 Bc5",
            "- 1. e4 e5\n- 2. Nf3 Nc6\n- 3. Bc4 Bc5",
            "1\ne4\ne5\n2\nNf3\nNc6\n3\nBc4\nBc5",
            "1.\ne4\ne5\n0.1s\n2.3s\n2.\nNf3\nNc6\n1:05\n12s\n3.\nBc4\nBc5",
            ">!1. e4 e5 2. Nf3 Nc6 3. Bc4 Bc5!<",
        ],
        "~",
    );
}

#[test]
fn a_comment_keeps_what_only_looks_like_markup() {
    assert_eq!(
        rewritten("1.e4e5 { a <b> &amp; **c** [b] } *"),
        "1. e4 e5 { a <b> &amp; **c** [b] } *"
    );
}

#[test]
fn lines_keep_their_numbers() {
    let text = "<div\nclass=\"x\">Title<br>\n[White \"A\"]<br>\n\n1. e4 {a\nb} e5<br>2. Ke3</div>\n\n[White \"B\"]\n1. e5";
    let places: Vec<_> =
        read(text).iter().map(|reading| (reading.line, reading.faults[0].line)).collect();
    assert_eq!(places, [(3, 6), (8, 9)]);
}

#[test]
fn a_percent_line_is_skipped_but_counts_as_one_line() {
    assert_reads(&[
        ("1.e4e5\n% 2. d4\n%\n2. Ke3", "e4 e5 ! line 4: move 2. Ke3 is not a legal move"),
        // With a blank line in its place, the result would belong to a title.
        ("1.e4e5\n% a note\nAlba - Bruno 1-0", "e4 e5 1-0"),
    ]);
}

#[test]
fn a_sentence_that_begins_with_a_move_does_not_play_it() {
    assert_all_read(
        &[
            "1. e4 e5 2. Nf3\n\nd6 is possible here.\n\n2... Nc6 3. Bc4 Bc5",
            "1. e4 e5 2. Nf3\nNc6 is natural.\n3. Bc4 Bc5",
            "1. e4 e5 2. Nf3 Nc6\n\n3. Bb5 is the Spanish, but I chose\n\n3. Bc4 Bc5",
            "1. e4 e5\n2. Nf3 is natural.\n2... Nc6 3. Bc4 Bc5",
            "1. e4 e5 open game\n2. Nf3 Nc6 :) normal\n3. Bc4 Bc5 the Italian",
            "1. e4 e5 2. Nf3 Nc6 Good. Bc4 Bc5 *",
            &format!("{MOVES}\nb4 would be the Evans Gambit."),
            &format!("{MOVES}\n\n1. Why is this good?\n2. What next?"),
            &format!("{MOVES}\n\n-- Tom"),
            &format!("{MOVES}\nWhite wins a pawn."),
            &format!("{MOVES} draw declined"),
            &format!("{MOVES}\nDraw?"),
            &format!("Beating 1.d4\n\n{MOVES}"),
            &format!("1.e4 e5: Italian Game\n\n{MOVES}"),
            &format!("Sicilian or 1.e4 e5?\n{MOVES}"),
            "Why I play e4\ne4 e5 Nf3 Nc6 Bc4 Bc5",
        ],
        "~",
    );
    for (text, plies) in [
        (format!("{MOVES}\n4. c3 would have been better."), 6),
        (format!("{MOVES}\n\nWhat should I play? 4. c3 or 4. b4?"), 6),
        (format!("{MOVES}\n\nThe engine gives 4. c3 Nf6 5. d4"), 9),
        ("1. e4 e5 2. Nf3 Nc6 or 2... d6 3. Bc4 Bc5 1-0".into(), 6),
    ] {
        assert_eq!(
            (game(&text).mainline.nodes.len(), read(&text)[0].warnings.len()),
            (plies, 1),
            "{text}"
        );
    }
}

#[test]
fn a_badly_written_tag_in_an_otherwise_clean_game_is_read() {
    for tag in ["[White: \"A\"]", "[White=\"A\"]", "[White \"\"A\"\"]", "[White \\\"A\\\"]"] {
        assert_eq!(game(&format!("{tag}\n\n{MOVES} *\n")).tag("White"), Some("A"), "{tag}");
    }
}
