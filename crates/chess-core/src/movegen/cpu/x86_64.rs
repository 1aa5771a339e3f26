//! The paths for x86-64 processors, and which of them this one can take.

#![allow(unsafe_code)]

use core::{
    arch::x86_64::{
        __cpuid, __cpuid_count, __m512i, _mm512_add_epi16, _mm512_castsi512_si256,
        _mm512_cvtepu8_epi16, _mm512_maskz_compress_epi8, _mm512_mullo_epi16, _mm512_set1_epi16,
        _mm512_storeu_si512, _xgetbv,
    },
    mem::{MaybeUninit, transmute},
    sync::atomic::{AtomicU8, Ordering::Relaxed},
};

use super::{Instructions, Job, MoveSet, ROOM, Scalar, run_portable};
use crate::{Color, Move, Position};

/// Each needs all that those before it need.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Path {
    Portable = 1,
    Bmi,
    Avx512,
}

/// The best path that the processor has, or 0 before the first call.
static BEST_PATH: AtomicU8 = AtomicU8::new(0);

#[inline(always)]
pub(super) fn run<J: Job>(position: &Position, job: J) -> J::Output {
    if !J::WRITES_MOVES && cfg!(all(target_feature = "popcnt", target_feature = "bmi2")) {
        return run_portable(position, job);
    }
    let best = BEST_PATH.load(Relaxed);
    if J::WRITES_MOVES && best == Path::Avx512 as u8 {
        // SAFETY: `BEST_PATH` holds only what `detect` has found.
        unsafe { run_with_avx512(position, job) }
    } else if best >= Path::Bmi as u8 {
        // SAFETY: as above.
        unsafe { run_with_bmi(position, job) }
    } else {
        detect_and_run(position, job)
    }
}

#[cold]
fn detect_and_run<J: Job>(position: &Position, job: J) -> J::Output {
    if BEST_PATH.load(Relaxed) == 0 {
        BEST_PATH.store(detect() as u8, Relaxed);
    }
    run_portable(position, job)
}

/// # Safety
///
/// The processor must have [`Path::Bmi`].
#[inline(always)]
unsafe fn run_with_bmi<J: Job>(position: &Position, job: J) -> J::Output {
    #[inline(never)]
    #[target_feature(enable = "popcnt,bmi1,bmi2")]
    fn by_color<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
        job.run(position, if WHITE { Color::White } else { Color::Black }, Scalar)
    }
    // SAFETY: the caller vouches for these features.
    unsafe {
        match position.turn() {
            Color::White => by_color::<true, J>(position, job),
            Color::Black => by_color::<false, J>(position, job),
        }
    }
}

/// # Safety
///
/// The processor must have [`Path::Avx512`].
#[inline(always)]
unsafe fn run_with_avx512<J: Job>(position: &Position, job: J) -> J::Output {
    #[inline(never)]
    #[target_feature(enable = "popcnt,bmi1,bmi2,avx512f,avx512bw,avx512vbmi2")]
    fn by_color<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
        job.run(position, if WHITE { Color::White } else { Color::Black }, Avx512)
    }
    // SAFETY: the caller vouches for these features.
    unsafe {
        match position.turn() {
            Color::White => by_color::<true, J>(position, job),
            Color::Black => by_color::<false, J>(position, job),
        }
    }
}

/// Only `run_with_avx512` makes one, so it proves that the processor has these instructions.
#[derive(Clone, Copy)]
struct Avx512;

/// So many moves fit in a register. Only a corrupted board gives a set with more.
const LANES: usize = 32;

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

// SAFETY: it always writes `LANES` slots, and returns no more.
unsafe impl Instructions for Avx512 {
    /// One instruction packs the numbers of all targets together, so nothing here branches.
    #[inline(always)]
    fn write_moves(self, set: MoveSet, room: &mut [MaybeUninit<Move>; ROOM]) -> usize {
        let first = set.to_a1.bits();
        let step =
            set.to_a1.with_offsets(set.has_moving_origin.into(), 1).bits().wrapping_sub(first);
        // SAFETY: `self` proves the instructions. The store has 64 bytes and `room` 128, and any
        // 16 bits are a valid `Move`.
        unsafe {
            let packed = _mm512_maskz_compress_epi8(set.targets.0, SQUARES);
            let targets = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(packed));
            let offsets = _mm512_mullo_epi16(targets, _mm512_set1_epi16(step as i16));
            let moves = _mm512_add_epi16(offsets, _mm512_set1_epi16(first as i16));
            _mm512_storeu_si512(room.as_mut_ptr().cast(), moves);
        }
        LANES.min(set.targets.count() as usize)
    }
}

