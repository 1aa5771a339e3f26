//! Finds games for all consoles that use one token.
//!
//! Lichess allows a token only one event stream and one seek, so these consoles must share them.

mod events;
mod order;
mod replies;

use std::{
    collections::HashSet,
    time::{Duration, Instant},
};

use chess_core::Color;
use lch_wire::{GameOrder, GatewayError};
use lichess_proto::{
    Id,
    board::{self, GameAction},
};
use order::{PendingOrder, Stage};

use crate::{
    CallId, ConsoleId, Matchmaking,
    context::{Quota, Reply, Requester},
    rate_limiter::rate_limited,
    reconnecting_stream::ReconnectingStream,
};

/// After the gateway closes a seek, the event for its game may still arrive for this long.
const EVENT_WAIT_AFTER_WITHDRAWAL: Duration = Duration::from_secs(1);

/// What a console is told about its order.
#[derive(Debug)]
pub(crate) enum OrderUpdate {
    /// An open challenge is ready for an opponent to join. Another update will follow.
    ChallengeOpen {
        challenge: Id,
        side: Color,
    },
    Found(FoundGame),
    /// The gateway refused the order without asking Lichess.
    Refused(GatewayError),
    Failed(GatewayError),
}

#[derive(Debug)]
pub(crate) struct FoundGame {
    pub(crate) id: Id,
    pub(crate) side: Option<Color>,
    /// Whether an earlier `ChallengeOpen` has already given this game and this side.
    pub(crate) is_as_announced: bool,
}

#[derive(Debug)]
pub(crate) struct Lobby {
    matchmaking: Matchmaking,
    /// Oldest first.
    orders: Vec<PendingOrder>,
    event_stream: Option<ReconnectingStream>,
    /// Whether Lichess has answered the event stream's current request.
    is_event_stream_connected: bool,
    /// When to close the event stream, which no order needs at present.
    close_event_stream_at: Option<Instant>,
    /// Games that were seen before, and so cannot be the result of the current seek.
    known_games: HashSet<Id>,
    updates: Vec<(ConsoleId, OrderUpdate)>,
}

impl Lobby {
    pub(crate) fn new(matchmaking: Matchmaking, known_games: HashSet<Id>) -> Lobby {
        Lobby {
            matchmaking,
            orders: Vec::new(),
            event_stream: None,
            is_event_stream_connected: false,
            close_event_stream_at: None,
            known_games,
            updates: Vec::new(),
        }
    }

    /// Whether the lobby has no order and no stream, and so can be dropped.
    pub(crate) fn is_unused(&self) -> bool {
        self.orders.is_empty() && self.event_stream.is_none()
    }

    /// Call this after [`Lobby::advance`], and pass each update to its console.
    pub(crate) fn take_updates(&mut self) -> Vec<(ConsoleId, OrderUpdate)> {
        std::mem::take(&mut self.updates)
    }

    /// `random_side` is taken in an open challenge if the settings name no side.
    pub(crate) fn add_order(
        &mut self,
        requester: &mut Requester<'_>,
        console: ConsoleId,
        settings: GameOrder,
        random_side: Color,
    ) {
        if let Err(error) = self.check_new_order(requester, settings) {
            self.updates.push((console, OrderUpdate::Refused(error)));
            return;
        }
        let stage = match settings.flags.computer_level() {
            Some(level) => order::challenge_computer(requester, settings, level),
            None => Stage::Queued,
        };
        let challenge_side = order::ordered_side(settings).unwrap_or(random_side);
        self.orders.push(PendingOrder { console: Some(console), settings, challenge_side, stage });
    }

    fn check_new_order(
        &self,
        requester: &Requester<'_>,
        settings: GameOrder,
    ) -> Result<(), GatewayError> {
        order::validate(settings, self.matchmaking)?;
        if requester.is_paused(Quota::NewGames) {
            return Err(rate_limited(requester.remaining_pause(Quota::NewGames)));
        }
        Ok(())
    }

