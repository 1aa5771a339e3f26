//! Asking a question, if there is a terminal.

use std::io::{self, BufRead, IsTerminal, Read};

use crate::os::{is_in_foreground, wait_for_input};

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
