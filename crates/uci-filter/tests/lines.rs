//! Parsing and printing lines in both directions.
#![cfg(test)]

use proptest::prelude::*;
use uci_filter::{Command, EngineProfile, Output, ParseCommandError, Setting, Text};

#[test]
fn commands_print_as_they_were_read() {
    for line in [
        "uci",
        "debug on",
        "debug off",
        "isready",
        "ucinewgame",
        "setoption name Clear Hash",
        "setoption name SyzygyPath value /a b/value",
        "position startpos",
        "position startpos moves e2e4 N@f3 a7a8q 0000",
        "position fen 4k3/8/8/8/8/8/8/4K3 w - - 0 1 moves e1e2",
        "go ponder wtime 1 btime 2 winc 3 binc 4 movetime 5 movestogo 6 depth 7 nodes 8 mate 9",
        "go infinite searchmoves e2e4 d2d4",
        "stop",
        "ponderhit",
        "quit",
    ] {
        let with_extra_space = format!(" {}\r\n", line.replacen(' ', "\t ", 1));
        assert_eq!(with_extra_space.parse::<Command>().unwrap().to_string(), line);
    }
}

#[test]
fn the_error_for_a_bad_command_names_the_wrong_word() {
    let unexpected = |word: &str| ParseCommandError::Unexpected(word.into());
    for (line, error) in [
        (" ", ParseCommandError::Empty),
        ("bench", unexpected("bench")),
        ("go perft 9", unexpected("perft")),
        ("go depth -1", unexpected("depth")),
        ("position startpos moves e2e4 e9", unexpected("e9")),
        ("isready\nquit", unexpected("quit")),
        ("position fen", ParseCommandError::Incomplete),
        ("setoption name value 1", ParseCommandError::Incomplete),
    ] {
        assert_eq!(line.parse::<Command>(), Err(error), "{line}");
    }
}

#[test]
fn text_cannot_carry_a_second_command() {
    assert_eq!(&*Text::lossy("1\nquit\r"), "1 quit");
    let command = Command::SetOption(Setting::new("Hash", "1\nquit"));
    assert_eq!(command.to_string(), "setoption name Hash value 1 quit");
}

#[test]
fn engine_lines_print_as_they_were_read() {
    for line in [
        "id name Stockfish 15.1",
        "id author the Stockfish developers (see AUTHORS file)",
        "option name Skill Level type spin default 20 min -20 max 20",
        "option name Ponder type check default false",
        "option name Style type combo default Very Solid var Very Solid var Risky",
        "option name Clear Hash type button",
        "option name Debug Log File type string default ",
        "uciok",
        "readyok",
        "info depth 9 seldepth 12 multipv 2 score cp -31 upperbound wdl 1 2 997 nodes 8541 \
         nps 406714 hashfull 5 tbhits 0 time 21 pv g1f3 c7c5",
        "info depth 0 score mate 0",
        "info depth 20 currmove e2e4 currmovenumber 1",
        "info string depth 3 is text here",
        "bestmove e2e4 ponder c7c5",
        "bestmove (none)",
    ] {
        let output = Output::parse(line);
        assert!(!matches!(output, Output::Unknown(_)), "{line}");
        assert_eq!(output.to_string(), line);
    }
}

#[test]
fn a_null_move_is_no_best_move() {
    for line in ["bestmove 0000 ponder e7e5", "bestmove (none)", "bestmove"] {
        assert_eq!(Output::parse(line), Output::BestMove { best: None, ponder: None }, "{line}");
    }
}

#[test]
fn unknown_fields_are_dropped_and_unknown_lines_are_kept_as_text() {
    let info = Output::parse("info ebf 1.5 depth 3 nodes many score cp 5 pv e2e4 movesleft 40");
    assert_eq!(info.to_string(), "info depth 3 score cp 5 pv e2e4");
    for line in ["", "Stockfish 15.1 by the developers", "option name X type slider", "id"] {
        assert_eq!(Output::parse(line), Output::Unknown(Text::lossy(line)));
    }
}

#[test]
fn the_stockfish_version_is_read_from_the_name() {
    for (name, version) in [
        ("Stockfish 7 64", Some(7)),
        ("Stockfish 15.1", Some(15)),
        ("Stockfish 16", Some(16)),
        ("Stockfish dev-20230629-abcdef12", Some(15)),
        ("Stockfish dev-20250101-nogit", Some(17)),
        ("Stockfish 290822", Some(15)),
        ("Fairy-Stockfish 16", None),
        ("Stockfish Multi-Variant", None),
    ] {
        let profile: EngineProfile = [Output::IdName(Text::lossy(name))].into_iter().collect();
        assert_eq!(profile.stockfish_version(), version, "{name}");
    }
}

/// A regular expression for up to ten words of UCI, in any order.
const WORDS: &str = "((name|value|type|spin|combo|string|default|min|max|var|fen|startpos|moves|\
    depth|nodes|wtime|score|cp|mate|pv|ponder|searchmoves|lowerbound|e2e4|0000|-?[0-9]{1,3}|é)\
    [ \t\n]){0,10}";

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5000))]

    #[test]
    fn a_command_prints_as_one_line_that_parses_to_the_same_value(
        name in "go|position|setoption name|debug", words in WORDS
    ) {
        if let Ok(command) = format!("{name} {words}").parse::<Command>() {
            let line = command.to_string();
            prop_assert!(!line.contains(char::is_control));
            prop_assert_eq!(line.parse(), Ok(command));
        }
    }

    #[test]
    fn output_prints_as_one_line_that_parses_to_the_same_value(
        name in "info|bestmove|id|option name x type", words in WORDS
    ) {
        let output = Output::parse(&format!("{name} {words}"));
        let line = output.to_string();
        prop_assert!(!line.contains(char::is_control));
        prop_assert_eq!(Output::parse(&line), output);
    }
}
