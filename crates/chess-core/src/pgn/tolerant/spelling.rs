//! Which move a word means in the current position.

use alloc::{format, string::String, vec, vec::Vec};

use super::{
    budget::{STEPS_FOR_A_MOVE, STEPS_FOR_A_VARIANT_MOVE},
    moves::MoveReader,
    shapes,
};
use crate::{
    San,
    pgn::{ErrorKind, builder::excerpt},
};

impl MoveReader<'_> {
    /// The legal move that the token at `at` means, or the two moves if a space is missing.
    pub(super) fn legal_sans(&self, at: usize) -> Result<Vec<San>, ErrorKind> {
        let text = self.tokens.text(at);
        let fault = match self.try_moves(&[text]) {
            Ok(sans) => return Ok(sans),
            Err(fault) => fault,
        };
        if let Some((first, second)) = shapes::as_two_moves(text)
            && let Ok(sans) = self.try_moves(&[first, second])
        {
            return Ok(sans);
        }
        // In a game that is typed without capitals, `b` may also be the bishop.
        if !self.has_capital
            && let Some(rest) = text.strip_prefix('b')
            && rest.len() > 1
            && let Ok(sans) = self.try_moves(&[&format!("B{rest}")])
        {
            return Ok(sans);
        }
        Err(fault)
    }

    /// The one legal move that a word such as `cd`, `cxd` or `Castles` can mean. Old books write
    /// moves like this.
    pub(super) fn abbreviated_move(&self, at: usize) -> Option<San> {
        if self.tokens.is_word(at + 1) {
            return None;
        }
        let word = self.tokens.text(at).trim_end_matches(['+', '!', '?']);
        let mut legal = Vec::new();
        for spelling in full_spellings(word) {
            if let Ok(sans) = self.try_moves(&[&spelling]) {
                legal.extend(sans);
            }
        }
        match legal[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// Checks that these moves can be played one after another, without playing them.
    fn try_moves(&self, texts: &[&str]) -> Result<Vec<San>, ErrorKind> {
        let mut position = self.builder.position().clone();
        let steps =
            if position.variant().is_chess() { STEPS_FOR_A_MOVE } else { STEPS_FOR_A_VARIANT_MOVE };
        let mut sans = Vec::new();
        for text in texts {
            self.tokens.budget.spend(steps);
            let san = self.letters.parse(text).map_err(|cause| ErrorKind::NotAMove {
                number: self.builder.next_move_number(),
                text: excerpt(text),
                cause,
            })?;
            position.play_san(san).map_err(|cause| ErrorKind::Move {
                number: self.builder.next_move_number(),
                cause,
                in_variation: self.is_in_variation(),
            })?;
            sans.push(san);
        }
        Ok(sans)
    }
}

/// Every move that an abbreviation may stand for.
fn full_spellings(word: &str) -> Vec<String> {
    if word.eq_ignore_ascii_case("castles") {
        return vec!["O-O".into(), "O-O-O".into()];
    }
    let files: Vec<char> = word.chars().take(4).filter(|c| !matches!(c, 'x' | ':')).collect();
    match files[..] {
        [from @ 'a'..='h', to @ 'a'..='h'] => {
            (2..=7).map(|rank| format!("{from}x{to}{rank}")).collect()
        }
        _ => Vec::new(),
    }
}
