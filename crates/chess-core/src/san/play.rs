//! Finding and making a move in one step.

use super::{Form, San, SanError, named_files};
use crate::{Color, File, Move, Position, Role, Square, moves::Kind};

impl Position {
    /// Makes the move that `san` names, and returns it. An error changes nothing.
    ///
    /// This is [`San::to_move`] and [`play`](Position::play) in one, and faster.
    #[inline(always)]
    pub fn play_san(&mut self, san: San) -> Result<Move, SanError> {
        if let Form::Normal { role, file, rank: None, to, promotion: None, .. } = san.form
            && let Some(mv) = PLAY_PLAIN[self.turn() as usize][role as usize](self, file, to)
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

type PlayPlain = fn(&mut Position, Option<File>, Square) -> Option<Move>;

/// `play_plain`, compiled for each colour and role. One jump through this table replaces all later
/// branches on either.
static PLAY_PLAIN: [[PlayPlain; 6]; 2] = {
    const fn by_role<const COLOR: usize>() -> [PlayPlain; 6] {
        [
            play_plain::<COLOR, 0>,
            play_plain::<COLOR, 1>,
            play_plain::<COLOR, 2>,
            play_plain::<COLOR, 3>,
            play_plain::<COLOR, 4>,
            play_plain::<COLOR, 5>,
        ]
    }
    [by_role::<0>(), by_role::<1>()]
};

/// Makes the move if exactly one piece can reach `to`, and the move is legal and is neither a
/// promotion nor en passant. Otherwise it returns `None` and changes nothing.
fn play_plain<const COLOR: usize, const ROLE: usize>(
    position: &mut Position,
    file: Option<File>,
    to: Square,
) -> Option<Move> {
    let role = Role::ALL[ROLE];
    // This never happens, but the test tells the compiler whose turn it is.
    if position.turn() != Color::ALL[COLOR] {
        return None;
    }
    let origins = position.pseudo_legal_origins(role, to) & named_files(role, file, to);
    let from = origins.first()?;
    if origins.more_than_one() || !position.keeps_king_safe(role, from, to) {
        return None;
    }
    let mv = position.build_move(role, from, to, None)?;
    match (role, mv.kind()) {
        (Role::Pawn, Kind::DoubleStep) => position.make(Kind::DoubleStep, from, to),
        (Role::Pawn, Kind::EnPassant) => return None,
        _ => position.make(Kind::plain(role), from, to),
    }
    Some(mv)
}
