//! All consoles together: who has which token, lobby and game.

use std::{
    collections::{BTreeMap, HashMap},
    time::Instant,
};

use chess_core::Color;
use lch_wire::{ErrorCode, GatewayMessage, UserId};
use lichess_proto::{ApiError, Id, Secret, board::Playing};

use crate::{
    Action, CallId, ConsoleId, Event,
    console::{Console, Need},
    context::{Context, Line, Owner, Reply},
    game::Entry,
    lobby::Lobby,
};

/// How `NEW_GAME` finds a person to play.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matchmaking {
    /// A seek in Lichess's lobby.
    #[default]
    Seek,
    /// An open challenge, whose id is a link for a friend.
    Open,
}

/// A user's place in a running game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seat {
    /// The game.
    pub game: Id,
    /// The user's side.
    pub side: Color,
}

impl Seat {
    /// A seat, as read back from where [`Gateway::seats`] was stored.
    pub fn new(game: Id, side: Color) -> Seat {
        Seat { game, side }
    }
}

/// How a [`Gateway`] behaves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// How it finds opponents.
    pub matchmaking: Matchmaking,
    /// For guests, and for users without a token of their own.
    pub shared_token: Option<Secret>,
    /// What [`Gateway::seats`] was when the last gateway stopped.
    pub seats: BTreeMap<UserId, Seat>,
    /// Seeds the drawing of colours.
    pub seed: u64,
}

/// The whole gateway as a state machine. No event's cost grows with the number of consoles but
/// a login's and a new lobby's.
#[derive(Debug)]
pub struct Gateway {
    config: Config,
    context: Context,
    consoles: HashMap<ConsoleId, Console>,
    lobbies: HashMap<Secret, Lobby>,
    /// Which console has each user's seat.
    seated: HashMap<UserId, ConsoleId>,
    rng: fastrand::Rng,
}

impl Gateway {
    /// A gateway without consoles.
    pub fn new(now: Instant, config: Config) -> Gateway {
        let (context, rng) = (Context::new(now), fastrand::Rng::with_seed(config.seed));
        Gateway {
            config,
            context,
            consoles: HashMap::new(),
            lobbies: HashMap::new(),
            seated: HashMap::new(),
            rng,
        }
    }

    /// Admits a console, which is a guest until it logs in.
    pub fn connect(&mut self) -> ConsoleId {
        let id = ConsoleId(self.context.serial());
        self.consoles.insert(id, Console::new(id, UserId::GUEST, self.config.shared_token.clone()));
        id
    }

    /// Takes an event.
    pub fn handle(&mut self, now: Instant, event: Event) {
        self.context.now = now;
        match event {
            Event::Login { console, user, token } => self.login(console, user, token),
            Event::Message(id, payload) => {
                self.with_console(id, |console, context| console.hear(context, &payload))
            }
            Event::Disconnected(id) => self.remove(id),
            Event::Opened(call) => self.route(call, Reply::Opened),
            Event::Line(call, line) => self.route(call, Reply::Line(line)),
            Event::Ended(call, outcome) => self.route(call, Reply::Ended(outcome)),
            Event::Timeout => {
                while let Some(owner) = self.context.pop_due_timer() {
                    match owner {
                        Owner::Console(id) => self.with_console(id, |_, _| {}),
                        Owner::Lobby(token) => self.with_lobby(&token, |_, _| {}),
                    }
                }
            }
        }
        while let Some((owner, call)) = self.context.withheld.pop_front() {
            self.deliver(owner, call, Reply::Ended(Err(ApiError::RateLimited)));
        }
    }

