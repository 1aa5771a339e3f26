//! Making every move as it is generated.

use super::{
    cpu::{Instructions, Job},
    generate::{Visitor, Wanted, generate},
};
use crate::{Bitboard, Color, Move, Position, Role, Square, moves::Kind};

/// Calls a function with every legal move and the position after it.
pub(super) struct EachSuccessor<F>(pub(super) F);

impl<F: FnMut(Move, &Position)> Job for EachSuccessor<F> {
    type Output = ();

    #[inline(always)]
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) {
        let mut turn_passed = *position;
        turn_passed.pass_turn(us);
        generate(position, us, Wanted::ALL, cpu, &mut MoveMaker { turn_passed, us, each: self.0 });
    }
}

struct MoveMaker<F> {
    /// The position with the turn passed and nothing moved.
    turn_passed: Position,
    us: Color,
    each: F,
}

impl<F: FnMut(Move, &Position)> MoveMaker<F> {
    /// Completes a move in `next`, and calls the function.
    #[inline(always)]
    fn finish_move(&mut self, mut next: Position, kind: Kind, from: Square, to: Square) {
        next.put_down(self.us, kind, from, to);
        // The braces make a copy. Only the copy needs an address, so `next` can stay in registers.
        (self.each)(Move::new(kind, from, to), &{ next });
    }
}

impl<F: FnMut(Move, &Position)> Visitor for MoveMaker<F> {
    #[inline(always)]
    fn piece(&mut self, kind: Kind, from: Square, targets: Bitboard) {
        let mut without_mover = self.turn_passed;
        without_mover.pick_up(self.us, kind.role(), from);
        let captures = targets & self.turn_passed.by_color(!self.us);
        if !matches!(kind, Kind::Castle | Kind::EnPassant) {
            for to in captures {
                let mut next = without_mover;
                next.capture(!self.us, to);
                self.finish_move(next, kind, from, to);
            }
        }
        for to in targets ^ captures {
            self.finish_move(without_mover, kind, from, to);
        }
    }

    #[inline(always)]
    fn pawns(&mut self, kind: Kind, step: i8, targets: Bitboard) {
        for to in targets {
            let (mut next, from) = (self.turn_passed, to.offset(-step));
            next.pick_up(self.us, Role::Pawn, from);
            let is_diagonal = step % 8 != 0;
            if is_diagonal {
                next.capture(!self.us, to);
            }
            self.finish_move(next, kind, from, to);
        }
    }
}
