//! The filter and the arbiter, around a model of an engine.
#![cfg(test)]

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use proptest::prelude::*;
use uci_filter::{
    Command, Limits, Output, Policy, Setting,
    arbiter::{
        Action, Activity, Arbiter, ClientId, ConnectError, Event, MAX_CLIENTS, MAX_SESSIONS,
        Timeouts,
    },
};

const ENGINE: &str = "id name Model
    id author nobody
    option name Threads type spin default 1 min 1 max 1024
    option name Hash type spin default 16 min 1 max 33554432
    option name MultiPV type spin default 1 min 1 max 500
    option name UCI_Chess960 type check default false
    option name UCI_Variant type combo default chess var chess var giveaway var 3check var shogi
    option name Analysis Contempt type string default
    option name SyzygyPath type string default <empty>
    option name Clear Hash type button";
const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

/// The model's search never ends by itself, and its lines say what it was given. Its output waits
/// in `pipe` until it is let through.
#[derive(Default)]
struct Model {
    hash: String,
    position: String,
    is_searching: bool,
    pipe: VecDeque<String>,
}

impl Model {
    fn take(&mut self, command: &Command) {
        let is_welcome = matches!(command, Command::Stop | Command::IsReady | Command::PonderHit);
        assert!(is_welcome || !self.is_searching, "`{command}` during a search");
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
                self.pipe.push_back(format!("info string hash {hash} after {}.", self.position));
            }
            Command::Stop if std::mem::take(&mut self.is_searching) => {
                self.pipe.push_back("bestmove a2a3".into())
            }
            Command::IsReady => self.pipe.push_back("readyok".into()),
            _ => {}
        }
    }
}

struct Bench {
    arbiter: Arbiter,
    now: Instant,
    engine: Option<Model>,
    is_starting: bool,
    engine_log: Vec<String>,
    inboxes: BTreeMap<ClientId, Vec<String>>,
}

impl Bench {
    fn new(presets: &[Setting], idle: Option<Duration>) -> Bench {
        let limits = Limits::new(4.try_into().unwrap(), 256.try_into().unwrap());
        let policy = Policy::new(ENGINE.lines().map(Output::parse).collect(), limits, presets);
        let (now, mut timeouts) = (Instant::now(), Timeouts::default());
        timeouts.idle = idle;
        let (arbiter, engine) = (Arbiter::new(now, policy, timeouts), Some(Model::default()));
        Bench {
            arbiter,
            now,
            engine,
            is_starting: false,
            engine_log: Vec::new(),
            inboxes: BTreeMap::new(),
        }
    }

    fn connect(&mut self, session: &str) -> ClientId {
        let client = self.arbiter.connect(self.now, session).unwrap();
        self.tell(Event::Timeout);
        client
    }

    fn tell(&mut self, event: Event) {
        self.arbiter.handle(self.now, event);
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => {
                    self.engine.as_mut().expect("a command for no engine").take(&command);
                    self.engine_log.push(command.to_string());
                }
                Action::ToClient(client, line) => {
                    self.inboxes.entry(client).or_default().push(line.to_string())
                }
                Action::Close(client) => {
                    self.inboxes.entry(client).or_default().push("closed".into())
                }
                Action::StartEngine => {
                    assert!(
                        self.engine.is_none() && !std::mem::replace(&mut self.is_starting, true)
                    );
                }
                Action::StopEngine(_) => self.engine = None,
                _ => unreachable!(),
            }
        }
    }

    /// Lets the engine take one step. Returns whether it had one to take.
    fn step(&mut self) -> bool {
        if std::mem::take(&mut self.is_starting) {
            self.engine = Some(Model::default());
            self.tell(Event::EngineStarted(Ok(())));
            return true;
        }
        let line = self.engine.as_mut().and_then(|engine| engine.pipe.pop_front());
        line.map(|line| self.tell(Event::Engine(Output::parse(&line)))).is_some()
    }

    fn crash(&mut self) {
        if self.engine.take().is_some() {
            self.tell(Event::EngineLost("signal 11".into()));
        }
    }

    fn wait_for_timeout(&mut self) {
        self.now = self.arbiter.poll_timeout().unwrap();
        self.tell(Event::Timeout);
    }

    /// Sends commands separated by `;`, lets the engine answer, and returns what it was told.
    fn say(&mut self, client: ClientId, commands: &str) -> String {
        for command in commands.split(';') {
            self.tell(Event::Message(client, command.into()));
        }
        while self.step() {}
        std::mem::take(&mut self.engine_log).join(";").replace(START, "START")
    }

    fn heard(&mut self, client: ClientId) -> String {
        self.inboxes.remove(&client).unwrap_or_default().join(";")
    }
}

