//! Sends a game's chat lines, offers, claims and resignations to Lichess, one at a time.

use std::{collections::VecDeque, time::Duration};

use lch_wire::GatewayError;
use lichess_proto::{
    ApiError,
    board::{self, GameAction},
};

use super::{Game, GameContext, offers::OfferAction, progress::FIRST_MOVES_PLIES};
use crate::{
    CallId,
    limits::{Quota, rate_limited},
};

/// The console's rate limits keep the queue shorter than this, unless Lichess stops answering.
const MAX_QUEUED: usize = 16;
const WAIT_WHEN_FULL: Duration = Duration::from_secs(10);

/// Who wants an action. The console gets an error only for its own actions.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Author {
    Console,
    Gateway,
}

#[derive(Debug)]
struct Entry {
    action: GameAction,
    author: Author,
    offer: Option<OfferAction>,
}

impl Entry {
    fn is_claim(&self) -> bool {
        matches!(self.action, GameAction::ClaimVictory | GameAction::ClaimDraw)
    }

    /// Whether the action's effect depends on the moves and the offers.
    fn needs_current_state(&self) -> bool {
        self.is_claim() || self.offer.is_some()
    }

    fn quota(&self) -> Quota {
        match self.action {
            GameAction::Chat(_) => Quota::ChatLines,
            _ => Quota::GameActions,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct ActionQueue {
    waiting: VecDeque<Entry>,
    in_flight: Option<(CallId, Entry)>,
}

impl Game {
    /// Queues any action but a move. [`Game::advance`] sends it.
    pub(crate) fn queue_action(&mut self, action: GameAction) -> Result<(), GatewayError> {
        if self.actions.waiting.len() >= MAX_QUEUED {
            return Err(rate_limited(WAIT_WHEN_FULL));
        }
        let offer = self.offers.interpret(&action);
        self.actions.waiting.push_back(Entry { action, author: Author::Console, offer });
        Ok(())
    }

    /// Does nothing while another action waits for its reply.
    pub(super) fn send_next_action(&mut self, context: &mut GameContext<'_>) {
        while self.actions.in_flight.is_none()
            && let Some(entry) =
                self.take_console_action().or_else(|| self.take_gateway_action(context))
        {
            match self.begin_action(&entry) {
                Ok(()) => {
                    let request = board::act(&self.id, entry.action.clone());
                    let call = context.requester.call(entry.quota(), request);
                    self.actions.in_flight = Some((call, entry));
                }
                Err(error) => self.send_error(context, error),
            }
        }
    }

    /// Offers and claims wait until the state is current, and other actions go ahead of them.
    fn take_console_action(&mut self) -> Option<Entry> {
        let is_ready = |entry: &Entry| self.is_state_current() || !entry.needs_current_state();
        let index = self.actions.waiting.iter().position(is_ready)?;
        self.actions.waiting.remove(index)
    }

    /// An action that is due on behalf of a console that lacks a capability.
    fn take_gateway_action(&mut self, context: &mut GameContext<'_>) -> Option<Entry> {
        if !self.is_state_current() {
            return None;
        }
        let action = if self.offers.take_due_decline(context) {
            GameAction::Takeback(false)
        } else if self.check_claim().is_ok() && self.absence.take_due_claim(context) {
            GameAction::ClaimVictory
        } else {
            return None;
        };
        Some(Entry { action, author: Author::Gateway, offer: None })
    }

    /// Whether the stream is up, and has shown the console's last move.
    fn is_state_current(&self) -> bool {
        self.started.is_some() && self.stream_failures == 0 && !self.board.has_pending_move()
    }

    /// Returns an error for an action that Lichess would ignore.
    fn begin_action(&mut self, entry: &Entry) -> Result<(), GatewayError> {
        match (entry.offer, &self.started) {
            (Some(offer), Some(started)) => self.offers.begin(offer, started, self.board.plies()),
            _ if entry.is_claim() => self.check_claim(),
            _ => Ok(()),
        }
    }

    fn check_claim(&self) -> Result<(), GatewayError> {
        let started = self.started.as_ref().ok_or(GatewayError::NoGame)?;
        if started.is_against_computer {
            Err(GatewayError::RequestRefused)
        } else if self.board.position().turn() == started.side {
            Err(GatewayError::MoveBeforeClaim)
        } else if self.board.plies() < FIRST_MOVES_PLIES {
            Err(GatewayError::RequestRefused)
        } else {
            Ok(())
        }
    }

    /// Ignores the reply to any call but the action in flight.
    pub(super) fn handle_action_reply(
        &mut self,
        context: &mut GameContext<'_>,
        call: CallId,
        outcome: Result<Vec<u8>, ApiError>,
    ) {
        let Some((_, entry)) = self.actions.in_flight.take_if(|(awaited, _)| *awaited == call)
        else {
            return;
        };
        if let Some(offer) = entry.offer {
            self.offers.handle_reply(&mut context.requester, offer, outcome.is_ok());
        }
        if entry.is_claim() && matches!(outcome, Ok(_) | Err(ApiError::Rejected(_))) {
            self.absence.count_fruitless_claim();
        }
        if entry.author == Author::Console
            && let Err(cause) = outcome
        {
            let error = context.requester.console_error(entry.quota(), &cause);
            self.send_error(context, error);
        }
    }
}
