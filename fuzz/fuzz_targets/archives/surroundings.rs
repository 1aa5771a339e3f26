//! The little that the included files need from the rest of their crate.

use std::fmt;

pub type Sha256 = String;
pub type Error = std::io::Error;

#[derive(Clone, Copy, Debug)]
pub struct KnownEngine;

impl KnownEngine {
    pub fn file_name(self) -> &'static str {
        "stockfish"
    }
}

impl fmt::Display for KnownEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file_name())
    }
}

pub mod fetch {
    pub const MAX_PACKAGE_BYTES: u64 = u64::MAX;
}

pub mod os {
    pub fn make_executable(_: &std::path::Path) -> std::io::Result<()> {
        Ok(())
    }
}
