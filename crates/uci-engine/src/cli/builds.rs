//! Choosing among the builds of an engine.

use std::path::PathBuf;

use clap::Args;

use crate::{Program, machine::CpuBuild};

/// The flags that name one engine's builds for several processors.
#[derive(Debug, Args)]
#[command(about = None, long_about = None)]
#[command(next_help_heading = "Engine builds (the first that runs here is used)")]
pub struct BuildFlags {
    /// For AVX-512 with VNNI
    #[arg(long = "engine-x86-64-vnni512", global = true, value_name = "PATH")]
    vnni512: Option<PathBuf>,
    /// For AVX-512
    #[arg(long = "engine-x86-64-avx512", global = true, value_name = "PATH")]
    avx512: Option<PathBuf>,
    /// For BMI2
    #[arg(long = "engine-x86-64-bmi2", global = true, value_name = "PATH")]
    bmi2: Option<PathBuf>,
    /// For AVX2
    #[arg(long = "engine-x86-64-avx2", global = true, value_name = "PATH")]
    avx2: Option<PathBuf>,
    /// For SSE 4.1 and POPCNT
    #[arg(long = "engine-x86-64-sse41-popcnt", global = true, value_name = "PATH")]
    sse41_popcnt: Option<PathBuf>,
    /// For SSSE3
    #[arg(long = "engine-x86-64-ssse3", global = true, value_name = "PATH")]
    ssse3: Option<PathBuf>,
    /// For SSE3 and POPCNT
    #[arg(long = "engine-x86-64-sse3-popcnt", global = true, value_name = "PATH")]
    sse3_popcnt: Option<PathBuf>,
}

impl BuildFlags {
    /// The fastest of the named builds that suits this processor.
    pub fn best(&self) -> Option<Program> {
        let fastest_first = [
            (CpuBuild::Vnni512, &self.vnni512),
            (CpuBuild::Avx512, &self.avx512),
            (CpuBuild::Bmi2, &self.bmi2),
            (CpuBuild::Avx2, &self.avx2),
            (CpuBuild::Sse41Popcnt, &self.sse41_popcnt),
            (CpuBuild::Ssse3, &self.ssse3),
            (CpuBuild::Sse3Popcnt, &self.sse3_popcnt),
        ];
        for (build, path) in fastest_first {
            if let Some(path) = path
                && build.suits_this_processor()
            {
                return Some(Program::path(path));
            }
        }
        None
    }
}
