//! A message is its length in four bytes, signed and with the high one first, and then its JSON.

use crate::{Refusal, RefusalKind};

/// The length of the length.
pub(crate) const HEADER_LEN: usize = 4;
/// The longest body, in bytes.
pub const MAX_BODY_LEN: usize = 1 << 20;

/// The body, once `received` holds all of it. A bad length is refused as soon as it is there.
pub fn decode(received: &[u8]) -> Result<Option<&[u8]>, Refusal> {
    let Some((&header, rest)) = received.split_first_chunk() else { return Ok(None) };
    match usize::try_from(i32::from_be_bytes(header)) {
        Ok(len @ 1..=MAX_BODY_LEN) => Ok(rest.get(..len)),
        _ if header[0] == b'{' => {
            Err(RefusalKind::Length.because("four bytes of length must come before the JSON"))
        }
        _ => Err(bad_length(i32::from_be_bytes(header))),
    }
}

/// The frame for a body.
pub fn encode(body: &[u8]) -> Result<Vec<u8>, Refusal> {
    match body.len() {
        len @ 1..=MAX_BODY_LEN => Ok([&(len as u32).to_be_bytes(), body].concat()),
        len => Err(bad_length(len)),
    }
}

fn bad_length(len: impl std::fmt::Display) -> Refusal {
    RefusalKind::Length.because(format_args!("{len} is not from 1 to {MAX_BODY_LEN} bytes"))
}
