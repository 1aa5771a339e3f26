//! A checked analysis, and the text in which it is stored.

use std::{cmp::Reverse, fmt, str::FromStr};

use chess_core::UciMove;
use uci_filter::Score;

/// A line that an engine has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// Its value for the side to move.
    pub score: Score,
    /// Its moves. A worker may send none.
    pub moves: Vec<UciMove>,
}

impl Line {
    /// A better line has a higher one.
    pub(super) fn order(&self) -> (i32, i64) {
        match self.score {
            Score::Centipawns(value) => (0, value.into()),
            Score::Mate(moves) => (if moves > 0 { 1 } else { -1 }, -i64::from(moves)),
        }
    }
}

/// The lines for each position of a game, from the start. A finished position has none.
///
/// Its text has a row for each position, with the best line first. Every release reads it.
///
/// ```
/// # use fishnet_proto::server::Evaluations;
/// let text = "cp 25 e2e4 e7e5;cp 20 d2d4\nmate 1 d8h4\n\n";
/// let evaluations: Evaluations = text.parse()?;
/// assert_eq!(evaluations.positions().iter().map(Vec::len).collect::<Vec<_>>(), [2, 1, 0]);
/// assert_eq!(evaluations.to_string(), text);
/// # Ok::<_, fishnet_proto::server::UnreadableEvaluations>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluations(pub(super) Vec<Vec<Line>>);

/// A text is not that of [`Evaluations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the stored analysis is damaged")]
#[non_exhaustive]
pub struct UnreadableEvaluations;

impl Evaluations {
    /// The lines of each position, best first.
    pub fn positions(&self) -> &[Vec<Line>] {
        &self.0
    }
}

impl fmt::Display for Evaluations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for lines in &self.0 {
            for (rank, line) in lines.iter().enumerate() {
                write!(f, "{}{}", if rank == 0 { "" } else { ";" }, line.score)?;
                for uci in &line.moves {
                    write!(f, " {uci}")?;
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl FromStr for Evaluations {
    type Err = UnreadableEvaluations;

    fn from_str(text: &str) -> Result<Evaluations, UnreadableEvaluations> {
        let mut positions = Vec::new();
        for row in text.lines() {
            let lines: Option<_> = row.split_terminator(';').map(read_line).collect();
            let mut lines: Vec<Line> = lines.ok_or(UnreadableEvaluations)?;
            // Release 0.2 has stored them in the worker's order.
            lines.sort_by_key(|line| Reverse(line.order()));
            positions.push(lines);
        }
        Ok(Evaluations(positions))
    }
}

fn read_line(text: &str) -> Option<Line> {
    let mut words = text.split(' ');
    let score = match (words.next()?, words.next()?.parse().ok()?) {
        ("cp", value) => Score::Centipawns(value),
        ("mate", moves) => Score::Mate(moves),
        _ => return None,
    };
    Some(Line { score, moves: words.map(|word| word.parse().ok()).collect::<Option<_>>()? })
}
