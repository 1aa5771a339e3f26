//! The pauses after a 429. Each covers only the kind of request that Lichess has limited.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use lichess_proto::{ApiError, RATE_LIMIT_PAUSE, Secret};

/// A kind of request. A 429 pauses that kind for its token, unless the variant says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quota {
    /// Computer games and seeks, which Lichess counts by address. A 429 pauses them for all tokens.
    Starts,
    /// A seek is also a start. Only the 429 for an account's second seek concerns just its token.
    Seeks,
    /// Lichess counts these by address too, but apart from the starts.
    OpenChallenges,
    /// Joining or cancelling an open challenge.
    ChallengeActions,
    EventStream,
    Account,
    RunningGames,
    GameStreams,
    Moves,
    /// Offers, claims, aborts and resignations.
    GameActions,
    ChatLines,
    ChatHistory,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Scope {
    Address(Quota),
    Token(Quota, Secret),
}

impl Scope {
    fn of(quota: Quota, token: &Secret) -> Scope {
        match quota {
            Quota::Starts | Quota::OpenChallenges => Scope::Address(quota),
            _ => Scope::Token(quota, token.clone()),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Pauses {
    paused_until: HashMap<Scope, Instant>,
}

impl Pauses {
    /// Call this for every failed request. It starts a pause if `cause` is a 429.
    pub(crate) fn record_failure(
        &mut self,
        now: Instant,
        quota: Quota,
        token: &Secret,
        cause: &ApiError,
    ) {
        let limited = match (quota, cause) {
            (Quota::Seeks, ApiError::RateLimited) => Quota::Starts,
            _ if cause.is_rate_limit() => quota,
            _ => return,
        };
        self.paused_until.retain(|_, until| *until > now);
        self.paused_until.insert(Scope::of(limited, token), now + RATE_LIMIT_PAUSE);
    }

    pub(crate) fn cancel(&mut self, quota: Quota, token: &Secret) {
        self.paused_until.remove(&Scope::of(quota, token));
    }

    /// How much longer a request of this kind must wait.
    pub(crate) fn remaining(&self, now: Instant, quota: Quota, token: &Secret) -> Duration {
        let remaining = match self.paused_until.get(&Scope::of(quota, token)) {
            Some(until) => until.saturating_duration_since(now),
            None => Duration::ZERO,
        };
        match quota {
            Quota::Seeks => remaining.max(self.remaining(now, Quota::Starts, token)),
            _ => remaining,
        }
    }
}
