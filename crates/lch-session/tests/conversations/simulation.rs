//! A gateway with a simulated clock, and the messages that the tests exchange with it.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use lch_session::{Action, CallId, Config, ConsoleId, Event, Gateway};
use lch_wire::{
    Capabilities, ConsoleMessage, GameFlags, GameOrder, GameResult, GatewayError, GatewayMessage,
    Log, Payload, Reason, UserId, Window,
};
use lichess_proto::ApiError;
use serde_json::{Value, json};
use testkit::uzebox::{describe, move_message};

pub(crate) const EVENT_STREAM: &str = "/api/stream/event";
pub(crate) const GAME_STREAM: &str = "/api/board/game/stream/";
pub(crate) const RUNNING_GAMES: &str = "/api/account/playing";
pub(crate) const SEEK: &str = "/api/board/seek";

pub(crate) const COMPUTER: &str = "/api/challenge/ai";
pub(crate) const ACCOUNT: &str = "/api/account";
pub(crate) const CHAT: &str = "/chat";

pub(crate) const PERSON: GameFlags = GameFlags(0);
pub(crate) const COMPUTER_LEVEL_1: GameFlags = GameFlags(0x10);
pub(crate) const SEEK_RAPID: ConsoleMessage = new_game(PERSON, 10, 0);
pub(crate) const PLAY_COMPUTER: ConsoleMessage = new_game(COMPUTER_LEVEL_1, 5, 0);
pub(crate) const REQUEST_MOVES: ConsoleMessage =
    ConsoleMessage::RequestMoves(Window { start: 0, count: 0 });
pub(crate) const TWO_PLIES: &str = "e2e4 e7e5";
pub(crate) const THREE_PLIES: &str = "e2e4 e7e5 g1f3";
pub(crate) const FOUR_PLIES: &str = "e2e4 e7e5 g1f3 b8c6";
pub(crate) const NOTHING: [&str; 0] = [];

/// The methods name a request or a stream by any part of its path. A test fails if the gateway asks
/// for more seeks and computer games than Lichess allows an address.
pub(crate) struct Simulation {
    pub(crate) gateway: Gateway,
    /// The requests and streams that have not ended, oldest first.
    pub(crate) open_calls: Vec<OpenCall>,
    /// How often the gateway has asked to save the seats.
    pub(crate) seat_saves: usize,
    now: Instant,
    /// When seeks and computer games were asked for, within the last minute.
    starts: Vec<Instant>,
    received: HashMap<ConsoleId, Vec<String>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenCall {
    pub(crate) id: CallId,
    pub(crate) path: String,
}

pub(crate) const fn new_game(flags: GameFlags, minutes: u8, increment: u8) -> ConsoleMessage {
    ConsoleMessage::NewGame(GameOrder { flags, minutes, increment })
}

/// A message in the form in which [`Simulation::received`] returns it.
pub(crate) fn text_of(message: GatewayMessage) -> String {
    describe(&message.encode())
}

pub(crate) fn error(error: GatewayError) -> String {
    text_of(error.into())
}

pub(crate) fn rate_limited(wait_seconds: u8) -> String {
    error(GatewayError::RateLimited { wait_seconds })
}

pub(crate) fn end(result: GameResult, reason: Reason) -> String {
    text_of(GatewayMessage::GameEnd { result, reason })
}

pub(crate) fn info(log: Log, total: u16) -> String {
    text_of(GatewayMessage::Info { log, total })
}

/// `extra` overrides the fields of a running game with ten minutes a side.
pub(crate) fn game_state(moves: &str, extra: Value) -> Value {
    let mut state = json!({
        "type": "gameState",
        "moves": moves,
        "wtime": 600_000,
        "btime": 600_000,
        "status": "started",
    });
    for (name, value) in extra.as_object().unwrap() {
        state[name] = value.clone();
    }
    state
}

pub(crate) fn game_full(moves: &str) -> Value {
    json!({
        "type": "gameFull",
        "variant": { "key": "standard" },
        "initialFen": "startpos",
        "rated": false,
        "clock": { "initial": 600_000, "increment": 0 },
        "white": { "id": "al" },
        "black": { "id": "bo" },
        "state": game_state(moves, json!({})),
    })
}

pub(crate) fn game_info(id: &str, color: &str) -> Value {
    json!({
        "gameId": id,
        "color": color,
        "source": "lobby",
        "speed": "rapid",
        "rated": false,
        "variant": { "key": "standard" },
    })
}

impl Simulation {
    pub(crate) fn new() -> Simulation {
        Simulation::with_config(Config::default())
    }

