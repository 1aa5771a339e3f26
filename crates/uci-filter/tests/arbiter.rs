//! The filter and the arbiter, with a model of an engine and a simulated clock.
#![cfg(test)]

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use proptest::{prelude::*, sample::select};
use uci_filter::{
    Command, Limits, Output, Policy, Setting,
    arbiter::{
        Action, Activity, Arbiter, ClientId, ConnectError, Event, MAX_CLIENTS, MAX_SESSIONS,
        StopReason, Timeouts,
    },
};

const REPLY_TO_UCI: &str = "id name Model
    id author nobody
    option name Threads type spin default 1 min 1 max 1024
    option name Hash type spin default 16 min 1 max 33554432
    option name MultiPV type spin default 1 min 1 max 500
    option name UCI_Chess960 type check default false
    option name UCI_Variant type combo default chess var chess var giveaway var 3check var shogi
    option name Analysis Contempt type string default
    option name SyzygyPath type string default <empty>
    option name Clear Hash type button";
const IDLE_TIMEOUT: Duration = Duration::from_secs(300);
const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

/// An engine that searches until `stop`, and reports the hash size and the moves that it was given.
/// Its lines wait in `output` until [`Simulation::step_engine`] delivers them.
#[derive(Default)]
struct ModelEngine {
    hash: String,
    position: String,
    is_searching: bool,
    output: VecDeque<String>,
}

impl ModelEngine {
    fn execute(&mut self, command: &Command) {
        let is_allowed_in_search =
            matches!(command, Command::Stop | Command::IsReady | Command::PonderHit);
        assert!(is_allowed_in_search || !self.is_searching, "`{command}` during a search");
        match command {
            Command::SetOption(setting) if setting.is_for("Hash") => {
                self.hash = setting.value.clone().unwrap().to_string()
            }
            Command::SetOption(setting) => assert!(!setting.is_for("SyzygyPath")),
            Command::Position { moves, .. } => {
                self.position = moves.iter().map(ToString::to_string).collect()
            }
            Command::Go(_) => {
                self.is_searching = true;
                let hash = if self.hash.is_empty() { "16" } else { &self.hash };
                self.output.push_back(format!("info string hash {hash} after {}.", self.position));
            }
            Command::Stop if self.is_searching => {
                self.is_searching = false;
                self.output.push_back("bestmove a2a3".into())
            }
            Command::IsReady => self.output.push_back("readyok".into()),
            _ => {}
        }
    }
}

struct Simulation {
    arbiter: Arbiter,
    now: Instant,
    engine: Option<ModelEngine>,
    is_starting: bool,
    stop_reasons: Vec<StopReason>,
    engine_log: Vec<String>,
    client_logs: BTreeMap<ClientId, Vec<String>>,
}

impl Simulation {
    fn new() -> Simulation {
        Simulation::with_presets(&[])
    }

    fn with_presets(presets: &[Setting]) -> Simulation {
        let limits = Limits::new(4.try_into().unwrap(), 256.try_into().unwrap());
        let policy =
            Policy::new(REPLY_TO_UCI.lines().map(Output::parse).collect(), limits, presets);
        let now = Instant::now();
        let mut timeouts = Timeouts::default();
        timeouts.idle = Some(IDLE_TIMEOUT);
        Simulation {
            arbiter: Arbiter::new(now, policy, timeouts),
            now,
            engine: Some(ModelEngine::default()),
            is_starting: false,
            stop_reasons: Vec::new(),
            engine_log: Vec::new(),
            client_logs: BTreeMap::new(),
        }
    }

    fn connect(&mut self, session: &str) -> ClientId {
        let client = self.arbiter.connect(self.now, session).unwrap();
        self.do_actions();
        client
    }

    fn handle(&mut self, event: Event) {
        self.arbiter.handle(self.now, event);
        self.do_actions();
    }

