//! Whether two games are one. In doubt they are two, since a wrong replacement would lose a game.

use chess_core::Color;

use super::{Facts, RARE_PLIES};

/// Without a round, shorter games are never taken for corrections of each other.
const MIN_CORRECTED_PLIES: usize = 10;
/// Two finished games with the same names and date hardly share as many first plies.
const LONG_START: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Identical,
    /// The new one has less: an earlier state of the game, or fewer tags.
    Poorer,
    SameMoves,
    OtherMoves,
}

impl Facts {
    /// `None` if this is another game than the `stored` one.
    pub(super) fn likeness(&self, stored: &Facts) -> Option<Likeness> {
        if self.text == stored.text {
            return Some(Likeness::Identical);
        }
        let has_same_moves = self.moves == stored.moves;
        let is_one = match (self.own_address(), stored.own_address()) {
            (Some(own), Some(other)) => own == other,
            _ if self.names == [None, None] || !self.agrees_with(stored) => false,
            _ if has_same_moves => self.has_names_of(stored),
            _ => self.keys().occasion == stored.keys().occasion && self.corrects_moves_of(stored),
        };
        let lacks_tag = [(&self.date, &stored.date), (&self.link, &stored.link)]
            .iter()
            .any(|(own, other)| own.is_none() && other.is_some());
        let is_earlier = self.result.is_none()
            && stored.outline.starts_with(&self.outline)
            && (stored.result.is_some() || self.plies() < stored.plies());
        is_one.then_some(match has_same_moves {
            _ if is_earlier => Likeness::Poorer,
            true if lacks_tag => Likeness::Poorer,
            true => Likeness::SameMoves,
            false => Likeness::OtherMoves,
        })
    }

    fn agrees_with(&self, other: &Facts) -> bool {
        let agree = |a: &Option<String>, b: &Option<String>| a.is_none() || b.is_none() || a == b;
        agree(&self.date, &other.date)
            && agree(&self.time, &other.time)
            && agree(&self.event, &other.event)
            && agree(&self.round, &other.round)
            && agree(&self.link, &other.link)
    }

    /// In a long game, one of the names may have been mended, or in one round the colours.
    fn has_names_of(&self, other: &Facts) -> bool {
        let (own, others) = (self.name_keys(), other.name_keys());
        let is_mended = |side: Color| {
            let (Some(name), Some(other_name)) = (self.name(side), other.name(side)) else {
                return false;
            };
            own[!side as usize] == others[!side as usize] && name.may_be_misspelt(&other_name)
        };
        let is_swapped =
            own.iter().rev().eq(&others) && self.round.is_some() && self.round == other.round;
        own == others
            || self.plies() >= RARE_PLIES && (is_swapped || Color::ALL.into_iter().any(is_mended))
    }

    /// The names, date, time, event and round are the same. Two people may still have played twice.
    fn corrects_moves_of(&self, stored: &Facts) -> bool {
        let (own, other) = (self.outline.as_bytes(), stored.outline.as_bytes());
        let (shorter, longer) = (own.len().min(other.len()), own.len().max(other.len()));
        let start = own.iter().zip(other).take_while(|(a, b)| a == b).count();
        let end = own.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        let in_place = own.iter().zip(other).filter(|(a, b)| a == b).count();
        let common = in_place.max(start + end).min(shorter);
        if self.round.is_some() && (self.date.is_some() || self.event.is_some())
            || self.time.is_some() && self.date.is_some()
        {
            return 2 * common >= shorter;
        }
        let has_unfinished = self.result.is_none() || stored.result.is_none();
        let goes_on = start == shorter && (has_unfinished || start >= LONG_START);
        let has_slip = self.result == stored.result && 5 * common >= 4 * longer;
        shorter >= MIN_CORRECTED_PLIES && (goes_on || has_slip)
    }
}
