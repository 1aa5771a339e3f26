//! Whatever is in an engine's package, nothing but the program and its licence is written. Whatever
//! is in a packed PGN file, a fault is named on one line.
//!
//! The code under test is included by its path. Its crates would bring TLS, which takes minutes to build.
#![no_main]

#[path = "../../../crates/uci-engine/src/install/error.rs"]
#[allow(dead_code)]
mod error;
#[path = "../../../crates/service/src/packed.rs"]
mod packed;
mod surroundings;
#[path = "../../../crates/uci-engine/src/install/unpack.rs"]
mod unpack;

use std::{
    fs,
    io::{self, Read},
};

use error::InstallError;
use rookery_fuzz::assert_one_line;
use surroundings::*;

/// A few bytes can unpack to gigabytes.
const MAX_PGN_BYTES: u64 = 1 << 20;

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [package, program, licence] =
        ["package", "program", "licence"].map(|name| folder.path().join(name));
    fs::write(&package, with_tar_checksums(archive)).unwrap();

    let to = unpack::Files { program, licence };
    match unpack::unpack(&package, KnownEngine, &to) {
        Ok(()) => assert!(to.program.is_file()),
        Err(cause) => assert_one_line(&cause.to_string()),
    }
    for file in fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
        assert!([&package, &to.program, &to.licence].contains(&&file.path()), "{file:?}");
        assert!(file.file_type().unwrap().is_file());
    }

    let text = packed::unpacked(io::Cursor::new(archive.to_vec()));
    let read = text.and_then(|text| io::copy(&mut text.take(MAX_PGN_BYTES), &mut io::sink()));
    if let Err(cause) = read {
        assert_one_line(&cause.to_string());
    }
});

/// Without this, nearly every changed header would be refused for its checksum.
fn with_tar_checksums(archive: &[u8]) -> Vec<u8> {
    let mut archive = archive.to_vec();
    for header in archive.chunks_exact_mut(512).filter(|block| block[257..].starts_with(b"ustar")) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
    archive
}
