//! What one line achieves, and by what means.

use chess_core::{Role, Square};

use super::{
    Theme,
    gain::Gain,
    line::{Step, origin, reach},
    motifs::{self, Motif},
    words::name,
};

/// In moves. A longer mate is rarely what a player has overlooked.
pub(super) const SHORT_MATE: usize = 5;
/// So many checks in a row, in a line that is valued as a draw, are a perpetual check.
const PERPETUAL_CHECKS: usize = 3;
/// In plies. A later stalemate is only one way in which a drawn game may end.
const STALEMATE_HORIZON: usize = 6;

/// How much a tactic matters, in points of material.
pub(super) type Weight = i32;
const SHORT_MATE_WEIGHT: Weight = 100;
const LONG_MATE_WEIGHT: Weight = 8;
pub(super) const DRAW_WEIGHT: Weight = 50;

/// What the side that moves first in a line achieves.
pub(super) struct Tactic {
    pub(super) themes: Vec<Theme>,
    /// The moves up to the gain, the mate or the draw.
    pub(super) steps: Vec<Step>,
    /// The index of the move that the words are about.
    pub(super) at: usize,
    /// Such as `forks king and queen`.
    pub(super) words: String,
    /// The men concerned, by their squares before the first move.
    pub(super) men: Vec<Square>,
    pub(super) weight: Weight,
}

impl Tactic {
    /// `None` if there is no step.
    fn new(steps: &[Step], words: String, weight: Weight) -> Option<Tactic> {
        let men = vec![steps.first()?.mv.from()];
        Some(Tactic { themes: Vec::new(), steps: steps.into(), at: 0, words, men, weight })
    }

    /// The engine has found a mate in so many `moves`. Its line may stop before that.
    pub(super) fn mate(steps: &[Step], previous: Option<&Step>, moves: usize) -> Option<Tactic> {
        let mate = steps.last().filter(|last| last.after.is_checkmate());
        let is_back_rank = mate.is_some_and(|mate| motifs::is_back_rank_mate(&mate.after));
        let words = match (moves, is_back_rank) {
            (1, false) => "is checkmate".into(),
            (1, true) => "is a back-rank mate".into(),
            (_, false) => format!("forces mate in {moves}"),
            (_, true) => format!("forces a back-rank mate in {moves}"),
        };
        let is_short = moves <= SHORT_MATE;
        let weight = if is_short { SHORT_MATE_WEIGHT } else { LONG_MATE_WEIGHT };
        let mut tactic = Tactic::new(steps, words, weight)?;
        let first = &steps[0];
        tactic.men.push(first.before.king(!first.mover()));
        tactic.themes.push(Theme::Mate);
        tactic.themes.extend(is_back_rank.then_some(Theme::BackRankMate));
        if is_short {
            let is_hanging = motifs::takes_hanging_piece(first, previous);
            tactic.themes.extend(is_hanging.then_some(Theme::HangingPiece));
            tactic.add_themes(&motifs::find(steps));
        }
        Some(tactic)
    }

    /// The last of the steps secures the gain, which is `won` in words.
    pub(super) fn material(
        steps: &[Step],
        previous: Option<&Step>,
        gain: Gain,
        won: &str,
    ) -> Option<Tactic> {
        let mut tactic = Tactic::new(steps, format!("wins {won}"), gain.weight())?;
        let (first, last) = (steps.first()?, steps.last()?);
        let man = origin(steps, steps.len() - 1, last.mv.to());
        tactic.men.extend(last.captured.map(|_| man));
        if !gain.is_piece {
            return Some(tactic);
        }
        let motifs = motifs::find(steps);
        let promotes = last.mv.promotion().is_some() && gain.keeps_last_capture;
        if let (Some(role), [_]) = (first.captured, steps)
            && motifs::takes_hanging_piece(first, previous)
            && gain.keeps_last_capture
        {
            tactic.themes.push(Theme::HangingPiece);
            tactic.words = format!("takes the undefended {} on {}", name(role), first.mv.to());
        } else if let Some(Motif { theme, at, words, men }) = motifs.first() {
            tactic.at = *at;
            tactic.words = match theme {
                Theme::Fork | Theme::Skewer | Theme::TrappedPiece => words.clone(),
                _ if promotes => format!("{words} and promotes a pawn"),
                _ => format!("{words} and wins {won}"),
            };
            tactic.men = men.iter().map(|&square| origin(steps, *at, square)).collect();
        }
        tactic.add_themes(&motifs);
        if promotes {
            if tactic.themes.is_empty() {
                let words =
                    if steps.len() == 1 { "promotes a pawn" } else { "leads to a promotion" };
                tactic.words = words.into();
                tactic.men.push(origin(steps, steps.len() - 1, last.mv.from()));
            }
            tactic.themes.push(Theme::Promotion);
        }
        // A quiet move may have nothing to do with what is won after it.
        let is_cause = first.is_forcing()
            || !tactic.themes.is_empty()
            || reach(&first.after, first.mv.to()).contains(man);
        is_cause.then_some(tactic)
    }

    /// The line is valued as a draw. `repeats` says that it comes to a position for the third time.
    pub(super) fn draw(steps: &[Step], repeats: bool) -> Option<Tactic> {
        let first = steps.first()?;
        let checks = steps.iter().step_by(2).take_while(|step| step.after.is_check()).count();
        let is_perpetual = checks >= PERPETUAL_CHECKS
            && checks == steps.len().div_ceil(2)
            && (1..steps.len()).any(|at| {
                steps[..at].iter().any(|earlier| earlier.before.key() == steps[at].after.key())
            });
        let is_stalemate = steps.len() <= STALEMATE_HORIZON
            && steps.last().is_some_and(|last| last.after.is_stalemate());
        let (theme, words) = if is_stalemate {
            (Theme::Stalemate, "leads to stalemate")
        } else if is_perpetual {
            (Theme::Repetition, "draws by perpetual check")
        } else if repeats {
            (Theme::Repetition, "draws by repetition")
        } else {
            return None;
        };
        let mut tactic = Tactic::new(steps, words.into(), DRAW_WEIGHT)?;
        let king_side = if is_stalemate { first.mover() } else { !first.mover() };
        tactic.men.push(first.before.king(king_side));
        tactic.themes.push(theme);
        Some(tactic)
    }

    /// Whether the first move takes a piece of the kind `role`, and that is all.
    pub(super) fn only_takes(&self) -> Option<Role> {
        let [step] = &self.steps[..] else { return None };
        step.captured.filter(|_| !self.themes.contains(&Theme::Mate))
    }

    fn add_themes(&mut self, motifs: &[Motif]) {
        for motif in motifs {
            if !self.themes.contains(&motif.theme) {
                self.themes.push(motif.theme);
            }
        }
    }
}
