//! Reading and writing PGN.
#![cfg(test)]
#![cfg(feature = "alloc")]

use chess_core::pgn::{
    Error, ErrorKind, Game, MAX_GAME_BYTES, MAX_NESTING, MAX_TOKEN_BYTES, Reader,
};
use proptest::prelude::*;

fn read_in_pieces(text: &str, size: usize) -> Vec<Result<Game, Error>> {
    let (mut reader, mut games, mut rest) = (Reader::new(), Vec::new(), text);
    while !rest.is_empty() {
        let (piece, later) = rest.split_at(rest.ceil_char_boundary(size));
        reader.feed(piece);
        games.extend(std::iter::from_fn(|| reader.next_game()));
        rest = later;
    }
    reader.finish();
    games.extend(std::iter::from_fn(|| reader.next_game()));
    games
}

fn read(text: &str) -> Vec<Result<Game, Error>> {
    read_in_pieces(text, 1 << 16)
}

/// Each game as PGN, or its error. It also checks that the size of the pieces does not matter.
fn rewritten(text: &str) -> Vec<String> {
    let games = read(text);
    assert_eq!(games, read_in_pieces(text, 1));
    games.iter().map(|game| game.as_ref().map_or_else(Error::to_string, Game::to_string)).collect()
}

#[test]
fn everything_in_a_game_is_kept() {
    let game = "[Event \"The \\\"Open\\\" \\\\ 2\"]\n[White \"Réti\"]\n\n\
        { Before } 1. e4 $1 $14 { [%clk 0:05:00] } { two\nlines } 1... c5 ({ or }\n\
        1... e5 2. Nf3 (2. f4 exf4) 2... Nc6) (1... --) 2. Nf3 1/2-1/2\n";
    assert_eq!(rewritten(game), [game]);
    assert_eq!(read(game)[0].as_ref().unwrap().tag("event"), Some("The \"Open\" \\ 2"));
}

#[test]
fn nonstandard_spellings_give_the_same_game() {
    for text in [
        "e4 Nf6 e5! d5 exd6 1/2-1/2",
        "1.e4 Nf6 2.e5! d5 3.exd6 e.p. ½-½",
        "1 e2-e4 ♞f6 2 e4e5$1 2…d5 3 ed6 ½–½",
        "\u{feff}1.\u{a0}e4 1. ... Nf6,\r\n%skipped\r\n2. e5 ! d5 3. exd6 {} 1/2-1/2\u{1a}",
        "My games of 2024 (1. a4 was fun)\n-- all mine\n\n1. e4 Nf6 2. e5! d5 3. exd6 1/2-1/2",
    ] {
        assert_eq!(rewritten(text), ["1. e4 Nf6 2. e5 $1 d5 3. exd6 1/2-1/2\n"], "{text}");
    }
}

#[test]
fn games_are_separated_without_blank_lines_or_results() {
    assert_eq!(
        rewritten(
            "[Event \"a\"]\n\n[Result \"1-0\"]\n1. e4\n[Event \"b\"] [Event \"c\"] d4 0-1 {flag} c4 *"
        ),
        [
            "[Event \"a\"]\n[Result \"1-0\"]\n\n1. e4 1-0\n",
            "[Event \"b\"]\n\n*\n",
            "[Event \"c\"]\n\n1. d4 { flag } 0-1\n",
            "1. c4 *\n",
        ]
    );
}

