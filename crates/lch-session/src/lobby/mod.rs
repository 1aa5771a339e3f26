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
use lch_wire::{GameOrder, GatewayError, UserId};
use lichess_proto::{Id, board};
use order::{PendingOrder, SEEK_TURN, Stage};

use crate::{
    CallId, ConsoleId, Matchmaking,
    context::{Reply, Requester},
    limits::Quota,
    reconnecting_stream::ReconnectingStream,
};

/// After the gateway closes a seek, the event for its game may still arrive for this long.
const EVENT_WAIT_AFTER_WITHDRAWAL: Duration = Duration::from_secs(1);

/// Lichess may notice a closed seek only when it writes the next keep-alive, within 10 s.
const CLOSED_SEEK_LIFETIME: Duration = Duration::from_secs(11);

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

/// A seek that the gateway has closed, but that may still be open at Lichess.
#[derive(Clone, Copy, Debug)]
struct WithdrawnSeek {
    is_rated: bool,
    may_be_open_until: Instant,
    /// Whether Lichess has refused another seek because of this one.
    is_blocking: bool,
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
    withdrawn_seek: Option<WithdrawnSeek>,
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
            withdrawn_seek: None,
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
        user: UserId,
        settings: GameOrder,
        random_side: Color,
    ) {
        match self.first_stage(requester, user, settings) {
            Ok(stage) => {
                let challenge_side = order::ordered_side(settings).unwrap_or(random_side);
                self.orders.push(PendingOrder {
                    console: Some(console),
                    user,
                    settings,
                    challenge_side,
                    waiting_since: requester.now(),
                    stage,
                });
            }
            Err(error) => self.updates.push((console, OrderUpdate::Refused(error))),
        }
    }

    fn first_stage(
        &self,
        requester: &mut Requester<'_>,
        user: UserId,
        settings: GameOrder,
    ) -> Result<Stage, GatewayError> {
        order::validate(settings, self.matchmaking)?;
        if let Some(level) = settings.flags.computer_level() {
            return order::challenge_computer(requester, user, settings, level);
        }
        match self.matchmaking {
            Matchmaking::Seek => {
                requester.check_start(user)?;
                requester.check_pause(Quota::Seeks)?;
            }
            Matchmaking::Open => requester.check_pause(Quota::OpenChallenges)?,
        }
        Ok(Stage::Queued)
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
                self.withdrawn_seek = Some(WithdrawnSeek {
                    is_rated: order.settings.flags.is_rated(),
                    may_be_open_until: requester.set_timer(CLOSED_SEEK_LIFETIME),
                    is_blocking: false,
                });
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
        self.close_seek_whose_turn_is_over(requester);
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

    fn has_queued_order(&self) -> bool {
        self.orders.iter().any(|order| order.stage == Stage::Queued)
    }

    /// Without this, a seek that nobody takes would block the token's other consoles for ever.
    fn close_seek_whose_turn_is_over(&mut self, requester: &mut Requester<'_>) {
        if !self.has_queued_order() {
            return;
        }
        for order in &mut self.orders {
            if let Stage::Seeking { call, since } = order.stage
                && since + SEEK_TURN <= requester.now()
            {
                requester.context.close_stream(call);
                let until = requester.set_timer(CLOSED_SEEK_LIFETIME);
                order.stage = Stage::AwaitingLateEvent { until, has_expired: true };
            }
        }
    }

    fn stop_waiting_for_late_events(&mut self, requester: &mut Requester<'_>) {
        for order in &mut self.orders {
            if let Stage::AwaitingLateEvent { until, has_expired } = order.stage
                && until <= requester.now()
            {
                order.stage = if order.console.is_some() {
                    let call = requester.call(Quota::RunningGames, board::playing());
                    Stage::CheckingForGame { call, has_expired }
                } else {
                    Stage::Done
                };
            }
        }
    }

    fn start_next_seek(&mut self, requester: &mut Requester<'_>) {
        let now = requester.now();
        if self.orders.iter().any(|order| order.stage.blocks_other_seeks())
            || self
                .withdrawn_seek
                .is_some_and(|seek| seek.is_blocking && now < seek.may_be_open_until)
        {
            return;
        }
        let queued = self.orders.iter_mut().filter(|order| order.stage == Stage::Queued);
        if let Some(order) = queued.min_by_key(|order| order.waiting_since) {
            order.stage =
                Stage::ListingGames(requester.call(Quota::RunningGames, board::playing()));
        }
    }

    fn start_open_challenges(&mut self, requester: &mut Requester<'_>) {
        for order in &mut self.orders {
            if order.stage == Stage::Queued {
                let request = order::open_challenge_request(order.settings);
                let call = requester.call(Quota::OpenChallenges, request);
                order.stage = Stage::CreatingChallenge { call, has_token: true };
            }
        }
    }

    /// If the order was withdrawn, this aborts the game, so that the opponent does not wait.
    fn finish_with_game(&mut self, requester: &mut Requester<'_>, index: usize, game: FoundGame) {
        if self.orders[index].console.is_none() {
            order::abort_game(requester, &game.id);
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