    fn do_actions(&mut self) {
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => {
                    self.engine.as_mut().expect("a command for no engine").execute(&command);
                    self.engine_log.push(command.to_string());
                }
                Action::ToClient(client, line) => {
                    self.client_logs.entry(client).or_default().push(line.to_string())
                }
                Action::Close(client) => {
                    self.client_logs.entry(client).or_default().push("closed".into())
                }
                Action::StartEngine => {
                    assert!(self.engine.is_none() && !self.is_starting);
                    self.is_starting = true;
                }
                Action::StopEngine(reason) => {
                    self.engine = None;
                    self.stop_reasons.push(reason);
                }
                _ => unreachable!(),
            }
        }
    }

    /// Finishes the engine's start, or delivers one of its lines. False if there is neither.
    fn step_engine(&mut self) -> bool {
        if self.is_starting {
            self.is_starting = false;
            self.engine = Some(ModelEngine::default());
            self.handle(Event::EngineStarted(Ok(())));
            return true;
        }
        let Some(engine) = &mut self.engine else { return false };
        let Some(line) = engine.output.pop_front() else { return false };
        self.handle(Event::Engine(Output::parse(&line)));
        true
    }

    fn fail_start(&mut self) {
        self.is_starting = false;
        self.handle(Event::EngineStarted(Err("no such file".into())));
    }

    fn crash(&mut self) {
        if self.engine.take().is_some() {
            self.handle(Event::EngineLost("signal 11".into()));
        }
    }

    fn wait_for_timeout(&mut self) {
        self.now = self.arbiter.poll_timeout().unwrap();
        self.handle(Event::Timeout);
    }

    /// Sends commands separated by `;`, and does not let the engine answer.
    fn send_only(&mut self, client: ClientId, commands: &str) {
        for command in commands.split(';') {
            self.handle(Event::Message(client, command.into()));
        }
    }

    /// Sends commands, and lets the engine answer. Returns what it has read since the last call.
    fn send(&mut self, client: ClientId, commands: &str) -> String {
        self.send_only(client, commands);
        while self.step_engine() {}
        std::mem::take(&mut self.engine_log).join(";").replace(START, "START")
    }

    /// The lines that a client has got since the last call, separated by `;`.
    fn received(&mut self, client: ClientId) -> String {
        self.client_logs.remove(&client).unwrap_or_default().join(";")
    }
}

#[test]
fn uci_shows_only_what_may_be_set_with_its_limits_and_presets() {
    let mut sim =
        Simulation::with_presets(&[Setting::new("hash", 9999), Setting::new("Threads", 2)]);
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "uci;isready"), "setoption name Hash value 256;isready");
    assert_eq!(
        sim.received(client).split(';').collect::<Vec<_>>(),
        [
            "id name Model",
            "id author nobody",
            "option name UCI_Variant type combo default chess var chess var giveaway var 3check",
            "option name UCI_Chess960 type check default false",
            "option name Threads type spin default 2 min 1 max 4",
            "option name Hash type spin default 256 min 1 max 256",
            "option name MultiPV type spin default 1 min 1 max 256",
            "uciok",
            "readyok",
        ]
    );
}

#[test]
fn values_are_clamped_and_get_the_engines_spelling() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let commands = "setoption name threads value 99999999999999999999;setoption name HASH value -5;\
        setoption name MultiPV value 3;setoption name MultiPV value 0;\
        setoption name UCI_Variant value Antichess;position startpos moves;go depth 0 nodes 0";
    assert_eq!(
        sim.send(client, commands),
        "setoption name UCI_Variant value giveaway;setoption name Threads value 4;\
         setoption name Hash value 1;position fen rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w - - 0 1;\
         go depth 1 nodes 1"
    );
}

#[test]
fn castling_reaches_the_engine_in_the_notation_that_it_is_set_to() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let position = "position fen r3k3/8/8/8/8/8/8/4K2R w Kq - 0 1 moves";
    let sent = sim.send(client, &format!("{position} e1h1;go searchmoves e8a8;stop"));
    assert_eq!(sent, format!("{position} e1g1;go searchmoves e8c8;stop"));
    let sent = sim.send(client, "setoption name UCI_Chess960 value TRUE;go");
    assert_eq!(sent, format!("setoption name UCI_Chess960 value true;{position} e1h1;go"));
}