fn detect() -> Path {
    const POPCNT: u32 = 1 << 23;
    const OSXSAVE: u32 = 1 << 27;
    const BMI1_AND_2: u32 = 1 << 3 | 1 << 8;
    const AVX2_512F_AND_512BW: u32 = 1 << 5 | 1 << 16 | 1 << 30;
    /// The compiler takes these two for granted with AVX-512.
    const FMA_AND_F16C: u32 = 1 << 12 | 1 << 29;
    const AVX512_VBMI2: u32 = 1 << 6;
    /// The system saves the registers of SSE and AVX, the masks, and both halves of AVX-512's.
    const ALL_VECTOR_STATE: u64 = 0b1110_0110;

    // CPUID cannot run in an enclave or under Miri.
    if cfg!(any(target_env = "sgx", miri)) || __cpuid(0).eax < 7 {
        return Path::Portable;
    }
    let has = |register: u32, bits: u32| register & bits == bits;
    let (basic, extended) = (__cpuid(1), __cpuid_count(7, 0));
    if !has(basic.ecx, POPCNT) || !has(extended.ebx, BMI1_AND_2) {
        return Path::Portable;
    }
    let has_instructions = has(basic.ecx, OSXSAVE | FMA_AND_F16C)
        && has(extended.ebx, AVX2_512F_AND_512BW)
        && has(extended.ecx, AVX512_VBMI2);
    // SAFETY: OSXSAVE says that the system allows XGETBV.
    let is_usable =
        has_instructions && unsafe { _xgetbv(0) } & ALL_VECTOR_STATE == ALL_VECTOR_STATE;
    if is_usable { Path::Avx512 } else { Path::Bmi }
}

#[cfg(test)]
mod tests {
    use std::{
        io::{Write, stderr},
        is_x86_feature_detected as has,
    };

    use super::*;
    use crate::MoveList;

    #[test]
    fn detection_agrees_with_the_standard_library() {
        let has_bmi = has!("popcnt") && has!("bmi1") && has!("bmi2");
        let has_avx512 = has_bmi && has!("avx512bw") && has!("avx512vbmi2");
        assert_eq!([detect() >= Path::Bmi, detect() == Path::Avx512], [has_bmi, has_avx512]);
    }

    /// Returns the positions at `depth`. Each list on the way must be that of the portable path.
    fn compare(path: Path, position: &Position, depth: u8) -> usize {
        let (mut expected, mut moves) = (MoveList::new(), MoveList::new());
        run_portable(position, &mut expected);
        // SAFETY: the caller has checked `path` against `detect`.
        unsafe {
            match path {
                Path::Avx512 => run_with_avx512(position, &mut moves),
                _ => run_with_bmi(position, &mut moves),
            }
        }
        assert_eq!(*moves, *expected, "{path:?} in {position}");
        if depth == 1 {
            return moves.len();
        }
        moves.iter().map(|&mv| compare(path, &position.after(mv), depth - 1)).sum()
    }

    #[test]
    fn every_path_that_this_processor_has_gives_the_same_lists() {
        for path in [Path::Bmi, Path::Avx512] {
            if path > detect() {
                // The test harness would hide what `eprintln!` writes.
                writeln!(stderr(), "{path:?} was NOT tested: this processor lacks it.").unwrap();
                continue;
            }
            for (fen, depth, nodes) in [
                ("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", 4, 4_085_603),
                ("r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq -", 4, 422_333),
                ("8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -", 5, 674_624),
                ("R6R/3Q4/1Q4Q1/4Q3/2Q4Q/Q4Q2/pp1Q4/kBNN1KB1 w - -", 1, 218),
            ] {
                assert_eq!(compare(path, &fen.parse().unwrap(), depth), nodes);
            }
        }
    }
}
