//! The limits that keep the gateway within Lichess's, and that share those among the users.

mod pauses;
mod rate_limiter;
mod starts;

use std::{
    num::NonZeroU16,
    time::{Duration, Instant},
};

use lch_wire::{GatewayError, UserId};
use lichess_proto::Secret;
use pauses::Pauses;
pub(crate) use pauses::Quota;
use rate_limiter::KeyedRateLimiter;
pub(crate) use rate_limiter::RateLimiter;
use starts::StartLimiter;

/// An order that leads to no game still costs requests with a token that others may share.
const WASTED_ORDER_LIMIT: RateLimiter = RateLimiter::new(4, Duration::from_secs(60));
/// Lichess drops an account's sixth line without an error.
const CHAT_LIMIT: RateLimiter = RateLimiter::new(5, Duration::from_secs(10));

/// The limits that outlast a console's connection.
#[derive(Debug)]
pub(crate) struct Limits {
    pub(crate) pauses: Pauses,
    pub(crate) starts: StartLimiter,
    pub(crate) wasted_orders: KeyedRateLimiter<UserId>,
    pub(crate) chat_lines: KeyedRateLimiter<Secret>,
}

impl Limits {
    pub(crate) fn new(now: Instant, starts_per_minute: NonZeroU16) -> Limits {
        Limits {
            pauses: Pauses::default(),
            starts: StartLimiter::new(starts_per_minute),
            wasted_orders: KeyedRateLimiter::new(now, WASTED_ORDER_LIMIT),
            chat_lines: KeyedRateLimiter::new(now, CHAT_LIMIT),
        }
    }
}

/// The error that tells a console to try again after `wait`, or after the 255 s that it can state.
pub(crate) fn rate_limited(wait: Duration) -> GatewayError {
    GatewayError::RateLimited { wait_seconds: wait.as_secs_f64().ceil() as u8 }
}
