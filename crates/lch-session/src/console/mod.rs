//! The gateway's state for one console, from its login through the lobby to a game.

mod messages;

use std::{collections::VecDeque, time::Duration};

use chess_core::Color;
use lch_wire::{Capabilities, GameOrder, GatewayError, GatewayMessage, UserId};
use lichess_proto::{
    Id, Secret,
    board::{self, Playing},
};

use crate::{
    CallId, ConsoleId, Notice, Seat,
    context::{Context, Owner, Reply},
    game::{Ending, Game, GameContext, GameOrigin, GameUpdate, game_start_message},
    limits::{Quota, RateLimiter},
    lobby::{FoundGame, OrderUpdate},
};

/// The versions of the protocol that the gateway speaks.
const OLDEST_VERSION: u8 = 1;
const NEWEST_VERSION: u8 = 2;

/// Limits offers, claims, aborts and resignations.
const ACTION_LIMIT: RateLimiter = RateLimiter::new(10, Duration::from_secs(10));

/// Work that a console leaves to the `Gateway`, because it involves a lobby or the seats.
#[derive(Debug)]
pub(crate) enum GatewayTask {
    FindGame(GameOrder),
    WithdrawOrder,
    /// Resume one of these games, if there is one that no other user plays.
    ResumeOneOf(Playing),
    TakeSeat(Seat),
    ReleaseSeat,
}

#[derive(Debug)]
enum Phase {
    Idle,
    /// After a login, this call asks Lichess whether the account has a running game.
    CheckingForGame(CallId),
    InLobby {
        order: GameOrder,
        /// Whether the console has got `GAME_START` for an open challenge.
        is_announced: bool,
    },
    Playing,
}

#[derive(Debug)]
pub(crate) struct Console {
    id: ConsoleId,
    pub(crate) user: UserId,
    pub(crate) token: Option<Secret>,
    version: u8,
    /// The capabilities that the console has asked for.
    capabilities: Capabilities,
    phase: Phase,
    /// The current game, or else the last one, whose moves and chat can still be read.
    game: Option<Box<Game>>,
    /// A `NEW_GAME` that waits until it is known whether a running game is resumed.
    deferred_order: Option<GameOrder>,
    action_limit: RateLimiter,
    pub(crate) tasks: VecDeque<GatewayTask>,
}

impl Console {
    pub(crate) fn new(id: ConsoleId, user: UserId, token: Option<Secret>) -> Console {
        Console {
            id,
            user,
            token,
            version: OLDEST_VERSION,
            capabilities: Capabilities::NONE,
            phase: Phase::Idle,
            game: None,
            deferred_order: None,
            action_limit: ACTION_LIMIT,
            tasks: VecDeque::new(),
        }
    }

    pub(crate) fn is_playing(&self) -> bool {
        matches!(self.phase, Phase::Playing)
    }

    pub(crate) fn is_idle(&self) -> bool {
        matches!(self.phase, Phase::Idle)
    }

    pub(crate) fn send_hello(&self, context: &mut Context) {
        let capabilities = Capabilities::VERSION_2;
        context.send(self.id, GatewayMessage::Hello { version: self.version, capabilities });
    }

    pub(crate) fn check_for_running_game(&mut self, context: &mut Context) {
        let Some(token) = &self.token else { return };
        let mut requester = context.requester(Owner::Console(self.id), token);
        self.phase = Phase::CheckingForGame(requester.call(Quota::RunningGames, board::playing()));
    }

    pub(crate) fn resume_game(&mut self, context: &mut Context, seat: Seat) {
        self.open_game(context, seat.game, Some(seat.side), GameOrigin::Resumed);
    }

    fn open_game(
        &mut self,
        context: &mut Context,
        id: Id,
        side: Option<Color>,
        origin: GameOrigin,
    ) {
        let Some(token) = &self.token else { return };
        let mut requester = context.requester(Owner::Console(self.id), token);
        self.game = Some(Box::new(Game::open(&mut requester, id, side, origin)));
        self.phase = Phase::Playing;
    }

    /// Leaves the lobby or the game. A game continues at Lichess, and can be resumed.
    fn become_idle(&mut self, context: &mut Context) {
        match (&self.phase, &self.game) {
            (Phase::Playing, Some(game)) => game.close(context),
            (Phase::InLobby { .. }, _) => {
                context.limits.wasted_orders.record(context.now, &self.user);
                self.tasks.push_back(GatewayTask::WithdrawOrder);
            }
            _ => {}
        }
        self.phase = Phase::Idle;
    }

    /// Leaves the lobby or the game, and drops a deferred order. Call this when the console
    /// disconnects, changes its user, or loses its game to another login.
    pub(crate) fn reset(&mut self, context: &mut Context) {
        self.deferred_order = None;
        if let Some(game) = &mut self.game {
            game.ignore_late_replies();
        }
        self.become_idle(context);
    }