    /// Adds a shared token to `config`.
    pub(crate) fn with_config(mut config: Config) -> Simulation {
        config.shared_token = Some("lip_shared".parse().unwrap());
        let now = Instant::now();
        Simulation {
            gateway: Gateway::new(now, config),
            open_calls: Vec::new(),
            seat_saves: 0,
            now,
            starts: Vec::new(),
            received: HashMap::new(),
        }
    }

    /// One console at the start of a game.
    pub(crate) fn playing(color: &str) -> (Simulation, ConsoleId) {
        let mut sim = Simulation::new();
        let console = sim.login(1);
        sim.seek(console);
        sim.announce_game("Game0001", color);
        sim.stream_line(GAME_STREAM, &game_full(""));
        assert_eq!(sim.received(console), [format!("start {color} Game0001 10+0 0x00")]);
        (sim, console)
    }

    /// One console as White after 1. e4 e5.
    pub(crate) fn after_two_plies(wanted: Capabilities) -> (Simulation, ConsoleId) {
        let (mut sim, console) = Simulation::playing("white");
        sim.ask_for_version_2(console, wanted);
        sim.play(console, "e2e4");
        sim.reply_ok("/move/");
        sim.stream_state(TWO_PLIES, json!({}));
        assert_eq!(sim.received(console), ["move e7e5"]);
        (sim, console)
    }

    /// Logs in with a token that no other user has. The account has no running game.
    pub(crate) fn login_with_own_token(&mut self, user: u16) -> ConsoleId {
        let console = self.gateway.connect();
        let token = format!("lip_{user}").parse().ok();
        self.handle(Event::Login { console, user: UserId(user), token });
        self.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
        self.received.remove(&console);
        console
    }

    pub(crate) fn login(&mut self, user: u16) -> ConsoleId {
        let console = self.gateway.connect();
        self.handle(Event::Login { console, user: UserId(user), token: None });
        self.received.remove(&console);
        console
    }

    pub(crate) fn ask_for_version_2(&mut self, console: ConsoleId, wanted: Capabilities) {
        self.send(console, ConsoleMessage::Hello { version: 2, wanted });
        let hello = GatewayMessage::Hello { version: 2, capabilities: Capabilities::VERSION_2 };
        assert_eq!(self.received(console), [text_of(hello)]);
    }

    /// Orders a game, and answers until the seek is open.
    pub(crate) fn seek(&mut self, console: ConsoleId) {
        self.send(console, SEEK_RAPID);
        self.handle(Event::Opened(self.call_id(EVENT_STREAM)));
        self.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
        assert!(self.is_open(SEEK));
    }

    pub(crate) fn announce_game(&mut self, id: &str, color: &str) {
        self.stream_line(
            EVENT_STREAM,
            &json!({ "type": "gameStart", "game": game_info(id, color) }),
        );
    }

    pub(crate) fn send(&mut self, console: ConsoleId, message: ConsoleMessage) {
        self.send_bytes(console, &message.encode());
    }

    pub(crate) fn send_bytes(&mut self, console: ConsoleId, message: &[u8]) {
        self.handle(Event::Message(console, Payload::truncating(message)));
    }

    pub(crate) fn play(&mut self, console: ConsoleId, uci: &str) {
        self.send_bytes(console, &move_message(uci));
    }

    pub(crate) fn stream_line(&mut self, stream: &str, json: &Value) {
        self.handle(Event::Line(self.call_id(stream), json.to_string().into()));
    }