#[test]
fn a_refused_command_says_why_and_reaches_no_engine() {
    for (commands, reason) in [
        ("quit", "not available"),
        ("bench 1 1 1 /etc/passwd", "unexpected word \"bench\""),
        ("isready\nquit", "without line breaks"),
        ("setoption name SyzygyPath value /etc", "SyzygyPath may not be set"),
        ("setoption name Analysis Contempt value /etc", "may not be set"),
        ("setoption name Clear Hash", "may not be set"),
        ("setoption name Hash SyzygyPath value /etc", "has no option"),
        ("setoption name Hash value 1 name SyzygyPath", "not a value of option Hash"),
        ("setoption name Hash value NaN", "not a value of option Hash"),
        ("go perft 9", "unexpected word \"perft\""),
        ("go searchmoves e2e5", "illegal move e2e5"),
        ("position fen 8/8/8/8/8/8/8/8 w;go", "no king"),
        ("position startpos moves e2e4 e2e4;go", "illegal move e2e4"),
        ("position startpos moves e2e9;go", "unexpected word \"e2e9\""),
        ("position fen 4k3/8/8/8/8/8/8/3K3R w K;go", "needs UCI_Chess960"),
        ("setoption name UCI_Variant value shogi;go", "does not play the variant shogi"),
        ("setoption name UCI_Variant value atomic;go", "does not play the variant atomic"),
    ] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        assert_eq!(sim.send(client, commands), "", "{commands}");
        let received = sim.received(client);
        assert!(
            received.starts_with("info string refused: ") && received.contains(reason),
            "{received}"
        );
        assert_eq!(received.ends_with(";bestmove (none)"), commands.contains("go"), "{received}");
    }
}

#[test]
fn a_finished_game_is_answered_without_the_engine() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "position startpos moves f2f3 e7e5 g2g4 d8h4;go infinite"), "");
    assert_eq!(sim.received(client), "info depth 0 score mate 0;bestmove (none)");
    assert_eq!(sim.send(client, "position fen k7/8/1Q6/8/8/8/8/K7 b - - 0 1;go"), "");
    assert_eq!(sim.received(client), "info depth 0 score cp 0;bestmove (none)");
}

#[test]
fn the_limits_of_go_are_moved_into_the_engines_range() {
    for (given, expected) in [
        ("wtime -5 btime 0 winc 0 movetime 0", "wtime 1 btime 1 winc 0 movetime 1"),
        ("movestogo 0 mate 0", "mate 1"),
        ("movestogo 5000 depth 5000 mate 5000", "movestogo 1000 depth 1000 mate 1000"),
        ("wtime 9999999999 binc 9999999999", "wtime 2147483647 binc 2147483647"),
        ("nodes 18446744073709551615", "nodes 9223372036854775807"),
    ] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        let sent = sim.send(client, &format!("go {given}"));
        assert_eq!(sent, format!("position fen START;go {expected}"));
    }
}

#[test]
fn a_refusal_quotes_only_the_start_of_a_long_message() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, &"x".repeat(5000));
    assert_eq!(sim.received(client).len(), "info string ".len() + 200);
}

#[test]
fn a_takeover_ends_the_search_and_each_session_keeps_its_own_options_and_position() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.connect("first"), sim.connect("second"));
    sim.send(first, "setoption name Hash value 64;position startpos moves e2e4;go infinite");
    assert_eq!(sim.send(second, "stop;ponderhit;quit"), "");
    assert_eq!(sim.arbiter.sessions(), [Activity::Searching, Activity::Connected]);

    assert_eq!(
        sim.send(second, "go"),
        "stop;ucinewgame;setoption name Hash value 16;position fen START;go"
    );
    assert_eq!(sim.received(first), "info string hash 64 after e2e4.;bestmove a2a3");

    let again = sim.connect("first");
    let restored = "stop;ucinewgame;setoption name Hash value 64;position fen START moves e2e4;go";
    assert_eq!(sim.send(again, "go"), restored);
    assert_eq!(sim.received(first), "closed");
}