#[test]
fn games_without_tags_are_separated_by_their_numbers_even_after_an_error() {
    let (e4, d4) = ("1. e4 e5 *\n", "1. d4 d5 *\n");
    for between in ["\n", "\n\n", "\n\nHere is the second game.\n\n"] {
        assert_eq!(rewritten(&format!("1. e4 e5{between}1. d4 d5")), [e4, d4]);
    }
    assert_eq!(rewritten("1. e4 e5 2. Ke3\n\n1. d4 d5")[1..], [d4]);
    assert_eq!(rewritten("1 e4 e5\n\n1 d4 d5 1/2"), [e4, "1. d4 d5 1/2-1/2\n"]);
    assert_eq!(rewritten("On 1. e4 c5, which ended 1-0 once\n1. d4 d5"), [d4]);
    for hidden in ["Game 2: 1. c4 c5 1-0", "1) c4 c5 2) g3 *"] {
        let error = "line 2: a game follows other text on its line; begin the line with `1.`";
        assert_eq!(rewritten(&format!("{e4}{hidden}\n{d4}")), [e4, error, d4]);
    }
    assert_eq!(
        rewritten("1. e4 (\n\n1. d4)\n\n1. e5\n\n2. Nf3"),
        ["1. e4 (1. d4) 1... e5 2. Nf3 *\n"]
    );
    assert_eq!(
        rewritten("1. e4 (1. Ke2)"),
        ["line 1: in a variation, move 1. Ke2 is not a legal move"]
    );
}

#[test]
fn a_game_without_tags_may_begin_with_a_numbered_null_move() {
    for game in ["1. -- 1-0\n", "1. -- e5 2. Nf3 *\n"] {
        assert_eq!(rewritten(game), [game]);
    }
    assert_eq!(rewritten("-- Tom\n1. e4 *"), ["1. e4 *\n"]);
}

#[test]
fn unescaped_quotes_and_backslashes_stay_in_a_tag() {
    let games = read("[White \"Bob \"Tal\" Ray\"]\n[Site \"C:\\games\\\"]\n[ Round  \"1\" ] *");
    let game = games[0].as_ref().unwrap();
    assert_eq!(game.tag("White"), Some("Bob \"Tal\" Ray"));
    assert_eq!(game.tag("Site"), Some("C:\\games\\"));
    assert_eq!(game.tag("Round"), Some("1"));
}

#[test]
fn a_brace_in_a_semicolon_comment_is_written_as_a_parenthesis() {
    assert_eq!(rewritten("1. e4 ; a } b\ne5"), ["1. e4 { a ) b } 1... e5 *\n"]);
}

#[test]
fn numbering_follows_the_fen_tag() {
    let game = "[fen \"4k3/8/8/8/8/8/8/R3K3 b Q - 0 40\"]\n\n40... Kf7 41. O-O-O *\n";
    assert_eq!(rewritten(game), [game]);
}

#[test]
fn a_bad_game_is_reported_and_the_next_one_is_read() {
    for (bad, message) in [
        ("1. e4\ne5 2. Ke3 Nf6 1-0", "line 2: move 2. Ke3 is not a legal move"),
        ("1. e4 what *", "line 1: move 1... \"what\": not a move in algebraic notation"),
        ("1. Sf3 d5", "line 1: move 1. \"Sf3\": S is not an English piece letter"),
        ("1. e4 {open\n", "line 1: a comment opened with { is never closed"),
        ("1. e4 (1. d4 1-0", "line 1: a variation opened with ( is never closed"),
        ("1. e4 ) e5", "line 1: a ) closes no variation"),
        ("[Site \"x\"] (1. d4) e4", "line 1: a variation comes before any move"),
        ("[Event \"x\"]\n[White me]\n[Black \"y\"]\ne4", "line 2: a tag is not of the form"),
        ("[FEN \"8/8/8/8/8/8/8/8 w\"] *", "line 1: bad FEN tag: a side has no king"),
        ("[Variant \"Shogi\"] *", "line 1: unknown variant \"Shogi\""),
        ("1. e4 f5 2. Qh5+ --", "line 1: move 2... -- is not a legal move"),
    ] {
        let games = rewritten(&format!("{bad}\n[Event \"next\"]\n1. d4 {{fine}} *"));
        assert!(games[0].starts_with(message), "{games:?}");
        assert_eq!(games[1..], ["[Event \"next\"]\n\n1. d4 { fine } *\n"], "{bad}");
    }
}

