//! The generator's steps with AVX2.

use core::{
    arch::x86_64::*,
    mem::{MaybeUninit, transmute},
};

use super::{
    fill::{self, Vectors},
    lanes::{Lanes, MAX_LANES},
    siblings,
};
use crate::{
    Bitboard, Color, Move, Position,
    attacks::AttackerSquares,
    movegen::{
        count::Room,
        cpu::{Instructions, MoveSet, Pieces, ROOM, Scalar},
    },
};

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    /// Only code that may use these instructions can call this safely.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn new() -> Avx2 {
        Avx2(())
    }
}

type Boards = [__m256i; 2];

impl Vectors for Avx2 {
    type Boards = Boards;

    #[inline(always)]
    fn boards(self, boards: [u64; 8]) -> Boards {
        // SAFETY: both have 64 bytes, and any bytes are valid vectors.
        unsafe { transmute(boards) }
    }

    #[inline(always)]
    fn and(self, one: Boards, other: Boards) -> Boards {
        // SAFETY: `self` proves the instruction.
        unsafe { [_mm256_and_si256(one[0], other[0]), _mm256_and_si256(one[1], other[1])] }
    }

    #[inline(always)]
    fn or(self, one: Boards, other: Boards) -> Boards {
        // SAFETY: `self` proves the instruction.
        unsafe { [_mm256_or_si256(one[0], other[0]), _mm256_or_si256(one[1], other[1])] }
    }

    #[inline(always)]
    fn xor(self, one: Boards, other: Boards) -> Boards {
        // SAFETY: `self` proves the instruction.
        unsafe { [_mm256_xor_si256(one[0], other[0]), _mm256_xor_si256(one[1], other[1])] }
    }

    #[inline(always)]
    fn shift(self, [up, down]: Boards, [a, b, c, d]: [u64; 4]) -> Boards {
        let [bits, _] = self.boards([a, b, c, d, a, b, c, d]);
        // SAFETY: `self` proves the instructions.
        unsafe { [_mm256_sllv_epi64(up, bits), _mm256_srlv_epi64(down, bits)] }
    }

    #[inline(always)]
    fn union(self, [up, down]: Boards) -> Bitboard {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let four = _mm256_or_si256(up, down);
            let two =
                _mm_or_si128(_mm256_castsi256_si128(four), _mm256_extracti128_si256::<1>(four));
            Bitboard(_mm_cvtsi128_si64(_mm_or_si128(two, _mm_unpackhi_epi64(two, two))) as u64)
        }
    }

    #[inline(always)]
    fn count(self, [lines, jumps]: [Boards; 2], allowed: Bitboard) -> u32 {
        let (allowed, mut tallies) = (self.repeat(allowed), self.repeat(Bitboard::EMPTY));
        for four in [lines[0], lines[1], jumps[0], jumps[1]] {
            tallies = self.add(tallies, self.tally(self.both(four, allowed)));
        }
        self.sum(tallies) as u32
    }
}

impl Lanes for Avx2 {
    type Register = __m256i;

    const LANES: usize = 4;

    #[inline(always)]
    fn load(self, boards: &[Bitboard; MAX_LANES]) -> __m256i {
        // SAFETY: `self` proves the instruction, and `boards` has 64 bytes.
        unsafe { _mm256_loadu_si256(boards.as_ptr().cast()) }
    }

    #[inline(always)]
    fn repeat(self, board: Bitboard) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_set1_epi64x(board.0 as i64) }
    }

    #[inline(always)]
    fn both(self, one: __m256i, other: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_and_si256(one, other) }
    }

    #[inline(always)]
    fn either(self, one: __m256i, other: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_or_si256(one, other) }
    }

    #[inline(always)]
    fn complement(self, boards: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_xor_si256(boards, self.repeat(Bitboard::FULL)) }
    }

    #[inline(always)]
    fn add(self, one: __m256i, other: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_add_epi64(one, other) }
    }

    #[inline(always)]
    fn shift_all(self, boards: __m256i, step: i8) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let bits = _mm_cvtsi32_si128(step.unsigned_abs().into());
            if step >= 0 { _mm256_sll_epi64(boards, bits) } else { _mm256_srl_epi64(boards, bits) }
        }
    }

    #[inline(always)]
    fn where_empty(self, boards: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_cmpeq_epi64(boards, _mm256_setzero_si256()) }
    }

    #[inline(always)]
    fn any(self, boards: __m256i) -> bool {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm256_testz_si256(boards, boards) == 0 }
    }

    /// AVX2 cannot count bits, but it can look up the count of each half byte. So a tally has a byte
    /// for each rank. Fewer than 32 moves can end on one square.
    #[inline(always)]
    fn tally(self, boards: __m256i) -> __m256i {
        // SAFETY: `self` proves the instruction.
        unsafe {
            let halves = _mm256_set1_epi8(0x0f);
            let bits = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let bits = _mm256_broadcastsi128_si256(bits);
            let low = _mm256_shuffle_epi8(bits, self.both(boards, halves));
            let high = _mm256_shuffle_epi8(bits, self.both(_mm256_srli_epi64::<4>(boards), halves));
            _mm256_add_epi64(low, high)
        }
    }

    #[inline(always)]
    fn sum(self, tallies: __m256i) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let four = _mm256_sad_epu8(tallies, _mm256_setzero_si256());
            let two =
                _mm_add_epi64(_mm256_castsi256_si128(four), _mm256_extracti128_si256::<1>(four));
            _mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) as u64
        }
    }
}

// SAFETY: `write_moves` is that of `Scalar`.
unsafe impl Instructions for Avx2 {
    #[inline(always)]
    fn attacked(
        self,
        position: &Position,
        side: Color,
        occupied: Bitboard,
        _: AttackerSquares,
    ) -> Bitboard {
        fill::attacked(self, position, side, occupied)
    }

    #[inline(always)]
    fn count_moves(self, pieces: Pieces, occupied: Bitboard, allowed: Bitboard) -> u32 {
        fill::count_moves(self, pieces, occupied, allowed)
    }

    #[inline(always)]
    fn count_replies(self, position: &Position, us: Color, room: &mut Room) -> u64 {
        siblings::count_replies(self, position, us, &mut room.columns)
    }

    #[inline(always)]
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize {
        Scalar.write_moves(set, room)
    }
}
