//! Joins the chat lines of a game's stream with those that were missed while it was down.
//!
//! A new stream does not repeat old lines, so the history is fetched. New lines wait for it, which
//! keeps the order.

use std::time::{Duration, Instant};

use lichess_proto::{ApiError, Id, board::ChatMessage};

use super::{
    ChatLine,
    history::{FetchOutcome, HistoryFetcher},
    seen::{LineKey, SeenLines},
};
use crate::{CallId, context::Requester};

/// Beyond either of these limits, new lines are passed on and the missed ones come late.
const LONGEST_HOLD: Duration = Duration::from_secs(10);
const MAX_HELD_LINES: usize = 64;
/// A line of the history may also arrive on the stream, up to this long after the history.
const LONGEST_STREAM_DELAY: Duration = Duration::from_secs(2);

/// Each method that returns lines returns those to pass on now, oldest first.
#[derive(Debug)]
pub(crate) struct IncomingChat {
    seen: SeenLines,
    fetcher: HistoryFetcher,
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
            fetcher: HistoryFetcher::new(),
            held: Vec::new(),
            hold_until: None,
            just_fetched: Vec::new(),
            fetched_at: None,
        }
    }

    /// Call this when a stream has opened after a time without one.
    pub(crate) fn fetch_missed_lines(&mut self, requester: &mut Requester<'_>, game: &Id) {
        self.request_history(requester, game);
        if self.hold_until.is_none() {
            self.hold_until = Some(requester.set_timer(LONGEST_HOLD));
        }
    }

    fn request_history(&mut self, requester: &mut Requester<'_>, game: &Id) {
        self.seen.note_request();
        self.fetcher.start(requester, game);
    }

    /// Call this when the game ends. Only [`IncomingChat::handle_reply`] is needed afterwards.
    pub(crate) fn finish(&mut self, requester: &mut Requester<'_>, game: &Id) {
        self.fetcher.stop_retrying();
        if self.fetcher.retry_at().is_some() {
            self.request_history(requester, game);
        }
    }

    pub(crate) fn cancel_fetch(&mut self) {
        self.fetcher.cancel();
    }

    pub(crate) fn awaits(&self, call: CallId) -> bool {
        self.fetcher.awaits(call)
    }

    pub(crate) fn has_fetched(&self) -> bool {
        self.fetched_at.is_some()
    }

    pub(crate) fn handle_stream_line(&mut self, now: Instant, line: ChatLine) -> Vec<ChatLine> {
        self.fetcher.rule_out_kid_mode();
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
        let mut lines = match self.fetcher.handle_reply(requester, outcome) {
            FetchOutcome::Fetched(history) => self.merge_history(requester.now(), history),
            FetchOutcome::Pending => return Vec::new(),
            FetchOutcome::GivenUp => Vec::new(),
        };
        lines.extend(self.release_held_lines(requester.now()));
        lines
    }

    /// Does whatever has become due.
    pub(crate) fn advance(&mut self, requester: &mut Requester<'_>, game: &Id) -> Vec<ChatLine> {
        let now = requester.now();
        if self.fetcher.retry_at().is_some_and(|due| due <= now) {
            self.request_history(requester, game);
        }
        match self.hold_until {
            Some(until) if until <= now => self.release_held_lines(now),
            _ => Vec::new(),
        }
    }

    fn merge_history(&mut self, now: Instant, history: Vec<ChatMessage>) -> Vec<ChatLine> {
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
