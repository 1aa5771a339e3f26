//! The frames of a tunnel. Each has a type, a flags byte, a big-endian length and a payload.

use core::{fmt, ops::Deref};

use bytes::{Buf, BufMut};

const HEADER_LEN: usize = 4;
const MAX_PAYLOAD_LEN: usize = 64;

/// The first byte of each frame.
mod frame_type {
    pub(super) const LOGIN: u8 = 0x01;
    pub(super) const DATA: u8 = 0x02;
    pub(super) const PING: u8 = 0x03;
    pub(super) const PONG: u8 = 0x04;
}

/// Up to `N` bytes, stored without an allocation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InlineBytes<const N: usize> {
    len: u8,
    /// Zero after `len`.
    padded: [u8; N],
}

impl<const N: usize> InlineBytes<N> {
    /// Copies `bytes`, and drops any beyond the first `N`.
    pub fn truncating(bytes: &[u8]) -> Self {
        const { assert!(N <= u8::MAX as usize) };
        let len = bytes.len().min(N);
        let mut padded = [0; N];
        padded[..len].copy_from_slice(&bytes[..len]);
        InlineBytes { len: len as u8, padded }
    }

    /// Takes `len` of `bytes`, or all of them if there are fewer.
    pub(crate) fn decode(len: u8, bytes: &[u8]) -> Self {
        Self::truncating(&bytes[..bytes.len().min(len.into())])
    }

    /// Makes a payload of `head`, a length byte, and these bytes padded with zeros to `N`.
    pub(crate) fn encode_after(&self, head: &[u8]) -> Payload {
        let mut buffer = [0; MAX_PAYLOAD_LEN];
        let mut rest = &mut buffer[..];
        rest.put_slice(head);
        rest.put_u8(self.len);
        rest.put_slice(&self.padded);
        Payload::truncating(&buffer[..head.len() + 1 + N])
    }
}

impl<const N: usize> Deref for InlineBytes<N> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.padded[..self.len.into()]
    }
}

impl<const N: usize> fmt::Debug for InlineBytes<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}

/// What a frame carries.
pub type Payload = InlineBytes<MAX_PAYLOAD_LEN>;

/// A UzeNet identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UserId(pub u16);

/// The byte order of the user id in a login. UzeNet's services do not all use the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ByteOrder {
    /// The low byte first, as the C gateway reads it.
    #[default]
    Little,
    /// The high byte first, as the README of UzeNet's tunnel says.
    Big,
}

impl UserId {
    /// The id of every user who has no UzeNet account.
    pub const GUEST: UserId = UserId(0xffff);

    /// Reads the id of a [`Frame::Login`].
    pub fn from_bytes(bytes: [u8; 2], order: ByteOrder) -> UserId {
        UserId(match order {
            ByteOrder::Little => u16::from_le_bytes(bytes),
            ByteOrder::Big => u16::from_be_bytes(bytes),
        })
    }

    /// The id for a [`Frame::Login`].
    pub fn to_bytes(self, order: ByteOrder) -> [u8; 2] {
        match order {
            ByteOrder::Little => self.0.to_le_bytes(),
            ByteOrder::Big => self.0.to_be_bytes(),
        }
    }
}

/// A frame of the tunnel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// Names the user of the tunnel, by the bytes of a [`UserId`].
    Login([u8; 2]),
    /// One message.
    Data(Payload),
    /// Asks for a `Pong` with the same payload.
    Ping(Payload),
    /// The answer to `Ping`.
    Pong(Payload),
}

impl Frame {
    /// Appends the frame to `out`. A frame has at most 68 bytes.
    pub fn encode(&self, out: &mut impl BufMut) {
        let (kind, payload): (u8, &[u8]) = match self {
            Frame::Login([first, second]) => (frame_type::LOGIN, &[*first, *second, 0, 0]),
            Frame::Data(payload) => (frame_type::DATA, payload),
            Frame::Ping(payload) => (frame_type::PING, payload),
            Frame::Pong(payload) => (frame_type::PONG, payload),
        };
        out.put_slice(&[kind, 0]);
        out.put_u16(payload.len() as u16);
        out.put_slice(payload);
    }

    /// Returns `None` for an unknown type, and for a login of under four bytes.
    fn decode(kind: u8, payload: &[u8]) -> Option<Frame> {
        match (kind, payload) {
            (frame_type::LOGIN, &[first, second, _, _, ..]) => Some(Frame::Login([first, second])),
            (frame_type::DATA, _) => Some(Frame::Data(Payload::truncating(payload))),
            (frame_type::PING, _) => Some(Frame::Ping(Payload::truncating(payload))),
            (frame_type::PONG, _) => Some(Frame::Pong(Payload::truncating(payload))),
            _ => None,
        }
    }
}

/// The error for a header that states more than 64 bytes. Close the connection after it, because
/// the start of the next frame is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a frame of {0} bytes, where {MAX_PAYLOAD_LEN} is the most")]
#[non_exhaustive]
pub struct FrameTooLong(pub u16);

/// Collects frames from bytes that arrive in pieces of any size.
#[derive(Clone, Debug)]
pub struct Decoder {
    buffer: [u8; HEADER_LEN + MAX_PAYLOAD_LEN],
    filled: usize,
}

impl Default for Decoder {
    fn default() -> Decoder {
        Decoder { buffer: [0; _], filled: 0 }
    }
}

impl Decoder {
    /// Consumes `input` up to the end of the next frame, and returns that frame. Call it again
    /// until it returns `None`, which means that `input` is used up. It skips frames of unknown
    /// types, and logins of under four bytes.
    pub fn decode(&mut self, input: &mut impl Buf) -> Result<Option<Frame>, FrameTooLong> {
        while self.fill_to(HEADER_LEN, input) {
            let [kind, _flags, len_high, len_low, ..] = self.buffer;
            let len = u16::from_be_bytes([len_high, len_low]);
            if usize::from(len) > MAX_PAYLOAD_LEN {
                return Err(FrameTooLong(len));
            }
            let end = HEADER_LEN + usize::from(len);
            if !self.fill_to(end, input) {
                break;
            }
            self.filled = 0;
            if let Some(frame) = Frame::decode(kind, &self.buffer[HEADER_LEN..end]) {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }

    /// Moves bytes from `input` to the buffer. Returns whether the buffer has `wanted` bytes.
    fn fill_to(&mut self, wanted: usize, input: &mut impl Buf) -> bool {
        let taken = wanted.saturating_sub(self.filled).min(input.remaining());
        input.copy_to_slice(&mut self.buffer[self.filled..self.filled + taken]);
        self.filled += taken;
        self.filled >= wanted
    }
}
