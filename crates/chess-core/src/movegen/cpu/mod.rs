//! Running the generator with the best instructions that the processor has.
//!
//! A default x86-64 build may use neither population count, BMI nor wide vectors, and so loses half
//! of the speed. For that reason the generator is compiled again for each set of instructions, and
//! the first call checks what the processor has.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) mod x86_64;

use core::mem::MaybeUninit;

use super::count::{Room, count_replies_in_turn};
use crate::{
    Bitboard, Color, Move, Position,
    attacks::{self, AttackerSquares},
};

/// The slots that one set of moves may write to.
pub(super) const ROOM: usize = 64;

/// One use of the generator, such as counting or listing. `run` must be inlined, so that it is
/// compiled once for each colour and each set of instructions.
pub(super) trait Job {
    type Output;

    /// Whether it gains enough from copies with vector instructions to be worth their size.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    const USES_VECTORS: bool = false;

    /// `us` is the side to move, and a constant.
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) -> Self::Output;
}

/// Moves that differ only in their squares.
#[derive(Clone, Copy)]
pub(super) struct MoveSet {
    pub(super) targets: Bitboard,
    /// The move that it would have for a1.
    pub(super) to_a1: Move,
    /// Whether the origin goes along with the target, as for pawns, or stays.
    pub(super) has_moving_origin: bool,
    /// Few sets of its kind have more moves. It is a constant, and divides [`ROOM`].
    pub(super) usual_len: usize,
}

/// Some pieces of one side. A queen is among both kinds of slider.
#[derive(Clone, Copy)]
pub(super) struct Pieces {
    pub(super) knights: Bitboard,
    pub(super) diagonal: Bitboard,
    pub(super) straight: Bitboard,
}

impl Pieces {
    #[inline(always)]
    pub(super) fn on(squares: Bitboard, position: &Position) -> Pieces {
        Pieces {
            knights: position.knights & squares,
            diagonal: position.diagonal & squares,
            straight: position.straight & squares,
        }
    }
}

/// What one processor does in another way than the next.
///
/// # Safety
///
/// `write_moves` must have written to at least as many of the first slots as it returns.
#[allow(unsafe_code)]
pub(super) unsafe trait Instructions: Copy {
    /// The squares that one side attacks. It may leave out the pieces that are not `near`.
    fn attacked(
        self,
        position: &Position,
        side: Color,
        occupied: Bitboard,
        near: AttackerSquares,
    ) -> Bitboard;

    /// How many moves `pieces` have to the `allowed` squares.
    fn count_moves(self, pieces: Pieces, occupied: Bitboard, allowed: Bitboard) -> u32;

    /// The number of replies to all legal moves of `us`.
    fn count_replies(self, position: &Position, us: Color, room: &mut Room) -> u64;

    /// Returns the number of moves, by rising target. It may write unused values after them.
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize;
}

/// The ordinary registers alone.
#[derive(Clone, Copy)]
struct Scalar;

// SAFETY: the loop ends only when every target has its move, or else when all slots are written,
// since `chunks_mut` leaves none out. A set has at most as many targets as there are slots.
#[allow(unsafe_code)]
unsafe impl Instructions for Scalar {
    #[inline(always)]
    fn attacked(
        self,
        position: &Position,
        side: Color,
        occupied: Bitboard,
        near: AttackerSquares,
    ) -> Bitboard {
        let squares = position.by_color(side);
        let (pieces, pawns) = (Pieces::on(squares, position), position.pawns & squares);
        let mut attacked = attacks::pawns_west(side, pawns)
            | attacks::pawns_east(side, pawns)
            | attacks::king(position.king(side));
        for knight in pieces.knights & near.knight {
            attacked |= attacks::knight(knight);
        }
        for slider in pieces.diagonal & near.diagonal {
            attacked |= attacks::bishop(slider, occupied);
        }
        for slider in pieces.straight & near.straight {
            attacked |= attacks::rook(slider, occupied);
        }
        attacked
    }

    #[inline(always)]
    fn count_moves(self, pieces: Pieces, occupied: Bitboard, allowed: Bitboard) -> u32 {
        let mut moves = 0;
        for knight in pieces.knights {
            moves += (attacks::knight(knight) & allowed).count();
        }
        for slider in pieces.diagonal {
            moves += (attacks::bishop(slider, occupied) & allowed).count();
        }
        for slider in pieces.straight {
            moves += (attacks::rook(slider, occupied) & allowed).count();
        }
        moves
    }

    #[inline(always)]
    fn count_replies(self, position: &Position, us: Color, room: &mut Room) -> u64 {
        count_replies_in_turn(self, position, us, room)
    }

    /// A whole batch at a time is faster than a loop over single moves, whose end the processor
    /// often mispredicts.
    #[inline(always)]
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize {
        let mut targets = set.targets;
        for slots in room.chunks_mut(set.usual_len) {
            for slot in slots {
                let to = targets.0.trailing_zeros() as u16;
                slot.write(set.to_a1.with_offsets(if set.has_moving_origin { to } else { 0 }, to));
                targets = targets.without_first();
            }
            if targets.is_empty() {
                break;
            }
        }
        set.targets.count() as usize
    }
}

#[inline(always)]
pub(super) fn run<J: Job>(position: &Position, job: J) -> J::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    return x86_64::run(position, job);
    #[allow(unreachable_code)]
    run_portable(position, job)
}

/// Runs a job with only the instructions that the build's target guarantees.
#[inline(always)]
pub(super) fn run_portable<J: Job>(position: &Position, job: J) -> J::Output {
    #[inline(never)]
    fn by_color<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
        job.run(position, if WHITE { Color::White } else { Color::Black }, Scalar)
    }
    match position.turn() {
        Color::White => by_color::<true, J>(position, job),
        Color::Black => by_color::<false, J>(position, job),
    }
}