#[test]
fn options_wait_until_the_clients_own_search_has_ended() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go ponder");
    assert_eq!(
        sim.send(client, "setoption name Hash value 32;ucinewgame;isready;ponderhit;ponderhit"),
        "isready;ponderhit"
    );
    assert_eq!(
        sim.send(client, "go"),
        "stop;ucinewgame;setoption name Hash value 32;position fen START;go"
    );
}

#[test]
fn a_disconnection_stops_the_search_and_the_session_is_remembered() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go");
    sim.handle(Event::Disconnected(client));
    assert_eq!(sim.engine_log, ["stop"]);
    assert_eq!(sim.arbiter.sessions(), [Activity::Away]);
    sim.received(client);
    assert_eq!(sim.send(client, "go"), "stop");
    assert_eq!(sim.received(client), "");

    let again = sim.connect("client");
    assert_eq!(sim.send(again, "go"), "position fen START;go");
    assert_eq!(sim.received(client), "");
}

#[test]
fn every_accepted_command_of_another_client_stops_the_search() {
    for command in ["uci", "ucinewgame", "setoption name Hash value 8", "position startpos"] {
        let mut sim = Simulation::new();
        let (first, second) = (sim.connect("first"), sim.connect("second"));
        sim.send(first, "go");
        assert_eq!(sim.send(first, command), "", "{command}");
        assert_eq!(sim.send(second, command), "stop", "{command}");
    }
}

#[test]
fn ucinewgame_reaches_the_engine_once() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "ucinewgame;isready;isready"), "ucinewgame;isready;isready");
    sim.send(client, "go;ucinewgame;isready;stop");
    assert_eq!(sim.send(client, "isready;isready"), "ucinewgame;isready;isready");
}

#[test]
fn stop_and_ponderhit_also_affect_a_search_that_waits() {
    for (commands, expected) in
        [("go ponder", "go ponder"), ("go ponder;ponderhit", "go"), ("go ponder;stop", "go;stop")]
    {
        let mut sim = Simulation::new();
        let (first, second) = (sim.connect("first"), sim.connect("second"));
        sim.send(first, "go");
        let sent = sim.send(second, commands);
        assert_eq!(sent, format!("stop;ucinewgame;position fen START;{expected}"));
    }
}

#[test]
fn a_crashed_hung_or_idle_engine_is_restarted_with_the_sessions_options() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let fresh = "setoption name Hash value 32;position fen START;go";
    assert_eq!(sim.send(client, "setoption name Hash value 32;go"), fresh);
    assert_eq!(sim.arbiter.poll_timeout(), None);
    sim.crash();
    assert!(sim.is_starting && sim.received(client).ends_with("signal 11;bestmove (none)"));
    assert_eq!(sim.send(client, "go"), fresh);

    sim.handle(Event::Message(client, "stop".into()));
    sim.wait_for_timeout();
    assert!(sim.received(client).ends_with("stopped answering;bestmove (none)"));
    assert_eq!(sim.send(client, "go;stop"), format!("stop;{fresh};stop"));

    sim.wait_for_timeout();
    assert!(sim.engine.is_none() && !sim.is_starting);
    assert_eq!(sim.send(client, "go"), fresh);
    assert_eq!(sim.stop_reasons, [StopReason::Hung, StopReason::Idle]);
}

#[test]
fn the_time_to_answer_counts_from_the_oldest_unanswered_command() {
    for (first, second) in [("stop", "isready"), ("isready", "stop"), ("isready", "isready")] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        sim.send(client, "go");
        let deadline = sim.now + Duration::from_secs(20);
        sim.send_only(client, first);
        sim.now += Duration::from_secs(19);
        sim.send_only(client, second);
        sim.handle(Event::Timeout);
        assert_eq!(sim.arbiter.poll_timeout(), Some(deadline));
        assert_eq!(sim.stop_reasons, []);
        sim.wait_for_timeout();
        assert_eq!(sim.stop_reasons, [StopReason::Hung]);
        assert!(sim.received(client).ends_with("readyok"));
    }
}

