//! Sends a game's chat lines, offers, claims and resignations to Lichess, one at a time.

use std::{collections::VecDeque, time::Duration};

use lch_wire::GatewayError;
use lichess_proto::{
    ApiError, Id,
    board::{self, GameAction},
};

use super::GameContext;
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

#[derive(Debug, Default)]
pub(super) struct ActionQueue {
    waiting: VecDeque<(GameAction, Author)>,
    in_flight: Option<(CallId, Quota, Author)>,
}

impl ActionQueue {
    pub(super) fn push_from_console(&mut self, action: GameAction) -> Result<(), GatewayError> {
        if self.waiting.len() >= MAX_QUEUED {
            return Err(rate_limited(WAIT_WHEN_FULL));
        }
        self.waiting.push_back((action, Author::Console));
        Ok(())
    }

    /// Does nothing if the gateway has queued the same action already.
    pub(super) fn push_from_gateway(&mut self, action: GameAction) {
        let entry = (action, Author::Gateway);
        if !self.waiting.contains(&entry) {
            self.waiting.push_back(entry);
        }
    }

    /// Sends the oldest action, unless another one still waits for its reply.
    pub(super) fn send_next(&mut self, context: &mut GameContext<'_>, game: &Id) {
        if self.in_flight.is_none()
            && let Some((action, author)) = self.waiting.pop_front()
        {
            let quota = match action {
                GameAction::Chat(_) => Quota::ChatLines,
                _ => Quota::GameActions,
            };
            let call = context.requester.call(quota, board::act(game, action));
            self.in_flight = Some((call, quota, author));
        }
    }

    /// Ignores the reply to any call but the action in flight.
    pub(super) fn handle_reply(
        &mut self,
        context: &mut GameContext<'_>,
        call: CallId,
        outcome: Result<Vec<u8>, ApiError>,
    ) {
        let Some((awaited, quota, author)) = self.in_flight else { return };
        if call != awaited {
            return;
        }
        self.in_flight = None;
        if author == Author::Console
            && let Err(cause) = outcome
        {
            context.send_failure(quota, &cause);
        }
    }
}
