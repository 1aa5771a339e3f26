//! Why a move is bad, from the position and the engine's lines alone.

mod gain;
mod line;
mod mistake;
mod motifs;
mod tactic;
mod theme;
mod words;

use chess_core::{PlayedMove, Square};
pub use theme::Theme;

use crate::{Candidate, Ply};

/// Why a judged move is bad. [`Ply::reason`] gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// Such as `It allows Ng6+, which forks king and queen.`
    pub sentence: String,
    /// What the best reply is about, the main theme first.
    pub allows: Vec<Theme>,
    /// The same for the best move.
    pub misses: Vec<Theme>,
    /// The line that the sentence is about.
    pub subject: Subject,
    /// That line, up to its gain.
    pub moves: Vec<PlayedMove>,
    /// The squares of the men concerned: after the judged move, and then after each of `moves`.
    pub men: Vec<Vec<Square>>,
}

/// The line that a [`Reason`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The opponent's best line after the move.
    Reply,
    /// The best line in place of the move.
    BetterMove,
}

impl Ply<'_> {
    /// `None` unless the move has a judgement, and the lines show a sure reason for it. Variants
    /// other than Chess960 have none.
    pub fn reason(self) -> Option<Reason> {
        self.judgement().filter(|_| !self.report.is_quick())?;
        let best = self.better().next()?;
        self.before.reason.get_or_init(|| Reason::of(self, best).map(Box::new)).as_deref().cloned()
    }

    /// The themes that its reason allows. In a game that is lost already, a move has no judgement,
    /// but here it still has the themes of a short mate that follows.
    pub fn allows(self) -> Vec<Theme> {
        let themes = self.reason().map(|reason| reason.allows);
        themes.or_else(|| mistake::mate_after(self)).unwrap_or_default()
    }
}

impl Reason {
    /// `best` is the line that the move is compared with.
    pub(crate) fn of(ply: Ply<'_>, best: &Candidate) -> Option<Reason> {
        mistake::Mistake::new(ply, best)?.reason()
    }
}

/// The plies of `best` up to what it achieves. It is 1 if that is no tactic.
pub(crate) fn tactic_plies(ply: Ply<'_>, best: &Candidate) -> usize {
    let tactic = mistake::Mistake::new(ply, best).and_then(|mistake| mistake.missed());
    tactic.map_or(1, |tactic| tactic.steps.len())
}
