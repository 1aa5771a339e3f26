//! Reads the frames of one console's connection, and limits their rate.

use std::time::{Duration, Instant};

use lch_wire::{ByteOrder, Decoder, Frame, FrameTooLong, Payload, UserId};

/// Each frame costs this much time, so a console is read at up to 1,000 frames a second.
const COST_PER_FRAME: Duration = Duration::from_millis(1);
/// A login costs more, because it makes the caller look up a token.
const COST_PER_LOGIN: Duration = Duration::from_millis(200);
/// Frames up to this total cost are read without a pause.
const FREE_BURST: Duration = Duration::from_secs(1);

/// What the caller must do for a frame from a console.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incoming {
    /// Look up this user's token, and give the gateway an [`Event::Login`](crate::Event::Login).
    Login(UserId),
    /// Give the gateway an [`Event::Message`](crate::Event::Message).
    Message(Payload),
    /// Send this frame back to the console.
    Answer(Frame),
}

/// Decodes the bytes of one connection, and says how long to pause if they come too fast.
#[derive(Clone, Debug)]
pub struct Tunnel {
    decoder: Decoder,
    id_order: ByteOrder,
    user: Option<UserId>,
    /// The cost of the frames since the last call of `pause`.
    new_cost: Duration,
    /// When all earlier frames would be done, if each took as long as it costs.
    busy_until: Instant,
}

impl Tunnel {
    /// Call this for each accepted connection.
    pub fn new(now: Instant, id_order: ByteOrder) -> Tunnel {
        Tunnel {
            decoder: Decoder::default(),
            id_order,
            user: None,
            new_cost: Duration::ZERO,
            busy_until: now,
        }
    }

    /// Consumes `input` up to the end of the next frame that the caller must act on. Call it again
    /// until it returns `None`, and then call [`Tunnel::pause`]. After an error, close the
    /// connection.
    pub fn receive(&mut self, input: &mut &[u8]) -> Result<Option<Incoming>, FrameTooLong> {
        while let Some(frame) = self.decoder.decode(input)? {
            self.new_cost += COST_PER_FRAME;
            match frame {
                Frame::Data(payload) => return Ok(Some(Incoming::Message(payload))),
                Frame::Ping(payload) => return Ok(Some(Incoming::Answer(Frame::Pong(payload)))),
                Frame::Login(id) => {
                    self.new_cost += COST_PER_LOGIN;
                    // The first login fixes the user, so that corrupt bytes cannot change it.
                    let user = *self.user.get_or_insert(UserId::from_bytes(id, self.id_order));
                    return Ok(Some(Incoming::Login(user)));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// Call this after every read. Returns how long to wait before the next read. The read itself
    /// costs as much as a frame.
    pub fn pause(&mut self, now: Instant) -> Duration {
        let cost = std::mem::take(&mut self.new_cost) + COST_PER_FRAME;
        self.busy_until = self.busy_until.max(now) + cost;
        self.busy_until.saturating_duration_since(now + FREE_BURST)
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
    fn a_thousand_frames_need_no_pause_and_more_do() {
        let now = Instant::now();
        let mut tunnel = Tunnel::new(now, ByteOrder::Little);
        receive_all(&mut tunnel, &[2, 0, 0, 1, 4].repeat(999));
        assert_eq!(tunnel.pause(now), Duration::ZERO);
        receive_all(&mut tunnel, &[2, 0, 0, 1, 4].repeat(499));
        assert_eq!(tunnel.pause(now), Duration::from_millis(500));
        assert_eq!(tunnel.pause(now + Duration::from_secs(1)), Duration::ZERO);
    }

    #[test]
    fn five_logins_at_once_need_a_pause() {
        let now = Instant::now();
        let mut tunnel = Tunnel::new(now, ByteOrder::Little);
        receive_all(&mut tunnel, &[1, 0, 0, 4, 7, 0, 0, 0].repeat(5));
        assert_eq!(tunnel.pause(now), Duration::from_millis(6));
    }
}