#[test]
fn limits_are_enforced() {
    let nested = |depth| format!("e4 {}{}", "(d4 ".repeat(depth), ")".repeat(depth));
    assert!(read(&nested(MAX_NESTING))[0].is_ok());
    for (text, kind) in [
        (nested(MAX_NESTING + 1), ErrorKind::TooDeep),
        (format!("e4 {{{}}}", "x".repeat(MAX_TOKEN_BYTES)), ErrorKind::TokenTooLong),
        (
            format!("e4 {}", "{ a remark of some length } ".repeat(MAX_GAME_BYTES / 27)),
            ErrorKind::GameTooLong,
        ),
    ] {
        let games = read(&format!("{text} *\n1. d4 *"));
        assert_eq!(games[0].as_ref().unwrap_err().kind, kind);
        assert!(games.len() == 2 && games[1].is_ok());
    }
}

#[test]
fn a_percent_sign_hides_the_rest_of_its_line() {
    assert_eq!(
        rewritten("1. e4 e5\n% 7\n2. Nf3 % 8\n1. d4 *"),
        ["1. e4 e5 2. Nf3 *\n", "1. d4 *\n"]
    );
    assert_eq!(rewritten("1. e4\n,% aside\nword"), rewritten("1. e4\n%\nword"));
}

#[test]
fn line_breaks_in_a_comment_become_lf() {
    assert_eq!(rewritten("1. e4 {a\r\r\nb\r\nc\rd} *"), ["1. e4 { a\nb\nc\nd } *\n"]);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn any_text_reads_the_same_in_any_pieces_and_its_games_survive_writing(
        text in r#"(e4 |e5 |Nf3!|-- |1\. ?|12\.\.\. |1-0|0-0|\$3|[(){*"\\é… \n%,]|\{ ?x ?\}|\[Event "[a\\"]{0,2}"\]\n?){0,24}"#,
        size in 1..20usize,
    ) {
        let games = read(&text);
        prop_assert_eq!(&games, &read_in_pieces(&text, size));
        for game in games.into_iter().flatten() {
            prop_assert_eq!(read(&game.to_string()), [Ok(game)]);
        }
    }
}

#[test]
fn untidy_text_is_read_right_or_refused_but_never_misread() {
    let (alba, cleo) = ("[White \"Alba\"]\n", "[White \"Cleo\"]\n");
    for (text, expected) in [
        ("0. e4 e5\n1. Nf3 Nc6 *".into(), vec!["1. e4 e5 2. Nf3 Nc6 *"]),
        (format!("{alba}\n{cleo}1. e4 *"), vec![alba, cleo]),
        (
            "[Result \"0-0\"] 1. Nf3 a6 2. g3 b6 3. Bg2 c6 0-0".into(),
            vec!["[Result \"0-0\"]\n\n1. Nf3 a6 2. g3 b6 3. Bg2 c6 *"],
        ),
        (format!("[Site \"?\"] guest\n{alba}1. e4 *"), vec!["line 1: move 1. \"guest\""]),
        (
            "1. e4 e5\n\nA remark.\n\n2. Nf3 *".into(),
            vec!["1. e4 e5 *", "line 5: the moves begin at number 2"],
        ),
        (
            "4k3/8/8/8/8/8/4P3/4K3 w - - 0 1\n\n1. e4 *".into(),
            vec!["line 3: a FEN above the moves must be in a tag"],
        ),
        (
            "[Variant \"Chess960\"][FEN \"?\"] 1. e4 *".into(),
            vec!["line 1: a game of Chess960 needs"],
        ),
    ] {
        let games = rewritten(&text);
        let is_right = games.len() == expected.len()
            && games.iter().zip(expected).all(|(game, start)| game.starts_with(start));
        assert!(is_right, "{text:?}: {games:?}");
    }
}

#[test]
fn a_long_token_that_arrives_by_characters_is_read_as_soon_as_it_ends() {
    let long = "x".repeat(100_000);
    for token in [format!("{{{long}}}"), format!(";{long}\n"), format!("{} ", "1.".repeat(50_000))]
    {
        let text = format!("[Site \"{long}\"]\n1. e4 {token} * 1. d4 ");
        let mut reader = Reader::new();
        let mut games = Vec::new();
        for character in text.split_inclusive(|_| true) {
            reader.feed(character);
            games.extend(reader.next_game());
        }
        // The reader is not finished, so it still holds the second game.
        assert!(games[0].is_ok());
        assert_eq!(games, read(&text)[..1]);
    }
}
