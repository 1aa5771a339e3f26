//! A frame is a header and then a JSON body. The header is the length of the body in bytes, as a
//! signed big-endian 32-bit integer.

use crate::{Refusal, RefusalKind};

pub(crate) const HEADER_LEN: usize = 4;
/// The longest body, in bytes.
pub const MAX_BODY_LEN: usize = 1 << 20;
/// The longest body of a reply, in bytes. Only a page of PGN or of reports is longer than a request.
pub const MAX_REPLY_LEN: usize = 64 << 20;

/// Returns the body of the frame at the start of `received`, or `None` if more bytes are needed.
/// A bad length is refused as soon as the header has arrived.
pub fn decode(received: &[u8]) -> Result<Option<&[u8]>, Refusal> {
    decode_up_to(MAX_BODY_LEN, received)
}

/// Like [`decode`], for a client.
pub fn decode_reply(received: &[u8]) -> Result<Option<&[u8]>, Refusal> {
    decode_up_to(MAX_REPLY_LEN, received)
}

fn decode_up_to(max_len: usize, received: &[u8]) -> Result<Option<&[u8]>, Refusal> {
    let Some((&header, rest)) = received.split_first_chunk() else { return Ok(None) };
    let stated_len = i32::from_be_bytes(header);
    match usize::try_from(stated_len) {
        Ok(len) if (1..=max_len).contains(&len) => Ok(rest.get(..len)),
        _ if header[0] == b'{' => {
            Err(RefusalKind::Length.because("four bytes of length must come before the JSON"))
        }
        _ => Err(bad_length(stated_len, max_len)),
    }
}

/// Puts a header before `body`. Refuses a body that is empty or longer than [`MAX_BODY_LEN`].
pub fn encode(body: &[u8]) -> Result<Vec<u8>, Refusal> {
    match body.len() {
        len @ 1..=MAX_BODY_LEN => Ok([&(len as u32).to_be_bytes(), body].concat()),
        len => Err(bad_length(len, MAX_BODY_LEN)),
    }
}

fn bad_length(len: impl std::fmt::Display, max_len: usize) -> Refusal {
    RefusalKind::Length.because(format_args!("{len} is not from 1 to {max_len} bytes"))
}
