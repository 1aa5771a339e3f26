//! Fetches a game's stored chat, and tries again after a failure.
//!
//! Lichess hides the chat from an account in kid mode only on the stream. So unless the stream has
//! shown some chat, the account is looked up before a history is used.

use std::time::{Duration, Instant};

use backoff::{Backoff, Policy};
use lichess_proto::{
    ApiError, Id,
    board::{self, Account, ChatMessage},
};

use crate::{
    CallId,
    context::{Requester, is_permanent},
    limits::Quota,
};

const SHORTEST_RETRY_WAIT: Duration = Duration::from_secs(2);
const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(60);

#[derive(Debug)]
enum State {
    Idle,
    AwaitingHistory(CallId),
    AwaitingAccount { call: CallId, history: Vec<ChatMessage> },
    RetryAt(Instant),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum KidMode {
    Unknown,
    On,
    Off,
}

/// What a reply has led to.
#[derive(Debug)]
pub(super) enum FetchOutcome {
    Fetched(Vec<ChatMessage>),
    /// Another request has been made, or will be.
    Pending,
    GivenUp,
}

#[derive(Debug)]
pub(super) struct HistoryFetcher {
    state: State,
    kid_mode: KidMode,
    backoff: Backoff,
    is_last_try: bool,
}

impl HistoryFetcher {
    pub(super) fn new() -> HistoryFetcher {
        HistoryFetcher {
            state: State::Idle,
            kid_mode: KidMode::Unknown,
            backoff: Backoff::new(Policy::Double, SHORTEST_RETRY_WAIT, LONGEST_RETRY_WAIT),
            is_last_try: false,
        }
    }

    /// Call this for each chat line on the stream.
    pub(super) fn rule_out_kid_mode(&mut self) {
        self.kid_mode = KidMode::Off;
    }

    /// Replaces any earlier request. Does nothing for an account in kid mode.
    pub(super) fn start(&mut self, requester: &mut Requester<'_>, game: &Id) {
        if self.kid_mode != KidMode::On {
            let call = requester.call(Quota::ChatHistory, board::chat_history(game));
            self.state = State::AwaitingHistory(call);
        }
    }

    pub(super) fn cancel(&mut self) {
        self.state = State::Idle;
    }

    /// Makes the next failure final.
    pub(super) fn stop_retrying(&mut self) {
        self.is_last_try = true;
    }

    /// When to call [`HistoryFetcher::start`] again, after a failure.
    pub(super) fn retry_at(&self) -> Option<Instant> {
        match self.state {
            State::RetryAt(due) => Some(due),
            _ => None,
        }
    }

    pub(super) fn awaits(&self, call: CallId) -> bool {
        match self.state {
            State::AwaitingHistory(awaited) | State::AwaitingAccount { call: awaited, .. } => {
                awaited == call
            }
            State::Idle | State::RetryAt(_) => false,
        }
    }

    /// Call this with the reply to a call that [`HistoryFetcher::awaits`].
    pub(super) fn handle_reply(
        &mut self,
        requester: &mut Requester<'_>,
        outcome: Result<Vec<u8>, ApiError>,
    ) -> FetchOutcome {
        match (std::mem::replace(&mut self.state, State::Idle), outcome) {
            (State::AwaitingHistory(_), Ok(body)) => self.handle_history(requester, &body),
            (State::AwaitingHistory(_), Err(cause)) => {
                self.retry(requester, Quota::ChatHistory, &cause)
            }
            (State::AwaitingAccount { history, .. }, Ok(body)) => {
                self.handle_account(&body, history)
            }
            // A server that does not describe accounts has no kid mode to respect.
            (State::AwaitingAccount { history, .. }, Err(ApiError::Rejected(_))) => {
                FetchOutcome::Fetched(history)
            }
            (State::AwaitingAccount { .. }, Err(cause)) => {
                self.retry(requester, Quota::Account, &cause)
            }
            (State::Idle | State::RetryAt(_), _) => FetchOutcome::GivenUp,
        }
    }

    fn handle_history(&mut self, requester: &mut Requester<'_>, body: &[u8]) -> FetchOutcome {
        let Ok(history) = serde_json::from_slice::<Vec<ChatMessage>>(body) else {
            return FetchOutcome::GivenUp;
        };
        if history.is_empty() || self.kid_mode == KidMode::Off {
            self.backoff.reset();
            return FetchOutcome::Fetched(history);
        }
        let call = requester.call(Quota::Account, board::account());
        self.state = State::AwaitingAccount { call, history };
        FetchOutcome::Pending
    }

    fn handle_account(&mut self, body: &[u8], history: Vec<ChatMessage>) -> FetchOutcome {
        let Ok(account) = serde_json::from_slice::<Account>(body) else {
            return FetchOutcome::GivenUp;
        };
        if account.is_in_kid_mode {
            self.kid_mode = KidMode::On;
            return FetchOutcome::GivenUp;
        }
        self.kid_mode = KidMode::Off;
        FetchOutcome::Fetched(history)
    }

    fn retry(
        &mut self,
        requester: &mut Requester<'_>,
        quota: Quota,
        cause: &ApiError,
    ) -> FetchOutcome {
        if self.is_last_try || is_permanent(cause) {
            return FetchOutcome::GivenUp;
        }
        let wait = self.backoff.next_wait().max(requester.remaining_pause(quota));
        self.state = State::RetryAt(requester.set_timer(wait));
        FetchOutcome::Pending
    }
}
