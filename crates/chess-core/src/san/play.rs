//! Finding and making a move in one step.

use super::{Form, San, SanError, named_files};
use crate::{Color, File, Move, Position, Role, Square};

impl Position {
    /// Makes the move that `san` names, and returns it. An error changes nothing.
    ///
    /// This is [`San::to_move`] and [`play`](Position::play) in one, and faster.
    #[inline(always)]
    pub fn play_san(&mut self, san: San) -> Result<Move, SanError> {
        if let Form::Normal { role, file, rank: None, to, promotion: None, .. } = san.form
            && let Some(mv) = match self.turn() {
                Color::White => play_plain::<true>(self, role, file, to),
                Color::Black => play_plain::<false>(self, role, file, to),
            }
        {
            return Ok(mv);
        }
        self.play_any_san(san)
    }

    #[inline(never)]
    fn play_any_san(&mut self, san: San) -> Result<Move, SanError> {
        let mv = san.to_move(self)?;
        self.play(mv);
        Ok(mv)
    }
}

/// `WHITE` is the side to move.
#[inline(always)]
fn play_plain<const WHITE: bool>(
    position: &mut Position,
    role: Role,
    file: Option<File>,
    to: Square,
) -> Option<Move> {
    let us = if WHITE { Color::White } else { Color::Black };
    let origins = position.in_line(us, role, to) & named_files(role, file, to);
    position.play_plain(us, role, origins, to)
}