    /// Sends the order to the lobby, or defers it while a running game may be resumed.
    fn order_game(&mut self, context: &mut Context, order: GameOrder) -> Result<(), GatewayError> {
        if self.token.is_none() {
            return Err(GatewayError::NoToken);
        }
        if self.may_resume_game() && self.deferred_order.is_none() {
            self.deferred_order = Some(order);
            return Ok(());
        }
        if !self.is_idle() {
            return Err(GatewayError::AlreadyInGame);
        }
        context.limits.wasted_orders.check(context.now, &self.user)?;
        self.phase = Phase::InLobby { order, is_announced: false };
        self.tasks.push_back(GatewayTask::FindGame(order));
        Ok(())
    }

    fn may_resume_game(&self) -> bool {
        match (&self.phase, &self.game) {
            (Phase::CheckingForGame(_), _) => true,
            (Phase::Playing, Some(game)) => game.is_resuming(),
            _ => false,
        }
    }

    pub(crate) fn handle_order_update(&mut self, context: &mut Context, update: OrderUpdate) {
        let Phase::InLobby { order, is_announced } = self.phase else { return };
        self.phase = Phase::Idle;
        match update {
            OrderUpdate::ChallengeOpen { challenge, side } => {
                self.phase = Phase::InLobby { order, is_announced: true };
                self.game = None;
                context.send(self.id, game_start_message(order, side, &challenge));
            }
            OrderUpdate::Found(FoundGame { id, side, is_as_announced }) => {
                if let Some(side) = side {
                    self.tasks.push_back(GatewayTask::TakeSeat(Seat::new(id.clone(), side)));
                }
                let origin = if is_as_announced {
                    GameOrigin::Announced(order)
                } else {
                    GameOrigin::Ordered(order)
                };
                self.open_game(context, id, side, origin);
            }
            OrderUpdate::Refused(error) => context.send(self.id, error),
            OrderUpdate::Failed(error) => {
                // A user who is told to wait must be able to order again after that wait.
                if !matches!(error, GatewayError::RateLimited { .. }) {
                    context.limits.wasted_orders.record(context.now, &self.user);
                }
                context.send(self.id, error);
                if is_announced {
                    context.send(self.id, Ending::ABORTED);
                }
            }
        }
    }

    /// Call this for every reply to a call of the console or its game.
    pub(crate) fn handle_reply(&mut self, context: &mut Context, call: CallId, reply: Reply) {
        if let Phase::CheckingForGame(awaited) = self.phase
            && call == awaited
            && let Reply::Ended(outcome) = &reply
        {
            self.phase = Phase::Idle;
            if let Ok(body) = outcome
                && let Ok(playing) = serde_json::from_slice(body)
            {
                self.tasks.push_back(GatewayTask::ResumeOneOf(playing));
            }
        } else if let Some((game, mut game_context)) = self.running_game(context) {
            for update in game.handle_reply(&mut game_context, call, reply) {
                self.handle_game_update(context, update);
            }
        } else if let Some((game, mut game_context)) = self.latest_game(context) {
            game.handle_late_reply(&mut game_context, call, reply);
        }
    }

    fn handle_game_update(&mut self, context: &mut Context, update: GameUpdate) {
        let Some(game) = &self.game else { return };
        let is_resumed = game.origin == GameOrigin::Resumed;
        let game = game.id.clone();
        match update {
            GameUpdate::Started(side) => {
                self.tasks.push_back(GatewayTask::TakeSeat(Seat::new(game.clone(), side)));
                context.notify(Notice::GameStarted { user: self.user, game, is_resumed });
            }
            GameUpdate::Ended(ending) => {
                self.finish_game(context);
                context.send(self.id, ending);
                let Ending { result, reason } = ending;
                context.notify(Notice::GameEnded { user: self.user, game, result, reason });
            }
            GameUpdate::NotResumable => self.finish_game(context),
        }
    }

    fn finish_game(&mut self, context: &mut Context) {
        self.become_idle(context);
        self.tasks.push_back(GatewayTask::ReleaseSeat);
    }

    /// Does whatever has become due. Call this after every event that concerns the console.
    pub(crate) fn advance(&mut self, context: &mut Context) {
        if let Some(order) = self.deferred_order.take()
            && let Err(error) = self.order_game(context, order)
        {
            context.send(self.id, error);
        }
        if let Some((game, mut game_context)) = self.running_game(context) {
            game.advance(&mut game_context);
        }
    }

    /// The game that is being played, if any, and the context that its methods need.
    fn running_game<'a>(
        &'a mut self,
        context: &'a mut Context,
    ) -> Option<(&'a mut Game, GameContext<'a>)> {
        if self.is_playing() { self.latest_game(context) } else { None }
    }

    /// Like [`Console::running_game`], but the game may be over.
    fn latest_game<'a>(
        &'a mut self,
        context: &'a mut Context,
    ) -> Option<(&'a mut Game, GameContext<'a>)> {
        let game_context = GameContext {
            requester: context.requester(Owner::Console(self.id), self.token.as_ref()?),
            console: self.id,
            capabilities: self.capabilities,
        };
        Some((self.game.as_mut()?, game_context))
    }
}
