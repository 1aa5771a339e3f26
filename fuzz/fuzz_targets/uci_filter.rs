//! Nothing forbidden reaches the engine, and every `go` gets one `bestmove`. Each line of the input
//! is a message, after a character that picks its client or another event.
#![no_main]

use std::time::Instant;

use chess_core::Variant;
use rookery_fuzz::{assert_one_line, referee};
use shakmaty::Position;
use uci_filter::{
    Limits, Output, Policy,
    arbiter::{Action, Arbiter, ClientId, Event, Timeouts},
};

const ENGINE: &str = "\
option name Threads type spin default 1 min 1 max 512
option name Hash type spin default 16 min 1 max 33554432
option name MultiPV type spin default 1 min 1 max 500
option name Ponder type check default false
option name UCI_Chess960 type check default false
option name UCI_Variant type combo default chess var chess var atomic var crazyhouse var 3check var antichess var horde var kingofthehill var racingkings var shogi
option name Debug Log File type string default
option name EvalFile type string default net.nnue
option name Clear Hash type button
option name Move Overhead type spin default 10 min 0 max 5000";

/// Judges the text that it gets, as a real engine would read it.
#[derive(Default)]
struct Engine {
    variant: Variant,
    position: Option<shakmaty::variant::VariantPosition>,
    is_searching: bool,
    /// Its answers to `stop` and `isready`.
    owed: Vec<&'static str>,
}

impl Engine {
    fn hear(&mut self, line: &str) {
        assert_one_line(line);
        let words: Vec<_> = line.split(' ').collect();
        assert!(
            !self.is_searching || matches!(words[0], "stop" | "isready" | "ponderhit"),
            "{line}"
        );
        let within =
            |text: &str, most: u64| assert!((1..=most).contains(&text.parse().unwrap()), "{line}");
        match words[..] {
            ["ucinewgame" | "ponderhit"] => {}
            ["isready"] => self.owed.push("readyok"),
            ["stop"] => self.owed.push("bestmove a2a3"),
            ["setoption", "name", name, "value", value] => match name {
                "Threads" => within(value, 4),
                "Hash" => within(value, 64),
                "MultiPV" => within(value, 256),
                "Ponder" | "UCI_Chess960" => assert!(matches!(value, "true" | "false")),
                "UCI_Variant" => self.variant = value.parse().unwrap(),
                _ => panic!("{line}"),
            },
            ["position", "fen", ref rest @ ..] => {
                let mut parts = rest.split(|&word| word == "moves");
                let (fen, moves) = (parts.next().unwrap().join(" "), parts.flatten().copied());
                self.position = Some(referee(self.variant, &fen, moves).expect(line));
            }
            ["go", ref limits @ ..] => {
                assert!(!self.position.take().unwrap().legal_moves().is_empty());
                assert!(!limits.contains(&"perft"));
                for pair in limits
                    .windows(2)
                    .filter(|pair| ["depth", "mate", "nodes", "movetime"].contains(&pair[0]))
                {
                    within(pair[1], i64::MAX as u64);
                }
                self.is_searching = true;
            }
            _ => panic!("{line}"),
        }
    }
}

struct World {
    arbiter: Arbiter,
    engine: Engine,
    /// Each connection, and how many `bestmove` lines it is owed.
    clients: Vec<(ClientId, usize)>,
}

impl World {
    fn handle(&mut self, event: Event) {
        self.arbiter.handle(Instant::now(), event);
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => self.engine.hear(&command.to_string()),
                Action::ToClient(client, line) => {
                    assert_one_line(&line.to_string());
                    let (_, owed) = self.clients.iter_mut().find(|(id, _)| *id == client).unwrap();
                    *owed = owed.strict_sub(usize::from(matches!(line, Output::BestMove { .. })));
                }
                Action::StartEngine => {
                    self.arbiter.handle(Instant::now(), Event::EngineStarted(Ok(())))
                }
                _ => {}
            }
        }
    }

    fn say(&mut self, client: usize, message: &str) {
        let first = message
            .split(|c: char| c.is_whitespace() || c.is_control())
            .find(|word| !word.is_empty());
        self.clients[client].1 += usize::from(first == Some("go"));
        self.handle(Event::Message(self.clients[client].0, message.into()));
    }

    fn let_engine_answer(&mut self) {
        while !self.engine.owed.is_empty() {
            let line = self.engine.owed.remove(0);
            self.engine.is_searching &= line == "readyok";
            self.handle(Event::Engine(Output::parse(line)));
        }
    }
}

libfuzzer_sys::fuzz_target!(|script: &str| {
    let limits = Limits::new(4.try_into().unwrap(), 64.try_into().unwrap());
    let policy = Policy::new(ENGINE.lines().map(Output::parse).collect(), limits, &[]);
    let mut arbiter = Arbiter::new(Instant::now(), policy, Timeouts::default());
    let clients = ["a", "b"].map(|name| (arbiter.connect(Instant::now(), name).unwrap(), 0)).into();
    let mut world = World { arbiter, engine: Engine::default(), clients };
    for line in script.split('\n') {
        match line.split_at_checked(1) {
            Some(("a", message)) => world.say(0, message),
            Some(("b", message)) => world.say(1, message),
            Some(("r", _)) => {
                world.handle(Event::Disconnected(world.clients[0].0));
                world.clients[0] = (world.arbiter.connect(Instant::now(), "a").unwrap(), 0);
            }
            Some(("k", _)) => {
                world.engine = Engine::default();
                world.handle(Event::EngineLost("killed".into()));
            }
            _ => world.let_engine_answer(),
        }
    }
    (0..2).for_each(|client| world.say(client, "stop"));
    world.let_engine_answer();
    assert!(world.clients.iter().all(|&(_, owed)| owed == 0));
});
