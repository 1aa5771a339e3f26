//! Whatever consoles and Lichess say, a console's board follows Lichess's, it hears only what it
//! understands, and it leaves nothing behind. Each line of the input is a letter for an event, a
//! digit for its console or open call, and what is said.
#![no_main]

use std::time::{Duration, Instant};

use chess_core::{Move, Position, UciMove};
use lch_session::{Action, CallId, Config, ConsoleId, Event, Gateway, Matchmaking, move_from_wire};
use lch_wire::{Capabilities, ConsoleMessage, GatewayMessage, Payload, Reason, UserId};
use lichess_proto::ApiError;
use rookery_fuzz::assert_safe_path;

/// A console that keeps its board as the wire's manual says.
struct Console {
    id: ConsoleId,
    wanted: Capabilities,
    moves: Vec<Move>,
    /// The request for its last move, until Lichess has shown or refused that.
    in_doubt: Option<CallId>,
}

impl Console {
    fn new(id: ConsoleId) -> Console {
        Console { id, wanted: Capabilities::NONE, moves: Vec::new(), in_doubt: None }
    }

    fn position(&self) -> Position {
        self.moves.iter().fold(Position::default(), |position, &mv| position.after(mv))
    }

    fn hear(&mut self, message: GatewayMessage, cause: &Event) {
        assert_eq!(GatewayMessage::decode(&message.encode()), Ok(message));
        assert!(self.wanted.contains(needs(message)), "{message:?}");
        match (message, cause) {
            (GatewayMessage::GameStart { .. }, _) => {
                (self.moves, self.in_doubt) = (Vec::new(), None)
            }
            // Otherwise it is part of a window on the history.
            (GatewayMessage::Move(mv), Event::Line(..)) => {
                self.moves.push(move_from_wire(&self.position(), mv).expect("a legal move"));
            }
            (GatewayMessage::TakenBack { plies }, _) => self.moves.truncate(plies.into()),
            (GatewayMessage::Error { .. }, Event::Ended(call, _))
                if self.in_doubt == Some(*call) =>
            {
                self.moves.pop();
            }
            (GatewayMessage::Chat { text, .. }, _) => {
                assert!(text.iter().all(|byte| (b' '..=b'~').contains(byte)))
            }
            _ => {}
        }
    }

    fn assert_shows(&self, line: &[u8]) {
        let json: serde_json::Value = serde_json::from_slice(line).unwrap_or_default();
        let state = if json["type"] == "gameFull" { &json["state"] } else { &json };
        let Some(moves) = state["moves"].as_str() else { return };
        let theirs = moves.split_whitespace().scan(Position::default(), |position, text| {
            text.parse::<UciMove>().unwrap().to_move(position).ok().inspect(|&mv| position.play(mv))
        });
        let ahead =
            self.moves.strip_prefix(&theirs.collect::<Vec<_>>()[..]).expect("Lichess's moves");
        assert!(ahead.len() <= usize::from(self.in_doubt.is_some()), "{ahead:?}");
    }
}

fn needs(message: GatewayMessage) -> Capabilities {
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

struct World {
    gateway: Gateway,
    now: Instant,
    consoles: [Console; 3],
    /// Newest first, each with whether it is a stream.
    open: Vec<(CallId, bool)>,
}

impl World {
    fn handle(&mut self, event: Event) {
        if let Event::Ended(call, _) = event {
            self.open.retain(|&(open, _)| open != call);
        }
        self.gateway.handle(self.now, event.clone());
        let mut shown = None;
        while let Some(action) = self.gateway.poll_action() {
            let is_stream = matches!(action, Action::Stream { .. });
            match action {
                Action::Send(id, message) => {
                    let index = self.consoles.iter().position(|console| console.id == id).unwrap();
                    self.consoles[index].hear(message, &event);
                    shown =
                        shown.or(matches!(message, GatewayMessage::Clock { .. }).then_some(index));
                }
                Action::Call { call, request, .. } | Action::Stream { call, request, .. } => {
                    assert_safe_path(&request.path);
                    self.open.insert(0, (call, is_stream));
                    if let (Some((_, uci)), Event::Message(id, _)) =
                        (request.path.split_once("/move/"), &event)
                    {
                        let console =
                            self.consoles.iter_mut().find(|console| console.id == *id).unwrap();
                        let mv =
                            uci.parse::<UciMove>().unwrap().to_move(&console.position()).unwrap();
                        console.moves.push(mv);
                        console.in_doubt = Some(call);
                    }
                }
                Action::Close(call) => self.open.retain(|&(open, _)| open != call),
                _ => {}
            }
        }
        if let (Some(index), Event::Line(_, line)) = (shown, &event) {
            self.consoles[index].assert_shows(line);
        }
    }

    fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(due) = self.gateway.poll_timeout().filter(|&due| due <= end) {
            self.now = self.now.max(due);
            self.handle(Event::Timeout);
        }
        self.now = end;
    }

    fn step(&mut self, letter: u8, which: usize, said: &[u8]) {
        let call = self.open.get(which % self.open.len().max(1)).copied();
        let (console, first) = (&mut self.consoles[which % 3], said.first().copied().unwrap_or(0));
        let event = match (letter, call) {
            (b'l', _) => {
                let token = (said.len() > 1).then(|| "lip_own".parse().unwrap());
                Event::Login { console: console.id, user: UserId((first % 3).into()), token }
            }
            (b'm', _) => {
                let payload = Payload::truncating(said);
                if let Ok(ConsoleMessage::Hello { wanted, .. }) = ConsoleMessage::decode(&payload) {
                    console.wanted = wanted;
                }
                Event::Message(console.id, payload)
            }
            (b'd', _) => Event::Disconnected(
                std::mem::replace(console, Console::new(self.gateway.connect())).id,
            ),
            (b'o', Some((call, true))) => Event::Opened(call),
            (b's', Some((call, true))) => Event::Line(call, said.into()),
            (b'r', Some((call, _))) => Event::Ended(call, Ok(said.into())),
            (b'e', Some((call, _))) => {
                let causes = [
                    |_| ApiError::RateLimited,
                    ApiError::Token,
                    ApiError::Rejected,
                    ApiError::Trouble,
                ];
                Event::Ended(call, Err(causes[usize::from(first % 4)](String::new())))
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
    let consoles = [(); 3].map(|()| Console::new(gateway.connect()));
    let mut world = World { gateway, now, consoles, open: Vec::new() };
    for line in script.split(|&byte| byte == b'\n') {
        if let [letter, digit, said @ ..] = line {
            world.step(*letter, usize::from(digit % 16), said);
        }
    }

    (0..3).for_each(|console| world.step(b'd', console, &[]));
    for _ in 0..3 {
        while let Some(&(call, _)) = world.open.iter().find(|(_, is_stream)| !is_stream) {
            world.handle(Event::Ended(call, Ok(Vec::new())));
        }
        world.wait(100_000);
    }
    assert_eq!(
        (&world.open[..], world.gateway.poll_timeout(), world.gateway.games()),
        (&[][..], None, 0)
    );
});
