//! Reads a game's stream, and passes each change on to the console.

use chess_core::Color;
use lch_wire::{Capabilities, GameFlags, GameOrder, GatewayError, GatewayMessage, Reason};
use lichess_proto::{
    ApiError,
    board::{GameEvent, GameFull, GameState, Status},
};

use super::{
    Ending, Game, GameContext, GameOrigin, GameUpdate, StartedGame,
    board::{Difference, StateSource},
    game_start_message,
    progress::Progress,
};
use crate::{
    Notice, chat::ChatLine, context::is_permanent, limits::Quota, move_to_wire,
    notation::side_to_wire,
};

impl Game {
    pub(super) fn handle_stream_line(&mut self, context: &mut GameContext<'_>, line: &[u8]) {
        let Ok(event) = serde_json::from_slice(line) else {
            // The line may have held a move. A new stream will show that move.
            return self.handle_stream_end(context, None);
        };
        let Some(started) = &self.started else {
            if let GameEvent::GameFull(full) = event {
                self.start(context, &full);
            }
            return;
        };
        let side = started.side;
        match event {
            GameEvent::GameFull(full) => {
                self.handle_state(context, side, &full.state, StateSource::NewStream);
            }
            GameEvent::GameState(state) => {
                self.handle_state(context, side, &state, StateSource::Update);
            }
            GameEvent::ChatLine { room, username, text }
                if room.as_ref().is_none_or(|room| room == "player") =>
            {
                let line = ChatLine { user: username, text };
                if line.is_notice() {
                    self.offers.handle_notice(side, &line.text);
                }
                self.handle_chat_line(context, line);
            }
            GameEvent::OpponentGone { gone: true, claim_win_in_seconds: Some(seconds) } => {
                self.absence.set_opponent_gone(&mut context.requester, seconds);
            }
            GameEvent::OpponentGone { .. } => self.absence.set_opponent_present(),
            _ => {}
        }
    }

    /// `cause` is `None` if Lichess closed the stream, or sent a line that cannot be used.
    pub(super) fn handle_stream_end(
        &mut self,
        context: &mut GameContext<'_>,
        cause: Option<ApiError>,
    ) {
        let console_expects_game = self.started.is_some() || self.origin != GameOrigin::Resumed;
        if let Some(cause) = &cause
            && is_permanent(cause)
        {
            if console_expects_game {
                context.send_failure(Quota::GameStreams, cause);
                self.updates.push(GameUpdate::Ended(Ending::UNKNOWN));
            } else {
                self.updates.push(GameUpdate::NotResumable);
            }
            return;
        }

        self.stream_failures = self.stream_failures.saturating_add(1);
        if console_expects_game {
            if let Some(cause) = cause.filter(ApiError::is_rate_limit) {
                let error = context.requester.console_error(Quota::GameStreams, &cause);
                self.send_error(context, error);
            } else if self.stream_failures == 2 {
                // The first reconnect usually works, so only the second failure is reported.
                context.send(GatewayError::RemoteClosed);
            }
        }
        if self.stream_failures == 1 {
            context.requester.context.notify(Notice::StreamLost { game: self.id.clone() });
        }
        // If the opponent is still gone, the new stream says so again.
        self.absence.set_opponent_present();
        self.offers.handle_stream_end();
        self.stream.schedule_reconnect(&mut context.requester);
    }

