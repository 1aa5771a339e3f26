//! One game of one console: what the console does in it, and the replies from Lichess.

mod absence;
mod actions;
mod board;
mod chat;
mod ending;
mod offers;
mod progress;
mod stream;

use std::time::Duration;

use absence::AbsenceTracker;
use actions::ActionQueue;
use board::ConsoleBoard;
use chess_core::{CastlingNotation, Color, Move};
pub(crate) use ending::Ending;
use lch_wire::{Capabilities, ErrorCode, GameId, GameOrder, GatewayError, GatewayMessage};
use lichess_proto::{
    ApiError, Id,
    board::{GameAction, act, stream_game},
};
use offers::OfferTracker;

use crate::{
    CallId, ConsoleId,
    chat::{ChatLog, IncomingChat},
    context::{Context, Reply, Requester},
    limits::Quota,
    notation::side_to_wire,
    reconnecting_stream::ReconnectingStream,
};

/// Lichess counts the player as gone while the stream is down, so the waits must be short.
const LONGEST_RECONNECT_WAIT: Duration = Duration::from_secs(8);

/// What a game needs to reach Lichess and its console.
pub(crate) struct GameContext<'a> {
    pub(crate) requester: Requester<'a>,
    pub(crate) console: ConsoleId,
    pub(crate) capabilities: Capabilities,
}

impl GameContext<'_> {
    fn console_has(&self, capability: Capabilities) -> bool {
        self.capabilities.contains(capability)
    }

    fn send(&mut self, message: impl Into<GatewayMessage>) {
        self.requester.context.send(self.console, message);
    }

    /// Sends the console the error for a failed request.
    fn send_failure(&mut self, quota: Quota, cause: &ApiError) {
        self.send(self.requester.console_error(quota, cause));
    }
}

/// How a console came to a game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GameOrigin {
    /// The console ordered the game, and waits for `GAME_START`.
    Ordered(GameOrder),
    /// The console ordered the game, and got `GAME_START` when the open challenge was made.
    Announced(GameOrder),
    /// The game was already running when the console logged in.
    Resumed,
}

/// A change in a game that its `Console` must act on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GameUpdate {
    /// The first state has arrived, and the console plays this side.
    Started(Color),
    Ended(Ending),
    /// The game cannot be resumed, usually because it is over. The console gets no message.
    NotResumable,
}

/// What is known once the stream has sent the game's first state.
#[derive(Debug)]
struct StartedGame {
    side: Color,
    /// The `GAME_START`, which is sent again if the console's board goes wrong.
    start_message: GatewayMessage,
    /// The player's Lichess name, by which their own chat lines are recognised.
    account_name: Option<String>,
    is_against_computer: bool,
}

#[derive(Debug)]
pub(crate) struct Game {
    pub(crate) id: Id,
    pub(crate) origin: GameOrigin,
    pub(crate) chat: ChatLog,
    incoming_chat: IncomingChat,
    /// `None` against the computer, because Lichess's reply to that challenge gives no side.
    expected_side: Option<Color>,
    started: Option<StartedGame>,
    board: ConsoleBoard,
    offers: OfferTracker,
    absence: AbsenceTracker,
    stream: ReconnectingStream,
    /// How often the stream has failed since its last valid state.
    stream_failures: u32,
    /// The request for the console's latest move. Moves do not wait in `actions`.
    move_call: Option<CallId>,
    actions: ActionQueue,
    /// The latest error that waits until the console's move is confirmed or refused.
    delayed_error: Option<GatewayError>,
    updates: Vec<GameUpdate>,
}

pub(crate) fn game_start_message(order: GameOrder, side: Color, id: &Id) -> GatewayMessage {
    let id = GameId::truncating(id.as_str().as_bytes());
    GatewayMessage::GameStart { order, side: Some(side_to_wire(side)), id }
}

impl Game {
    /// Opens the game's stream.
    pub(crate) fn open(
        requester: &mut Requester<'_>,
        id: Id,
        expected_side: Option<Color>,
        origin: GameOrigin,
    ) -> Game {
        Game {
            stream: ReconnectingStream::open(
                requester,
                Quota::GameStreams,
                stream_game(&id),
                LONGEST_RECONNECT_WAIT,
            ),
            id,
            origin,
            chat: ChatLog::default(),
            incoming_chat: IncomingChat::new(),
            expected_side,
            started: None,
            board: ConsoleBoard::default(),
            offers: OfferTracker::default(),
            absence: AbsenceTracker::default(),
            stream_failures: 0,
            move_call: None,
            actions: ActionQueue::default(),
            delayed_error: None,
            updates: Vec::new(),
        }
    }

