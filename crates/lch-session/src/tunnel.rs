//! The bytes of one console's connection, before they concern the gateway.

use std::time::{Duration, Instant};

use lch_wire::{ByteOrder, Decoder, Frame, FrameTooLong, Payload, UserId};

/// A console is read no faster than a thousand frames a second, after a second's worth at once.
const TIME_PER_FRAME: Duration = Duration::from_millis(1);
const BURST: Duration = Duration::from_secs(1);
/// A login makes the caller look up a token.
const TIME_PER_LOGIN: Duration = Duration::from_millis(200);

/// What a frame from a console calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incoming {
    /// An [`Event::Login`](crate::Event::Login), once this user's token has been looked up.
    Login(UserId),
    /// An [`Event::Message`](crate::Event::Message).
    Message(Payload),
    /// Sending this frame back.
    Answer(Frame),
}

/// Reads one connection, and says when it is being read too fast.
#[derive(Clone, Debug)]
pub struct Tunnel {
    decoder: Decoder,
    id_order: ByteOrder,
    user: Option<UserId>,
    /// What the frames since the last pause have cost.
    owed: Duration,
    paid_until: Instant,
}

impl Tunnel {
    /// A connection that has just been accepted.
    pub fn new(now: Instant, id_order: ByteOrder) -> Tunnel {
        Tunnel {
            decoder: Decoder::default(),
            id_order,
            user: None,
            owed: Duration::ZERO,
            paid_until: now,
        }
    }

    /// Takes bytes from `input` until they call for something, or none are left. After an error,
    /// close the connection.
    pub fn receive(&mut self, input: &mut &[u8]) -> Result<Option<Incoming>, FrameTooLong> {
        while let Some(frame) = self.decoder.decode(input)? {
            self.owed += TIME_PER_FRAME;
            return Ok(Some(match frame {
                Frame::Data(payload) => Incoming::Message(payload),
                // A tunnel belongs to its first user, so noise on it cannot become another.
                Frame::Login(id) => {
                    self.owed += TIME_PER_LOGIN;
                    Incoming::Login(*self.user.get_or_insert(UserId::from_bytes(id, self.id_order)))
                }
                Frame::Ping(payload) => Incoming::Answer(Frame::Pong(payload)),
                _ => continue,
            }));
        }
        Ok(None)
    }

    /// How long to wait before reading on. Ask after every read, which itself counts as a frame.
    pub fn pause(&mut self, now: Instant) -> Duration {
        self.paid_until =
            self.paid_until.max(now) + std::mem::take(&mut self.owed) + TIME_PER_FRAME;
        self.paid_until.saturating_duration_since(now + BURST)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn receive_all(tunnel: &mut Tunnel, mut input: &[u8]) -> Vec<Incoming> {
        std::iter::from_fn(|| tunnel.receive(&mut input).unwrap()).collect()
    }

    #[test]
    fn the_first_login_fixes_the_user_and_a_ping_is_answered() {
        let mut tunnel = Tunnel::new(Instant::now(), ByteOrder::Big);
        let frames = [
            &[1, 0, 0, 4, 0, 7, 0, 0][..],
            &[4, 0, 0, 0],
            &[1, 0, 0, 4, 0, 8, 0, 0],
            &[3, 0, 0, 1, 9],
        ];
        let (login, pong) = (Incoming::Login(UserId(7)), Frame::Pong(Payload::truncating(&[9])));
        assert_eq!(
            receive_all(&mut tunnel, &frames.concat()),
            [login, login, Incoming::Answer(pong)]
        );
    }

    #[test]
    fn a_burst_is_free_and_a_flood_is_not() {
        let now = Instant::now();
        let mut tunnel = Tunnel::new(now, ByteOrder::Little);
        receive_all(&mut tunnel, &[2, 0, 0, 1, 4].repeat(999));
        assert_eq!(tunnel.pause(now), Duration::ZERO);
        receive_all(&mut tunnel, &[2, 0, 0, 1, 4].repeat(499));
        assert_eq!(tunnel.pause(now), Duration::from_millis(500));
        assert_eq!(tunnel.pause(now + Duration::from_secs(1)), Duration::ZERO);
    }
}
