//! Which move a word means in the position at hand.

use alloc::{format, string::String, vec, vec::Vec};

use super::{moves::Moves, shapes, tokens::Kind};
use crate::{
    San,
    pgn::{ErrorKind, builder::quoted},
};

impl Moves<'_> {
    /// The move at this place, or the two that it is if a space is missing.
    pub(super) fn legal_moves(&self, at: usize) -> Result<Vec<San>, ErrorKind> {
        let text = self.tokens.text(at);
        self.check(&[text]).or_else(|fault| {
            let two = shapes::as_two_moves(text)
                .and_then(|(first, second)| self.check(&[first, second]).ok());
            // Whoever types no capitals has a `b` for the bishop too.
            let bishop = text.strip_prefix('b').filter(|rest| !self.has_capital && rest.len() > 1);
            two.or_else(|| self.check(&[&format!("B{}", bishop?)]).ok()).ok_or(fault)
        })
    }

    /// Old books write `cd`, `cxd` or `Castles` where only one such move is possible.
    pub(super) fn abbreviated_move(&self, at: usize) -> Option<San> {
        let word = self.tokens.text(at).trim_end_matches(['+', '!', '?']);
        let files: String = word.chars().take(4).filter(|c| !matches!(c, 'x' | ':')).collect();
        let spellings: Vec<String> = match *files.as_bytes() {
            _ if self.tokens.kind(at + 1) == Some(Kind::Word) => return None,
            _ if word.eq_ignore_ascii_case("castles") => vec!["O-O".into(), "O-O-O".into()],
            [from @ b'a'..=b'h', to @ b'a'..=b'h'] => (2..=7)
                .map(|rank| format!("{}x{}{rank}", char::from(from), char::from(to)))
                .collect(),
            _ => return None,
        };
        let mut legal = spellings.iter().flat_map(|spelling| self.check(&[spelling])).flatten();
        legal.next().filter(|_| legal.next().is_none())
    }

    fn check(&self, texts: &[&str]) -> Result<Vec<San>, ErrorKind> {
        let (mut position, mut sans) = (self.builder.position().clone(), vec![]);
        for text in texts {
            let san = self.letters.parse(text).map_err(|cause| ErrorKind::NotAMove {
                number: self.builder.number(),
                text: quoted(text),
                cause,
            })?;
            position.play_san(san).map_err(|cause| ErrorKind::Move {
                number: self.builder.number(),
                cause,
                in_variation: self.is_in_variation(),
            })?;
            sans.push(san);
        }
        Ok(sans)
    }
}
