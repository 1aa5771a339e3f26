//! The copies of the generator for x86-64 processors, and the choice between them.

#![allow(unsafe_code)]

mod avx2;
mod avx512;
#[cfg(any(test, fuzzing))]
pub(in crate::movegen) mod compare;
mod detect;
mod fill;
mod lanes;
mod siblings;

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use avx2::Avx2;
use avx512::Avx512;
use detect::Path;
pub(in crate::movegen) use siblings::Columns;

use super::{Job, Scalar, run_portable};
use crate::{Color, Position};

/// The best path that the processor has, or 0 before the first call.
static BEST_PATH: AtomicU8 = AtomicU8::new(0);

#[inline(always)]
pub(super) fn run<J: Job>(position: &Position, job: J) -> J::Output {
    if !J::USES_VECTORS && cfg!(all(target_feature = "popcnt", target_feature = "bmi2")) {
        return run_portable(position, job);
    }
    let best = BEST_PATH.load(Relaxed);
    // SAFETY: `BEST_PATH` holds only a path that the processor has.
    unsafe {
        if J::USES_VECTORS && best == Path::Avx512 as u8 {
            run_with_avx512(position, job)
        } else if J::USES_VECTORS && best == Path::Avx2 as u8 {
            run_with_avx2(position, job)
        } else if best >= Path::Bmi as u8 {
            run_with_bmi(position, job)
        } else {
            detect_and_run(position, job)
        }
    }
}

#[cold]
fn detect_and_run<J: Job>(position: &Position, job: J) -> J::Output {
    if BEST_PATH.load(Relaxed) == 0 {
        BEST_PATH.store(detect::best_path() as u8, Relaxed);
    }
    run_portable(position, job)
}

/// Defines a function that runs a job, compiled for each colour with these features.
macro_rules! path {
    ($name:ident, $features:literal, $instructions:expr) => {
        /// # Safety
        ///
        /// The processor must have this path.
        #[inline(always)]
        unsafe fn $name<J: Job>(position: &Position, job: J) -> J::Output {
            #[inline(never)]
            #[target_feature(enable = $features)]
            fn by_color<const WHITE: bool, J: Job>(position: &Position, job: J) -> J::Output {
                job.run(position, if WHITE { Color::White } else { Color::Black }, $instructions)
            }
            // SAFETY: the caller vouches for these features.
            unsafe {
                match position.turn() {
                    Color::White => by_color::<true, J>(position, job),
                    Color::Black => by_color::<false, J>(position, job),
                }
            }
        }
    };
}

path!(run_with_bmi, "popcnt,bmi1,bmi2", Scalar);
path!(run_with_avx2, "popcnt,bmi1,bmi2,avx2", Avx2::new());
path!(run_with_avx512, "popcnt,bmi1,bmi2,avx512bw,avx512vbmi2,avx512vpopcntdq", Avx512::new());
