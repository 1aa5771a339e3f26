//! Nothing forbidden reaches the engine, and every `go` gets one `bestmove`. Each line of the input
//! is a message, after a character that picks its client or another event.
#![no_main]

use std::time::Instant;

use chess_core::Variant;
use rookery_fuzz::{assert_one_line, replay_with_shakmaty};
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

/// Reads commands as a real engine would, and fails on any that must not reach an engine.
#[derive(Default)]
struct Engine {
    variant: Variant,
    position: Option<shakmaty::variant::VariantPosition>,
    is_searching: bool,
    /// The answers to `stop` and `isready` that have not been sent yet.
    pending_answers: Vec<&'static str>,
}

impl Engine {
    fn receive(&mut self, line: &str) {
        assert_one_line(line);
        let words: Vec<_> = line.split(' ').collect();
        assert!(
            !self.is_searching || matches!(words[0], "stop" | "isready" | "ponderhit"),
            "{line}"
        );
        let assert_from_one_to =
            |text: &str, most: u64| assert!((1..=most).contains(&text.parse().unwrap()), "{line}");
        match words[..] {
            ["ucinewgame" | "ponderhit"] => {}
            ["isready"] => self.pending_answers.push("readyok"),
            ["stop"] => self.pending_answers.push("bestmove a2a3"),
            ["setoption", "name", name, "value", value] => match name {
                "Threads" => assert_from_one_to(value, 4),
                "Hash" => assert_from_one_to(value, 64),
                "MultiPV" => assert_from_one_to(value, 256),
                "Ponder" | "UCI_Chess960" => assert!(matches!(value, "true" | "false")),
                "UCI_Variant" => self.variant = value.parse().unwrap(),
                _ => panic!("{line}"),
            },
            ["position", "fen", ref rest @ ..] => {
                let mut parts = rest.split(|&word| word == "moves");
                let (fen, moves) = (parts.next().unwrap().join(" "), parts.flatten().copied());
                self.position = Some(replay_with_shakmaty(self.variant, &fen, moves).expect(line));
            }
            ["go", ref limits @ ..] => {
                assert!(!self.position.take().unwrap().legal_moves().is_empty());
                assert!(!limits.contains(&"perft"));
                for pair in limits.windows(2) {
                    if let ["depth" | "mate" | "nodes" | "movetime", value] = pair {
                        assert_from_one_to(value, i64::MAX as u64);
                    }
                }
                self.is_searching = true;
            }
            _ => panic!("{line}"),
        }
    }
}

struct Client {
    id: ClientId,
    /// How many `go` commands have had no `bestmove` yet.
    open_searches: usize,
}

impl Client {
    fn connect(arbiter: &mut Arbiter, name: &str) -> Client {
        Client { id: arbiter.connect(Instant::now(), name).unwrap(), open_searches: 0 }
    }
}

struct Simulation {
    arbiter: Arbiter,
    engine: Engine,
    clients: [Client; 2],
}

impl Simulation {
    fn handle(&mut self, event: Event) {
        self.arbiter.handle(Instant::now(), event);
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => self.engine.receive(&command.to_string()),
                Action::ToClient(id, line) => {
                    assert_one_line(&line.to_string());
                    let client = self.clients.iter_mut().find(|client| client.id == id).unwrap();
                    if matches!(line, Output::BestMove { .. }) {
                        assert!(client.open_searches > 0, "a bestmove without a go");
                        client.open_searches -= 1;
                    }
                }
                Action::StartEngine => {
                    self.arbiter.handle(Instant::now(), Event::EngineStarted(Ok(())))
                }
                _ => {}
            }
        }
    }

    fn send(&mut self, client: usize, message: &str) {
        let first = message
            .split(|c: char| c.is_whitespace() || c.is_control())
            .find(|word| !word.is_empty());
        if first == Some("go") {
            self.clients[client].open_searches += 1;
        }
        self.handle(Event::Message(self.clients[client].id, message.into()));
    }

    fn let_engine_answer(&mut self) {
        while !self.engine.pending_answers.is_empty() {
            let line = self.engine.pending_answers.remove(0);
            if line.starts_with("bestmove") {
                self.engine.is_searching = false;
            }
            self.handle(Event::Engine(Output::parse(line)));
        }
    }
}

libfuzzer_sys::fuzz_target!(|script: &str| {
    let limits = Limits::new(4.try_into().unwrap(), 64.try_into().unwrap());
    let policy = Policy::new(ENGINE.lines().map(Output::parse).collect(), limits, &[]);
    let mut arbiter = Arbiter::new(Instant::now(), policy, Timeouts::default());
    let clients = ["a", "b"].map(|name| Client::connect(&mut arbiter, name));
    let mut simulation = Simulation { arbiter, engine: Engine::default(), clients };
    for line in script.split('\n') {
        match line.split_at_checked(1) {
            Some(("a", message)) => simulation.send(0, message),
            Some(("b", message)) => simulation.send(1, message),
            Some(("r", _)) => {
                simulation.handle(Event::Disconnected(simulation.clients[0].id));
                simulation.clients[0] = Client::connect(&mut simulation.arbiter, "a");
            }
            Some(("k", _)) => {
                simulation.engine = Engine::default();
                simulation.handle(Event::EngineLost("killed".into()));
            }
            _ => simulation.let_engine_answer(),
        }
    }
    simulation.send(0, "stop");
    simulation.send(1, "stop");
    simulation.let_engine_answer();
    assert!(simulation.clients.iter().all(|client| client.open_searches == 0));
});
