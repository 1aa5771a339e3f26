//! The lines that an engine prints.

use std::fmt;

use chess_core::UciMove;
use nom::{Parser, branch::alt, combinator::opt, sequence::preceded};

use crate::{
    Info, OptionSpec, Text,
    words::{Parsed, keyword, text_until, value, word, write_field},
};

/// A line from an engine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// `id name`.
    IdName(Text),
    /// `id author`.
    IdAuthor(Text),
    /// `option`.
    Option(OptionSpec),
    /// `uciok`.
    UciOk,
    /// `readyok`.
    ReadyOk,
    /// `info`.
    Info(Box<Info>),
    /// `bestmove`, which ends a search.
    BestMove {
        /// `None` where the engine names no move.
        best: Option<UciMove>,
        /// The reply expected.
        ponder: Option<UciMove>,
    },
    /// A banner, a blank line, or anything else that is not UCI.
    Unknown(Text),
}

impl Output {
    /// Reads a line. This never fails: a line that is not UCI becomes [`Output::Unknown`].
    pub fn parse(line: &str) -> Output {
        match uci_line(line) {
            Ok((_, output)) => output,
            Err(_) => Output::Unknown(Text::lossy(line)),
        }
    }
}

fn uci_line(line: &str) -> Parsed<'_, Output> {
    let (rest, name) = word(line)?;
    match name {
        "info" => Ok(("", Output::Info(Box::new(Info::parse(rest))))),
        "bestmove" => (opt(value), opt(preceded(keyword("ponder"), value)))
            .map(|(best, ponder)| match best {
                None | Some(UciMove::Null) => Output::BestMove { best: None, ponder: None },
                Some(_) => Output::BestMove { best, ponder },
            })
            .parse(rest),
        "readyok" => Ok((rest, Output::ReadyOk)),
        "uciok" => Ok((rest, Output::UciOk)),
        "option" => OptionSpec::parse.map(Output::Option).parse(rest),
        "id" => alt((
            preceded(keyword("name"), text_until(&[])).map(Output::IdName),
            preceded(keyword("author"), text_until(&[])).map(Output::IdAuthor),
        ))
        .parse(rest),
        _ => Err(nom::Err::Error(())),
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Output::IdName(name) => write!(f, "id name {name}"),
            Output::IdAuthor(author) => write!(f, "id author {author}"),
            Output::Option(option) => option.fmt(f),
            Output::UciOk => f.write_str("uciok"),
            Output::ReadyOk => f.write_str("readyok"),
            Output::Info(info) => info.fmt(f),
            Output::BestMove { best: None, .. } => f.write_str("bestmove (none)"),
            Output::BestMove { best: Some(best), ponder } => {
                write!(f, "bestmove {best}")?;
                write_field(f, "ponder", *ponder)
            }
            Output::Unknown(text) => text.fmt(f),
        }
    }
}