#[test]
fn the_idle_time_counts_from_the_engines_last_answer() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go");
    sim.now += 2 * IDLE_TIMEOUT;
    sim.send(client, "stop");
    assert_eq!(sim.arbiter.poll_timeout(), Some(sim.now + IDLE_TIMEOUT));
}

#[test]
fn after_two_crashes_within_ten_seconds_the_engine_starts_only_when_it_is_needed() {
    for (seconds, restarts_at_once) in [(9, false), (10, true)] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        sim.crash();
        sim.step_engine();
        sim.now += Duration::from_secs(seconds);
        sim.crash();
        assert_eq!(sim.is_starting, restarts_at_once);
        assert_eq!(sim.send(client, "isready"), "isready");
    }
}

#[test]
fn a_failed_start_answers_every_waiting_command_with_the_cause() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.crash();
    sim.send_only(client, "isready;go");
    sim.fail_start();
    let cause = "info string the engine does not start: no such file";
    assert_eq!(sim.received(client), format!("{cause};readyok;{cause};bestmove (none)"));
    assert!(!sim.is_starting);
}

#[test]
fn the_oldest_disconnected_session_is_forgotten_first() {
    let mut sim = Simulation::new();
    sim.connect("connected");
    for number in 0..MAX_SESSIONS {
        let client = sim.connect(&number.to_string());
        sim.send(client, "setoption name Hash value 64");
        sim.handle(Event::Disconnected(client));
    }
    assert_eq!(sim.arbiter.sessions()[0], Activity::Connected);
    let remembered = sim.connect("1");
    assert_eq!(sim.send(remembered, "isready"), "setoption name Hash value 64;isready");
    let forgotten = sim.connect("0");
    assert_eq!(sim.send(forgotten, "isready"), "ucinewgame;setoption name Hash value 16;isready");
}

#[test]
fn a_session_name_may_have_128_bytes() {
    let mut sim = Simulation::new();
    sim.connect(&"x".repeat(128));
    assert_eq!(sim.arbiter.connect(sim.now, &"x".repeat(129)), Err(ConnectError::NameTooLong));
}

#[test]
fn there_is_room_for_256_unanswered_isready_commands() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    for _ in 0..256 {
        assert!(sim.arbiter.has_room());
        sim.send_only(client, "isready");
    }
    assert!(!sim.arbiter.has_room());
}

#[test]
fn clients_sessions_and_waiting_steps_are_bounded() {
    let mut sim = Simulation::new();
    for number in 0..1000 {
        let client = sim.connect(&number.to_string());
        if number >= MAX_CLIENTS - 1 {
            sim.handle(Event::Disconnected(client));
        }
    }
    assert_eq!(sim.arbiter.sessions().len(), MAX_SESSIONS);
    sim.connect("last");
    assert_eq!(sim.arbiter.connect(sim.now, "one more"), Err(ConnectError::Full));

    let last = sim.connect("last");
    for command in ["go infinite", "isready"].repeat(200) {
        sim.handle(Event::Message(last, command.into()));
    }
    assert!(!sim.arbiter.has_room());
    while sim.step_engine() {}
    assert!(sim.arbiter.has_room());
}

#[test]
fn a_malformed_go_or_position_is_recognised_next_to_a_control_character() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    for commands in ["\0go nonsense", "go\x01nonsense", "position\0nonsense;go"] {
        assert_eq!(sim.send(client, commands), "");
        assert!(sim.received(client).ends_with("bestmove (none)"), "{commands:?}");
    }
}

/// What one client has sent, and must therefore receive.
struct TestClient {
    session: &'static str,
    id: ClientId,
    hash: u8,
    /// `None` after a refused position.
    moves: Option<&'static str>,
    /// For each `go` on this connection, the line that the engine prints if it searches for it.
    expected_lines: Vec<Option<String>>,
    isready_count: usize,
}

