//! One console's conversation.

use lch_wire::{
    Capabilities, ConsoleMessage, ErrorCode, GameOrder, GatewayMessage, Log, MessageError, UserId,
    Window,
};
use lichess_proto::{
    Secret,
    board::{self, GameAction, Playing},
};

use crate::{
    Action, CallId, ConsoleId, Notice, Seat, chat,
    context::{Context, Owner, Quota, Reply},
    ending::{self, Ending},
    game::{Entry, Game, Player, Turn, game_start},
    lobby::News,
    move_to_wire,
    throttle::Throttle,
};

const MAX_MOVES_WINDOW: usize = 32;
const MAX_CHAT_WINDOW: usize = 20;

/// What a console needs from the rest of the gateway.
#[derive(Debug)]
pub(crate) enum Need {
    Game(GameOrder),
    NoGameAfterAll,
    /// One of these, if no other user has it.
    OneOf(Playing),
    Seat(Option<Seat>),
}

#[derive(Debug)]
enum Phase {
    Idle,
    /// After a login: has the account a game running?
    Looking(CallId),
    /// In the lobby; `true` once it has had `GAME_START` for an open challenge.
    Waiting(GameOrder, bool),
    Playing,
}

#[derive(Debug)]
pub(crate) struct Console {
    id: ConsoleId,
    pub(crate) user: UserId,
    pub(crate) token: Option<Secret>,
    version: u8,
    wanted: Capabilities,
    phase: Phase,
    /// The present game, or the last, whose logs can still be read.
    game: Option<Box<Game>>,
    /// A `NEW_GAME` that came before it was clear whether a game is running.
    deferred: Option<GameOrder>,
    /// Lichess gives all consoles together five new games a minute.
    wasted_orders: Throttle<4, 60>,
    /// Lichess drops a sixth line in silence.
    chat_lines: Throttle<5, 10>,
    errands: Throttle<10, 10>,
    pub(crate) needs: Vec<Need>,
}

impl Console {
    pub(crate) fn new(id: ConsoleId, user: UserId, token: Option<Secret>) -> Console {
        Console {
            id,
            user,
            token,
            version: 1,
            wanted: Capabilities::NONE,
            phase: Phase::Idle,
            game: None,
            deferred: None,
            wasted_orders: Throttle::default(),
            chat_lines: Throttle::default(),
            errands: Throttle::default(),
            needs: Vec::new(),
        }
    }

    pub(crate) fn is_playing(&self) -> bool {
        matches!(self.phase, Phase::Playing)
    }

    pub(crate) fn is_idle(&self) -> bool {
        matches!(self.phase, Phase::Idle)
    }

    pub(crate) fn tell(&self, context: &mut Context, message: GatewayMessage) {
        context.actions.push_back(Action::Send(self.id, message));
    }

    pub(crate) fn greet(&self, context: &mut Context) {
        self.tell(
            context,
            GatewayMessage::Hello { version: self.version, capabilities: Capabilities::VERSION_2 },
        );
    }

    pub(crate) fn look_for_running_game(&mut self, context: &mut Context) {
        if let Some(token) = &self.token {
            let call =
                context.line(Owner::Console(self.id), token).call(Quota::Account, board::playing());
            self.phase = Phase::Looking(call);
        }
    }

    pub(crate) fn enter(
        &mut self,
        context: &mut Context,
        game: lichess_proto::Id,
        side: Option<chess_core::Color>,
        entry: Entry,
    ) {
        if let Some(token) = &self.token {
            let mut line = context.line(Owner::Console(self.id), token);
            self.game = Some(Box::new(Game::open(&mut line, game, side, entry)));
            self.phase = Phase::Playing;
        }
    }

    /// Lets go of the lobby and the game. The game itself goes on, and can be resumed.
    fn leave(&mut self, context: &mut Context) {
        self.with_game(context, |game, player| game.close(&mut player.line));
        if matches!(std::mem::replace(&mut self.phase, Phase::Idle), Phase::Waiting(..)) {
            self.needs.push(Need::NoGameAfterAll);
        }
    }

    /// As `leave`, for a console that is gone or replaced, and must not go on to order a game.
    pub(crate) fn abandon(&mut self, context: &mut Context) {
        self.deferred = None;
        self.leave(context);
    }

