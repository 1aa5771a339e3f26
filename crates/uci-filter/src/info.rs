//! The `info` line.

use std::{fmt, ops::RangeInclusive, time::Duration};

use chess_core::{Color, UciMove};
use nom::{Parser, branch::alt, sequence::preceded};

use crate::{
    Text,
    words::{Parsed, keyword, millis, moves, parse_into, value, word, write_field, write_moves},
};

/// An evaluation, from the point of view of the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Score {
    /// Hundredths of a pawn.
    Centipawns(i32),
    /// Moves until mate: negative if the side to move gets mated, and zero if it is mated now.
    Mate(i32),
}

impl Score {
    /// The same from White's point of view, if it is `turn` to move. `Mate(0)` has no sign to turn.
    ///
    /// ```
    /// use uci_filter::Score;
    ///
    /// assert_eq!(Score::Mate(2).for_white(chess_core::Color::Black), Score::Mate(-2));
    /// ```
    #[must_use]
    pub fn for_white(self, turn: Color) -> Score {
        match (turn, self) {
            (Color::White, _) => self,
            (Color::Black, Score::Centipawns(value)) => Score::Centipawns(value.saturating_neg()),
            (Color::Black, Score::Mate(moves)) => Score::Mate(moves.saturating_neg()),
        }
    }

    /// Whether it stands for a win or a loss in the tablebases, in a search with so many `tbhits`.
    pub fn is_tablebase_result(self, tbhits: Option<u64>) -> bool {
        // From version 16 on, Stockfish uses these scores only for tablebase results.
        const RESERVED: RangeInclusive<u32> = 19_000..=20_000;
        // Other engines give their highest score that is not a mate. That of Stockfish 15.1 is the
        // lowest of these.
        const LOWEST: u32 = 8_700;
        let Score::Centipawns(centipawns) = self else { return false };
        let size = centipawns.unsigned_abs();
        match tbhits {
            Some(1..) => size >= LOWEST,
            Some(0) => RESERVED.contains(&size),
            None => false,
        }
    }
}

/// Marks a score as only a limit on the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    /// The true score is at least this.
    Lower,
    /// The true score is at most this.
    Upper,
}

/// An engine's report on its search, each field named as in UCI. Unknown fields are dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The depth, in plies.
    pub depth: Option<u32>,
    /// The greatest depth that any line reached.
    pub seldepth: Option<u32>,
    /// The line's rank, from 1.
    pub multipv: Option<u32>,
    /// The line's value.
    pub score: Option<Score>,
    /// Present if the score is not exact.
    pub bound: Option<Bound>,
    /// The expected wins, draws and losses in a thousand games.
    pub wdl: Option<(u32, u32, u32)>,
    /// Positions searched so far.
    pub nodes: Option<u64>,
    /// Nodes a second.
    pub nps: Option<u64>,
    /// How full the hash table is, in thousandths.
    pub hashfull: Option<u32>,
    /// Positions found in tablebases.
    pub tbhits: Option<u64>,
    /// The time since the search began.
    pub time: Option<Duration>,
    /// The root move that is being searched.
    pub currmove: Option<UciMove>,
    /// Its number among the root moves, from 1.
    pub currmovenumber: Option<u32>,
    /// The line's moves.
    pub pv: Vec<UciMove>,
    /// Free text, to the end of the line.
    pub string: Option<Text>,
}

impl Info {
    pub(crate) fn parse(mut input: &str) -> Info {
        let mut info = Info::default();
        while let Ok((rest, name)) = word(input) {
            input = info.parse_field(name, rest).unwrap_or(rest);
        }
        info
    }

    fn parse_field<'a>(&mut self, name: &str, mut input: &'a str) -> Option<&'a str> {
        match name {
            "depth" => return parse_into(&mut self.depth, value, input),
            "seldepth" => return parse_into(&mut self.seldepth, value, input),
            "multipv" => return parse_into(&mut self.multipv, value, input),
            "score" => return parse_into(&mut self.score, score, input),
            "wdl" => return parse_into(&mut self.wdl, (value, value, value), input),
            "nodes" => return parse_into(&mut self.nodes, value, input),
            "nps" => return parse_into(&mut self.nps, value, input),
            "hashfull" => return parse_into(&mut self.hashfull, value, input),
            "tbhits" => return parse_into(&mut self.tbhits, value, input),
            "time" => return parse_into(&mut self.time, millis, input),
            "currmove" => return parse_into(&mut self.currmove, value, input),
            "currmovenumber" => return parse_into(&mut self.currmovenumber, value, input),
            "lowerbound" => self.bound = Some(Bound::Lower),
            "upperbound" => self.bound = Some(Bound::Upper),
            "pv" => (input, self.pv) = moves(input).ok()?,
            "string" => {
                self.string = Some(Text::lossy(input));
                input = "";
            }
            _ => {}
        }
        Some(input)
    }
}

fn score(input: &str) -> Parsed<'_, Score> {
    alt((
        preceded(keyword("cp"), value).map(Score::Centipawns),
        preceded(keyword("mate"), value).map(Score::Mate),
    ))
    .parse(input)
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Score::Centipawns(centipawns) => write!(f, "cp {centipawns}"),
            Score::Mate(moves) => write!(f, "mate {moves}"),
        }
    }
}

impl fmt::Display for Info {
    /// The fields in Stockfish's order.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("info")?;
        write_field(f, "depth", self.depth)?;
        write_field(f, "seldepth", self.seldepth)?;
        write_field(f, "multipv", self.multipv)?;
        write_field(f, "score", self.score)?;
        match self.bound {
            Some(Bound::Lower) => f.write_str(" lowerbound")?,
            Some(Bound::Upper) => f.write_str(" upperbound")?,
            None => {}
        }
        if let Some((wins, draws, losses)) = self.wdl {
            write!(f, " wdl {wins} {draws} {losses}")?;
        }
        write_field(f, "nodes", self.nodes)?;
        write_field(f, "nps", self.nps)?;
        write_field(f, "hashfull", self.hashfull)?;
        write_field(f, "tbhits", self.tbhits)?;
        write_field(f, "time", self.time.map(|time| time.as_millis()))?;
        write_field(f, "currmove", self.currmove)?;
        write_field(f, "currmovenumber", self.currmovenumber)?;
        write_moves(f, "pv", &self.pv)?;
        write_field(f, "string", self.string.as_ref())
    }
}