    /// Closes the game's stream. The game continues at Lichess.
    pub(crate) fn close(&self, context: &mut Context) {
        self.stream.close(context);
    }

    /// Whether the first attempt to resume the game is still running.
    pub(crate) fn is_resuming(&self) -> bool {
        self.origin == GameOrigin::Resumed && self.started.is_none() && self.stream_failures == 0
    }

    /// The moves of both sides that Lichess has accepted.
    pub(crate) fn moves(&self) -> impl Iterator<Item = Move> {
        self.board.accepted_moves()
    }

    pub(crate) fn play_move(
        &mut self,
        context: &mut GameContext<'_>,
        mv: lch_wire::Move,
    ) -> Result<(), GatewayError> {
        let side = self.started.as_ref().ok_or(GatewayError::NoGame)?.side;
        let mv = self.board.propose(side, mv).ok_or(GatewayError::BadMove)?;
        let action = GameAction::Move(mv.to_uci(CastlingNotation::KingTwoSquares));
        self.move_call = Some(context.requester.call(Quota::Moves, act(&self.id, action)));
        Ok(())
    }

    /// Sends an error that is not about a move. A console takes back its unconfirmed move at any
    /// failed request, so such an error must wait while there is one.
    pub(crate) fn send_error(&mut self, context: &mut GameContext<'_>, error: GatewayError) {
        let is_failed_request =
            matches!(error.into(), GatewayMessage::Error { code: ErrorCode::LichessHttp, .. });
        if is_failed_request && self.board.has_pending_move() {
            self.delayed_error = Some(error);
        } else {
            context.send(error);
        }
    }

    /// Does whatever has become due. Call this after every event that concerns the game.
    pub(crate) fn advance(&mut self, context: &mut GameContext<'_>) {
        self.stream.reconnect_if_due(&mut context.requester);
        let chat_lines = self.incoming_chat.advance(&mut context.requester, &self.id);
        self.send_chat_lines(context, chat_lines);
        self.offers.send_changes(context);
        self.absence.send_changes(context);
        if let Some(error) = self.delayed_error.take() {
            self.send_error(context, error);
        }
        self.send_next_action(context);
    }

    /// Call this for every reply to one of the game's calls, and act on the updates it returns.
    pub(crate) fn handle_reply(
        &mut self,
        context: &mut GameContext<'_>,
        call: CallId,
        reply: Reply,
    ) -> Vec<GameUpdate> {
        let is_stream = self.stream.has_call(call);
        match reply {
            Reply::Line(line) if is_stream => self.handle_stream_line(context, &line),
            Reply::Ended(outcome) if is_stream => self.handle_stream_end(context, outcome.err()),
            Reply::Ended(outcome) if self.move_call == Some(call) => {
                self.handle_move_reply(context, outcome);
            }
            Reply::Ended(outcome) if self.incoming_chat.awaits(call) => {
                self.handle_chat_history(context, outcome);
            }
            Reply::Ended(outcome) => self.handle_action_reply(context, call, outcome),
            Reply::Opened | Reply::Line(_) => {}
        }
        if matches!(self.updates.last(), Some(GameUpdate::Ended(_))) {
            self.incoming_chat.finish(&mut context.requester, &self.id);
        }
        std::mem::take(&mut self.updates)
    }

    fn handle_move_reply(
        &mut self,
        context: &mut GameContext<'_>,
        outcome: Result<Vec<u8>, ApiError>,
    ) {
        // The stream may have shown the move before the reply came.
        if !self.board.has_pending_move() {
            return;
        }
        let Err(cause) = outcome else {
            self.board.accept_pending_move();
            return;
        };
        self.board.drop_pending_move();
        match cause {
            ApiError::Rejected(_) => context.send(GatewayError::BadMove),
            _ => context.send_failure(Quota::Moves, &cause),
        }
    }
}
