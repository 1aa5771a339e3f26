//! One side's figures, by Lichess's formulas.

use serde::Serialize;

use crate::{Eval, Judgement, Report, forced_win::SameWinner, ply::Ply};

/// How well one side has played.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// From 0 to 100, to two decimals.
    pub accuracy: f64,
    /// The average loss in centipawns.
    pub acpl: u32,
    /// Moves judged `?!`.
    pub inaccuracies: usize,
    /// Moves judged `?`.
    pub mistakes: usize,
    /// Moves judged `??`.
    pub blunders: usize,
}

/// The figures for one move.
struct MoveScore {
    accuracy: f64,
    weight: f64,
    centipawn_loss: f64,
}

impl Summary {
    /// The figures of the moves that `is_counted` picks.
    pub(crate) fn of(report: &Report, is_counted: impl Fn(Ply<'_>) -> bool) -> Option<Summary> {
        let moves = move_scores(report, &is_counted);
        if moves.is_empty() {
            return None;
        }
        let count = moves.len() as f64;
        let sum = |term: fn(&MoveScore) -> f64| moves.iter().map(term).sum::<f64>();
        let weighted_mean = sum(|mv| mv.accuracy * mv.weight) / sum(|mv| mv.weight);
        let harmonic_mean = count / sum(|mv| mv.accuracy.max(1.0).recip());
        let judged = |kind| {
            let own = report.plies().filter(|&ply| is_counted(ply));
            own.filter(|ply| ply.judgement() == Some(kind)).count()
        };
        Some(Summary {
            accuracy: two_decimals(f64::midpoint(weighted_mean, harmonic_mean)),
            acpl: (sum(|mv| mv.centipawn_loss) / count).round() as u32,
            inaccuracies: judged(Judgement::Inaccuracy),
            mistakes: judged(Judgement::Mistake),
            blunders: judged(Judgement::Blunder),
        })
    }
}

fn move_scores(report: &Report, is_counted: impl Fn(Ply<'_>) -> bool) -> Vec<MoveScore> {
    let evals = report.positions.iter().filter_map(|position| position.eval);
    let wins: Vec<_> = evals.map(Eval::win_percent).collect();
    let window_len = (wins.len().saturating_sub(1) / 10).clamp(2, 8);
    let mut scores = Vec::new();
    for (index, ply) in report.plies().filter(|ply| ply.before.eval.is_some()).enumerate() {
        if is_counted(ply)
            && let Some((before, after)) = ply.evals()
            && let Some(accuracy) = accuracy(ply)
        {
            // A move counts for more where the winning chances change a lot.
            let window = &wins[index.saturating_sub(window_len - 2)..];
            let window = &window[..window_len.min(window.len())];
            let side = ply.mover();
            let loss = before.seen_by(side).clamped() - after.seen_by(side).clamped();
            let loss = if keeps_forced_win(ply) { 0 } else { loss };
            scores.push(MoveScore {
                accuracy,
                weight: standard_deviation(window).clamp(0.5, 12.0),
                centipawn_loss: f64::from(loss.max(0)),
            });
        }
    }
    scores
}

pub(crate) fn accuracy(ply: Ply<'_>) -> Option<f64> {
    let (before, after) = ply.win_percents()?;
    Some(accuracy_after_losing(if keeps_forced_win(ply) { 0.0 } else { before - after }))
}

fn keeps_forced_win(ply: Ply<'_>) -> bool {
    ply.same_winner() == Some(SameWinner::Forced)
}

/// Lichess adds 1 to the fitted curve, to allow for the engine's own error.
fn accuracy_after_losing(win_percent: f64) -> f64 {
    let fitted = 103.166_810_071_164_9 * (-0.043_544_153_867_539_51 * win_percent).exp()
        - 3.166_924_740_191_411;
    (fitted + 1.0).clamp(0.0, 100.0)
}

pub(crate) fn two_decimals(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn standard_deviation(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_formulas_give_lichesss_values() {
        let wins =
            [15, 100, 1000, 5000].map(|value| two_decimals(Eval::Centipawns(value).win_percent()));
        assert_eq!(wins, [51.38, 59.10, 97.54, 97.54]);
        let accuracies =
            [-3.0, 0.0, 5.0, 20.0, 95.0].map(|loss| two_decimals(accuracy_after_losing(loss)));
        assert_eq!(accuracies, [100.0, 100.0, 80.82, 41.02, 0.0]);
    }
}
