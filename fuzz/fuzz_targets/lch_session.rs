//! Whatever consoles and Lichess send, a console's board follows Lichess's, a console receives only
//! messages that it understands, and nothing stays open after it disconnects.
//!
//! Each line of the input is a letter for an event, a digit that picks a console or an open call,
//! and the event's data.
#![no_main]

use std::time::{Duration, Instant};

use chess_core::{Move, Position, UciMove};
use lch_session::{Action, CallId, Config, ConsoleId, Event, Gateway, Matchmaking, move_from_wire};
use lch_wire::{Capabilities, ConsoleMessage, GatewayMessage, Payload, Reason, UserId};
use lichess_proto::ApiError;
use rookery_fuzz::assert_safe_path;

const CONSOLES: usize = 3;

/// A console that keeps its board as the wire's manual says.
struct Console {
    id: ConsoleId,
    wanted: Capabilities,
    moves: Vec<Move>,
    /// The request for its last move, until Lichess has shown or refused that.
    unconfirmed_move: Option<CallId>,
}

impl Console {
    fn new(id: ConsoleId) -> Console {
        Console { id, wanted: Capabilities::NONE, moves: Vec::new(), unconfirmed_move: None }
    }

    fn position(&self) -> Position {
        let mut position = Position::default();
        for &mv in &self.moves {
            position.play(mv);
        }
        position
    }

    fn receive(&mut self, message: GatewayMessage, cause: &Event) {
        assert_eq!(GatewayMessage::decode(&message.encode()), Ok(message));
        assert!(self.wanted.contains(required_capabilities(message)), "{message:?}");
        match (message, cause) {
            (GatewayMessage::GameStart { .. }, _) => {
                self.moves.clear();
                self.unconfirmed_move = None;
            }
            // A move with any other cause only repeats a part of the game's history.
            (GatewayMessage::Move(mv), Event::Line(..)) => {
                self.moves.push(move_from_wire(&self.position(), mv).expect("a legal move"));
            }
            (GatewayMessage::TakenBack { plies }, _) => self.moves.truncate(plies.into()),
            (GatewayMessage::Error { .. }, Event::Ended(call, _))
                if self.unconfirmed_move == Some(*call) =>
            {
                self.moves.pop();
                self.unconfirmed_move = None;
            }
            (GatewayMessage::Chat { text, .. }, _) => {
                assert!(text.iter().all(|byte| (b' '..=b'~').contains(byte)))
            }
            _ => {}
        }
    }

    /// Checks the moves against those in a line of the game stream.
    fn assert_board_matches(&self, line: &[u8]) {
        let json: serde_json::Value = serde_json::from_slice(line).unwrap_or_default();
        let state = if json["type"] == "gameFull" { &json["state"] } else { &json };
        let Some(moves) = state["moves"].as_str() else { return };
        let mut position = Position::default();
        let mut theirs = Vec::new();
        for text in moves.split_whitespace() {
            let Ok(mv) = text.parse::<UciMove>().unwrap().to_move(&position) else { break };
            position.play(mv);
            theirs.push(mv);
        }
        let ahead = self.moves.strip_prefix(&theirs[..]).expect("Lichess's moves");
        assert!(ahead.len() <= usize::from(self.unconfirmed_move.is_some()), "{ahead:?}");
    }
}

