//! The real binary with real engines, a real browser, and the stand-in for Lichess.
#![cfg(test)]

mod broker;
mod monitoring;
mod page;
mod robustness;
mod setup;
mod websocket;

use std::{fs, process::Command};

use tempfile::TempDir;
use testkit::{
    process::{RunningProgram, isolated_command},
    socket::Socket,
};

/// Nothing listens there, should a test ever get as far as asking Lichess by mistake.
const NO_LICHESS: &str = "http://127.0.0.1:1";

fn binary(home: &TempDir) -> Command {
    let mut command = isolated_command(env!("CARGO_BIN_EXE_uci-provider"), home.path());
    command.args(["--lichess", NO_LICHESS]);
    command
}

/// A WebSocket provider on a free port, with a home of its own.
struct Provider {
    process: RunningProgram,
    address: String,
    secret: String,
    home: TempDir,
}

impl Provider {
    fn start(flags: &[&str]) -> Provider {
        let home = tempfile::tempdir().unwrap();
        let process =
            RunningProgram::start(binary(&home).args(["--bind", "127.0.0.1:0"]).args(flags));
        Provider::wait_until_listening(process, home)
    }

    fn wait_until_listening(process: RunningProgram, home: TempDir) -> Provider {
        let address = process.wait_for_log("Listening on").split('/').nth(2).unwrap().into();
        let secret =
            fs::read_to_string(home.path().join(".local/state/uci-provider/secret")).unwrap();
        Provider { process, address, secret, home }
    }

    fn try_connect(&self, session: &str) -> Result<Socket, u16> {
        Socket::connect(&self.address, &format!("/socket?secret={}&session={session}", self.secret))
    }

    fn connect(&self, session: &str) -> Socket {
        self.try_connect(session).unwrap()
    }

    fn wait_for_sessions(&self, json: &str) {
        let sessions = || testkit::http::get(&self.address, "/sessions");
        testkit::process::eventually(|| sessions().ends_with(json).then_some(()), sessions);
    }
}

/// Sends commands separated by `;`, and returns the replies up to the first that contains `last`.
fn send_and_read(socket: &mut Socket, commands: &str, last: &str) -> String {
    for command in commands.split(';') {
        socket.send(command);
    }
    socket.receive_until(last)
}
