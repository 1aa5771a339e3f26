//! Builds valid and invalid archives of an engine.

use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};
use tar::{EntryType, Header};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::engine::altered_stockfish;

/// The path of the program in a release of Stockfish.
pub const PROGRAM_PATH: &str = "stockfish/stockfish-linux-x86-64-universal";

/// One block of a tar archive. Unlike the tar crate, it takes any path.
fn header(path: &str, size: u64, kind: EntryType, link: &str) -> Vec<u8> {
    let mut header = Header::new_gnu();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.as_old_mut().linkname[..link.len()].copy_from_slice(link.as_bytes());
    header.set_size(size);
    header.set_entry_type(kind);
    header.set_mode(0o644);
    header.set_cksum();
    header.as_bytes().to_vec()
}

/// The start of a tar archive: a symbolic link.
pub fn symlink(path: &str, target: &str) -> Vec<u8> {
    header(path, 0, EntryType::Symlink, target)
}

/// The start of a tar archive: a file of this size, without its contents.
pub fn file_header(path: &str, size: u64) -> Vec<u8> {
    header(path, size, EntryType::Regular, "")
}

/// A tar archive of files, each with its path.
pub fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (path, contents) in files {
        archive.extend(file_header(path, contents.len() as u64));
        archive.extend(contents.as_bytes());
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    archive.resize(archive.len() + 1024, 0);
    archive
}

/// A zip file of files, each with its path. A text that starts with `-> ` is a link.
pub fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let (mut archive, options) =
        (ZipWriter::new(Cursor::new(Vec::new())), SimpleFileOptions::default());
    for (path, contents) in files {
        if let Some(target) = contents.strip_prefix("-> ") {
            archive.add_symlink(*path, target, options).unwrap();
        } else {
            archive.start_file(*path, options).unwrap();
            archive.write_all(contents.as_bytes()).unwrap();
        }
    }
    archive.finish().unwrap().into_inner()
}

/// The same bytes, gzipped.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// An archive with the files of a Stockfish release, and `program` as its program.
pub fn release_of(program: &str) -> Vec<u8> {
    gzip(&tar(&[
        ("stockfish/src/incbin/LICENSE", "another licence"),
        ("stockfish/scripts/stockfish-nets.sh", "#!/bin/sh\n"),
        ("stockfish/Copying.txt", "the licence"),
        (PROGRAM_PATH, program),
        ("stockfish/stockfish.md", "not a program"),
    ]))
}

/// A release archive of the real Stockfish under another `id name`.
pub fn release_named(name: &str) -> Vec<u8> {
    release_of(&altered_stockfish(name, "", ""))
}

/// The SHA-256 hash, in hexadecimal digits.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
