//! The generator's steps with AVX-512.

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
        cpu::{Instructions, MoveSet, Pieces, ROOM},
    },
};

/// Proof that the processor has AVX-512 with BW, VBMI2 and VPOPCNTDQ.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    /// Only code that may use these instructions can call this safely.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2,avx512vpopcntdq")]
    pub(super) fn new() -> Avx512 {
        Avx512(())
    }
}

/// So many moves fit in a register. Only a corrupted board gives a set with more.
const MOVES_IN_A_REGISTER: usize = 32;

/// Each square's number, in a byte.
const SQUARES: __m512i = {
    let (mut bytes, mut square) = ([0u8; 64], 0);
    while square < bytes.len() {
        bytes[square] = square as u8;
        square += 1;
    }
    // SAFETY: both have 64 bytes, and any bytes are a valid vector.
    unsafe { transmute(bytes) }
};

impl Vectors for Avx512 {
    type Boards = __m512i;

    #[inline(always)]
    fn boards(self, boards: [u64; 8]) -> __m512i {
        // SAFETY: both have 64 bytes, and any bytes are a valid vector.
        unsafe { transmute(boards) }
    }

    #[inline(always)]
    fn and(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_and_si512(one, other) }
    }

    #[inline(always)]
    fn or(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_or_si512(one, other) }
    }

    #[inline(always)]
    fn xor(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_xor_si512(one, other) }
    }

    #[inline(always)]
    fn shift(self, boards: __m512i, [a, b, c, d]: [u64; 4]) -> __m512i {
        let rotations = self.boards([a, b, c, d, 64 - a, 64 - b, 64 - c, 64 - d]);
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_rolv_epi64(boards, rotations) }
    }

    #[inline(always)]
    fn union(self, boards: __m512i) -> Bitboard {
        // SAFETY: `self` proves the instructions.
        Bitboard(unsafe { _mm512_reduce_or_epi64(boards) } as u64)
    }

    #[inline(always)]
    fn count(self, [lines, jumps]: [__m512i; 2], allowed: Bitboard) -> u32 {
        let allowed = self.boards([allowed.0; 8]);
        // SAFETY: `self` proves the instructions.
        unsafe {
            let counts = _mm512_add_epi64(
                _mm512_popcnt_epi64(self.and(lines, allowed)),
                _mm512_popcnt_epi64(self.and(jumps, allowed)),
            );
            // Each count fits in a byte, and one instruction adds up eight bytes.
            let sum = _mm_sad_epu8(_mm512_cvtepi64_epi8(counts), _mm_setzero_si128());
            _mm_cvtsi128_si32(sum) as u32
        }
    }
}

impl Lanes for Avx512 {
    type Register = __m512i;

    const LANES: usize = 8;

    #[inline(always)]
    fn load(self, boards: &[Bitboard; MAX_LANES]) -> __m512i {
        // SAFETY: `self` proves the instruction, and `boards` has 64 bytes.
        unsafe { _mm512_loadu_si512(boards.as_ptr().cast()) }
    }

    #[inline(always)]
    fn repeat(self, board: Bitboard) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_set1_epi64(board.0 as i64) }
    }

    #[inline(always)]
    fn both(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_and_si512(one, other) }
    }

    #[inline(always)]
    fn either(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_or_si512(one, other) }
    }

    #[inline(always)]
    fn complement(self, boards: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_xor_si512(boards, self.repeat(Bitboard::FULL)) }
    }

    #[inline(always)]
    fn add(self, one: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_add_epi64(one, other) }
    }

    #[inline(always)]
    fn shift_all(self, boards: __m512i, step: i8) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let bits = _mm_cvtsi32_si128(step.unsigned_abs().into());
            if step >= 0 { _mm512_sll_epi64(boards, bits) } else { _mm512_srl_epi64(boards, bits) }
        }
    }

    #[inline(always)]
    fn where_empty(self, boards: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_maskz_set1_epi64(_mm512_testn_epi64_mask(boards, boards), -1) }
    }

    #[inline(always)]
    fn any(self, boards: __m512i) -> bool {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_test_epi64_mask(boards, boards) != 0 }
    }

    #[inline(always)]
    fn tally(self, boards: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction.
        unsafe { _mm512_popcnt_epi64(boards) }
    }

    #[inline(always)]
    fn sum(self, tallies: __m512i) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_reduce_add_epi64(tallies) as u64 }
    }
}

// SAFETY: `write_moves` always writes `MOVES_IN_A_REGISTER` slots, and returns no more.
unsafe impl Instructions for Avx512 {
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

    /// One instruction packs the numbers of all targets together, so nothing here branches.
    #[inline(always)]
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize {
        let first = set.to_a1.to_bits();
        let step =
            set.to_a1.with_offsets(set.has_moving_origin.into(), 1).to_bits().wrapping_sub(first);
        // SAFETY: `self` proves the instructions. The store has 64 bytes and `room` 128, and any
        // 16 bits are a valid `Move`.
        unsafe {
            let packed = _mm512_maskz_compress_epi8(set.targets.0, SQUARES);
            let targets = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(packed));
            let offsets = _mm512_mullo_epi16(targets, _mm512_set1_epi16(step as i16));
            let moves = _mm512_add_epi16(offsets, _mm512_set1_epi16(first as i16));
            _mm512_storeu_si512(room.as_mut_ptr().cast(), moves);
        }
        MOVES_IN_A_REGISTER.min(set.targets.count() as usize)
    }
}
