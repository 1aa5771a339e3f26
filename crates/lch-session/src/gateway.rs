//! The gateway's state machine. It routes events to consoles and lobbies, and keeps the seats.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    num::NonZeroU16,
    time::Instant,
};

use chess_core::Color;
use lch_wire::{GameOrder, GatewayError, UserId};
use lichess_proto::{
    ApiError, Id, Secret,
    board::{self, Playing},
};

use crate::{
    Action, CallId, ConsoleId, Event,
    console::{Console, GatewayTask},
    context::{Context, Owner, Reply, Requester},
    limits::Limits,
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

/// The running game that a user plays. The gateway resumes it at the user's next login.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seat {
    /// The game.
    pub game: Id,
    /// The user's side.
    pub side: Color,
}

impl Seat {
    /// Makes a seat, for [`Config::seats`].
    pub fn new(game: Id, side: Color) -> Seat {
        Seat { game, side }
    }
}

/// The settings of a [`Gateway`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// How the gateway finds opponents.
    pub matchmaking: Matchmaking,
    /// The token for guests, and for users without a token of their own.
    pub shared_token: Option<Secret>,
    /// What [`Gateway::seats`] was when the last gateway stopped.
    pub seats: BTreeMap<UserId, Seat>,
    /// The seed for the random choice of a side in an open challenge.
    pub seed: u64,
    /// How many seeks and computer games Lichess allows the gateway's address in a minute. The
    /// default is [`board::STARTS_PER_MINUTE`].
    pub starts_per_minute: NonZeroU16,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            matchmaking: Matchmaking::default(),
            shared_token: None,
            seats: BTreeMap::new(),
            seed: 0,
            starts_per_minute: board::STARTS_PER_MINUTE,
        }
    }
}

/// The whole gateway, as a state machine without IO.
///
/// Call [`connect`](Gateway::connect) for each new connection and [`handle`](Gateway::handle) for
/// everything that happens. Then perform the actions from [`poll_action`](Gateway::poll_action),
/// and wait for the next event or until [`poll_timeout`](Gateway::poll_timeout).
///
/// The cost of an event in a game does not grow with the number of consoles.
#[derive(Debug)]
pub struct Gateway {
    matchmaking: Matchmaking,
    shared_token: Option<Secret>,
    context: Context,
    consoles: HashMap<ConsoleId, Console>,
    /// One lobby for each token that is looking for a game.
    lobbies: HashMap<Secret, Lobby>,
    seats: BTreeMap<UserId, Seat>,
    /// The connected console that plays each user's seat.
    seat_holders: HashMap<UserId, ConsoleId>,
    rng: fastrand::Rng,
}

impl Gateway {
    /// Makes a gateway without consoles.
    pub fn new(now: Instant, config: Config) -> Gateway {
        Gateway {
            matchmaking: config.matchmaking,
            shared_token: config.shared_token,
            context: Context::new(now, Limits::new(now, config.starts_per_minute)),
            consoles: HashMap::new(),
            lobbies: HashMap::new(),
            seats: config.seats,
            seat_holders: HashMap::new(),
            rng: fastrand::Rng::with_seed(config.seed),
        }
    }

    /// Call this for each new connection, and put the id into its events. The console is a guest
    /// until it logs in.
    pub fn connect(&mut self) -> ConsoleId {
        let id = ConsoleId(self.context.next_id());
        self.consoles.insert(id, Console::new(id, UserId::GUEST, self.shared_token.clone()));
        id
    }

    /// Call this for every login, message and disconnection of a console, for every reply and
    /// stream line from Lichess, and when the timeout is reached. `now` must never go back.
    ///
    /// Afterwards, call [`poll_action`](Gateway::poll_action) until it returns `None`, and then
    /// [`poll_timeout`](Gateway::poll_timeout), which may have changed. Events of a disconnected
    /// console or a closed stream are ignored.
    pub fn handle(&mut self, now: Instant, event: Event) {
        self.context.now = now;
        match event {
            Event::Login { console, user, token } => self.login(console, user, token),
            Event::Message(id, payload) => {
                self.with_console(id, |console, context| console.handle_payload(context, &payload));
            }
            Event::Disconnected(id) => self.disconnect(id),
            Event::Opened(call) => self.handle_reply(call, Reply::Opened),
            Event::Line(call, line) => self.handle_reply(call, Reply::Line(line)),
            Event::Ended(call, outcome) => self.handle_reply(call, Reply::Ended(outcome)),
            Event::Timeout => self.handle_timeout(),
        }
        while let Some((owner, call)) = self.context.unsent_calls.pop_front() {
            self.deliver_reply(owner, call, Reply::Ended(Err(ApiError::RateLimited)));
        }
    }

