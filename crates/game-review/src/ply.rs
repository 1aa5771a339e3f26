//! One move of a report.

use std::{fmt, time::Duration};

use chess_core::{Color, Outcome, PlayedMove, San, pgn::Node};

use crate::{
    AnalysedPosition, Candidate, Eval, Exercise, Judgement, Phase, Praise, Report, Value,
    clock::MoveTime, forced_win::SameWinner, summary,
};

/// A move of the main line, between its two positions. [`Report::plies`] gives them.
#[derive(Clone, Copy)]
pub struct Ply<'a> {
    pub(crate) report: &'a Report,
    pub(crate) number: usize,
    pub(crate) time: MoveTime,
    pub(crate) node: &'a Node,
    pub(crate) before: &'a AnalysedPosition,
    pub(crate) after: &'a AnalysedPosition,
}

impl<'a> Ply<'a> {
    /// From 1, so it is also the index of the position after the move in [`Report::positions`].
    pub fn number(self) -> usize {
        self.number
    }

    /// The side that makes the move.
    pub fn mover(self) -> Color {
        self.before.position.turn()
    }

    /// The move.
    pub fn played(self) -> PlayedMove {
        self.node.played
    }

    /// The move with its comments and variations.
    pub fn node(self) -> &'a Node {
        self.node
    }

    /// The position in which the move is made.
    pub fn before(self) -> &'a AnalysedPosition {
        self.before
    }

    /// The position that it leads to. The first of its lines is the best reply.
    pub fn after(self) -> &'a AnalysedPosition {
        self.after
    }

    /// The time that the move took, if the game's clocks show that.
    pub fn time_spent(self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time.spent?).ok()
    }

    /// What the mover's clock shows before the move.
    pub fn clock_before(self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time.before?).ok()
    }

    /// What it shows after the move.
    pub fn clock_after(self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time.left?).ok()
    }

    /// From 0 to 100. It is `None` for a move that is left out of the figures: one without an
    /// analysis, a null move, or one that wins at once.
    pub fn accuracy(self) -> Option<f64> {
        summary::accuracy(self)
    }

    /// The move as an exercise, if it is a mistake that makes a fair one.
    pub fn exercise(self) -> Option<Exercise<'a>> {
        Exercise::of(self)
    }

    /// The values before and after the move. A null move has none, since it is not judged.
    pub(crate) fn evals(self) -> Option<(Eval, Eval)> {
        if self.node.played.san().is_null() {
            return None;
        }
        let after = self.value_after()?.eval;
        Some((self.before.eval?, after))
    }

    /// The value of the position after the move, or a mate against a mover who has lost by it.
    pub(crate) fn value_after(self) -> Option<Value> {
        if self.loses_at_once() {
            return Some(Eval::Mate(-1).seen_by(self.mover()).into());
        }
        self.after.value()
    }

    /// Only in a variant can a move end the game against its own side.
    pub(crate) fn loses_at_once(self) -> bool {
        self.after.eval.is_none()
            && self.after.position.outcome() == Some(Outcome::Win(!self.mover()))
    }

    pub(crate) fn same_winner(self) -> Option<SameWinner> {
        SameWinner::of(&self.before.position, self.before.value()?, self.value_after()?)
    }

    /// The mover's chance to win before and after the move.
    pub fn win_percents(self) -> Option<(f64, f64)> {
        let win = |eval: Eval| eval.seen_by(self.mover()).win_percent();
        self.evals().map(|(before, after)| (win(before), win(after)))
    }

    /// Whether it is the engine's first choice.
    pub fn is_best(self) -> bool {
        self.before.candidates.first().is_some_and(|best| best.starts_with(self.node.played))
    }

    /// `None` in a variant that has no such phases.
    pub fn phase(self) -> Option<Phase> {
        Some(self.report.division()?.phase_at(self.number))
    }

    /// A move that has a judgement gets none.
    pub fn praise(self) -> Option<Praise> {
        Praise::of(self)
    }

    /// The lines that the engine ranks above the move.
    pub fn better(self) -> impl Iterator<Item = &'a Candidate> {
        let lines = self.before.candidates.iter().filter(|line| !line.moves.is_empty());
        lines.take_while(move |line| !line.starts_with(self.node.played))
    }

    /// `None` for a good move, and for one without an analysis.
    pub fn judgement(self) -> Option<Judgement> {
        // The values of a quick look are off by as much as an inaccuracy loses.
        self.judgement_by_values()
            .filter(|judgement| judgement.is_error() || !self.report.is_quick())
    }

    fn judgement_by_values(self) -> Option<Judgement> {
        let (before, after) = self.evals()?;
        // The engine's own first choice is never a mistake.
        self.better().next()?;
        match self.same_winner() {
            Some(SameWinner::Forced) => None,
            _ if self.loses_at_once() => Some(Judgement::Blunder),
            Some(SameWinner::MateAtHorizon) => None,
            Some(SameWinner::ShortMate) => {
                // The game was decided and still is, so this is one degree less than at Lichess.
                let judgement = Judgement::of(self.mover(), before, after)?;
                Some(if judgement == Judgement::Blunder {
                    Judgement::Mistake
                } else {
                    Judgement::Inaccuracy
                })
            }
            None => Judgement::of(self.mover(), before, after),
        }
    }

    /// The glyph of its judgement or its praise, such as `?!`.
    pub fn glyph(self) -> Option<&'static str> {
        self.judgement().map(Judgement::glyph).or_else(|| self.praise()?.glyph())
    }

    /// The move with its number and its glyph, such as `12... d5?!`.
    pub fn with_glyph(self) -> String {
        self.numbered(&[self.node.played]) + self.glyph().unwrap_or("")
    }

    /// Writes a line that starts in place of this move, such as `12... d5 13. exd5`.
    pub fn numbered(self, moves: &[PlayedMove]) -> String {
        let moves = moves.iter().map(|mv| mv.san());
        numbered_san(self.before.position.fullmoves(), self.mover(), moves)
    }
}

/// Writes a line whose first move has this number and this mover.
pub(crate) fn numbered_san(number: u16, mover: Color, moves: impl Iterator<Item = San>) -> String {
    let first = 2 * usize::from(number) + mover as usize;
    let word = |(ply, san): (usize, San)| match ply % 2 {
        0 => format!("{}. {san}", ply / 2),
        _ if ply == first => format!("{}... {san}", ply / 2),
        _ => san.to_string(),
    };
    (first..).zip(moves).map(word).collect::<Vec<_>>().join(" ")
}

impl fmt::Debug for Ply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ply").field(&self.with_glyph()).finish()
    }
}