    pub(crate) fn withdraw_order(&mut self, requester: &mut Requester<'_>, console: ConsoleId) {
        let Some(order) = self.orders.iter_mut().find(|order| order.console == Some(console))
        else {
            return;
        };
        order.console = None;
        match &order.stage {
            Stage::Queued | Stage::ListingGames(_) => order.stage = Stage::Done,
            Stage::Seeking { call, .. } => {
                requester.context.close_stream(*call);
                let until = requester.set_timer(EVENT_WAIT_AFTER_WITHDRAWAL);
                order.stage = Stage::AwaitingLateEvent { until, has_expired: false };
            }
            Stage::AwaitingOpponent { challenge } => {
                order::cancel_challenge(requester, challenge);
                order.stage = Stage::Done;
            }
            // The other stages end with a reply or a timer, which then finds the console gone.
            _ => {}
        }
    }

    /// Call this for every reply to one of the lobby's calls.
    pub(crate) fn handle_reply(
        &mut self,
        requester: &mut Requester<'_>,
        call: CallId,
        reply: Reply,
    ) {
        let is_event_stream =
            self.event_stream.as_ref().is_some_and(|stream| stream.has_call(call));
        match reply {
            Reply::Opened if is_event_stream => self.is_event_stream_connected = true,
            Reply::Line(line) if is_event_stream => self.handle_event_line(requester, &line),
            Reply::Ended(outcome) if is_event_stream => {
                self.handle_event_stream_end(requester, outcome.err());
            }
            Reply::Ended(outcome) => self.handle_order_reply(requester, call, outcome),
            Reply::Opened | Reply::Line(_) => {}
        }
    }

    /// Does whatever has become due. Call this after every event that concerns the lobby.
    pub(crate) fn advance(&mut self, requester: &mut Requester<'_>) {
        self.stop_waiting_for_late_events(requester);
        self.orders.retain(|order| order.stage != Stage::Done);
        self.open_or_close_event_stream(requester);
        // Without the event stream, the lobby would miss the start of a game.
        if self.is_event_stream_connected {
            match self.matchmaking {
                Matchmaking::Seek => self.start_next_seek(requester),
                Matchmaking::Open => self.start_open_challenges(requester),
            }
        }
    }

    fn stop_waiting_for_late_events(&mut self, requester: &mut Requester<'_>) {
        for order in &mut self.orders {
            if let Stage::AwaitingLateEvent { until, has_expired } = order.stage
                && until <= requester.now()
            {
                order.stage = if order.console.is_some() {
                    let call = requester.call(Quota::Account, board::playing());
                    Stage::CheckingForGame { call, has_expired }
                } else {
                    Stage::Done
                };
            }
        }
    }

    fn start_next_seek(&mut self, requester: &mut Requester<'_>) {
        if self.orders.iter().any(|order| order.stage.blocks_other_seeks()) {
            return;
        }
        if let Some(order) = self.orders.iter_mut().find(|order| order.stage == Stage::Queued) {
            order.stage = Stage::ListingGames(requester.call(Quota::Account, board::playing()));
        }
    }

    fn start_open_challenges(&mut self, requester: &mut Requester<'_>) {
        for order in &mut self.orders {
            if order.stage == Stage::Queued {
                let request = order::open_challenge_request(order.settings);
                let call = requester.call(Quota::NewGames, request);
                order.stage = Stage::CreatingChallenge { call, has_token: true };
            }
        }
    }

    /// If the order was withdrawn, this aborts the game, so that the opponent does not wait.
    fn finish_with_game(&mut self, requester: &mut Requester<'_>, index: usize, game: FoundGame) {
        if self.orders[index].console.is_none() {
            requester.call(Quota::Account, board::act(&game.id, GameAction::Abort));
        }
        self.finish(index, OrderUpdate::Found(game));
    }

    fn finish(&mut self, index: usize, update: OrderUpdate) {
        let order = &mut self.orders[index];
        order.stage = Stage::Done;
        if let Some(console) = order.console.take() {
            self.updates.push((console, update));
        }
    }
}
