//! Draw offers, takeback requests, and an opponent who has left.
//!
//! A console with the matching capability is told of each change. For a console without it, the
//! gateway declines takebacks and claims the win.

use std::time::{Duration, Instant};

use chess_core::Color;
use lch_wire::{Capabilities, GatewayMessage, Offers};
use lichess_proto::board::{GameAction, GameState};

use super::GameContext;
use crate::context::Requester;

/// A claim may come too early or get lost, so it is repeated at this interval.
const CLAIM_INTERVAL: Duration = Duration::from_secs(3);
/// The wire gives the wait for a claim in 16 bits.
const MAX_CLAIM_WAIT_SECONDS: u32 = u16::MAX as u32;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct OfferState {
    draw: Offers,
    takeback: Offers,
    /// When the game can be claimed, if the opponent has left.
    claimable_at: Option<Instant>,
}

#[derive(Debug, Default)]
pub(super) struct OfferTracker {
    at_lichess: OfferState,
    sent_to_console: OfferState,
    /// Whether the gateway has declined the opponent's current takeback request.
    has_declined_takeback: bool,
    next_claim_at: Option<Instant>,
}

impl OfferTracker {
    pub(super) fn update(&mut self, state: &GameState, side: Color) {
        let offers = |white, black| Offers {
            own: side.pick(white, black),
            opponent: side.pick(black, white),
        };
        self.at_lichess.draw = offers(state.wdraw, state.bdraw);
        self.at_lichess.takeback = offers(state.wtakeback, state.btakeback);
        if !self.at_lichess.takeback.opponent {
            self.has_declined_takeback = false;
        }
    }

    pub(super) fn set_opponent_gone(&mut self, requester: &mut Requester<'_>, wait_seconds: u32) {
        let wait = Duration::from_secs(wait_seconds.min(MAX_CLAIM_WAIT_SECONDS).into());
        let claimable_at = requester.set_timer(wait);
        self.at_lichess.claimable_at = Some(claimable_at);
        self.next_claim_at = Some(claimable_at);
    }

    pub(super) fn set_opponent_present(&mut self) {
        self.at_lichess.claimable_at = None;
        self.next_claim_at = None;
    }

    /// Call this after sending `GAME_START`, which makes the console forget all offers.
    pub(super) fn reset_console(&mut self) {
        self.sent_to_console = OfferState::default();
    }

    /// Sends the console each change for which it has the capability.
    pub(super) fn send_changes(&mut self, context: &mut GameContext<'_>) {
        let OfferState { draw, takeback, claimable_at } = self.at_lichess;
        let sent = &mut self.sent_to_console;
        if context.console_has(Capabilities::DRAWS) && sent.draw != draw {
            sent.draw = draw;
            context.send(GatewayMessage::DrawOffers(draw));
        }
        if context.console_has(Capabilities::TAKEBACKS) && sent.takeback != takeback {
            sent.takeback = takeback;
            context.send(GatewayMessage::TakebackOffers(takeback));
        }
        if context.console_has(Capabilities::OPPONENT_GONE) && sent.claimable_at != claimable_at {
            sent.claimable_at = claimable_at;
            let now = context.requester.now();
            let seconds_until =
                |time: Instant| time.saturating_duration_since(now).as_secs_f64().ceil() as u16;
            context.send(GatewayMessage::OpponentGone(claimable_at.map(seconds_until)));
        }
    }

    /// The actions that are now due on behalf of a console that lacks a capability.
    pub(super) fn automatic_actions(&mut self, context: &mut GameContext<'_>) -> Vec<GameAction> {
        let mut actions = Vec::new();
        let is_takeback_open = self.at_lichess.takeback.opponent && !self.has_declined_takeback;
        if is_takeback_open && !context.console_has(Capabilities::TAKEBACKS) {
            self.has_declined_takeback = true;
            actions.push(GameAction::Takeback(false));
        }
        let is_claim_due = self.next_claim_at.is_some_and(|due| due <= context.requester.now());
        if is_claim_due && !context.console_has(Capabilities::OPPONENT_GONE) {
            self.next_claim_at = Some(context.requester.set_timer(CLAIM_INTERVAL));
            actions.push(GameAction::ClaimVictory);
        }
        actions
    }
}
