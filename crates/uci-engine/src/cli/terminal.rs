//! Asking a question, if there is a terminal.

use std::io::{self, BufRead, IsTerminal, Read};

const MAX_ANSWER_BYTES: u64 = 4096;

/// Enter means yes. It returns `None` without a terminal, in the background, and when no answer comes.
pub(super) async fn ask_yes_or_no(question: String) -> Option<bool> {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() || !is_in_foreground() {
        return None;
    }
    tokio::task::spawn_blocking(move || ask(&question)).await.ok()?
}

fn ask(question: &str) -> Option<bool> {
    let print = |text: &str| io::Write::write_all(&mut io::stderr(), text.as_bytes()).ok();
    print(&format!("{question} [Y/n] "))?;
    loop {
        let mut answer = Vec::new();
        if wait_for_input() {
            io::stdin().lock().take(MAX_ANSWER_BYTES).read_until(b'\n', &mut answer).ok()?;
        }
        if answer.is_empty() {
            print("\n");
            return None;
        }
        match answer.trim_ascii().to_ascii_lowercase().as_slice() {
            b"" | b"y" | b"yes" => return Some(true),
            b"n" | b"no" => return Some(false),
            _ => print("Please answer yes or no: ")?,
        }
    }
}

/// A job in the background is stopped when it reads from its terminal.
#[cfg(unix)]
fn is_in_foreground() -> bool {
    let foreground = rustix::termios::tcgetpgrp(io::stdin()).ok();
    foreground.is_none_or(|group| group == rustix::process::getpgrp())
}

/// Gives up after a minute, since a worker may be started in a terminal that nobody watches.
#[cfg(unix)]
fn wait_for_input() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let (stdin, minute) = (io::stdin(), Timespec { tv_sec: 60, tv_nsec: 0 });
    poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&minute)).is_ok_and(|ready| ready > 0)
}

#[cfg(not(unix))]
fn is_in_foreground() -> bool {
    true
}

#[cfg(not(unix))]
fn wait_for_input() -> bool {
    true
}
