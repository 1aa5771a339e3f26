//! Joins the chat lines of a game's stream with those that were missed while it was down.
//!
//! A new stream does not repeat old lines, so the history is fetched. New lines wait for it, which
//! keeps the order.

use std::time::{Duration, Instant};

use backoff::{Backoff, Policy};
use lichess_proto::{
    ApiError, Id,
    board::{self, ChatMessage},
};

use super::{
    ChatLine,
    seen::{LineKey, SeenLines},
};
use crate::{
    CallId,
    context::{Requester, is_permanent},
    limits::Quota,
};

/// Beyond either of these limits, new lines are passed on and the missed ones come late.
const LONGEST_HOLD: Duration = Duration::from_secs(10);
const MAX_HELD_LINES: usize = 64;
/// A line of the history may also arrive on the stream, up to this long after the history.
const LONGEST_STREAM_DELAY: Duration = Duration::from_secs(2);
const SHORTEST_RETRY_WAIT: Duration = Duration::from_secs(2);
const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fetch {
    NotNeeded,
    Open(CallId),
    RetryAt(Instant),
    /// The game is over, so a failure is final.
    LastTry(CallId),
}

/// Each method that returns lines returns those to pass on now, oldest first.
#[derive(Debug)]
pub(crate) struct IncomingChat {
    seen: SeenLines,
    fetch: Fetch,
    backoff: Backoff,
    /// Lines of the stream that wait for the history.
    held: Vec<ChatLine>,
    hold_until: Option<Instant>,
    /// The new lines of the last history, which the stream may still bring a second time.
    just_fetched: Vec<LineKey>,
    fetched_at: Option<Instant>,
}

impl IncomingChat {
    pub(crate) fn new() -> IncomingChat {
        IncomingChat {
            seen: SeenLines::default(),
            fetch: Fetch::NotNeeded,
            backoff: Backoff::new(Policy::Double, SHORTEST_RETRY_WAIT, LONGEST_RETRY_WAIT),
            held: Vec::new(),
            hold_until: None,
            just_fetched: Vec::new(),
            fetched_at: None,
        }
    }

    /// Call this when a stream has opened after a time without one.
    pub(crate) fn fetch_missed_lines(&mut self, requester: &mut Requester<'_>, game: &Id) {
        self.fetch = Fetch::Open(self.request_history(requester, game));
        self.backoff.reset();
        if self.hold_until.is_none() {
            self.hold_until = Some(requester.set_timer(LONGEST_HOLD));
        }
    }

    fn request_history(&mut self, requester: &mut Requester<'_>, game: &Id) -> CallId {
        self.seen.note_request();
        requester.call(Quota::ChatHistory, board::chat_history(game))
    }

    /// Call this when the game ends. Only [`IncomingChat::handle_reply`] is needed afterwards.
    pub(crate) fn finish(&mut self, requester: &mut Requester<'_>, game: &Id) {
        match self.fetch {
            Fetch::Open(call) => self.fetch = Fetch::LastTry(call),
            Fetch::RetryAt(_) => self.fetch = Fetch::LastTry(self.request_history(requester, game)),
            Fetch::NotNeeded | Fetch::LastTry(_) => {}
        }
    }

    pub(crate) fn cancel_fetch(&mut self) {
        self.fetch = Fetch::NotNeeded;
    }

    pub(crate) fn awaits(&self, call: CallId) -> bool {
        self.fetch == Fetch::Open(call) || self.fetch == Fetch::LastTry(call)
    }

    pub(crate) fn has_fetched(&self) -> bool {
        self.fetched_at.is_some()
    }

    pub(crate) fn handle_stream_line(&mut self, now: Instant, line: ChatLine) -> Vec<ChatLine> {
        self.held.push(line);
        if self.hold_until.is_some() && self.held.len() <= MAX_HELD_LINES {
            return Vec::new();
        }
        self.release_held_lines(now)
    }

    /// Call this with the reply to a call that [`IncomingChat::awaits`].
    pub(crate) fn handle_reply(
        &mut self,
        requester: &mut Requester<'_>,
        outcome: Result<Vec<u8>, ApiError>,
    ) -> Vec<ChatLine> {
        let mut lines = match outcome {
            Ok(body) => self.merge_history(requester.now(), &body),
            Err(cause) if is_permanent(&cause) || matches!(self.fetch, Fetch::LastTry(_)) => {
                Vec::new()
            }
            Err(_) => {
                let pause = requester.remaining_pause(Quota::ChatHistory);
                self.fetch =
                    Fetch::RetryAt(requester.set_timer(self.backoff.next_wait().max(pause)));
                return Vec::new();
            }
        };
        self.fetch = Fetch::NotNeeded;
        lines.extend(self.release_held_lines(requester.now()));
        lines
    }

    /// Does whatever has become due.
    pub(crate) fn advance(&mut self, requester: &mut Requester<'_>, game: &Id) -> Vec<ChatLine> {
        let now = requester.now();
        if let Fetch::RetryAt(due) = self.fetch
            && due <= now
        {
            self.fetch = Fetch::Open(self.request_history(requester, game));
        }
        match self.hold_until {
            Some(until) if until <= now => self.release_held_lines(now),
            _ => Vec::new(),
        }
    }

    fn merge_history(&mut self, now: Instant, body: &[u8]) -> Vec<ChatLine> {
        let Ok(history) = serde_json::from_slice::<Vec<ChatMessage>>(body) else {
            return Vec::new();
        };
        let to_line = |ChatMessage { user, text, .. }| ChatLine { user, text };
        let missed = self.seen.merge(history.into_iter().map(to_line).collect());
        self.just_fetched = missed.iter().map(LineKey::of).collect();
        self.fetched_at = Some(now);
        missed
    }

    fn release_held_lines(&mut self, now: Instant) -> Vec<ChatLine> {
        self.hold_until = None;
        if self.fetched_at.is_some_and(|time| time + LONGEST_STREAM_DELAY <= now) {
            self.just_fetched.clear();
        }
        let mut lines = Vec::new();
        for line in std::mem::take(&mut self.held) {
            let key = LineKey::of(&line);
            if let Some(index) = self.just_fetched.iter().position(|&fetched| fetched == key) {
                self.just_fetched.drain(..=index);
                continue;
            }
            // A player's line that the history lacks is newer than it. A notice may be unstored.
            if !line.is_notice() {
                self.just_fetched.clear();
            }
            self.seen.add(&line);
            lines.push(line);
        }
        lines
    }
}
