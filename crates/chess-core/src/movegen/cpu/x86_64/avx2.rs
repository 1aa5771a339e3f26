//! The generator's steps with AVX2.

use core::{
    arch::x86_64::*,
    mem::{MaybeUninit, transmute},
};

use super::fill::{self, Vectors};
use crate::{
    Bitboard, Color, Move, Position,
    attacks::AttackerSquares,
    movegen::cpu::{Instructions, MoveSet, Pieces, ROOM, Scalar},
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

    /// AVX2 cannot count bits, but it can look up the count of each half byte.
    #[inline(always)]
    fn count(self, [lines, jumps]: [Boards; 2], allowed: Bitboard) -> u32 {
        const LOW_HALVES: u64 = u64::from_ne_bytes([0x0f; 8]);
        // SAFETY: `self` proves the instructions.
        unsafe {
            let bits = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let bits = _mm256_broadcastsi128_si256(bits);
            let allowed_low = _mm256_set1_epi64x((allowed.0 & LOW_HALVES) as i64);
            let allowed_high = _mm256_set1_epi64x((allowed.0 >> 4 & LOW_HALVES) as i64);
            let mut counts = _mm256_setzero_si256();
            for four in [lines[0], lines[1], jumps[0], jumps[1]] {
                let low = _mm256_and_si256(four, allowed_low);
                let high = _mm256_and_si256(_mm256_srli_epi64::<4>(four), allowed_high);
                counts = _mm256_add_epi8(counts, _mm256_shuffle_epi8(bits, low));
                counts = _mm256_add_epi8(counts, _mm256_shuffle_epi8(bits, high));
            }
            let counts =
                _mm_add_epi8(_mm256_castsi256_si128(counts), _mm256_extracti128_si256::<1>(counts));
            let sums = _mm_sad_epu8(counts, _mm_setzero_si128());
            _mm_cvtsi128_si32(_mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums))) as u32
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
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize {
        Scalar.write_moves(set, room)
    }
}
