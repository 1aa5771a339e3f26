//! The commands that an engine reads.

use std::{fmt, str::FromStr};

use chess_core::UciMove;
use nom::{
    Parser,
    branch::alt,
    combinator::{opt, value, verify},
    sequence::preceded,
};

use crate::{
    Go, Setting, Text,
    words::{Parsed, keyword, moves, text_until, word, write_moves},
};

/// A line for an engine. Parsing checks its syntax, and nothing about chess.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `uci`.
    Uci,
    /// `debug on` or `debug off`.
    Debug(bool),
    /// `isready`.
    IsReady,
    /// `setoption`.
    SetOption(Setting),
    /// `ucinewgame`.
    UciNewGame,
    /// `position`.
    Position {
        /// The first position. `None` is `startpos`.
        fen: Option<Text>,
        /// The moves from there.
        moves: Vec<UciMove>,
    },
    /// `go`.
    Go(Go),
    /// `stop`.
    Stop,
    /// `ponderhit`.
    PonderHit,
    /// `quit`.
    Quit,
}

/// Why a line is not a [`Command`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseCommandError {
    /// There is no word.
    #[error("the line is empty")]
    Empty,
    /// The line ends too soon, or lacks a keyword.
    #[error("the command is incomplete")]
    Incomplete,
    /// This word is unknown, or not allowed at its place in the line.
    #[error("unexpected word {0:?}")]
    Unexpected(String),
}

impl FromStr for Command {
    type Err = ParseCommandError;

    fn from_str(line: &str) -> Result<Command, ParseCommandError> {
        let (rest, name) = word(line).map_err(|_| ParseCommandError::Empty)?;
        let (rest, command) = match name {
            "uci" => Ok((rest, Command::Uci)),
            "isready" => Ok((rest, Command::IsReady)),
            "ucinewgame" => Ok((rest, Command::UciNewGame)),
            "stop" => Ok((rest, Command::Stop)),
            "ponderhit" => Ok((rest, Command::PonderHit)),
            "quit" => Ok((rest, Command::Quit)),
            "debug" => {
                let switch = alt((value(true, keyword("on")), value(false, keyword("off"))));
                switch.map(Command::Debug).parse(rest)
            }
            "setoption" => Setting::parse.map(Command::SetOption).parse(rest),
            "position" => position(rest),
            "go" => Go::parse.map(Command::Go).parse(rest),
            _ => return Err(ParseCommandError::Unexpected(name.to_owned())),
        }
        .map_err(|_| ParseCommandError::Incomplete)?;
        match word(rest) {
            Ok((_, extra)) => Err(ParseCommandError::Unexpected(extra.to_owned())),
            Err(_) => Ok(command),
        }
    }
}

fn position(input: &str) -> Parsed<'_, Command> {
    let fen = preceded(keyword("fen"), text_until(&["moves"]));
    let start = alt((
        value(None, keyword("startpos")),
        verify(fen, |fen: &Text| !fen.is_empty()).map(Some),
    ));
    (start, opt(preceded(keyword("moves"), moves)))
        .map(|(fen, moves)| Command::Position { fen, moves: moves.unwrap_or_default() })
        .parse(input)
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Command::Uci => f.write_str("uci"),
            Command::Debug(on) => f.write_str(if *on { "debug on" } else { "debug off" }),
            Command::IsReady => f.write_str("isready"),
            Command::SetOption(setting) => write!(f, "setoption {setting}"),
            Command::UciNewGame => f.write_str("ucinewgame"),
            Command::Position { fen, moves } => {
                match fen {
                    Some(fen) => write!(f, "position fen {fen}")?,
                    None => f.write_str("position startpos")?,
                }
                write_moves(f, "moves", moves)
            }
            Command::Go(go) => go.fmt(f),
            Command::Stop => f.write_str("stop"),
            Command::PonderHit => f.write_str("ponderhit"),
            Command::Quit => f.write_str("quit"),
        }
    }
}
