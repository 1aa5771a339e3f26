//! The account's event stream, on which Lichess announces each game that starts.

use std::time::Duration;

use lch_wire::GatewayError;
use lichess_proto::{
    ApiError,
    board::{self, AccountEvent, GameInfo},
};

use super::{
    FoundGame, Lobby, OrderUpdate,
    order::{self, PendingOrder, Stage},
};
use crate::{
    context::{Requester, is_permanent},
    limits::Quota,
    reconnecting_stream::ReconnectingStream,
};

/// Lichess allows the event stream to be opened only 30 times in ten minutes.
const LONGEST_RECONNECT_WAIT: Duration = Duration::from_secs(30);
/// Because of the same limit, the stream stays open this long after its last use.
const IDLE_TIME_BEFORE_CLOSE: Duration = Duration::from_secs(60);
const MAX_KNOWN_GAMES: usize = 100_000;

impl Lobby {
    pub(super) fn open_or_close_event_stream(&mut self, requester: &mut Requester<'_>) {
        // The reply to a challenge of the computer names the game, so that order needs no event.
        let needs_events =
            |order: &PendingOrder| !matches!(order.stage, Stage::ChallengingComputer(_));
        if self.orders.iter().any(needs_events) {
            self.keep_event_stream_open(requester);
        } else {
            self.close_event_stream_if_due(requester);
        }
    }

    fn keep_event_stream_open(&mut self, requester: &mut Requester<'_>) {
        self.close_event_stream_at = None;
        if let Some(stream) = &mut self.event_stream {
            stream.reconnect_if_due(requester);
        } else {
            let request = board::stream_events();
            self.event_stream = Some(ReconnectingStream::open(
                requester,
                Quota::EventStream,
                request,
                LONGEST_RECONNECT_WAIT,
            ));
        }
    }

    /// A stream that is not connected is closed at once, and a connected one after the idle time.
    fn close_event_stream_if_due(&mut self, requester: &mut Requester<'_>) {
        let Some(stream) = &self.event_stream else { return };
        if self.is_event_stream_connected {
            let due = *self
                .close_event_stream_at
                .get_or_insert_with(|| requester.set_timer(IDLE_TIME_BEFORE_CLOSE));
            if requester.now() < due {
                return;
            }
        }
        stream.close(requester.context);
        self.event_stream = None;
        self.is_event_stream_connected = false;
        self.close_event_stream_at = None;
    }

    /// Fails the orders that cannot wait for a new stream. `cause` is `None` if Lichess closed it.
    pub(super) fn handle_event_stream_end(
        &mut self,
        requester: &mut Requester<'_>,
        cause: Option<ApiError>,
    ) {
        let cause = cause.unwrap_or_else(|| ApiError::unavailable("the stream ended"));
        let must_fail = |order: &&PendingOrder| match order.stage {
            // A queued order fails if the stream could not even be opened.
            Stage::Queued => !self.is_event_stream_connected,
            Stage::Seeking { .. } | Stage::AwaitingOpponent { .. } => is_permanent(&cause),
            _ => false,
        };
        let failed_consoles: Vec<_> =
            self.orders.iter().filter(must_fail).filter_map(|order| order.console).collect();
        let error = requester.console_error(Quota::EventStream, &cause);
        for console in failed_consoles {
            self.withdraw_order(requester, console);
            self.updates.push((console, OrderUpdate::Failed(error)));
        }

        self.is_event_stream_connected = false;
        if let Some(stream) = &mut self.event_stream {
            stream.schedule_reconnect(requester);
        }
    }

    pub(super) fn handle_event_line(&mut self, requester: &mut Requester<'_>, line: &[u8]) {
        match serde_json::from_slice(line) {
            Ok(AccountEvent::GameStart { game }) => self.handle_running_game(requester, game),
            Ok(AccountEvent::GameFinish { game }) => {
                self.known_games.remove(&game.id);
            }
            Ok(AccountEvent::ChallengeCanceled { challenge }) => {
                let stage = Stage::AwaitingOpponent { challenge: challenge.id };
                if let Some(index) = self.orders.iter().position(|order| order.stage == stage) {
                    self.finish(index, OrderUpdate::Failed(GatewayError::RemoteClosed));
                }
            }
            _ => {}
        }
    }

    /// Gives a running game of the account to the order that it came from, if there is one.
    pub(super) fn handle_running_game(&mut self, requester: &mut Requester<'_>, game: GameInfo) {
        let index = self.orders.iter().position(|order| self.is_result_of(&game, order));
        if index.is_none() && self.is_result_of_withdrawn_seek(requester, &game) {
            order::abort_game(requester, &game.id);
            self.withdrawn_seek = None;
        }
        if self.known_games.len() < MAX_KNOWN_GAMES {
            self.known_games.insert(game.id.clone());
        }
        let Some(index) = index else { return };
        // An account has one seek at a time, so no earlier seek can still find a game.
        self.withdrawn_seek = None;
        let order = &self.orders[index];
        if let Stage::Seeking { call, .. } = order.stage {
            requester.context.close_stream(call);
        }
        let is_as_announced = matches!(order.stage, Stage::AwaitingOpponent { .. })
            && game.color == Some(order.challenge_side);
        let found = FoundGame { id: game.id, side: game.color, is_as_announced };
        self.finish_with_game(requester, index, found);
    }

    fn is_result_of(&self, game: &GameInfo, order: &PendingOrder) -> bool {
        match &order.stage {
            Stage::JoiningChallenge { challenge, .. } | Stage::AwaitingOpponent { challenge } => {
                *challenge == game.id
            }
            stage if stage.expects_game_from_seek() => {
                self.fits_seek(game, order.settings.flags.is_rated())
            }
            _ => false,
        }
    }

    fn is_result_of_withdrawn_seek(&self, requester: &Requester<'_>, game: &GameInfo) -> bool {
        self.withdrawn_seek.is_some_and(|seek| {
            requester.now() < seek.may_be_open_until && self.fits_seek(game, seek.is_rated)
        })
    }

    /// Lichess does not say which seek a game came from, so any new game that fits is taken.
    fn fits_seek(&self, game: &GameInfo, is_rated: bool) -> bool {
        !self.known_games.contains(&game.id)
            && game.may_be_from_seek()
            && game.rated.is_none_or(|rated| rated == is_rated)
    }
}