#[test]
fn uci_shows_only_what_may_be_set_with_its_limits_and_presets() {
    let mut bench = Bench::new(&[Setting::new("hash", 9999), Setting::new("Threads", 2)], None);
    let tab = bench.connect("tab");
    assert_eq!(bench.say(tab, "uci;isready"), "setoption name Hash value 256;isready");
    assert_eq!(
        bench.heard(tab).split(';').collect::<Vec<_>>(),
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
fn values_are_clamped_and_respelt() {
    let mut bench = Bench::new(&[], None);
    let tab = bench.connect("tab");
    let commands = "setoption name threads value 99999999999999999999;setoption name HASH value -5;\
        setoption name MultiPV value 3;setoption name MultiPV value 0;\
        setoption name UCI_Variant value Antichess;position startpos moves;go depth 0 nodes 0";
    assert_eq!(
        bench.say(tab, commands),
        "setoption name UCI_Variant value giveaway;setoption name Threads value 4;\
         setoption name Hash value 1;position fen rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w - - 0 1;\
         go depth 1 nodes 1"
    );
}

#[test]
fn castling_reaches_the_engine_in_the_notation_that_it_is_set_to() {
    let mut bench = Bench::new(&[], None);
    let tab = bench.connect("tab");
    let position = "position fen r3k3/8/8/8/8/8/8/4K2R w Kq - 0 1 moves";
    let told = bench.say(tab, &format!("{position} e1h1;go searchmoves e8a8;stop"));
    assert_eq!(told, format!("{position} e1g1;go searchmoves e8c8;stop"));
    let told = bench.say(tab, "setoption name UCI_Chess960 value TRUE;go");
    assert_eq!(told, format!("setoption name UCI_Chess960 value true;{position} e1h1;go"));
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
        ("go perft 9", "unexpected word \"perft\""),
        ("go searchmoves e2e5", "illegal move e2e5"),
        ("position fen 8/8/8/8/8/8/8/8 w;go", "no king"),
        ("position startpos moves e2e4 e2e4;go", "illegal move e2e4"),
        ("position startpos moves e2e9;go", "unexpected word \"e2e9\""),
        ("position fen 4k3/8/8/8/8/8/8/3K3R w K;go", "needs UCI_Chess960"),
        ("setoption name UCI_Variant value shogi;go", "does not play the variant shogi"),
        ("setoption name UCI_Variant value atomic;go", "does not play the variant atomic"),
    ] {
        let mut bench = Bench::new(&[], None);
        let tab = bench.connect("tab");
        assert_eq!(bench.say(tab, commands), "", "{commands}");
        let heard = bench.heard(tab);
        assert!(heard.starts_with("info string refused: ") && heard.contains(reason), "{heard}");
        assert_eq!(heard.ends_with(";bestmove (none)"), commands.contains("go"), "{heard}");
    }
}

#[test]
fn a_finished_game_is_answered_without_the_engine() {
    let mut bench = Bench::new(&[], None);
    let tab = bench.connect("tab");
    assert_eq!(bench.say(tab, "position startpos moves f2f3 e7e5 g2g4 d8h4;go infinite"), "");
    assert_eq!(bench.heard(tab), "info depth 0 score mate 0;bestmove (none)");
}

#[test]
fn a_takeover_ends_the_search_for_its_owner_and_leaks_nothing() {
    let mut bench = Bench::new(&[], None);
    let (first, second) = (bench.connect("first"), bench.connect("second"));
    bench.say(first, "setoption name Hash value 64;position startpos moves e2e4;go infinite");
    assert_eq!(bench.say(second, "stop;ponderhit;quit"), "");
    assert_eq!(bench.arbiter.sessions(), [Activity::Searching, Activity::Connected]);

    assert_eq!(
        bench.say(second, "go"),
        "stop;ucinewgame;setoption name Hash value 16;position fen START;go"
    );
    assert_eq!(bench.heard(first), "info string hash 64 after e2e4.;bestmove a2a3");

    let again = bench.connect("first");
    let restored = "stop;ucinewgame;setoption name Hash value 64;position fen START moves e2e4;go";
    assert_eq!(bench.say(again, "go"), restored);
    assert_eq!(bench.heard(first), "closed");
}

#[test]
fn options_wait_for_the_end_of_ones_own_search() {
    let mut bench = Bench::new(&[], None);
    let tab = bench.connect("tab");
    bench.say(tab, "go ponder");
    assert_eq!(
        bench.say(tab, "setoption name Hash value 32;ucinewgame;isready;ponderhit;ponderhit"),
        "isready;ponderhit"
    );
    assert_eq!(
        bench.say(tab, "go"),
        "stop;ucinewgame;setoption name Hash value 32;position fen START;go"
    );
    bench.tell(Event::Disconnected(tab));
    assert_eq!(bench.engine_log, ["stop"]);
}

#[test]
fn a_crashed_hung_or_idle_engine_comes_back_with_the_sessions_options() {
    let mut bench = Bench::new(&[], Some(Duration::from_secs(300)));
    let tab = bench.connect("tab");
    let fresh = "setoption name Hash value 32;position fen START;go";
    assert_eq!(bench.say(tab, "setoption name Hash value 32;go"), fresh);
    assert_eq!(bench.arbiter.poll_timeout(), None);
    bench.crash();
    assert!(bench.is_starting && bench.heard(tab).ends_with("signal 11;bestmove (none)"));
    assert_eq!(bench.say(tab, "go"), fresh);

    bench.tell(Event::Message(tab, "stop".into()));
    bench.wait_for_timeout();
    assert!(bench.heard(tab).ends_with("stopped answering;bestmove (none)"));
    assert_eq!(bench.say(tab, "go;stop"), format!("stop;{fresh};stop"));

    bench.wait_for_timeout();
    assert!(bench.engine.is_none() && !bench.is_starting);
    assert_eq!(bench.say(tab, "go"), fresh);
}

#[test]
fn clients_sessions_and_waiting_steps_are_bounded() {
    let mut bench = Bench::new(&[], None);
    for number in 0..1000 {
        let client = bench.connect(&number.to_string());
        if number >= MAX_CLIENTS - 1 {
            bench.tell(Event::Disconnected(client));
        }
    }
    assert_eq!(bench.arbiter.sessions().len(), MAX_SESSIONS);
    bench.connect("last");
    assert_eq!(bench.arbiter.connect(bench.now, "one more"), Err(ConnectError::Full));
    assert_eq!(bench.arbiter.connect(bench.now, &"x".repeat(200)), Err(ConnectError::NameTooLong));

    let last = bench.connect("last");
    for command in ["go infinite", "isready"].repeat(200) {
        bench.tell(Event::Message(last, command.into()));
    }
    assert!(!bench.arbiter.has_room());
    while bench.step() {}
    assert!(bench.arbiter.has_room());
}

#[test]
fn a_malformed_go_or_position_is_known_by_any_separator() {
    let mut bench = Bench::new(&[], None);
    let tab = bench.connect("tab");
    for commands in ["\0go nonsense", "go\x01nonsense", "position\0nonsense;go"] {
        assert_eq!(bench.say(tab, commands), "");
        assert!(bench.heard(tab).ends_with("bestmove (none)"), "{commands:?}");
    }
}

/// What one tab has said, and must therefore hear.
struct Tab {
    client: ClientId,
    hash: u8,
    /// `None` after a refused position.
    moves: Option<&'static str>,
    /// For each `go` on this connection, the line that the model gives if it gets to search it.
    searches: Vec<Option<String>>,
    is_readys: usize,
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn every_go_gets_one_bestmove_in_its_own_session(
        script in prop::collection::vec((0..3usize, 0..20u8, 1..200u8), 0..60)
    ) {
        let mut bench = Bench::new(&[], Some(Duration::from_secs(300)));
        let mut tabs = ["0", "1", "2"].map(|name| {
            Tab { client: bench.connect(name), hash: 16, moves: Some(""), searches: Vec::new(), is_readys: 0 }
        });
        for (index, choice, number) in script {
            let tab = &mut tabs[index];
            let mut say = |text: &str| bench.tell(Event::Message(tab.client, text.into()));
            match choice {
                0..=3 => {
                    say(if choice == 0 { "go ponder" } else { "go infinite" });
                    tab.searches.push(tab.moves.map(|moves| format!("info string hash {} after {moves}.", tab.hash)));
                }
                4 => { say("go perft 3"); tab.searches.push(None) }
                5 => { say("isready"); tab.is_readys += 1 }
                6 => { say(&format!("setoption name Hash value {number}")); tab.hash = number }
                7 => {
                    tab.moves = [Some("e2e4"), Some("d2d4"), None][usize::from(number) % 3];
                    say(&format!("position startpos moves {}", tab.moves.unwrap_or("e2e5")));
                }
                8 | 9 => say("stop"),
                10 => say(["uci", "ucinewgame", "ponderhit", "quit"][usize::from(number) % 4]),
                11 => {
                    if number % 2 == 0 {
                        bench.tell(Event::Disconnected(tab.client));
                    }
                    (tab.client, tab.is_readys) = (bench.connect(&index.to_string()), 0);
                    tab.searches.clear();
                }
                12 => bench.crash(),
                13 if std::mem::take(&mut bench.is_starting) => bench.tell(Event::EngineStarted(Err("no".into()))),
                14 if bench.arbiter.poll_timeout().is_some() => bench.wait_for_timeout(),
                _ => _ = bench.step(),
            }
        }
        for tab in &tabs {
            bench.say(tab.client, "stop");
        }
        for tab in tabs {
            let heard = bench.heard(tab.client);
            let mut answers: Vec<_> = heard.split("bestmove").collect();
            prop_assert!(!answers.pop().unwrap().contains("hash "), "a line after the last bestmove");
            prop_assert_eq!(answers.len(), tab.searches.len());
            prop_assert_eq!(heard.matches("readyok").count(), tab.is_readys);
            for (answer, expected) in answers.into_iter().zip(tab.searches) {
                for line in answer.split(';').filter(|line| line.starts_with("info string hash")) {
                    prop_assert_eq!(Some(line), expected.as_deref());
                }
            }
        }
    }
}