fn required_capabilities(message: GatewayMessage) -> Capabilities {
    match message {
        GatewayMessage::DrawOffers(_) => Capabilities::DRAWS,
        GatewayMessage::TakebackOffers(_) | GatewayMessage::TakenBack { .. } => {
            Capabilities::TAKEBACKS
        }
        GatewayMessage::OpponentGone(_) | GatewayMessage::GameEnd { reason: Reason::Left, .. } => {
            Capabilities::OPPONENT_GONE
        }
        _ => Capabilities::NONE,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum OpenCall {
    Request(CallId),
    Stream(CallId),
}

impl OpenCall {
    fn id(self) -> CallId {
        match self {
            OpenCall::Request(id) | OpenCall::Stream(id) => id,
        }
    }
}

struct Simulation {
    gateway: Gateway,
    now: Instant,
    consoles: [Console; CONSOLES],
    /// The newest is first.
    open: Vec<OpenCall>,
}

impl Simulation {
    fn handle(&mut self, event: Event) {
        if let Event::Ended(call, _) = event {
            self.close(call);
        }
        self.gateway.handle(self.now, event.clone());
        // A console gets the clock once its board is up to date.
        let mut updated_console = None;
        while let Some(action) = self.gateway.poll_action() {
            match action {
                Action::Send(id, message) => {
                    self.console(id).receive(message, &event);
                    if updated_console.is_none() && matches!(message, GatewayMessage::Clock { .. })
                    {
                        updated_console = Some(id);
                    }
                }
                Action::Call { call, request, .. } => {
                    self.start(OpenCall::Request(call), &request.path, &event)
                }
                Action::Stream { call, request, .. } => {
                    self.start(OpenCall::Stream(call), &request.path, &event)
                }
                Action::Close(call) => self.close(call),
                _ => {}
            }
        }
        if let (Some(id), Event::Line(_, line)) = (updated_console, &event) {
            self.console(id).assert_board_matches(line);
        }
    }

    fn console(&mut self, id: ConsoleId) -> &mut Console {
        self.consoles.iter_mut().find(|console| console.id == id).unwrap()
    }

    /// Records a call. If it sends a console's move, that console plays the move on its board.
    fn start(&mut self, call: OpenCall, path: &str, cause: &Event) {
        assert_safe_path(path);
        self.open.insert(0, call);
        if let (Some((_, uci)), Event::Message(id, _)) = (path.split_once("/move/"), cause) {
            let console = self.console(*id);
            let mv = uci.parse::<UciMove>().unwrap().to_move(&console.position()).unwrap();
            console.moves.push(mv);
            console.unconfirmed_move = Some(call.id());
        }
    }

    fn close(&mut self, call: CallId) {
        self.open.retain(|open| open.id() != call);
    }

    fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(due) = self.gateway.poll_timeout().filter(|&due| due <= end) {
            self.now = self.now.max(due);
            self.handle(Event::Timeout);
        }
        self.now = end;
    }

    fn step(&mut self, letter: u8, which: usize, data: &[u8]) {
        let call = self.open.get(which % self.open.len().max(1)).copied();
        let console = &mut self.consoles[which % CONSOLES];
        let first = data.first().copied().unwrap_or(0);
        let event = match (letter, call) {
            (b'l', _) => {
                let token = (data.len() > 1).then(|| "lip_own".parse().unwrap());
                Event::Login { console: console.id, user: UserId((first % 3).into()), token }
            }
            (b'm', _) => {
                let payload = Payload::truncating(data);
                if let Ok(ConsoleMessage::Hello { wanted, .. }) = ConsoleMessage::decode(&payload) {
                    console.wanted = wanted;
                }
                Event::Message(console.id, payload)
            }
            (b'd', _) => {
                let old = std::mem::replace(console, Console::new(self.gateway.connect()));
                Event::Disconnected(old.id)
            }
            (b'o', Some(OpenCall::Stream(call))) => Event::Opened(call),
            (b's', Some(OpenCall::Stream(call))) => Event::Line(call, data.into()),
            (b'r', Some(call)) => Event::Ended(call.id(), Ok(data.into())),
            (b'e', Some(call)) => {
                let error = match first % 4 {
                    0 => ApiError::RateLimited,
                    1 => ApiError::Token(String::new()),
                    2 => ApiError::Rejected(String::new()),
                    _ => ApiError::unavailable(""),
                };
                Event::Ended(call.id(), Err(error))
            }
            _ => return self.wait(first.into()),
        };
        self.handle(event);
    }
}

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let (now, mut config) = (Instant::now(), Config::default());
    config.shared_token = "lip_shared".parse().ok();
    config.matchmaking =
        if script.starts_with(b"open") { Matchmaking::Open } else { Matchmaking::Seek };
    let mut gateway = Gateway::new(now, config);
    let consoles = std::array::from_fn(|_| Console::new(gateway.connect()));
    let mut simulation = Simulation { gateway, now, consoles, open: Vec::new() };
    for line in script.split(|&byte| byte == b'\n') {
        if let [letter, digit, data @ ..] = line {
            simulation.step(*letter, usize::from(digit % 16), data);
        }
    }

    for console in 0..CONSOLES {
        simulation.step(b'd', console, &[]);
    }
    // A reply or a timeout may start another request, so this takes several rounds.
    let is_request = |call: &&OpenCall| matches!(call, OpenCall::Request(_));
    for _ in 0..3 {
        while let Some(&call) = simulation.open.iter().find(is_request) {
            simulation.handle(Event::Ended(call.id(), Ok(Vec::new())));
        }
        simulation.wait(100_000);
    }
    assert_eq!(simulation.open, []);
    assert_eq!(simulation.gateway.poll_timeout(), None);
    assert_eq!(simulation.gateway.games(), 0);
});
