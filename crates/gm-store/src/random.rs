//! Keys and ids that nobody can guess.

use std::io;

use fishnet_proto::wire::{Key, WorkId};

/// 160 bits.
pub(crate) const KEY_LEN: usize = 32;
/// The longest id that every client takes.
const LEASE_ID_LEN: usize = 16;
/// Its size divides 256, so every character is as likely.
const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

pub(crate) fn key() -> io::Result<Key> {
    text(KEY_LEN)?.parse().map_err(io::Error::other)
}

pub(crate) fn lease_id() -> io::Result<WorkId> {
    WorkId::new(&text(LEASE_ID_LEN)?).ok_or(io::ErrorKind::InvalidData.into())
}

fn text(len: usize) -> io::Result<String> {
    let mut bytes = vec![0; len];
    getrandom::fill(&mut bytes).map_err(io::Error::other)?;
    Ok(bytes.iter().map(|&byte| char::from(ALPHABET[usize::from(byte) % ALPHABET.len()])).collect())
}
