//! Chooses the lines of an engine's output that are sent to the broker.

use std::time::{Duration, Instant};

use chess_core::UciMove;
use uci_filter::{Info, Output};

/// The broker ends a job if an `info` has a higher `multipv` than this.
pub(super) const MAX_MULTI_PV: u32 = 5;
/// The broker closes an upload after a minute of silence.
const KEEP_ALIVE_INTERVAL: Duration = Duration::from_secs(15);

/// The body of the answer to one job. Each method returns a line to append, with its line feed.
#[derive(Clone, Debug)]
pub struct Upload {
    last_line_at: Instant,
    /// The first move of the latest best line.
    best_move: Option<UciMove>,
    /// The last depth that the engine has reported, on any line.
    depth: u32,
    is_finished: bool,
}

impl Upload {
    /// Call this when the request of [`Job::upload`](super::Job::upload) starts.
    pub fn new(now: Instant) -> Upload {
        Upload { last_line_at: now, best_move: None, depth: 0, is_finished: false }
    }

    /// Call this for every line from the engine. Returns the line to send, or `None` if the broker
    /// must not get it. Afterwards, check [`is_finished`](Upload::is_finished).
    pub fn handle(&mut self, now: Instant, output: Output) -> Option<String> {
        if self.is_finished {
            return None;
        }
        let output = match output {
            Output::Info(info) => Output::Info(self.filter_info(info)?),
            best @ Output::BestMove { .. } => {
                self.is_finished = true;
                best
            }
            _ => return None,
        };
        self.last_line_at = now;
        Some(format!("{output}\n"))
    }

    /// When to call [`keep_alive`](Upload::keep_alive).
    pub fn poll_timeout(&self) -> Instant {
        self.last_line_at + KEEP_ALIVE_INTERVAL
    }

    /// Returns a line that keeps the upload open while the engine prints nothing.
    pub fn keep_alive(&mut self, now: Instant) -> String {
        self.last_line_at = now;
        "{\"keepalive\":true}\n".into()
    }

    /// Whether [`handle`](Upload::handle) has returned the final `bestmove`.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Call this before closing the upload. The broker requires a `bestmove`, so this returns one
    /// if the engine has sent none.
    pub fn finish(self) -> Option<String> {
        if self.is_finished {
            return None;
        }
        let best = Output::BestMove { best: self.best_move, ponder: None };
        Some(format!("{best}\n"))
    }

    /// Returns the part of `info` that the broker can use.
    fn filter_info(&mut self, mut info: Box<Info>) -> Option<Box<Info>> {
        // UCI lets an engine send the depth on an earlier line. The broker stores none without it.
        self.depth = *info.depth.get_or_insert(self.depth);
        let multipv = info.multipv.unwrap_or(1);
        if info.score.is_none() || !(1..=MAX_MULTI_PV).contains(&multipv) {
            return None;
        }
        // Any `info` for the best line makes the broker clear all lines. It stores only one with
        // moves and an exact score, so any other would leave the board empty.
        if multipv == 1 && info.bound.is_some() {
            return None;
        }
        // The score of a finished game has no moves, but nothing comes before it.
        if info.pv.is_empty() && (multipv > 1 || self.best_move.is_some()) {
            return None;
        }
        if multipv == 1 {
            self.best_move = info.pv.first().copied();
        }
        // The broker ends the job at a word that it does not know.
        info.wdl = None;
        info.string = None;
        Some(info)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lines_that_the_broker_can_use_pass() {
        let now = Instant::now();
        let mut upload = Upload::new(now);
        for (line, passed) in [
            ("info string NNUE enabled", None),
            ("info depth 9 currmove e2e4 currmovenumber 1", None),
            ("info depth 9 multipv 1 score cp 5 lowerbound pv d2d4", None),
            ("info depth 9 multipv 6 score cp 5 pv a2a3", None),
            ("readyok", None),
            (
                "info depth 9 score cp 5 wdl 1 2 997 ebf 2 nodes 7 pv e2e4",
                Some("info depth 9 score cp 5 nodes 7 pv e2e4\n"),
            ),
            (
                "info multipv 2 score cp 1 upperbound pv c2c4",
                Some("info depth 9 multipv 2 score cp 1 upperbound pv c2c4\n"),
            ),
            ("info depth 10 score cp 7 nodes 9", None),
            ("info depth 10 multipv 3 score cp 7", None),
        ] {
            assert_eq!(upload.handle(now, Output::parse(line)).as_deref(), passed);
        }
        assert!(!upload.is_finished());
        assert_eq!(upload.clone().finish().unwrap(), "bestmove e2e4\n");
        assert_eq!(upload.handle(now, Output::parse("bestmove d2d4")).unwrap(), "bestmove d2d4\n");
        assert!(upload.is_finished());
        assert_eq!(upload.handle(now, Output::parse("info score cp 5 pv e2e4")), None);
        assert_eq!(upload.finish(), None);
    }

    #[test]
    fn a_keep_alive_is_due_fifteen_seconds_after_the_last_line_that_passed() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut upload = Upload::new(at(0));
        upload.handle(at(2), Output::parse("info depth 1 score cp 1 pv e2e4"));
        upload.handle(at(9), Output::parse("info currmove e2e4"));
        assert_eq!(upload.poll_timeout(), at(17));
        assert_eq!(upload.keep_alive(at(17)), "{\"keepalive\":true}\n");
        assert_eq!(upload.poll_timeout(), at(32));
    }
}
