//! Checks of the behaviour that all four programs share.

use std::process::Command;

use crate::{
    http::get,
    process::{Finished, RunningProgram, Signal, assert_has, eventually, run_to_end},
};

/// Waits until a page of a program that serves metrics has `words`, and returns the page.
pub fn wait_for_page(program: &RunningProgram, path: &str, words: &str) -> String {
    let line = program.wait_for_log("metrics at");
    let (_, url) = line.split_once("://").unwrap();
    let address = url.split('/').next().unwrap();
    let page = || get(address, path);
    eventually(|| Some(page()).filter(|page| page.contains(words)), page)
}

/// Checks the help, the logging flags, the variables, the metrics and the exit codes. `command`
/// must run until it is stopped, and log `ready` once it listens for signals.
pub fn check(name: &str, command: impl Fn() -> Command, ready: &str) {
    check_help_and_generated_files(name, &command);
    let prefix = name.split('-').next().unwrap();
    let variable = |flag| format!("{}_{flag}", prefix.to_uppercase());

    assert_eq!(run_to_end(command().arg("--no-such-flag")).code, 2);
    let Finished { code, log, .. } = run_to_end(command().env(variable("LOG_LEVEL"), "loud"));
    assert_eq!(code, 2);
    assert_has(&log, &format!("the variable {}", variable("LOG_LEVEL")));

    let mut command = command();
    command.env(variable("METRICS"), "127.0.0.1:0").env(variable("LOG_LEVEL"), "error");
    let mut program = RunningProgram::start(command.args(["--log-level", "info"]));
    program.wait_for_log(ready);
    wait_for_page(&program, "/health", " 200 ");
    let release = format!("{prefix}_build_info{{version=\"{}\"}} 1", env!("CARGO_PKG_VERSION"));
    let page = wait_for_page(&program, "/metrics", &release);
    for metric in page.lines().filter_map(|line| line.strip_prefix("# TYPE ")) {
        assert!(metric.starts_with(&format!("{prefix}_")), "{metric}");
    }
    program.signal(Signal::TERM);
    assert!(program.wait().success());
}

fn check_help_and_generated_files(name: &str, command: impl Fn() -> Command) {
    let printed = |arguments: &[&str]| {
        let Finished { code, output: text, log } = run_to_end(command().args(arguments));
        assert_eq!((code, log.as_str()), (0, ""), "{arguments:?}");
        text
    };
    assert_eq!(printed(&["--version"]), format!("{name} {}\n", env!("CARGO_PKG_VERSION")));
    for help in [printed(&["-h"]), printed(&["--help"])] {
        assert_has(&help, &format!("Examples:\n  {name} "));
        for part in ["--verbose", "--log-level", "--metrics", "Environment:", "Exit status:"] {
            assert_has(&help, part);
        }
    }
    let manual = printed(&["--generate", "man"]);
    for section in ["COMMANDS", "EXAMPLES", "\"EXIT STATUS\""] {
        assert_has(&manual, &format!(".SH {section}\n"));
    }
    for shell in ["bash", "fish", "zsh"] {
        assert_has(&printed(&["--generate", shell]), "log-level");
    }
}
