//! The arguments of `go`.

use std::{fmt, time::Duration};

use chess_core::UciMove;

use crate::words::{Parsed, millis, moves, parse_into, value, word, write_field, write_moves};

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
    /// The depth, in plies.
    pub depth: Option<u32>,
    /// Positions to search.
    pub nodes: Option<u64>,
    /// Look for a mate in this many moves.
    pub mate: Option<u32>,
    /// Search for exactly this long.
    pub movetime: Option<Duration>,
    /// Search until `stop`.
    pub infinite: bool,
    /// Search only these moves. Empty means all moves.
    pub searchmoves: Vec<UciMove>,
}

impl Go {
    /// A search of this many nodes.
    pub fn nodes(nodes: u64) -> Go {
        Go { nodes: Some(nodes), ..Go::default() }
    }

    /// A search to this depth, in plies.
    pub fn depth(depth: u32) -> Go {
        Go { depth: Some(depth), ..Go::default() }
    }

    /// A search for this long.
    pub fn movetime(time: Duration) -> Go {
        Go { movetime: Some(time), ..Go::default() }
    }

    /// Clamps each limit. An engine ignores a limit that is zero or overflows its integers.
    pub(crate) fn within_engine_range(self) -> Go {
        const LONGEST: Duration = Duration::from_millis(i32::MAX as u64);
        let clamp_time =
            |time: Option<Duration>| time.map(|t| t.clamp(Duration::from_millis(1), LONGEST));
        let clamp_count = |count: Option<u32>| count.map(|count| count.clamp(1, 1000));
        Go {
            nodes: self.nodes.map(|nodes| nodes.clamp(1, i64::MAX as u64)),
            depth: clamp_count(self.depth),
            mate: clamp_count(self.mate),
            movestogo: clamp_count(self.movestogo.filter(|&count| count > 0)),
            movetime: clamp_time(self.movetime),
            wtime: clamp_time(self.wtime),
            btime: clamp_time(self.btime),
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
            "wtime" => return parse_into(&mut self.wtime, millis, rest),
            "btime" => return parse_into(&mut self.btime, millis, rest),
            "winc" => return parse_into(&mut self.winc, millis, rest),
            "binc" => return parse_into(&mut self.binc, millis, rest),
            "movetime" => return parse_into(&mut self.movetime, millis, rest),
            "movestogo" => return parse_into(&mut self.movestogo, value, rest),
            "depth" => return parse_into(&mut self.depth, value, rest),
            "nodes" => return parse_into(&mut self.nodes, value, rest),
            "mate" => return parse_into(&mut self.mate, value, rest),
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
        // This comes last, because Stockfish reads every word after it as a move.
        write_moves(f, "searchmoves", &self.searchmoves)
    }
}
