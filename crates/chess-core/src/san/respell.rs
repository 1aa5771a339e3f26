//! Making a move and finding its standard spelling in one step.

use core::hint::select_unpredictable;

use super::{Form, Mark, San, named_files};
use crate::{Color, File, Move, Position, Role, Square};

impl Position {
    /// Makes a plain move whose standard spelling need not tell it from another piece's. Returns
    /// its squares and that spelling, or else changes nothing.
    #[inline(always)]
    pub(crate) fn play_unrivalled(&mut self, san: San) -> Option<(Square, Square, San)> {
        let Form::Normal { role, file, rank: None, to, promotion: None, .. } = san.form else {
            return None;
        };
        let capture = self.occupied().contains(to);
        let mv = match self.turn() {
            Color::White => play_unrivalled::<true>(self, role, file, to),
            Color::Black => play_unrivalled::<false>(self, role, file, to),
        }?;
        let file =
            select_unpredictable((role == Role::Pawn) & capture, Some(mv.from().file()), None);
        let form = Form::Normal { role, file, rank: None, capture, to, promotion: None };
        Some((mv.from(), to, San { form, mark: Mark::of(self) }))
    }
}

/// `WHITE` is the side to move.
#[inline(never)]
fn play_unrivalled<const WHITE: bool>(
    position: &mut Position,
    role: Role,
    file: Option<File>,
    to: Square,
) -> Option<Move> {
    let us = if WHITE { Color::White } else { Color::Black };
    let mut origins = position.in_line(us, role, to);
    if origins.more_than_one() {
        origins = position.unblocked(origins, to);
        if origins.more_than_one() && role != Role::Pawn {
            return None;
        }
    }
    position.play_plain(us, role, origins & named_files(role, file, to), to)
}