    /// Returns the next action to perform. After every [`handle`](Gateway::handle), call this until
    /// it returns `None`, and perform the actions in that order.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.context.actions.pop_front()
    }

    /// When to call [`handle`](Gateway::handle) with [`Event::Timeout`], or `None` if no timer is
    /// set. Ask again after every `handle`.
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.context.next_timer()
    }

    /// Which user plays which game. Store this at each [`Action::SaveSeats`], because Lichess
    /// cannot tell apart the users of a shared token.
    pub fn seats(&self) -> &BTreeMap<UserId, Seat> {
        &self.seats
    }

    /// Counts the consoles that are in a game. This visits every console.
    pub fn games(&self) -> usize {
        self.consoles.values().filter(|console| console.is_playing()).count()
    }

    fn login(&mut self, id: ConsoleId, user: UserId, own_token: Option<Secret>) {
        let Some(console) = self.consoles.get_mut(&id) else { return };
        console.send_hello(&mut self.context);
        let token = own_token.or_else(|| self.shared_token.clone());
        // A repeated login matters only if it brings a new token to an idle console.
        if console.user == user && (console.token == token || !console.is_idle()) {
            return;
        }
        self.reset_console(id);

        let seat = if token.is_some() { self.seats.get(&user).cloned() } else { None };
        if seat.is_some()
            && let Some(previous_holder) = self.seat_holders.insert(user, id)
        {
            // The previous holder is most likely a dead connection of the same console.
            self.with_console(previous_holder, |console, context| {
                console.reset(context);
                context.send(previous_holder, GatewayError::RemoteClosed);
            });
        }
        // A running game of the shared account may belong to any user.
        let has_own_account = token != self.shared_token;
        self.with_console(id, |console, context| {
            console.user = user;
            console.token = token;
            if let Some(seat) = seat {
                console.resume_game(context, seat);
            } else if has_own_account {
                console.check_for_running_game(context);
            }
        });
    }

    /// Takes a console out of its lobby or game. The user keeps the seat.
    fn reset_console(&mut self, id: ConsoleId) {
        self.with_console(id, Console::reset);
        if let Some(console) = self.consoles.get(&id)
            && self.seat_holders.get(&console.user) == Some(&id)
        {
            self.seat_holders.remove(&console.user);
        }
    }

    fn disconnect(&mut self, id: ConsoleId) {
        self.reset_console(id);
        self.consoles.remove(&id);
    }

    fn handle_timeout(&mut self) {
        while let Some(owner) = self.context.pop_due_timer() {
            match owner {
                Owner::Console(id) => self.advance_console(id),
                Owner::Lobby(token) => self.advance_lobby(&token),
            }
        }
    }

    fn handle_reply(&mut self, call: CallId, reply: Reply) {
        if let Some(owner) = self.context.record_reply(call, &reply) {
            self.deliver_reply(owner, call, reply);
        }
    }

    fn deliver_reply(&mut self, owner: Owner, call: CallId, reply: Reply) {
        match owner {
            Owner::Console(id) => {
                self.with_console(id, |console, context| {
                    console.handle_reply(context, call, reply)
                });
            }
            Owner::Lobby(token) => {
                self.with_lobby(&token, |lobby, requester| {
                    lobby.handle_reply(requester, call, reply)
                });
            }
        }
    }

    /// Applies `change` to a console, if it is still connected, and then advances it.
    fn with_console(&mut self, id: ConsoleId, change: impl FnOnce(&mut Console, &mut Context)) {
        let Some(console) = self.consoles.get_mut(&id) else { return };
        change(console, &mut self.context);
        self.advance_console(id);
    }

    /// Runs a console's tasks and lets it do what is due, until it has no task left.
    fn advance_console(&mut self, id: ConsoleId) {
        while let Some(console) = self.consoles.get_mut(&id) {
            if console.tasks.is_empty() {
                console.advance(&mut self.context);
            }
            let Some(task) = console.tasks.pop_front() else { return };
            // Only a console with a token has tasks.
            let Some(token) = console.token.clone() else { return };
            let user = console.user;
            match task {
                GatewayTask::FindGame(order) => self.find_game(id, user, &token, order),
                GatewayTask::WithdrawOrder => {
                    self.with_lobby(&token, |lobby, requester| lobby.withdraw_order(requester, id));
                }
                GatewayTask::ResumeOneOf(playing) => self.resume_one_of(id, user, playing),
                GatewayTask::TakeSeat(seat) => self.take_seat(id, user, seat),
                GatewayTask::ReleaseSeat => self.release_seat(id, user),
            }
        }
    }

    /// Applies `change` to a token's lobby, if there is one, and then advances it.
    fn with_lobby(&mut self, token: &Secret, change: impl FnOnce(&mut Lobby, &mut Requester<'_>)) {
        let Some(lobby) = self.lobbies.get_mut(token) else { return };
        change(lobby, &mut self.context.requester(Owner::Lobby(token.clone()), token));
        self.advance_lobby(token);
    }

    /// Lets a lobby do what is due, and passes its updates to the consoles.
    fn advance_lobby(&mut self, token: &Secret) {
        let Some(lobby) = self.lobbies.get_mut(token) else { return };
        lobby.advance(&mut self.context.requester(Owner::Lobby(token.clone()), token));
        let updates = lobby.take_updates();
        if lobby.is_unused() {
            self.lobbies.remove(token);
        }
        for (id, update) in updates {
            self.with_console(id, |console, context| console.handle_order_update(context, update));
        }
    }

    fn find_game(&mut self, id: ConsoleId, user: UserId, token: &Secret, order: GameOrder) {
        if !self.lobbies.contains_key(token) {
            self.lobbies.insert(token.clone(), self.new_lobby(token));
        }
        let random_side = if self.rng.bool() { Color::White } else { Color::Black };
        self.with_lobby(token, |lobby, requester| {
            lobby.add_order(requester, id, user, order, random_side)
        });
    }

    fn new_lobby(&self, token: &Secret) -> Lobby {
        // Lichess lists only some of an account's games, and the shared account may have more.
        let known_games = if self.shared_token.as_ref() == Some(token) {
            self.seats.values().map(|seat| seat.game.clone()).collect()
        } else {
            HashSet::new()
        };
        Lobby::new(self.matchmaking, known_games)
    }

    /// Resumes a game of a personal account for which the gateway has no seat.
    fn resume_one_of(&mut self, id: ConsoleId, user: UserId, playing: Playing) {
        if self.seat_holders.contains_key(&user) {
            return;
        }
        let Some(seat) = self.first_free_seat(playing) else { return };
        let Some(console) = self.consoles.get_mut(&id) else { return };
        console.resume_game(&mut self.context, seat.clone());
        self.take_seat(id, user, seat);
    }

    /// The seat in the first of these games that a console can play and that no user has.
    fn first_free_seat(&self, playing: Playing) -> Option<Seat> {
        for game in playing.games {
            if let Some(side) = game.color
                && game.is_live_standard()
                && self.seats.values().all(|seat| seat.game != game.id)
            {
                return Some(Seat::new(game.id, side));
            }
        }
        None
    }

    fn take_seat(&mut self, id: ConsoleId, user: UserId, seat: Seat) {
        // All guests have the same id, so a guest could not find their own game again.
        if user == UserId::GUEST {
            return;
        }
        self.seat_holders.insert(user, id);
        if self.seats.get(&user) != Some(&seat) {
            self.seats.insert(user, seat);
            self.context.actions.push_back(Action::SaveSeats);
        }
    }

    /// Does nothing if another console has taken over the user's seat.
    fn release_seat(&mut self, id: ConsoleId, user: UserId) {
        if user != UserId::GUEST && self.seat_holders.get(&user) == Some(&id) {
            self.seat_holders.remove(&user);
            self.seats.remove(&user);
            self.context.actions.push_back(Action::SaveSeats);
        }
    }
}
