//! The pinned releases.

use std::{env::consts, fmt};

use uci_filter::EngineVersion;

use super::{Package, Sha256, Source};
use crate::KnownEngine;

/// A release's file for one system, with the hash that it must have.
#[derive(Clone, Debug)]
pub struct Release {
    engine: KnownEngine,
    /// As people write the version.
    label: &'static str,
    version: EngineVersion,
    path: String,
    sha256: Sha256,
}

impl Release {
    /// The release for this system, if there is one.
    pub fn pinned(engine: KnownEngine) -> Option<Release> {
        Release::for_system(engine, consts::OS, consts::ARCH)
    }

    /// Its version.
    pub fn version(&self) -> EngineVersion {
        self.version
    }

    /// Its file at GitHub, or at a mirror that has GitHub's paths.
    pub fn package(&self, site: &Source) -> Package {
        Package::new(self.engine, site.join(&self.path), self.sha256)
    }

    /// Each Stockfish picks its own code for the processor. The hashes were taken from other
    /// projects that pin the same files.
    fn for_system(engine: KnownEngine, os: &str, arch: &str) -> Option<Release> {
        let (file, sha256) = match (engine, os, arch) {
            (KnownEngine::Stockfish, "linux", "x86_64") => (
                "stockfish-linux-x86-64-universal.tar.gz",
                "9defc0d4e55d49c65a6d042f3e571a39fcea499ade6dbe741b53b8c65e03611f",
            ),
            (KnownEngine::Stockfish, "linux", "aarch64") => (
                "stockfish-linux-arm64-universal.tar.gz",
                "fe26cfd1d9db4c8af3d21e24d9ff34cacb31c1f940085a7583da11796f2bac01",
            ),
            (KnownEngine::Stockfish, "linux", "riscv64") => (
                "stockfish-linux-riscv64-universal.tar.gz",
                "d4b4d118c003bc669a939d9fb208e3ef6b367730fd79a70dbc278b18475df3d1",
            ),
            (KnownEngine::Stockfish, "macos", _) => (
                "stockfish-macos-universal.tar.gz",
                "a1f0e3bcc5a6927a11fe6fc8e54a779754645f3c2bae2cf13420fd1957adaa77",
            ),
            (KnownEngine::Stockfish, "windows", "x86_64") => (
                "stockfish-windows-x86-64-universal.zip",
                "3c8bf1f9ea66a09350a40df4f632288285ac206d99f33ab5842c408fc30b48a7",
            ),
            (KnownEngine::Stockfish, "windows", "aarch64") => (
                "stockfish-windows-arm64-universal.zip",
                "8372ad3f0d7276deb2c70f801f541ec7db463219fc6d9c7592864e542aa4f401",
            ),
            (KnownEngine::FairyStockfish, "windows", "x86_64") => (
                "fairy-stockfish-largeboard_x86-64.exe",
                "38c173576c13407b610a03da8c31144bbdee9f49d9d789c4e7b681cc18d36221",
            ),
            (KnownEngine::FairyStockfish, "linux", "x86_64") => (
                "fairy-stockfish-largeboard_x86-64",
                "7584bbf366f4be1c88ed37ded80c496dd561ddf0c5b4f5a710702500aa49dc56",
            ),
            _ => return None,
        };
        let (label, version, repository, tag) = match engine {
            KnownEngine::Stockfish => {
                ("19", EngineVersion::new(19, 0), "official-stockfish/Stockfish", "sf_19")
            }
            KnownEngine::FairyStockfish => (
                "14.0.1",
                EngineVersion::new(14, 0),
                "fairy-stockfish/Fairy-Stockfish",
                "fairy_sf_14_0_1_xq",
            ),
        };
        let path = format!("{repository}/releases/download/{tag}/{file}");
        Some(Release { engine, label, version, path, sha256: sha256.parse().ok()? })
    }
}

impl fmt::Display for Release {
    /// Such as `Stockfish 19`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.engine, self.label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_own_file() {
        let address = |engine, os, arch| {
            let release = Release::for_system(engine, os, arch)?;
            Some(release.package(&Source::github()).source.to_string())
        };
        let folder = "https://github.com/official-stockfish/Stockfish/releases/download/sf_19";
        for (os, arch, system) in [
            ("linux", "x86_64", "linux-x86-64"),
            ("linux", "aarch64", "linux-arm64"),
            ("linux", "riscv64", "linux-riscv64"),
            ("macos", "aarch64", "macos"),
            ("windows", "x86_64", "windows-x86-64"),
            ("windows", "aarch64", "windows-arm64"),
        ] {
            let kind = if os == "windows" { "zip" } else { "tar.gz" };
            let expected = format!("{folder}/stockfish-{system}-universal.{kind}");
            assert_eq!(address(KnownEngine::Stockfish, os, arch), Some(expected));
        }
        assert!(address(KnownEngine::FairyStockfish, "linux", "x86_64").is_some());
        assert_eq!(address(KnownEngine::FairyStockfish, "linux", "aarch64"), None);
    }
}
