//! Attacks in vector registers. There are eight boards, one for each direction, so all pieces of
//! a side move at once, and nothing branches on how many there are.

use crate::{Bitboard, Color, Position, attacks, movegen::cpu::Pieces};

/// Vector instructions on eight boards.
pub(super) trait Vectors: Copy {
    type Boards: Copy;

    fn boards(self, boards: [u64; 8]) -> Self::Boards;

    fn and(self, one: Self::Boards, other: Self::Boards) -> Self::Boards;

    fn or(self, one: Self::Boards, other: Self::Boards) -> Self::Boards;

    fn xor(self, one: Self::Boards, other: Self::Boards) -> Self::Boards;

    /// Moves the squares of the first four boards up by so many bits, and those of the others
    /// down. Squares that leave a board may come back at its other end.
    fn shift(self, boards: Self::Boards, bits: [u64; 4]) -> Self::Boards;

    /// The squares that are on any of the boards.
    fn union(self, boards: Self::Boards) -> Bitboard;

    /// The number of `allowed` squares on all the boards together.
    fn count(self, boards: [Self::Boards; 2], allowed: Bitboard) -> u32;
}

/// Four steps up the board, and then their opposites.
struct Steps {
    bits: [u64; 4],
    /// The squares that each step can reach without crossing an edge.
    reachable: [u64; 8],
}

impl Steps {
    /// Each step is a number of files to the east, and of ranks to the north.
    const fn new(steps: [(i8, i8); 4]) -> Steps {
        const fn reachable(east: i8, north: i8) -> u64 {
            let files = if east >= 0 { u8::MAX << east } else { u8::MAX >> -east };
            u64::from_ne_bytes([files; 8]) & Bitboard::FULL.shift(8 * north).0
        }
        let (mut all, mut i) = (Steps { bits: [0; 4], reachable: [0; 8] }, 0);
        while i < steps.len() {
            let (east, north) = steps[i];
            all.bits[i] = (east + 8 * north) as u64;
            all.reachable[i] = reachable(east, north);
            all.reachable[i + 4] = reachable(-east, -north);
            i += 1;
        }
        all
    }

    #[inline(always)]
    fn take<V: Vectors>(&self, cpu: V, from: V::Boards) -> V::Boards {
        cpu.and(cpu.shift(from, self.bits), cpu.boards(self.reachable))
    }
}

const LINES: Steps = Steps::new([(1, 0), (0, 1), (1, 1), (-1, 1)]);
const JUMPS: Steps = Steps::new([(1, 2), (2, 1), (-1, 2), (-2, 1)]);

/// The sliders, and the empty squares that they reach in each direction. This is the Kogge-Stone
/// fill, which goes one, two and four steps.
#[inline(always)]
fn slide<V: Vectors>(cpu: V, pieces: Pieces, occupied: Bitboard) -> V::Boards {
    // From two plain copies, the compiler makes one load of both boards. That stalls the processor
    // if the position has just been written.
    let differences = cpu.boards([(pieces.straight ^ pieces.diagonal).0; 8]);
    let for_bishops = cpu.and(differences, cpu.boards([0, 0, !0, !0, 0, 0, !0, !0]));
    let mut reached = cpu.xor(cpu.boards([pieces.straight.0; 8]), for_bishops);
    let mut open = cpu.and(cpu.boards([!occupied.0; 8]), cpu.boards(LINES.reachable));
    let mut bits = LINES.bits;
    for _ in 0..3 {
        reached = cpu.or(reached, cpu.and(cpu.shift(reached, bits), open));
        open = cpu.and(open, cpu.shift(open, bits));
        bits = [2 * bits[0], 2 * bits[1], 2 * bits[2], 2 * bits[3]];
    }
    reached
}

/// The squares that one side attacks.
#[inline(always)]
pub(super) fn attacked<V: Vectors>(
    cpu: V,
    position: &Position,
    side: Color,
    occupied: Bitboard,
) -> Bitboard {
    let squares = position.by_color(side);
    let pieces = Pieces::on(squares, position);
    let forward_diagonals = side.pick([0, 0, !0, !0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, !0, !0]);
    let pawns =
        cpu.and(cpu.boards([(position.pawns & squares).0; 8]), cpu.boards(forward_diagonals));
    let lines = LINES.take(cpu, cpu.or(slide(cpu, pieces, occupied), pawns));
    let jumps = JUMPS.take(cpu, cpu.boards([pieces.knights.0; 8]));
    cpu.union(cpu.or(lines, jumps)) | attacks::king(position.king(side))
}

/// How many moves `pieces` have to the `allowed` squares. No two reach the same square in the same
/// direction, since the nearer one blocks the other.
#[inline(always)]
pub(super) fn count_moves<V: Vectors>(
    cpu: V,
    pieces: Pieces,
    occupied: Bitboard,
    allowed: Bitboard,
) -> u32 {
    let lines = LINES.take(cpu, slide(cpu, pieces, occupied));
    let jumps = JUMPS.take(cpu, cpu.boards([pieces.knights.0; 8]));
    cpu.count([lines, jumps], allowed)
}
