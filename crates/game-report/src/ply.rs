//! One move of a report.

use chess_core::{Color, Outcome, PlayedMove, pgn::Node};

use crate::{
    Candidate, Eval, Judgement, Report, clock::MoveTime, division::Phase, eval::ShownEval,
    forced_win::SameWinner, praise::Praise, report::AnalysedPosition,
};

/// A move of the main line, between its two positions.
#[derive(Clone, Copy)]
pub(crate) struct Ply<'a> {
    pub(crate) report: &'a Report,
    /// From 1, so it is also the number of the position after the move.
    pub(crate) number: usize,
    pub(crate) time: MoveTime,
    pub(crate) node: &'a Node,
    pub(crate) before: &'a AnalysedPosition,
    pub(crate) after: &'a AnalysedPosition,
}

impl<'a> Ply<'a> {
    pub(crate) fn mover(self) -> Color {
        self.before.position.turn()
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
    pub(crate) fn value_after(self) -> Option<ShownEval> {
        if self.loses_at_once() {
            return Some(Eval::Mate(-1).seen_by(self.mover()).into());
        }
        self.after.shown()
    }

    /// Only in a variant can a move end the game against its own side.
    pub(crate) fn loses_at_once(self) -> bool {
        self.after.eval.is_none()
            && self.after.position.outcome() == Some(Outcome::Win(!self.mover()))
    }

    pub(crate) fn same_winner(self) -> Option<SameWinner> {
        SameWinner::of(&self.before.position, self.before.shown()?, self.value_after()?)
    }

    /// The mover's chance to win before and after the move.
    pub(crate) fn win_percents(self) -> Option<(f64, f64)> {
        let win = |eval: Eval| eval.seen_by(self.mover()).win_percent();
        self.evals().map(|(before, after)| (win(before), win(after)))
    }

    pub(crate) fn is_best(self) -> bool {
        self.before.candidates.first().is_some_and(|best| best.starts_with(self.node.played))
    }

    pub(crate) fn phase(self) -> Option<Phase> {
        Some(self.report.division?.phase_at(self.number))
    }

    pub(crate) fn praise(self) -> Option<Praise> {
        Praise::of(self)
    }

    /// The lines that the engine ranks above the move.
    pub(crate) fn better(self) -> impl Iterator<Item = &'a Candidate> {
        let lines = self.before.candidates.iter().filter(|line| !line.moves.is_empty());
        lines.take_while(move |line| !line.starts_with(self.node.played))
    }

    pub(crate) fn judgement(self) -> Option<Judgement> {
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

    /// The move with its number and its glyph, such as `12... d5?!`.
    pub(crate) fn with_glyph(self) -> String {
        let praised = || Some(self.praise()?.glyph()?.0);
        let glyph = self.judgement().map(Judgement::symbol).or_else(praised);
        self.numbered(&[self.node.played]) + glyph.unwrap_or("")
    }

    /// Writes a line that starts in place of this move, such as `12... d5 13. exd5`.
    pub(crate) fn numbered(self, moves: &[PlayedMove]) -> String {
        let first = 2 * usize::from(self.before.position.fullmoves()) + self.mover() as usize;
        let word = |(ply, mv): (usize, &PlayedMove)| match ply % 2 {
            0 => format!("{}. {}", ply / 2, mv.san()),
            _ if ply == first => format!("{}... {}", ply / 2, mv.san()),
            _ => mv.san().to_string(),
        };
        (first..).zip(moves).map(word).collect::<Vec<_>>().join(" ")
    }
}
