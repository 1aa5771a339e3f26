//! The arguments of `go`.

use std::{fmt, time::Duration};

use chess_core::UciMove;

use crate::words::{Parsed, fill, millis, moves, value, word, write_field, write_moves};

/// The limits of a search, each named as in UCI. The first one reached ends it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Go {
    /// Search on the opponent's time, until `ponderhit` or `stop`.
    pub ponder: bool,
    /// White's clock.
    pub wtime: Option<Duration>,
    /// Black's clock.
    pub btime: Option<Duration>,
    /// White's increment.
    pub winc: Option<Duration>,
    /// Black's increment.
    pub binc: Option<Duration>,
    /// The moves until the next time control.
    pub movestogo: Option<u32>,
    /// In plies.
    pub depth: Option<u32>,
    /// Positions to search.
    pub nodes: Option<u64>,
    /// Look for a mate in this many moves.
    pub mate: Option<u32>,
    /// Search for just this long.
    pub movetime: Option<Duration>,
    /// Search until `stop`.
    pub infinite: bool,
    /// Consider only these; empty for all.
    pub searchmoves: Vec<UciMove>,
}

impl Go {
    /// A search of this many nodes.
    pub fn nodes(nodes: u64) -> Go {
        Go { nodes: Some(nodes), ..Go::default() }
    }

    /// To an engine, a limit of zero is no limit at all, and so is one that overflows its integers.
    pub(crate) fn within_engine_range(self) -> Go {
        const LONGEST: Duration = Duration::from_millis(i32::MAX as u64);
        let time =
            |time: Option<Duration>| time.map(|t| t.clamp(Duration::from_millis(1), LONGEST));
        let moves = |count: Option<u32>| count.map(|count| count.clamp(1, 1000));
        Go {
            nodes: self.nodes.map(|nodes| nodes.clamp(1, i64::MAX as u64)),
            depth: moves(self.depth),
            mate: moves(self.mate),
            movestogo: moves(self.movestogo.filter(|&count| count > 0)),
            movetime: time(self.movetime),
            wtime: time(self.wtime),
            btime: time(self.btime),
            winc: self.winc.map(|increment| increment.min(LONGEST)),
            binc: self.binc.map(|increment| increment.min(LONGEST)),
            ..self
        }
    }

    /// Stops before the first word that it does not understand.
    pub(crate) fn parse(mut input: &str) -> Parsed<'_, Go> {
        let mut go = Go::default();
        while let Some(rest) = go.parse_field(input) {
            input = rest;
        }
        Ok((input, go))
    }

    fn parse_field<'a>(&mut self, input: &'a str) -> Option<&'a str> {
        let (mut rest, name) = word(input).ok()?;
        match name {
            "ponder" => self.ponder = true,
            "infinite" => self.infinite = true,
            "searchmoves" => (rest, self.searchmoves) = moves(rest).ok()?,
            "wtime" => return fill(&mut self.wtime, millis, rest),
            "btime" => return fill(&mut self.btime, millis, rest),
            "winc" => return fill(&mut self.winc, millis, rest),
            "binc" => return fill(&mut self.binc, millis, rest),
            "movetime" => return fill(&mut self.movetime, millis, rest),
            "movestogo" => return fill(&mut self.movestogo, value, rest),
            "depth" => return fill(&mut self.depth, value, rest),
            "nodes" => return fill(&mut self.nodes, value, rest),
            "mate" => return fill(&mut self.mate, value, rest),
            _ => return None,
        }
        Some(rest)
    }
}

impl fmt::Display for Go {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.ponder { "go ponder" } else { "go" })?;
        for (name, time) in [
            ("wtime", self.wtime),
            ("btime", self.btime),
            ("winc", self.winc),
            ("binc", self.binc),
            ("movetime", self.movetime),
        ] {
            write_field(f, name, time.map(|time| time.as_millis()))?;
        }
        write_field(f, "movestogo", self.movestogo)?;
        write_field(f, "depth", self.depth)?;
        write_field(f, "nodes", self.nodes)?;
        write_field(f, "mate", self.mate)?;
        if self.infinite {
            f.write_str(" infinite")?;
        }
        // Last, because Stockfish takes all that follows for moves.
        write_moves(f, "searchmoves", &self.searchmoves)
    }
}
