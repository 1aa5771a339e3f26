//! Counting moves without making them.

use super::{
    cpu::{self, Instructions, Job, Pieces},
    generate::{Visitor, Wanted, generate},
    successors::EachSuccessor,
};
use crate::{Bitboard, Color, Position, Square, moves::Kind};

/// Counts the legal moves.
pub(super) struct Count;

impl Job for Count {
    type Output = u32;

    const USES_VECTORS: bool = true;

    #[inline(always)]
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) -> u32 {
        let mut counter = Counter { moves: 0, cpu };
        generate(position, us, Wanted::ALL, cpu, &mut counter);
        counter.moves
    }
}

struct Counter<I> {
    moves: u32,
    cpu: I,
}

impl<I: Instructions> Visitor for Counter<I> {
    #[inline(always)]
    fn piece(&mut self, _: Kind, _: Square, targets: Bitboard) {
        self.moves += targets.count();
    }

    #[inline(always)]
    fn pawns(&mut self, _: Kind, _: i8, targets: Bitboard) {
        self.moves += targets.count();
    }

    #[inline(always)]
    fn unpinned(&mut self, pieces: Pieces, occupied: Bitboard, allowed: Bitboard) {
        self.moves += self.cpu.count_moves(pieces, occupied, allowed);
    }
}

/// Counts the replies to all legal moves. The positions are made first and then counted in one
/// loop, so that the processor's path is chosen once.
pub(super) struct TwoPlies<'a>(pub(super) &'a mut Room);

impl Job for TwoPlies<'_> {
    type Output = u64;

    const USES_VECTORS: bool = true;

    #[inline(always)]
    fn run(self, position: &Position, us: Color, cpu: impl Instructions) -> u64 {
        cpu.count_replies(position, us, self.0)
    }
}

/// Where the successors of one position are kept. Few positions have more than fit.
pub(super) struct Room {
    positions: [Position; 64],
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub(super) columns: cpu::x86_64::Columns,
}

impl Room {
    pub(super) fn new() -> Room {
        Room {
            positions: [Position::default(); _],
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            columns: cpu::x86_64::Columns::EMPTY,
        }
    }
}

#[inline(always)]
pub(super) fn count_replies_in_turn(
    cpu: impl Instructions,
    position: &Position,
    us: Color,
    room: &mut Room,
) -> u64 {
    let (room, mut made, mut replies) = (&mut room.positions, 0, 0);
    let keep = |_, next: &Position| {
        room[made % room.len()] = *next;
        made += 1;
    };
    EachSuccessor(keep).run(position, us, cpu);
    let Some(successors) = room.get(..made) else { return count_one_by_one(position) };
    for next in successors {
        replies += u64::from(Count.run(next, !us, cpu));
    }
    replies
}

#[cold]
pub(super) fn count_one_by_one(position: &Position) -> u64 {
    position.legal_moves().iter().map(|&mv| position.after(mv).count_legal_moves() as u64).sum()
}

pub(super) fn perft(position: &Position, depth: u8) -> u64 {
    fn walk(position: &Position, depth: u8, room: &mut Room) -> u64 {
        if depth == 2 {
            return cpu::run(position, TwoPlies(room));
        }
        let mut nodes = 0;
        position.for_each_successor(|_, next| nodes += walk(next, depth - 1, room));
        nodes
    }
    match depth {
        0 => 1,
        1 => position.count_legal_moves() as u64,
        _ => walk(position, depth, &mut Room::new()),
    }
}
