//! Stopping the worker.

use std::os::unix::process::CommandExt;

use testkit::{
    engine::{BadEngine, Behaviour},
    fishnet::{Generation, Job, Server},
    process::{RunningProgram, Signal, assert_all_end, eventually},
};

use crate::{NODES, worker, worker_command};

/// Hours of work.
fn endless_job() -> Job {
    Job::analysis("endless", "e4 e5", 4_000_000_000)
}

#[test]
fn the_first_ctrl_c_finishes_the_job_held_and_takes_no_other() {
    let jobs = [Job::analysis("first", &"Nf3 Nf6 Ng1 Ng8 ".repeat(5), 50_000), endless_job()];
    let server = Server::start(Generation::Lila, jobs);
    let mut command = worker_command(&server);
    let mut worker = RunningProgram::start(command.args(["--cores", "1", "-v"]).process_group(0));
    worker.wait_for_log("started");
    // As a terminal does, to the whole foreground group.
    worker.signal_group(Signal::INT);
    assert!(worker.wait().success());
    server.with(|state| assert!(state.results.len() == 1 && state.assigned.is_empty()));
    assert!(!worker.log().contains("fresh engine"));
}

#[test]
fn a_second_ctrl_c_or_sigterm_aborts_at_the_server() {
    for last in [Signal::INT, Signal::TERM] {
        let server = Server::start(Generation::Lila, [endless_job()]);
        let mut worker = worker(&server, &["-v"]);
        worker.wait_for_log("started");
        if last == Signal::INT {
            worker.signal(Signal::INT);
            worker.wait_for_log("Ctrl-C again");
        }
        worker.signal(last);
        assert!(worker.wait().success());
        server.with(|state| assert_eq!(state.aborted, ["endless0"]));
    }
}

#[test]
fn no_engine_outlives_sigkill() {
    // One start hangs with a child of its own, and the others are Stockfish in mid-search.
    let engine = BadEngine::new(Behaviour::Hang, 1);
    let server = Server::start(Generation::Lila, [endless_job(), Job::analysis("more", "", NODES)]);
    let worker = worker(&server, &["--engine", engine.path().to_str().unwrap()]);
    eventually(|| engine.children().pop(), || "the engine to hang".into());
    worker.signal(Signal::KILL);
    assert_all_end(&[engine.starts(), engine.children()].concat());
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_terminal_aborts_at_the_server_unless_under_nohup() {
    for (wrapper, stops_on_hangup) in
        [("--default-signal=HUP", true), ("--ignore-signal=HUP", false)]
    {
        let server = Server::start(Generation::Lila, [endless_job()]);
        let inner = worker_command(&server);
        let mut command =
            testkit::process::isolated_command("env", env!("CARGO_TARGET_TMPDIR").as_ref());
        command.arg(wrapper).arg(inner.get_program()).args(inner.get_args()).arg("-v");
        let mut worker = RunningProgram::start(&mut command);
        worker.wait_for_log("started");
        worker.signal(Signal::HUP);
        if !stops_on_hangup {
            worker.signal(Signal::INT);
            worker.wait_for_log("Ctrl-C again");
            assert!(!worker.log().contains("stopping"));
            worker.signal(Signal::TERM);
        }
        assert!(worker.wait().success());
        server.with(|state| assert_eq!(state.aborted, ["endless0"]));
    }
}
