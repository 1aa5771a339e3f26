//! What this machine can give an engine: cores, memory, and the instructions of its processor.

mod cpu;
#[cfg(feature = "memory")]
mod memory;

use std::{io, num::NonZeroUsize, str::FromStr, thread};

pub use cpu::CpuBuild;
#[cfg(feature = "memory")]
pub use memory::max_hash_mib;

/// How many cores to use. It is written as `auto`, `all` or a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cores {
    /// All but one, so that the machine stays usable.
    #[default]
    Auto,
    /// Every core.
    All,
    /// This many, if the machine has them.
    Count(NonZeroUsize),
}

/// A text is not a value of [`Cores`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected auto, all, or a number from 1")]
#[non_exhaustive]
pub struct InvalidCores;

impl Cores {
    /// The cores that this process may use. A container's limit is respected.
    pub fn available() -> NonZeroUsize {
        thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
    }

    /// The number to use on a machine that has `available` cores.
    pub fn of(self, available: NonZeroUsize) -> NonZeroUsize {
        match self {
            Cores::Auto => NonZeroUsize::new(available.get() - 1).unwrap_or(available),
            Cores::All => available,
            Cores::Count(count) => count.min(available),
        }
    }
}

impl FromStr for Cores {
    type Err = InvalidCores;

    fn from_str(text: &str) -> Result<Cores, InvalidCores> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Cores::Auto),
            "all" | "max" => Ok(Cores::All),
            count => count.parse().map(Cores::Count).map_err(|_| InvalidCores),
        }
    }
}

/// How engines share the processor with other programs. It is written as `min` or `unchanged`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CpuPriority {
    /// They yield to every other program.
    #[default]
    Min,
    /// They have the priority of this process.
    Unchanged,
}

/// A text is not a [`CpuPriority`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected min or unchanged")]
#[non_exhaustive]
pub struct InvalidCpuPriority;

impl FromStr for CpuPriority {
    type Err = InvalidCpuPriority;

    fn from_str(text: &str) -> Result<CpuPriority, InvalidCpuPriority> {
        match text.trim().to_ascii_lowercase().as_str() {
            "min" => Ok(CpuPriority::Min),
            "unchanged" => Ok(CpuPriority::Unchanged),
            _ => Err(InvalidCpuPriority),
        }
    }
}

/// Gives this process the lowest CPU priority. Engines that are started afterwards inherit it.
pub fn lower_priority() -> io::Result<()> {
    crate::os::lower_priority()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cores_never_exceed_the_machine_nor_fall_to_zero() {
        let of = |text: &str, available: usize| {
            text.parse::<Cores>().unwrap().of(available.try_into().unwrap()).get()
        };
        assert_eq!(
            [of("Auto", 8), of("auto", 1), of("max", 8), of("3", 8), of("99", 8)],
            [7, 1, 8, 3, 8]
        );
        assert_eq!("0".parse::<Cores>(), Err(InvalidCores));
    }
}
