//! The single moves that a digest keeps: the judged ones, and those of the opening.

use chess_core::Color;
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{IntoDeserializer, value::Error},
};

use super::digest::hundredths;
use crate::{Eval, Exercise, Judgement, Ply, Report, Subject, Theme};

/// No line has more: some themes exclude each other.
const MAX_THEMES: usize = 13;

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
    #[serde(default, skip_serializing_if = "Themes::is_empty")]
    pub(super) allows: Themes,
    #[serde(default, skip_serializing_if = "Themes::is_empty")]
    pub(super) misses: Themes,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) in_opening: Option<Box<OpeningFault>>,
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

/// A list without an allocation. A review goes through every fault once for each theme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Themes([Option<Theme>; MAX_THEMES]);

impl Themes {
    fn iter(self) -> impl Iterator<Item = Theme> {
        self.0.into_iter().map_while(|theme| theme)
    }

    pub(super) fn first(self) -> Option<Theme> {
        self.0[0]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.first().is_none()
    }

    pub(super) fn contains(&self, theme: Theme) -> bool {
        !self.is_empty() && self.0.contains(&Some(theme))
    }
}

impl FromIterator<Theme> for Themes {
    fn from_iter<I: IntoIterator<Item = Theme>>(themes: I) -> Themes {
        let mut themes = themes.into_iter().fuse();
        Themes(std::array::from_fn(|_| themes.next()))
    }
}

impl Serialize for Themes {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        json.collect_seq(self.iter())
    }
}

/// A later release may have written themes of its own.
impl<'de> Deserialize<'de> for Themes {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Themes, D::Error> {
        let theme =
            |name: String| -> Result<_, Error> { Theme::deserialize(name.into_deserializer()) };
        Ok(Vec::deserialize(json)?.into_iter().flat_map(theme).collect())
    }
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
            allows: allows.iter().copied().collect(),
            misses: misses.into_iter().collect(),
            in_opening: is_in_opening.then(|| OpeningFault::of(ply, why)).flatten().map(Box::new),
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