    /// The next thing to do.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.context.actions.pop_front()
    }

    /// When to send [`Event::Timeout`].
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.context.next_timer()
    }

    /// Who plays which game. With a shared token, Lichess itself cannot tell.
    pub fn seats(&self) -> &BTreeMap<UserId, Seat> {
        &self.config.seats
    }

    /// How many consoles are in a game.
    pub fn games(&self) -> usize {
        self.consoles.values().filter(|console| console.is_playing()).count()
    }

    fn login(&mut self, id: ConsoleId, user: UserId, own_token: Option<Secret>) {
        let Some(console) = self.consoles.get_mut(&id) else { return };
        console.greet(&mut self.context);
        let token = own_token.or_else(|| self.config.shared_token.clone());
        if console.user == user && (console.token == token || !console.is_idle()) {
            return;
        }
        self.unseat(id);
        let is_shared = token == self.config.shared_token;
        let seat = self.config.seats.get(&user).cloned().filter(|_| token.is_some());
        if seat.is_some()
            && let Some(earlier) = self.seated.insert(user, id)
        {
            // It is most likely this very console's dead connection.
            self.with_console(earlier, |console, context| {
                console.abandon(context);
                console.tell(context, GatewayMessage::error(ErrorCode::RemoteClosed));
            });
        }
        self.with_console(id, |console, context| {
            (console.user, console.token) = (user, token);
            match seat {
                Some(Seat { game, side }) => {
                    console.enter(context, game, Some(side), Entry::Resumed)
                }
                None if is_shared => {}
                None => console.look_for_running_game(context),
            }
        });
    }

    /// Takes a console out of its lobby or game, which keeps its seat.
    fn unseat(&mut self, id: ConsoleId) {
        self.with_console(id, Console::abandon);
        if let Some(console) = self.consoles.get(&id)
            && self.seated.get(&console.user) == Some(&id)
        {
            self.seated.remove(&console.user);
        }
    }

    fn remove(&mut self, id: ConsoleId) {
        self.unseat(id);
        self.consoles.remove(&id);
    }

    fn route(&mut self, call: CallId, reply: Reply) {
        if let Some(owner) = self.context.route(call, &reply) {
            self.deliver(owner, call, reply);
        }
    }

    fn deliver(&mut self, owner: Owner, call: CallId, reply: Reply) {
        match owner {
            Owner::Console(id) => {
                self.with_console(id, |console, context| console.hear_lichess(context, call, reply))
            }
            Owner::Lobby(token) => {
                self.with_lobby(&token, |lobby, line| lobby.take(line, call, reply))
            }
        }
    }

    /// Acts on a console, and then meets its needs until it has none.
    fn with_console(&mut self, id: ConsoleId, act: impl FnOnce(&mut Console, &mut Context)) {
        let Some(console) = self.consoles.get_mut(&id) else { return };
        act(console, &mut self.context);
        while let Some(console) = self.consoles.get_mut(&id) {
            if console.needs.is_empty() {
                console.advance(&mut self.context);
            }
            let Some(token) = console.token.clone().filter(|_| !console.needs.is_empty()) else {
                return;
            };
            let (user, need) = (console.user, console.needs.remove(0));
            self.meet(id, user, &token, need);
        }
    }

    fn meet(&mut self, id: ConsoleId, user: UserId, token: &Secret, need: Need) {
        match need {
            Need::Game(order) => {
                // Only a shared account can have more games than Lichess lists.
                let is_shared = self.config.shared_token.as_ref() == Some(token);
                let seats = is_shared.then_some(&self.config.seats).into_iter().flatten();
                let taken = || seats.map(|(_, seat)| seat.game.clone()).collect();
                self.lobbies
                    .entry(token.clone())
                    .or_insert_with(|| Lobby::new(self.config.matchmaking, taken()));
                let lot = if self.rng.bool() { Color::White } else { Color::Black };
                self.with_lobby(token, |lobby, line| lobby.add(line, id, order, lot));
            }
            Need::NoGameAfterAll => self.with_lobby(token, |lobby, line| lobby.withdraw(line, id)),
            Need::OneOf(playing) => self.adopt(id, user, playing),
            // Guests cannot be told apart, so none has a seat to come back to.
            Need::Seat(_) if user == UserId::GUEST => {}
            Need::Seat(Some(seat)) => {
                self.seated.insert(user, id);
                if self.config.seats.insert(user, seat.clone()) != Some(seat) {
                    self.context.actions.push_back(Action::SaveSeats);
                }
            }
            Need::Seat(None) if self.seated.get(&user) == Some(&id) => {
                self.seated.remove(&user);
                self.config.seats.remove(&user);
                self.context.actions.push_back(Action::SaveSeats);
            }
            Need::Seat(None) => {}
        }
    }

    /// Resumes a game of a personal account that the gateway has no record of.
    fn adopt(&mut self, id: ConsoleId, user: UserId, playing: Playing) {
        let is_taken = |game: &Id| self.config.seats.values().any(|seat| seat.game == *game);
        let mut free =
            playing.games.into_iter().filter(|game| game.is_live_standard() && !is_taken(&game.id));
        let Some(seat) = free.find_map(|game| Some(Seat { side: game.color?, game: game.id }))
        else {
            return;
        };
        if let Some(console) =
            self.consoles.get_mut(&id).filter(|_| !self.seated.contains_key(&user))
        {
            console.enter(&mut self.context, seat.game.clone(), Some(seat.side), Entry::Resumed);
            console.needs.push(Need::Seat(Some(seat)));
        }
    }

    fn with_lobby(&mut self, token: &Secret, act: impl FnOnce(&mut Lobby, &mut Line<'_>)) {
        let Some(lobby) = self.lobbies.get_mut(token) else { return };
        let mut line = self.context.line(Owner::Lobby(token.clone()), token);
        act(lobby, &mut line);
        lobby.advance(&mut line);
        let news = std::mem::take(&mut lobby.news);
        if lobby.is_deserted() {
            self.lobbies.remove(token);
        }
        for (id, news) in news {
            self.with_console(id, |console, context| console.hear_lobby(context, news));
        }
    }
}
