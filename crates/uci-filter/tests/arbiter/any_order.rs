//! Whatever clients and the engine do, each client gets the answers to its own commands.

use proptest::{prelude::*, sample::select};
use uci_filter::arbiter::{ClientId, Event};

use crate::simulation::Simulation;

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
