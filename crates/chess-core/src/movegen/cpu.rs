//! Running the generator with the best instructions that the processor has.
//!
//! A default x86-64 build may not use population count or BMI, and so loses a third of the speed.
//! For that reason the generator is compiled a second time with these instructions, and the first
//! call checks whether the processor has them. Other architectures always have what is needed.

use crate::{Color, Position};

/// One use of the generator, such as counting or listing. `run` must be inlined, so that it is
/// compiled once for each colour and each set of instructions.
pub(super) trait Job {
    type Output;

    /// `us` is the side to move, and a constant.
    fn run(self, position: &Position, us: Color) -> Self::Output;
}

#[inline(always)]
pub(super) fn run<J: Job>(position: &Position, job: J) -> J::Output {
    #[cfg(all(
        target_arch = "x86_64",
        not(all(target_feature = "popcnt", target_feature = "bmi2"))
    ))]
    return x86_64::run(position, job);
    #[allow(unreachable_code)]
    run_portable(position, job)
}

/// Runs a job with only the instructions that the build's target guarantees.
#[inline(always)]
pub(super) fn run_portable<J: Job>(position: &Position, job: J) -> J::Output {
    #[inline(never)]
    fn by_color<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
        job.run(position, if WHITE { Color::White } else { Color::Black })
    }
    match position.turn() {
        Color::White => by_color::<true, J>(position, job),
        Color::Black => by_color::<false, J>(position, job),
    }
}

#[cfg(all(target_arch = "x86_64", not(all(target_feature = "popcnt", target_feature = "bmi2"))))]
mod x86_64 {
    use core::{
        arch::x86_64::{__cpuid, __cpuid_count},
        sync::atomic::{AtomicBool, Ordering::Relaxed},
    };

    use super::{Color, Job, Position, run_portable};

    static IS_DETECTED: AtomicBool = AtomicBool::new(false);
    static HAS_BMI: AtomicBool = AtomicBool::new(false);

    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn run<J: Job>(position: &Position, job: J) -> J::Output {
        if !HAS_BMI.load(Relaxed) {
            return detect_and_run(position, job);
        }
        // SAFETY: `HAS_BMI` is set only once CPUID has reported every feature that these enable.
        unsafe {
            match position.turn() {
                Color::White => with_bmi::<true, J>(position, job),
                Color::Black => with_bmi::<false, J>(position, job),
            }
        }
    }

    #[inline(never)]
    #[target_feature(enable = "popcnt,bmi1,bmi2")]
    fn with_bmi<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
        job.run(position, if WHITE { Color::White } else { Color::Black })
    }

    #[cold]
    fn detect_and_run<J: Job>(position: &Position, job: J) -> J::Output {
        if !IS_DETECTED.load(Relaxed) {
            HAS_BMI.store(has_bmi(), Relaxed);
            IS_DETECTED.store(true, Relaxed);
        }
        run_portable(position, job)
    }

    /// These instructions use only the ordinary registers, so they need no support from the
    /// operating system.
    fn has_bmi() -> bool {
        const POPCNT: u32 = 1 << 23;
        const BMI1_AND_2: u32 = 1 << 3 | 1 << 8;
        // CPUID cannot run in an enclave or under Miri.
        !cfg!(any(target_env = "sgx", miri))
            && __cpuid(0).eax >= 7
            && __cpuid(1).ecx & POPCNT != 0
            && __cpuid_count(7, 0).ebx & BMI1_AND_2 == BMI1_AND_2
    }

    #[test]
    fn detection_agrees_with_the_standard_library() {
        use std::is_x86_feature_detected as has;
        assert_eq!(has_bmi(), has!("popcnt") && has!("bmi1") && has!("bmi2"));
    }
}
