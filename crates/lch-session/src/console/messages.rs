//! Handles each message that a console can send.

use lch_wire::{Claim, ConsoleMessage, GatewayError, GatewayMessage, Log, MessageError, Window};
use lichess_proto::board::GameAction;

use super::{Console, NEWEST_VERSION, OLDEST_VERSION, Phase};
use crate::{chat, context::Context, game::Ending, move_to_wire};

const MAX_MOVES_PER_WINDOW: usize = 32;
const MAX_CHAT_LINES_PER_WINDOW: usize = 20;

impl Console {
    /// Call this with the payload of every data frame from the console.
    pub(crate) fn handle_payload(&mut self, context: &mut Context, payload: &[u8]) {
        let outcome = match ConsoleMessage::decode(payload) {
            Ok(message) if self.capabilities.contains(message.needs()) => {
                self.handle_message(context, message)
            }
            // The C gateway ignores such a message too.
            Err(MessageError::TooShort) => Ok(()),
            Err(MessageError::Square) if self.is_playing() => Err(GatewayError::BadMove),
            Err(MessageError::Square) => Err(GatewayError::NoGame),
            _ => Err(unknown_message(payload)),
        };
        let Err(error) = outcome else { return };
        match self.running_game(context) {
            Some((game, mut game_context)) => game.send_error(&mut game_context, error),
            None => context.send(self.id, error),
        }
    }

    fn handle_message(
        &mut self,
        context: &mut Context,
        message: ConsoleMessage,
    ) -> Result<(), GatewayError> {
        match message {
            ConsoleMessage::Hello { version, wanted } => {
                self.version = version.clamp(OLDEST_VERSION, NEWEST_VERSION);
                self.capabilities = wanted;
                self.send_hello(context);
            }
            ConsoleMessage::Ping(token) => context.send(self.id, GatewayMessage::Pong(token)),
            ConsoleMessage::RequestMoves(window) => self.send_moves(context, window),
            ConsoleMessage::RequestChat(window) => self.send_chat_lines(context, window),
            ConsoleMessage::NewGame(order) => self.order_game(context, order)?,
            ConsoleMessage::Abort => self.abort(context)?,
            ConsoleMessage::Resign => self.resign(context)?,
            ConsoleMessage::Move(mv) => self.play_move(context, mv)?,
            ConsoleMessage::Chat(text) => self.chat(context, &chat::text_from_console(&text))?,
            ConsoleMessage::Draw(yes) => self.act(context, GameAction::Draw(yes))?,
            ConsoleMessage::Takeback(yes) => self.act(context, GameAction::Takeback(yes))?,
            ConsoleMessage::Claim(Claim::Win) => self.act(context, GameAction::ClaimVictory)?,
            ConsoleMessage::Claim(Claim::Draw) => self.act(context, GameAction::ClaimDraw)?,
            _ => return Err(unknown_message(&message.encode())),
        }
        Ok(())
    }

    fn abort(&mut self, context: &mut Context) -> Result<(), GatewayError> {
        if matches!(self.phase, Phase::InLobby { .. }) {
            self.withdraw_order(context);
        } else if self.deferred_order.is_some() {
            self.deferred_order = None;
            context.send(self.id, Ending::ABORTED);
        } else {
            self.act(context, GameAction::Abort)?;
        }
        Ok(())
    }

    fn resign(&mut self, context: &mut Context) -> Result<(), GatewayError> {
        // After `GAME_START`, an open challenge looks like a game to the console.
        if matches!(self.phase, Phase::InLobby { is_announced: true, .. }) {
            self.withdraw_order(context);
            return Ok(());
        }
        self.act(context, GameAction::Resign)
    }

    fn withdraw_order(&mut self, context: &mut Context) {
        self.become_idle(context);
        context.send(self.id, Ending::ABORTED);
    }

    fn play_move(&mut self, context: &mut Context, mv: lch_wire::Move) -> Result<(), GatewayError> {
        let (game, mut game_context) = self.running_game(context).ok_or(GatewayError::NoGame)?;
        game.play_move(&mut game_context, mv)
    }

    /// Queues an offer, a claim, an abort or a resignation in the running game.
    fn act(&mut self, context: &mut Context, action: GameAction) -> Result<(), GatewayError> {
        let (Phase::Playing, Some(game)) = (&self.phase, &mut self.game) else {
            return Err(GatewayError::NoGame);
        };
        self.action_limit.check_and_record(context.now)?;
        game.queue_action(action)
    }

    fn chat(&mut self, context: &mut Context, text: &str) -> Result<(), GatewayError> {
        let (Phase::Playing, Some(game), Some(token)) = (&self.phase, &mut self.game, &self.token)
        else {
            return Err(GatewayError::NoGame);
        };
        if text.is_empty() {
            return Ok(());
        }
        context.limits.chat_lines.check(context.now, token)?;
        game.queue_action(GameAction::Chat(text.into()))?;
        context.limits.chat_lines.record(context.now, token);
        let echo = game.chat.add(chat::OWN_NAME, text);
        context.send(self.id, GatewayMessage::Chat { is_own_echo: true, text: echo });
        Ok(())
    }

    fn send_moves(&self, context: &mut Context, window: Window) {
        let moves = match &self.game {
            Some(game) => game.moves().collect(),
            None => Vec::new(),
        };
        for &mv in entries_in(window, &moves, MAX_MOVES_PER_WINDOW) {
            context.send(self.id, GatewayMessage::Move(move_to_wire(mv)));
        }
        context.send(self.id, info_message(Log::Moves, moves.len()));
    }

    fn send_chat_lines(&self, context: &mut Context, window: Window) {
        let lines = match &self.game {
            Some(game) => game.chat.lines().collect(),
            None => Vec::new(),
        };
        for &text in entries_in(window, &lines, MAX_CHAT_LINES_PER_WINDOW) {
            context.send(self.id, GatewayMessage::Chat { is_own_echo: false, text });
        }
        context.send(self.id, info_message(Log::Chat, lines.len()));
    }
}

fn unknown_message(payload: &[u8]) -> GatewayError {
    GatewayError::UnknownMessage { message_type: payload.first().copied().unwrap_or(0) }
}

fn entries_in<T>(window: Window, entries: &[T], max_count: usize) -> impl Iterator<Item = &T> {
    let count = match window.count {
        0 => max_count,
        count => max_count.min(count.into()),
    };
    entries.iter().skip(window.start.into()).take(count)
}

fn info_message(log: Log, total: usize) -> GatewayMessage {
    GatewayMessage::Info { log, total: total.try_into().unwrap_or(u16::MAX) }
}
