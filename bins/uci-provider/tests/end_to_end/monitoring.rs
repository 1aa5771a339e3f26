//! The metrics, the health check and the log level.

use std::fs;

use testkit::{
    conventions::{self, wait_for_page},
    engine::{BadEngine, Behaviour},
    external_engine::{Lichess, TOKEN},
    process::{RunningProgram, Signal, signal},
};

use crate::{Provider, binary, send_and_read};

#[test]
fn it_keeps_the_conventions() {
    let home = tempfile::tempdir().unwrap();
    let command = || {
        let mut command = binary(&home);
        command.env("UCI_BIND", "127.0.0.1:0");
        command
    };
    conventions::check("uci-provider", command, "Listening on");
}

#[test]
fn remote_ucis_log_variable_works() {
    let home = tempfile::tempdir().unwrap();
    let mut command = binary(&home);
    RunningProgram::start(command.arg("link").env("REMOTE_UCI_LOG", "remote_uci=trace"))
        .wait_for_log("<< uci");
}

#[test]
fn metrics_count_and_health_follows_the_engine() {
    let engine = BadEngine::new(Behaviour::Crash, 0);
    let provider =
        Provider::start(&["--engine", engine.path().to_str().unwrap(), "--metrics", "127.0.0.1:0"]);
    let (mut tab, process) = (provider.connect("tab"), &provider.process);
    send_and_read(&mut tab, "quit;go depth 1", "bestmove");
    for line in ["uci_clients 1\n", "uci_searches_total 1\n", "uci_commands_refused_total 1\n"] {
        wait_for_page(process, "/metrics", line);
    }
    let moved = engine.path().with_extension("moved");
    fs::rename(engine.path(), &moved).unwrap();
    signal(engine.starts()[0], Signal::KILL);
    wait_for_page(process, "/metrics", "uci_engine_failures_total 1\n");
    wait_for_page(process, "/health", "does not start");
    fs::rename(&moved, engine.path()).unwrap();
    send_and_read(&mut tab, "isready", "readyok");
    wait_for_page(process, "/health", " 200 ");
}

#[test]
fn health_follows_lichess() {
    let (mut lichess, home) = (Lichess::start(), tempfile::tempdir().unwrap());
    let (origin, mut command) = (lichess.origin(), binary(&home));
    command.args([
        "--lichess",
        &origin,
        "lichess",
        "--broker",
        &origin,
        "--metrics",
        "127.0.0.1:0",
    ]);
    lichess.stop_listening();
    let provider = RunningProgram::start(command.env("UCI_TOKEN", TOKEN));
    wait_for_page(&provider, "/health", "Lichess is failing");
    wait_for_page(&provider, "/metrics", "uci_request_failures_total{cause=\"trouble\"}");
    lichess.listen_again();
    provider.wait_for_log("registered as");
    wait_for_page(&provider, "/health", " 200 ");
}
