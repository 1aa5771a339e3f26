//! An opponent who has left.
//!
//! A console with the capability is told of each change. For any other, the gateway claims the win.

use std::time::{Duration, Instant};

use lch_wire::{Capabilities, GatewayMessage};

use super::GameContext;
use crate::context::Requester;

/// A claim may come too early or get lost, so it is repeated at this interval.
const CLAIM_INTERVAL: Duration = Duration::from_secs(3);
/// After this many, the opponent is probably back. Lichess does not always say so.
const MAX_FRUITLESS_CLAIMS: u8 = 3;
/// The wire gives the wait for a claim in 16 bits.
const MAX_CLAIM_WAIT_SECONDS: u32 = u16::MAX as u32;
/// Lichess repeats its countdown in whole seconds. A difference up to this is not a change.
const COUNTDOWN_TOLERANCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug)]
struct Absence {
    claimable_at: Instant,
    next_claim_at: Instant,
    /// The gateway's claims that Lichess has answered since it last announced the absence.
    fruitless_claims: u8,
}

#[derive(Debug, Default)]
pub(super) struct AbsenceTracker {
    absence: Option<Absence>,
    /// The time for a claim that the console was last given.
    sent_to_console: Option<Instant>,
}

impl AbsenceTracker {
    pub(super) fn set_opponent_gone(&mut self, requester: &mut Requester<'_>, wait_seconds: u32) {
        let wait = Duration::from_secs(wait_seconds.min(MAX_CLAIM_WAIT_SECONDS).into());
        if let Some(absence) = &mut self.absence {
            let known_wait = absence.claimable_at.saturating_duration_since(requester.now());
            if known_wait.abs_diff(wait) <= COUNTDOWN_TOLERANCE {
                absence.fruitless_claims = 0;
                return;
            }
        }
        let claimable_at = requester.set_timer(wait);
        self.absence =
            Some(Absence { claimable_at, next_claim_at: claimable_at, fruitless_claims: 0 });
    }

    pub(super) fn set_opponent_present(&mut self) {
        self.absence = None;
    }

    /// Call this after sending `GAME_START`, which makes the console forget the absence.
    pub(super) fn reset_console(&mut self) {
        self.sent_to_console = None;
    }

    pub(super) fn send_changes(&mut self, context: &mut GameContext<'_>) {
        let claimable_at = self.absence.map(|absence| absence.claimable_at);
        if context.console_has(Capabilities::OPPONENT_GONE) && self.sent_to_console != claimable_at
        {
            self.sent_to_console = claimable_at;
            let now = context.requester.now();
            let seconds_until =
                |time: Instant| time.saturating_duration_since(now).as_secs_f64().ceil() as u16;
            context.send(GatewayMessage::OpponentGone(claimable_at.map(seconds_until)));
        }
    }

    /// Whether the gateway should claim the win now. If so, this sets the timer for the next try.
    pub(super) fn take_due_claim(&mut self, context: &mut GameContext<'_>) -> bool {
        let Some(absence) = &mut self.absence else { return false };
        let is_due = !context.console_has(Capabilities::OPPONENT_GONE)
            && absence.fruitless_claims < MAX_FRUITLESS_CLAIMS
            && absence.next_claim_at <= context.requester.now();
        if is_due {
            absence.next_claim_at = context.requester.set_timer(CLAIM_INTERVAL);
        }
        is_due
    }

    /// Call this when Lichess has answered a claim, and the game is still running.
    pub(super) fn count_fruitless_claim(&mut self) {
        if let Some(absence) = &mut self.absence {
            absence.fruitless_claims = absence.fruitless_claims.saturating_add(1);
        }
    }
}
