//! Shows which of an untrusted client's commands reach the engine, and what the client is told.

use std::{error::Error, time::Instant};

use uci_filter::{
    Limits, Output, Policy,
    arbiter::{Action, Arbiter, Event, Timeouts},
};

const REPLY_TO_UCI: [&str; 3] = [
    "id name Example",
    "option name Threads type spin default 1 min 1 max 1024",
    "option name Debug Log File type string default",
];

const CLIENT_COMMANDS: [&str; 5] = [
    "setoption name Debug Log File value notes.txt",
    "setoption name Threads value 500",
    "position startpos moves e2e5",
    "position startpos moves e2e4",
    "go depth 20",
];

fn main() -> Result<(), Box<dyn Error>> {
    let limits = Limits::new(4.try_into()?, 256.try_into()?);
    let policy = Policy::new(REPLY_TO_UCI.into_iter().map(Output::parse).collect(), limits, &[]);
    let mut arbiter = Arbiter::new(Instant::now(), policy, Timeouts::default());
    let client = arbiter.connect(Instant::now(), "example")?;
    for line in CLIENT_COMMANDS {
        println!("{line}");
        arbiter.handle(Instant::now(), Event::Message(client, line.into()));
        while let Some(action) = arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => println!("    to the engine: {command}"),
                Action::ToClient(_, output) => println!("    to the client: {output}"),
                _ => {}
            }
        }
    }
    Ok(())
}
