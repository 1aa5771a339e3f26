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
};
use crate::{Notice, context::is_permanent, limits::Quota, move_to_wire, notation::side_to_wire};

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
            GameEvent::ChatLine { room, username, text } => {
                // The console got an echo of its own line when it sent that line.
                let own_name = started.account_name.as_ref();
                let is_own = own_name.is_some_and(|name| name.eq_ignore_ascii_case(&username));
                if !is_own && room.is_none_or(|room| room == "player") {
                    let text = self.chat.add(&username, &text);
                    context.send(GatewayMessage::Chat { is_own_echo: false, text });
                }
            }
            GameEvent::OpponentGone { gone: true, claim_win_in_seconds: Some(seconds) } => {
                self.offers.set_opponent_gone(&mut context.requester, seconds);
            }
            GameEvent::OpponentGone { .. } => self.offers.set_opponent_present(),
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
                context.send_failure(Quota::GameStreams, &cause);
            } else if self.stream_failures == 2 {
                // The first reconnect usually works, so only the second failure is reported.
                context.send(GatewayError::RemoteClosed);
            }
        }
        if self.stream_failures == 1 {
            context.requester.context.notify(Notice::StreamLost { game: self.id.clone() });
        }
        // If the opponent is still gone, the new stream says so again.
        self.offers.set_opponent_present();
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
        self.started = Some(StartedGame { side, start_message, account_name });
        self.updates.push(GameUpdate::Started(side));
        if !matches!(self.origin, GameOrigin::Announced(_)) {
            context.send(start_message);
        }

        // The console has just set up its board, so it needs all moves, also those of its own side.
        match self.board.update(side, &full.state.moves, StateSource::NewStream) {
            Some(_) => self.send_state(context, side, &full.state, 0),
            None => self.handle_stream_end(context, None),
        }
    }

    /// Handles every state after the first.
    fn handle_state(
        &mut self,
        context: &mut GameContext<'_>,
        side: Color,
        state: &GameState,
        source: StateSource,
    ) {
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
                0
            }
        };
        self.send_state(context, side, state, first_ply_to_send);
    }

    /// Sends the clocks and then the moves, and reports any ending. The C gateway has this order.
    fn send_state(
        &mut self,
        context: &mut GameContext<'_>,
        side: Color,
        state: &GameState,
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
        self.offers.update(state, side);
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
