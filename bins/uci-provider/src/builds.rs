//! Which of an engine's builds this processor runs best.

use std::path::PathBuf;

use crate::cli::Builds;

#[cfg(target_arch = "x86_64")]
pub(crate) fn best(builds: &Builds) -> Option<&PathBuf> {
    use std::{arch::x86_64::__cpuid, is_x86_feature_detected as has};

    // Before Zen 3, AMD has BMI2 but runs it so slowly that the AVX2 build wins.
    const ZEN_3: u32 = 0x19;
    let is_amd = matches!(&__cpuid(0).ebx.to_le_bytes(), b"Auth" | b"Hygo");
    let signature = __cpuid(1).eax;
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    let has_avx512 = has!("avx512f") && has!("avx512bw");
    [
        (&builds.vnni512, has_avx512 && has!("avx512vnni") && has!("avx512dq") && has!("avx512vl")),
        (&builds.avx512, has_avx512),
        (&builds.bmi2, has!("avx2") && has!("bmi2") && (!is_amd || family >= ZEN_3)),
        (&builds.avx2, has!("avx2")),
        (&builds.sse41_popcnt, has!("sse4.1") && has!("popcnt")),
        (&builds.ssse3, has!("ssse3")),
        (&builds.sse3_popcnt, has!("sse3") && has!("popcnt")),
    ]
    .into_iter()
    .find_map(|(build, runs_here)| build.as_ref().filter(|_| runs_here))
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn best(_: &Builds) -> Option<&PathBuf> {
    None
}
