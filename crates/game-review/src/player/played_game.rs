//! One game of a review.

use std::sync::Arc;

use chess_core::{Color, Move, Position, UciMove};
use serde::{Serialize, Serializer};

use super::{
    Digest,
    digest::{GameResult, Play},
    fault::Fault,
};
use crate::{Date, Eval, Speed, eval::color_key, report::OPENING_PLIES};

/// A game, as its player saw it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlayedGame {
    /// Its place among all games that the [`Reviewer`](super::Reviewer) was given, from 1.
    pub number: usize,
    /// The player's side.
    #[serde(serialize_with = "color_key")]
    pub color: Color,
    /// The other side's name.
    pub opponent: Option<String>,
    /// As much of the date as is known, such as `2025-05-01` or `1858`.
    pub date: Option<String>,
    /// The game's address on the web.
    pub link: Option<String>,
    /// `None` for an unfinished game.
    pub result: Option<GameResult>,
    /// The class of its time control.
    #[serde(serialize_with = "optional_speed")]
    pub speed: Option<Speed>,
    /// The player's rating.
    pub rating: Option<u16>,
    /// The other side's.
    pub opponent_rating: Option<u16>,
    /// A narrowed review shares these.
    #[serde(skip)]
    pub(super) details: Arc<Details>,
}

#[derive(Debug)]
pub(super) struct Details {
    /// Counted from 1970.
    pub(super) day: Option<i64>,
    /// The time of day.
    pub(super) time: Option<String>,
    pub(super) opening: Option<String>,
    /// Each with the value after it. They are legal from the usual first position.
    pub(super) first_moves: Vec<(Move, Option<Eval>)>,
    pub(super) is_quick: bool,
    plays: [Play; 2],
    faults: Option<[Vec<Fault>; 2]>,
}

/// One of the two sides of a [`PlayedGame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Who {
    Player,
    Opponent,
}

impl Who {
    pub(super) fn other(self) -> Who {
        if self == Who::Player { Who::Opponent } else { Who::Player }
    }
}

fn optional_speed<S: Serializer>(speed: &Option<Speed>, json: S) -> Result<S::Ok, S::Error> {
    speed.map(|speed| speed.to_string()).serialize(json)
}

impl PlayedGame {
    pub(super) fn new(number: usize, digest: &Digest, color: Color) -> PlayedGame {
        let [own, other] = [color, !color].map(|side| &digest.sides[side as usize]);
        // Only the player's own habits are looked for.
        let brief = |fault: &Fault| Fault { in_opening: None, ..fault.clone() };
        let others_faults = other.faults.as_ref().map(|faults| faults.iter().map(brief).collect());
        PlayedGame {
            number,
            color,
            opponent: other.name.clone(),
            date: digest.date.clone(),
            link: digest.link.clone(),
            result: own.play.result,
            speed: digest.speed(),
            rating: own.rating,
            opponent_rating: other.rating,
            details: Arc::new(Details {
                day: digest.date.as_deref().and_then(Date::read).map(|date| date.first_day()),
                time: digest.time.clone(),
                opening: digest.opening.clone(),
                first_moves: legal_first_moves(digest),
                is_quick: digest.is_quick,
                plays: [own.play, other.play],
                faults: own.faults.clone().zip(others_faults).map(Into::into),
            }),
        }
    }

    pub(super) fn play(&self, who: Who) -> &Play {
        &self.details.plays[who as usize]
    }

    /// `None` if they are not known.
    pub(super) fn faults(&self, who: Who) -> Option<&[Fault]> {
        Some(&self.details.faults.as_ref()?[who as usize])
    }

    pub(super) fn fault_at(&self, who: Who, ply: usize) -> Option<&Fault> {
        let faults = self.faults(who)?;
        faults.get(faults.binary_search_by_key(&ply, |fault| fault.ply).ok()?)
    }

    /// By how much the player is rated higher.
    pub(super) fn rating_lead(&self) -> Option<f64> {
        Some(f64::from(self.rating?) - f64::from(self.opponent_rating?))
    }
}

/// A stored digest may have been edited.
fn legal_first_moves(digest: &Digest) -> Vec<(Move, Option<Eval>)> {
    let mut position = Position::default();
    let moves = digest.first_moves.iter().take(OPENING_PLIES).map_while(|stored| {
        let mv = stored.uci.parse::<UciMove>().ok()?.to_move(&position).ok()?;
        position.play(mv);
        Some((mv, stored.eval))
    });
    moves.collect()
}

/// The games that have a date, oldest first.
pub(super) fn by_date(games: &[PlayedGame]) -> Vec<&PlayedGame> {
    let mut dated: Vec<_> = games.iter().filter(|game| game.date.is_some()).collect();
    dated.sort_by_key(|game| (&game.date, &game.details.time));
    dated
}
