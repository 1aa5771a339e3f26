//! The single moves that a digest keeps: the judged ones, and those of the opening.

use chess_core::Color;
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{IntoDeserializer, value::Error},
};

use super::digest::hundredths;
use crate::{Eval, Exercise, Judgement, Ply, Report, Subject, Theme};

/// A move with a judgement.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fault {
    /// From 1.
    pub(super) ply: usize,
    /// Such as `12... d5?!`.
    pub(super) played: String,
    pub(super) loss_hundredths: u16,
    /// Whether it is a blunder after which the lines show a gain or a mate.
    pub(super) is_punishable: bool,
    /// Whether its reason is about the reply, and not about the better move.
    pub(super) is_about_reply: bool,
    /// Whether the opponent has made a move after it.
    pub(super) is_answered: bool,
    #[serde(default, deserialize_with = "known_themes", skip_serializing_if = "Vec::is_empty")]
    pub(super) allows: Vec<Theme>,
    #[serde(default, deserialize_with = "known_themes", skip_serializing_if = "Vec::is_empty")]
    pub(super) misses: Vec<Theme>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) in_opening: Option<OpeningFault>,
}

/// What is said of a move in the opening, if it turns out to be a habit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct OpeningFault {
    pub(super) best: String,
    pub(super) why: Option<String>,
    pub(super) is_exercise: bool,
    pub(super) has_second_look: bool,
}

/// One of a game's first moves, by either side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct OpeningMove {
    pub(super) uci: String,
    /// The value after it.
    pub(super) eval: Option<Eval>,
}

/// A later release may have written themes of its own.
fn known_themes<'de, D: Deserializer<'de>>(json: D) -> Result<Vec<Theme>, D::Error> {
    let theme = |name: String| -> Result<_, Error> { Theme::deserialize(name.into_deserializer()) };
    Ok(Vec::deserialize(json)?.into_iter().flat_map(theme).collect())
}

impl Fault {
    /// In the order of the game.
    pub(super) fn all_of(report: &Report, side: Color) -> Option<Vec<Fault>> {
        let has_themes = report.is_analysed() && report.game.start.as_chess().is_some();
        let own = report.plies().filter(|ply| ply.mover() == side);
        has_themes.then(|| own.filter_map(Fault::of).collect())
    }

    fn of(ply: Ply<'_>) -> Option<Fault> {
        let (judgement, (before, after)) = (ply.judgement()?, ply.win_percents()?);
        let reason = ply.reason();
        let is_about_reply = reason.as_ref().is_some_and(|reason| reason.subject == Subject::Reply);
        let (allows, misses, why) = match reason {
            Some(reason) => (reason.allows, reason.misses, Some(reason.sentence)),
            None => Default::default(),
        };
        let is_in_opening = ply.number <= ply.report.opening_plies();
        Some(Fault {
            ply: ply.number,
            played: ply.with_glyph(),
            loss_hundredths: hundredths(before - after),
            is_punishable: judgement == Judgement::Blunder
                && (is_about_reply || !allows.is_empty()),
            is_about_reply,
            is_answered: ply.number < ply.report.game.mainline.nodes.len(),
            allows,
            misses,
            in_opening: is_in_opening.then(|| OpeningFault::of(ply, why)).flatten(),
        })
    }

    /// In points of the chance to win.
    pub(super) fn loss(&self) -> f64 {
        f64::from(self.loss_hundredths) / 100.0
    }
}

impl OpeningFault {
    fn of(ply: Ply<'_>, why: Option<String>) -> Option<OpeningFault> {
        let exercise = Exercise::of(ply).or_else(|| Exercise::small(ply));
        let best = exercise.map(|exercise| exercise.best).or_else(|| ply.better().next())?;
        Some(OpeningFault {
            best: best.moves.first()?.san().to_string(),
            why,
            is_exercise: exercise.is_some(),
            has_second_look: !ply.before.second_look.is_empty(),
        })
    }
}

impl OpeningMove {
    pub(super) fn all_of(report: &Report) -> Vec<OpeningMove> {
        let plies = report.plies().take(report.opening_plies());
        let describe =
            |ply: Ply<'_>| OpeningMove { uci: report.uci(ply.played()), eval: ply.after.eval };
        plies.take_while(|ply| !ply.played().san().is_null()).map(describe).collect()
    }
}