    pub(crate) fn hear(&mut self, context: &mut Context, payload: &[u8]) {
        let unknown =
            |kind| GatewayMessage::Error { code: ErrorCode::Generic, arguments: [kind, 0] };
        let outcome = match ConsoleMessage::decode(payload) {
            Ok(message) if self.wanted.contains(message.needs()) => self.obey(context, message),
            Err(MessageError::TooShort) => Ok(()),
            Err(MessageError::Square) if self.is_playing() => {
                Err(GatewayMessage::error(ErrorCode::BadMove))
            }
            Err(MessageError::Square) => Err(GatewayMessage::error(ErrorCode::NoGame)),
            _ => Err(unknown(payload.first().copied().unwrap_or(0))),
        };
        outcome.unwrap_or_else(|error| self.tell(context, error));
    }

    fn obey(
        &mut self,
        context: &mut Context,
        message: ConsoleMessage,
    ) -> Result<(), GatewayMessage> {
        let no_game = GatewayMessage::error(ErrorCode::NoGame);
        let errand = match message {
            ConsoleMessage::Hello { version, wanted } => {
                (self.version, self.wanted) = (version.clamp(1, 2), wanted);
                self.greet(context);
                return Ok(());
            }
            ConsoleMessage::Ping(token) => {
                self.tell(context, GatewayMessage::Pong(token));
                return Ok(());
            }
            ConsoleMessage::RequestMoves(window) | ConsoleMessage::RequestChat(window) => {
                self.show_history(
                    context,
                    matches!(message, ConsoleMessage::RequestMoves(_)),
                    window,
                );
                return Ok(());
            }
            ConsoleMessage::NewGame(order) => return self.order(context, order),
            ConsoleMessage::Abort | ConsoleMessage::Resign if self.withdraw(context, message) => {
                return Ok(());
            }
            _ if !self.is_playing() => return Err(no_game),
            ConsoleMessage::Move(mv) => {
                let play = |game: &mut Game, player: &mut Player<'_>| {
                    game.has_begun().then(|| game.play(player, mv))
                };
                return self.with_game(context, play).flatten().unwrap_or(Err(no_game));
            }
            ConsoleMessage::Chat(text) => return self.say(context, &chat::typed(&text)),
            ConsoleMessage::Resign => GameAction::Resign,
            ConsoleMessage::Abort => GameAction::Abort,
            ConsoleMessage::Draw(yes) => GameAction::Draw(yes),
            ConsoleMessage::Takeback(yes) => GameAction::Takeback(yes),
            ConsoleMessage::Claim(lch_wire::Claim::Win) => GameAction::ClaimVictory,
            ConsoleMessage::Claim(lch_wire::Claim::Draw) => GameAction::ClaimDraw,
            _ => return Err(GatewayMessage::error(ErrorCode::Generic)),
        };
        self.errands.take(context.now)?;
        self.game.as_mut().ok_or(no_game)?.queue(errand)
    }

    fn order(&mut self, context: &mut Context, order: GameOrder) -> Result<(), GatewayMessage> {
        let game = self.game.as_ref().filter(|_| self.is_playing());
        let is_unclear = matches!(self.phase, Phase::Looking(_))
            || game.is_some_and(|game| game.entry == Entry::Resumed && game.is_opening());
        if self.token.is_none() {
            return Err(GatewayMessage::error(ErrorCode::NoToken));
        } else if is_unclear && self.deferred.is_none() {
            self.deferred = Some(order);
        } else if !self.is_idle() {
            return Err(GatewayMessage::error(ErrorCode::AlreadyGame));
        } else {
            self.wasted_orders.check(context.now)?;
            self.phase = Phase::Waiting(order, false);
            self.needs.push(Need::Game(order));
        }
        Ok(())
    }

    /// Takes back a `NEW_GAME` that has found no opponent yet. Returns whether there was one.
    fn withdraw(&mut self, context: &mut Context, message: ConsoleMessage) -> bool {
        let is_abort = message == ConsoleMessage::Abort;
        match self.phase {
            // A console that has had `GAME_START` takes the challenge for a game.
            Phase::Waiting(_, is_announced) if is_abort || is_announced => {
                self.wasted_orders.count(context.now);
                self.leave(context);
            }
            _ if is_abort && self.deferred.take().is_some() => {}
            _ => return false,
        }
        self.tell_end(context, ending::ABORTED);
        true
    }

    fn say(&mut self, context: &mut Context, text: &str) -> Result<(), GatewayMessage> {
        let Some(game) = self.game.as_mut().filter(|_| !text.is_empty()) else { return Ok(()) };
        self.chat_lines.take(context.now)?;
        game.queue(GameAction::Chat(text.into()))?;
        let text = game.chat.add("You", text);
        self.tell(context, GatewayMessage::Chat { is_own_echo: true, text });
        Ok(())
    }

    fn show_history(&self, context: &mut Context, of_moves: bool, window: Window) {
        let game = self.game.iter();
        let (log, cap, entries): (_, _, Vec<_>) = if of_moves {
            let moves = game.flat_map(|game| game.mirror.history());
            (
                Log::Moves,
                MAX_MOVES_WINDOW,
                moves.map(|mv| GatewayMessage::Move(move_to_wire(mv))).collect(),
            )
        } else {
            let lines = game.flat_map(|game| &game.chat.0);
            (
                Log::Chat,
                MAX_CHAT_WINDOW,
                lines.map(|&text| GatewayMessage::Chat { is_own_echo: false, text }).collect(),
            )
        };
        let count = if window.count == 0 { cap } else { cap.min(window.count.into()) };
        entries
            .iter()
            .skip(window.start.into())
            .take(count)
            .for_each(|&entry| self.tell(context, entry));
        self.tell(
            context,
            GatewayMessage::Info { log, total: entries.len().try_into().unwrap_or(u16::MAX) },
        );
    }

    pub(crate) fn hear_lobby(&mut self, context: &mut Context, news: News) {
        let Phase::Waiting(order, is_announced) = self.phase else { return };
        self.phase = Phase::Idle;
        match news {
            News::Invited(game, side) => {
                (self.phase, self.game) = (Phase::Waiting(order, true), None);
                self.tell(context, game_start(order, side, &game));
            }
            News::Matched { game, side, is_as_announced } => {
                let entry =
                    if is_as_announced { Entry::Announced(order) } else { Entry::Ordered(order) };
                self.needs
                    .extend(side.map(|side| Need::Seat(Some(Seat { game: game.clone(), side }))));
                self.enter(context, game, side, entry);
            }
            News::Impossible(error) => self.tell(context, error),
            News::Failed(error) => {
                self.wasted_orders.count(context.now);
                self.tell(context, error);
                if is_announced {
                    self.tell_end(context, ending::ABORTED);
                }
            }
        }
    }

    pub(crate) fn hear_lichess(&mut self, context: &mut Context, call: CallId, reply: Reply) {
        if let (Phase::Looking(awaited), Reply::Ended(outcome)) = (&self.phase, &reply)
            && *awaited == call
        {
            self.phase = Phase::Idle;
            let playing = outcome.as_ref().ok().and_then(|body| serde_json::from_slice(body).ok());
            return self.needs.extend(playing.map(Need::OneOf));
        }
        let taken = self.with_game(context, |game, player| {
            (game.take(player, call, reply), game.id.clone(), game.entry)
        });
        let Some((turns, game, entry)) = taken else { return };
        for turn in turns {
            let (user, game) = (self.user, game.clone());
            if let Turn::Begun(side) = turn {
                self.needs.push(Need::Seat(Some(Seat { game: game.clone(), side })));
                context.notify(Notice::GameStarted {
                    user,
                    game,
                    is_resumed: entry == Entry::Resumed,
                });
                continue;
            }
            self.leave(context);
            self.needs.push(Need::Seat(None));
            if let Turn::Ended((result, reason)) = turn {
                self.tell_end(context, (result, reason));
                context.notify(Notice::GameEnded { user, game, result, reason });
            }
        }
    }

    /// Does whatever has become due. It follows every event that concerns this console.
    pub(crate) fn advance(&mut self, context: &mut Context) {
        if let Some(order) = self.deferred.take() {
            self.order(context, order).unwrap_or_else(|error| self.tell(context, error));
        }
        self.with_game(context, Game::advance);
    }

    fn tell_end(&self, context: &mut Context, (result, reason): Ending) {
        self.tell(context, GatewayMessage::GameEnd { result, reason });
    }

    /// `None` unless a game is being played.
    fn with_game<T>(
        &mut self,
        context: &mut Context,
        act: impl FnOnce(&mut Game, &mut Player<'_>) -> T,
    ) -> Option<T> {
        let is_playing = self.is_playing();
        let line = context.line(Owner::Console(self.id), self.token.as_ref()?);
        Some(act(
            self.game.as_mut().filter(|_| is_playing)?,
            &mut Player { line, console: self.id, wanted: self.wanted },
        ))
    }
}