/// Something that a client or the engine does.
#[derive(Clone, Copy, Debug)]
enum Operation {
    Go(&'static str),
    RefusedGo,
    IsReady,
    SetHash(u8),
    /// `None` is an illegal move.
    SetPosition(Option<&'static str>),
    OtherCommand(&'static str),
    Reconnect {
        disconnects_first: bool,
    },
    Crash,
    FailStart,
    WaitForTimeout,
    StepEngine,
}

fn any_operation() -> impl Strategy<Value = Operation> {
    prop_oneof![
        1 => Just(Operation::Go("go ponder")),
        3 => Just(Operation::Go("go infinite")),
        1 => Just(Operation::RefusedGo),
        1 => Just(Operation::IsReady),
        1 => (1..200u8).prop_map(Operation::SetHash),
        1 => select(&[Some("e2e4"), Some("d2d4"), None]).prop_map(Operation::SetPosition),
        2 => Just(Operation::OtherCommand("stop")),
        1 => select(&["uci", "ucinewgame", "ponderhit", "quit"]).prop_map(Operation::OtherCommand),
        1 => any::<bool>().prop_map(|disconnects_first| Operation::Reconnect { disconnects_first }),
        1 => Just(Operation::Crash),
        1 => Just(Operation::FailStart),
        1 => Just(Operation::WaitForTimeout),
        5 => Just(Operation::StepEngine),
    ]
}

impl TestClient {
    fn connect(sim: &mut Simulation, session: &'static str) -> TestClient {
        TestClient {
            session,
            id: sim.connect(session),
            hash: 16,
            moves: Some(""),
            expected_lines: Vec::new(),
            isready_count: 0,
        }
    }

    fn apply(&mut self, sim: &mut Simulation, operation: Operation) {
        match operation {
            Operation::Go(command) => {
                sim.send_only(self.id, command);
                let line = |moves| format!("info string hash {} after {moves}.", self.hash);
                self.expected_lines.push(self.moves.map(line));
            }
            Operation::RefusedGo => {
                sim.send_only(self.id, "go perft 3");
                self.expected_lines.push(None);
            }
            Operation::IsReady => {
                sim.send_only(self.id, "isready");
                self.isready_count += 1;
            }
            Operation::SetHash(hash) => {
                sim.send_only(self.id, &format!("setoption name Hash value {hash}"));
                self.hash = hash;
            }
            Operation::SetPosition(moves) => {
                let command = format!("position startpos moves {}", moves.unwrap_or("e2e5"));
                sim.send_only(self.id, &command);
                self.moves = moves;
            }
            Operation::OtherCommand(command) => sim.send_only(self.id, command),
            Operation::Reconnect { disconnects_first } => {
                if disconnects_first {
                    sim.handle(Event::Disconnected(self.id));
                }
                self.id = sim.connect(self.session);
                self.isready_count = 0;
                self.expected_lines.clear();
            }
            Operation::Crash => sim.crash(),
            Operation::FailStart if sim.is_starting => sim.fail_start(),
            Operation::WaitForTimeout if sim.arbiter.poll_timeout().is_some() => {
                sim.wait_for_timeout();
            }
            Operation::FailStart | Operation::WaitForTimeout | Operation::StepEngine => {
                sim.step_engine();
            }
        }
    }

    fn assert_all_answered(&self, received: &str) {
        let mut answers: Vec<_> = received.split("bestmove").collect();
        assert!(!answers.pop().unwrap().contains("hash "), "a line after the last bestmove");
        assert_eq!(answers.len(), self.expected_lines.len());
        assert_eq!(received.matches("readyok").count(), self.isready_count);
        for (answer, expected) in answers.into_iter().zip(&self.expected_lines) {
            for line in answer.split(';').filter(|line| line.starts_with("info string hash")) {
                assert_eq!(Some(line), expected.as_deref());
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn every_go_gets_one_bestmove_in_its_own_session(
        script in prop::collection::vec((0..3usize, any_operation()), 0..60)
    ) {
        let mut sim = Simulation::new();
        let mut clients = ["a", "b", "c"].map(|session| TestClient::connect(&mut sim, session));
        for (index, operation) in script {
            clients[index].apply(&mut sim, operation);
        }
        for client in &clients {
            sim.send(client.id, "stop");
        }
        for client in &clients {
            client.assert_all_answered(&sim.received(client.id));
        }
    }
}
