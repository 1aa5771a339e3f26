//! Asking the processor which path it can take.

use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};

/// Each needs all that those before it need.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Path {
    Portable = 1,
    Bmi,
    Avx2,
    Avx512,
}

/// The last path whose instructions this processor has.
pub(super) fn widest_path() -> Path {
    const POPCNT: u32 = 1 << 23;
    const BMI1_AND_2: u32 = 1 << 3 | 1 << 8;
    const OSXSAVE_AND_AVX: u32 = 1 << 27 | 1 << 28;
    const AVX2: u32 = 1 << 5;
    const AVX512_F_AND_BW: u32 = 1 << 16 | 1 << 30;
    /// The compiler takes these two for granted with AVX-512.
    const FMA_AND_F16C: u32 = 1 << 12 | 1 << 29;
    const AVX512_VBMI2_AND_VPOPCNTDQ: u32 = 1 << 6 | 1 << 14;
    const SSE_AND_AVX_REGISTERS: u32 = 0b110;
    const AVX512_REGISTERS: u32 = 0b1110_0000;

    if !CAN_ASK || __cpuid(0).eax < 7 {
        return Path::Portable;
    }
    let has = |register: u32, bits: u32| register & bits == bits;
    let (basic, extended) = (__cpuid(1), __cpuid_count(7, 0));
    if !has(basic.ecx, POPCNT) || !has(extended.ebx, BMI1_AND_2) {
        return Path::Portable;
    }
    if !has(basic.ecx, OSXSAVE_AND_AVX) || !has(extended.ebx, AVX2) {
        return Path::Bmi;
    }
    // SAFETY: OSXSAVE says that the system allows XGETBV.
    let saved_by_system = unsafe { _xgetbv(0) } as u32;
    if !has(saved_by_system, SSE_AND_AVX_REGISTERS) {
        return Path::Bmi;
    }
    let has_avx512 = has(saved_by_system, AVX512_REGISTERS)
        && has(basic.ecx, FMA_AND_F16C)
        && has(extended.ebx, AVX512_F_AND_BW)
        && has(extended.ecx, AVX512_VBMI2_AND_VPOPCNTDQ);
    if has_avx512 { Path::Avx512 } else { Path::Avx2 }
}

/// The path that is fastest on this processor.
pub(super) fn best_path() -> Path {
    match widest_path() {
        Path::Avx2 if halves_avx2() => Path::Bmi,
        path => path,
    }
}

/// CPUID cannot run in an enclave or under Miri.
const CAN_ASK: bool = !cfg!(any(target_env = "sgx", miri));

/// Whether the processor takes two steps for each AVX2 instruction, as AMD's do up to Zen 1.
fn halves_avx2() -> bool {
    const HINTS: u32 = 0x8000_001a;
    const HAS_128_BIT_UNITS: u32 = 1;
    __cpuid(0x8000_0000).eax >= HINTS && __cpuid(HINTS).eax & HAS_128_BIT_UNITS != 0
}

#[cfg(test)]
mod tests {
    use std::is_x86_feature_detected as has;

    use super::*;

    #[test]
    fn detection_agrees_with_the_standard_library() {
        let has_bmi = has!("popcnt") && has!("bmi1") && has!("bmi2");
        let has_avx2 = has_bmi && has!("avx2");
        let has_avx512 =
            has_avx2 && has!("avx512bw") && has!("avx512vbmi2") && has!("avx512vpopcntdq");
        let found = [Path::Bmi, Path::Avx2, Path::Avx512].map(|path| path <= widest_path());
        assert_eq!(found, [has_bmi, has_avx2, has_avx512]);
    }
}