    /// Handles the game's first state.
    fn start(&mut self, context: &mut GameContext<'_>, full: &GameFull) {
        let is_resumed = self.origin == GameOrigin::Resumed;
        let side = match self.expected_side.or(side_against_computer(full)) {
            Some(side) if full.is_standard() => side,
            _ if is_resumed => return self.updates.push(GameUpdate::NotResumable),
            _ => return self.updates.push(GameUpdate::Ended(Ending::UNKNOWN)),
        };
        if is_resumed && full.state.status != Status::Started {
            return self.updates.push(GameUpdate::NotResumable);
        }

        let order = match self.origin {
            GameOrigin::Ordered(order) | GameOrigin::Announced(order) => order,
            GameOrigin::Resumed => settings_of(full),
        };
        let start_message = game_start_message(order, side, &self.id);
        let account_name = side.pick(&full.white, &full.black).id.clone();
        let is_against_computer = side_against_computer(full).is_some();
        self.started = Some(StartedGame { side, start_message, account_name, is_against_computer });
        self.updates.push(GameUpdate::Started(side));
        if !matches!(self.origin, GameOrigin::Announced(_)) {
            context.send(start_message);
        }

        // The console has just set up its board, so it needs all moves, also those of its own side.
        let source = StateSource::NewStream;
        if self.board.update(side, &full.state.moves, source).is_none() {
            return self.handle_stream_end(context, None);
        }
        let plies = self.board.plies();
        // A stream that opens at once, before any move, has left no time for chat.
        if is_resumed || self.stream_failures > 0 || plies > 0 {
            self.fetch_missed_chat(context);
        }
        self.send_state(context, side, &full.state, Progress { plies_before: 0, plies, source }, 0);
    }

    /// Handles every state after the first.
    fn handle_state(
        &mut self,
        context: &mut GameContext<'_>,
        side: Color,
        state: &GameState,
        source: StateSource,
    ) {
        let plies_before = self.board.plies();
        let Some(difference) = self.board.update(side, &state.moves, source) else {
            return self.handle_stream_end(context, None);
        };
        let first_ply_to_send = match difference {
            Difference::MissingFrom(ply) => ply,
            Difference::WrongFrom(ply) if context.console_has(Capabilities::TAKEBACKS) => {
                context.send(GatewayMessage::TakenBack { plies: ply as u16 });
                ply
            }
            // No other message can correct the board, so the console must set it up again.
            Difference::WrongFrom(_) | Difference::MissingOwnMove => {
                if let Some(started) = &self.started {
                    context.send(started.start_message);
                }
                self.offers.reset_console();
                self.absence.reset_console();
                0
            }
        };
        if source == StateSource::NewStream {
            self.fetch_missed_chat(context);
        }
        let progress = Progress { plies_before, plies: self.board.plies(), source };
        self.send_state(context, side, state, progress, first_ply_to_send);
    }

    /// Sends the clocks and then the moves, and reports any ending. The C gateway has this order.
    fn send_state(
        &mut self,
        context: &mut GameContext<'_>,
        side: Color,
        state: &GameState,
        progress: Progress,
        first_ply_to_send: usize,
    ) {
        self.stream_failures = 0;
        context.send(GatewayMessage::Clock {
            turn: side_to_wire(self.board.position().turn()),
            white_seconds: clock_seconds(state.wtime),
            black_seconds: clock_seconds(state.btime),
        });
        for &mv in &self.board.confirmed_moves()[first_ply_to_send..] {
            context.send(GatewayMessage::Move(move_to_wire(mv)));
        }
        self.offers.update(state, side, progress);
        // Lichess does not announce the return of an opponent who plays through the Board API.
        if progress.has_move_by(!side) {
            self.absence.set_opponent_present();
        }
        if let Some(mut ending) = Ending::from_state(state, side, &self.board) {
            if ending.reason == Reason::Left && !context.console_has(Capabilities::OPPONENT_GONE) {
                ending.reason = Reason::Timeout;
            }
            self.updates.push(GameUpdate::Ended(ending));
        }
    }
}

fn side_against_computer(full: &GameFull) -> Option<Color> {
    if full.black.ai_level.is_some() {
        Some(Color::White)
    } else if full.white.ai_level.is_some() {
        Some(Color::Black)
    } else {
        None
    }
}

/// The settings to put into `GAME_START` for a game that the console has not ordered.
fn settings_of(full: &GameFull) -> GameOrder {
    let time = full.time_control();
    let computer_level = full.white.ai_level.or(full.black.ai_level);
    let flags = GameFlags::new(full.rated, None, computer_level.unwrap_or(0));
    GameOrder { flags, minutes: time.minutes, increment: time.increment }
}

fn clock_seconds(millis: i64) -> u16 {
    (millis / 1000).clamp(0, u16::MAX.into()) as u16
}
