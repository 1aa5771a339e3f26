//! Which builds of an engine this processor can run.

/// A build of an engine for certain x86-64 instructions, named as in Stockfish's makefile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CpuBuild {
    /// AVX-512 with VNNI.
    Vnni512,
    /// AVX-512.
    Avx512,
    /// AVX2 and BMI2.
    Bmi2,
    /// AVX2.
    Avx2,
    /// SSE 4.1 and POPCNT.
    Sse41Popcnt,
    /// SSSE3.
    Ssse3,
    /// SSE3 and POPCNT.
    Sse3Popcnt,
}

impl CpuBuild {
    /// Whether this processor has the build's instructions, and runs them at full speed.
    #[cfg(target_arch = "x86_64")]
    pub fn suits_this_processor(self) -> bool {
        use std::is_x86_feature_detected as has;

        let has_avx512 = has!("avx512f") && has!("avx512bw");
        match self {
            CpuBuild::Vnni512 => {
                has_avx512 && has!("avx512vnni") && has!("avx512dq") && has!("avx512vl")
            }
            CpuBuild::Avx512 => has_avx512,
            CpuBuild::Bmi2 => has!("avx2") && has!("bmi2") && !has_slow_bmi2(),
            CpuBuild::Avx2 => has!("avx2"),
            CpuBuild::Sse41Popcnt => has!("sse4.1") && has!("popcnt"),
            CpuBuild::Ssse3 => has!("ssse3"),
            CpuBuild::Sse3Popcnt => has!("sse3") && has!("popcnt"),
        }
    }

    /// Always false, since this processor is not an x86-64.
    #[cfg(not(target_arch = "x86_64"))]
    pub fn suits_this_processor(self) -> bool {
        false
    }
}

/// Before Zen 3, AMD processors run BMI2 so slowly that the AVX2 build is faster.
#[cfg(target_arch = "x86_64")]
fn has_slow_bmi2() -> bool {
    use std::arch::x86_64::__cpuid;

    const ZEN_3_FAMILY: u32 = 0x19;
    let vendor_start = __cpuid(0).ebx.to_le_bytes();
    let is_amd = matches!(&vendor_start, b"Auth" | b"Hygo");
    let signature = __cpuid(1).eax;
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    is_amd && family < ZEN_3_FAMILY
}
