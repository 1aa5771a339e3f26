//! Moves an order to its next stage when the reply to its request arrives.

use std::time::{Duration, Instant};

use lch_wire::GatewayError;
use lichess_proto::{
    ApiError, Id,
    board::{self, Created, GameInfo, Playing},
};

use super::{
    FoundGame, Lobby, OrderUpdate,
    order::{self, Stage},
};
use crate::{CallId, context::Requester, limits::Quota};

/// After Lichess closes a seek, the event for its game may still arrive for this long.
const EVENT_WAIT_AFTER_CLOSE: Duration = Duration::from_secs(3);
/// A seek that closes after this long without a game has expired, and is made again.
const MIN_EXPIRED_SEEK_AGE: Duration = Duration::from_secs(60);

/// The body of a reply, or why there is none.
type Outcome = Result<Vec<u8>, ApiError>;
/// An order's next stage, or the error with which the order fails.
type NextStage = Result<Stage, GatewayError>;

impl Lobby {
    pub(super) fn handle_order_reply(
        &mut self,
        requester: &mut Requester<'_>,
        call: CallId,
        outcome: Outcome,
    ) {
        let index = self.orders.iter().position(|order| order.stage.awaited_call() == Some(call));
        let Some(index) = index else { return };
        let next_stage = match self.orders[index].stage.clone() {
            Stage::ListingGames(_) => self.after_listing(requester, index, outcome),
            Stage::Seeking { since, .. } => self.after_seek(requester, since, outcome),
            Stage::CheckingForGame { has_expired, .. } => {
                self.after_check(requester, index, has_expired, outcome)
            }
            Stage::CreatingChallenge { has_token, .. } => {
                self.after_creating(requester, index, has_token, outcome)
            }
            Stage::JoiningChallenge { challenge, .. } => {
                self.after_joining(requester, index, challenge, outcome)
            }
            Stage::ChallengingComputer(_) => {
                self.after_computer_challenge(requester, index, outcome)
            }
            // These stages await no call.
            Stage::Queued
            | Stage::AwaitingLateEvent { .. }
            | Stage::AwaitingOpponent { .. }
            | Stage::Done => return,
        };
        match next_stage {
            Ok(stage) => self.orders[index].stage = stage,
            Err(error) => self.finish(index, OrderUpdate::Failed(error)),
        }
    }

    fn after_listing(
        &mut self,
        requester: &mut Requester<'_>,
        index: usize,
        outcome: Outcome,
    ) -> NextStage {
        match outcome {
            Ok(body) => {
                for game in running_games(&body) {
                    self.handle_running_game(requester, game);
                }
            }
            // The list is only a precaution, so the seek can do without it.
            Err(ApiError::Rejected(_)) => {}
            Err(cause) => return Err(requester.console_error(Quota::RunningGames, &cause)),
        }
        order::start_seek(requester, &self.orders[index])
    }

    /// Lichess closes a seek in the same way whether it has found a game or not.
    fn after_seek(
        &mut self,
        requester: &mut Requester<'_>,
        since: Instant,
        outcome: Outcome,
    ) -> NextStage {
        // If the account's other seek is the one just withdrawn, its end is known and near.
        if outcome == Err(ApiError::TooManyAtOnce)
            && let Some(withdrawn) = &mut self.withdrawn_seek
            && since < withdrawn.may_be_open_until
        {
            withdrawn.is_blocking = true;
            requester.cancel_pause(Quota::Seeks);
            return Ok(Stage::Queued);
        }
        if let Err(cause) = outcome
            && !cause.is_unavailable()
        {
            return Err(requester.console_error(Quota::Seeks, &cause));
        }
        Ok(Stage::AwaitingLateEvent {
            until: requester.set_timer(EVENT_WAIT_AFTER_CLOSE),
            has_expired: since + MIN_EXPIRED_SEEK_AGE <= requester.now(),
        })
    }

    fn after_check(
        &mut self,
        requester: &mut Requester<'_>,
        index: usize,
        has_expired: bool,
        outcome: Outcome,
    ) -> NextStage {
        if let Ok(body) = &outcome {
            for game in running_games(body) {
                self.handle_running_game(requester, game);
            }
        }
        let order = &self.orders[index];
        // Either the order was withdrawn, or one of those games has just finished it.
        if order.console.is_none() {
            return Ok(Stage::Done);
        }
        if has_expired && self.has_queued_order() {
            self.orders[index].waiting_since = requester.now();
            return Ok(Stage::Queued);
        }
        if has_expired {
            return order::start_seek(requester, order);
        }
        match outcome {
            Ok(_) => Err(GatewayError::RemoteClosed),
            Err(cause) => Err(requester.console_error(Quota::RunningGames, &cause)),
        }
    }

    fn after_creating(
        &self,
        requester: &mut Requester<'_>,
        index: usize,
        has_token: bool,
        outcome: Outcome,
    ) -> NextStage {
        let order = &self.orders[index];
        let is_withdrawn = order.console.is_none();
        // A token needs the scope `challenge:write` here, but Lichess also accepts no token at all.
        if has_token && !is_withdrawn && matches!(outcome, Err(ApiError::Token(_))) {
            let request = order::open_challenge_request(order.settings);
            let call = requester.call_without_token(Quota::OpenChallenges, request);
            return Ok(Stage::CreatingChallenge { call, has_token: false });
        }
        let challenge = created_id(requester, Quota::OpenChallenges, outcome)?;
        if is_withdrawn {
            order::cancel_challenge(requester, &challenge);
            return Ok(Stage::Done);
        }
        let request = board::take_seat(&challenge, order.challenge_side);
        Ok(Stage::JoiningChallenge {
            call: requester.call(Quota::ChallengeActions, request),
            challenge,
        })
    }

    fn after_joining(
        &mut self,
        requester: &mut Requester<'_>,
        index: usize,
        challenge: Id,
        outcome: Outcome,
    ) -> NextStage {
        let order = &self.orders[index];
        if outcome.is_ok()
            && let Some(console) = order.console
        {
            let side = order.challenge_side;
            let update = OrderUpdate::ChallengeOpen { challenge: challenge.clone(), side };
            self.updates.push((console, update));
            return Ok(Stage::AwaitingOpponent { challenge });
        }
        order::cancel_challenge(requester, &challenge);
        match outcome {
            Ok(_) => Ok(Stage::Done),
            Err(cause) => Err(requester.console_error(Quota::ChallengeActions, &cause)),
        }
    }

    fn after_computer_challenge(
        &mut self,
        requester: &mut Requester<'_>,
        index: usize,
        outcome: Outcome,
    ) -> NextStage {
        let id = created_id(requester, Quota::Starts, outcome)?;
        self.finish_with_game(
            requester,
            index,
            FoundGame { id, side: None, is_as_announced: false },
        );
        Ok(Stage::Done)
    }
}

/// The id of the game or challenge that a request has created.
fn created_id(
    requester: &Requester<'_>,
    quota: Quota,
    outcome: Outcome,
) -> Result<Id, GatewayError> {
    let body = outcome.map_err(|cause| requester.console_error(quota, &cause))?;
    match serde_json::from_slice::<Created>(&body) {
        Ok(created) => Ok(created.id),
        Err(_) => Err(GatewayError::LichessUnavailable),
    }
}

/// A body that cannot be read counts as an empty list.
fn running_games(body: &[u8]) -> Vec<GameInfo> {
    serde_json::from_slice::<Playing>(body).unwrap_or_default().games
}