    pub(crate) fn stream_state(&mut self, moves: &str, extra: Value) {
        self.stream_line(GAME_STREAM, &game_state(moves, extra));
    }

    pub(crate) fn stream_chat(&mut self, username: &str, text: &str) {
        let line =
            json!({ "type": "chatLine", "room": "player", "username": username, "text": text });
        self.stream_line(GAME_STREAM, &line);
    }

    /// Ends the game's stream, and starts the next one with this state.
    pub(crate) fn reopen_stream(&mut self, moves: &str, extra: Value) {
        self.fail_unavailable(GAME_STREAM);
        self.wait(8);
        let mut full = game_full(moves);
        full["state"] = game_state(moves, extra);
        self.stream_line(GAME_STREAM, &full);
    }

    /// Answers the request for the stored chat, with pairs of a name and a text. If the gateway then
    /// asks about the account, that is not in kid mode.
    pub(crate) fn reply_with_chat(&mut self, lines: &[(&str, &str)]) {
        let lines = lines.iter().map(|(user, text)| json!({ "user": user, "text": text }));
        self.reply(CHAT, lines.collect());
        if self.is_open(ACCOUNT) {
            self.reply(ACCOUNT, json!({ "id": "al" }));
        }
    }

    pub(crate) fn reply(&mut self, request: &str, json: Value) {
        self.handle(Event::Ended(self.call_id(request), Ok(json.to_string().into())));
    }

    pub(crate) fn reply_ok(&mut self, request: &str) {
        self.reply(request, json!({ "ok": true }));
    }

    pub(crate) fn fail(&mut self, request: &str, cause: ApiError) {
        self.handle(Event::Ended(self.call_id(request), Err(cause)));
    }

    pub(crate) fn fail_unavailable(&mut self, request: &str) {
        self.fail(request, ApiError::unavailable("no reply"));
    }

    pub(crate) fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(due) = self.gateway.poll_timeout().filter(|&due| due <= end) {
            self.now = self.now.max(due);
            self.handle(Event::Timeout);
        }
        self.now = end;
    }

    /// The messages that a console has got since the last call, without the clocks.
    pub(crate) fn received(&mut self, console: ConsoleId) -> Vec<String> {
        self.received_with_clocks(console)
            .into_iter()
            .filter(|message| !message.starts_with("clock"))
            .collect()
    }

    pub(crate) fn received_with_clocks(&mut self, console: ConsoleId) -> Vec<String> {
        self.received.remove(&console).unwrap_or_default()
    }

    pub(crate) fn is_open(&self, request: &str) -> bool {
        self.open_calls.iter().any(|call| call.path.contains(request))
    }

    #[track_caller]
    pub(crate) fn call_id(&self, request: &str) -> CallId {
        let call = self.open_calls.iter().find(|call| call.path.contains(request));
        call.unwrap_or_else(|| panic!("{request} is not among {:?}", self.open_calls)).id
    }

    fn count_start(&mut self, path: &str) {
        if path == SEEK || path == COMPUTER {
            self.starts.retain(|&time| self.now <= time + Duration::from_secs(60));
            self.starts.push(self.now);
            assert!(self.starts.len() <= 5, "a sixth start within a minute");
        }
    }

    pub(crate) fn handle(&mut self, event: Event) {
        if let Event::Ended(call, _) = event {
            self.open_calls.retain(|open| open.id != call);
        }
        self.gateway.handle(self.now, event);
        while let Some(action) = self.gateway.poll_action() {
            match action {
                Action::Send(console, message) => {
                    self.received.entry(console).or_default().push(text_of(message))
                }
                Action::Call { call, request, .. } | Action::Stream { call, request, .. } => {
                    self.count_start(&request.path);
                    self.open_calls.push(OpenCall { id: call, path: request.path })
                }
                Action::Close(call) => self.open_calls.retain(|open| open.id != call),
                Action::SaveSeats => self.seat_saves += 1,
                _ => {}
            }
        }
    }
}
