//! The log on standard error, and on a terminal a status line beneath it.

use std::{
    env,
    fmt::{self, Write as _},
    io::{self, IsTerminal},
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tracing::{Event, Level, Metadata, Subscriber, field::Field};
use tracing_subscriber::{
    Layer,
    fmt::{
        format::Writer,
        time::{FormatTime, SystemTime},
    },
    layer::{Context, SubscriberExt},
    util::SubscriberInitExt,
};

/// Only these crates and the program itself reach the log. Other libraries log URLs and headers,
/// which can hold secrets.
const OWN_CRATES: [&str; 4] = ["game_analysis", "gm_store", "service", "uci_engine"];
/// Up to the seconds of `2026-01-31T12:00:00.000000Z`.
const TIMESTAMP_LEN: usize = 19;

/// A handle to the status line. Without a terminal it shows nothing.
#[derive(Clone, Debug)]
pub struct Console {
    status: ProgressBar,
}

impl Console {
    /// Sends `tracing` events to standard error.
    pub(crate) fn install(program: &str, level: Level) -> Console {
        let status = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        if let Ok(style) = ProgressStyle::with_template("{wide_msg}") {
            status.set_style(style);
        }
        let console = Console { status };
        let log = Log {
            console: console.clone(),
            program: program.replace('-', "_"),
            level,
            // systemd's journal adds its own timestamps.
            has_timestamps: env::var_os("JOURNAL_STREAM").is_none() || io::stderr().is_terminal(),
        };
        // A second call leaves the first log in place.
        let _ = tracing_subscriber::registry().with(log).try_init();
        console
    }

    /// Whether a status line is shown.
    pub fn is_live(&self) -> bool {
        !self.status.is_hidden()
    }

    /// Replaces the status line.
    pub fn set_status(&self, text: String) {
        self.status.set_message(text);
    }

    /// Removes the status line at the end of the program.
    pub(crate) fn close(&self) {
        self.status.finish_and_clear();
    }

    /// Hides the status line while `print` writes to the terminal.
    pub fn above_status<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.status.message().is_empty() { print() } else { self.status.suspend(print) }
    }
}

struct Log {
    console: Console,
    /// The name of its crate.
    program: String,
    level: Level,
    has_timestamps: bool,
}

impl<S: Subscriber> Layer<S> for Log {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        let krate = metadata.target().split("::").next().unwrap_or_default();
        *metadata.level() <= self.level && (krate == self.program || OWN_CRATES.contains(&krate))
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = String::new();
        if self.has_timestamps && SystemTime.format_time(&mut Writer::new(&mut line)).is_ok() {
            line.truncate(TIMESTAMP_LEN);
            line.push_str("Z ");
        }
        line.push_str(match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        });
        event.record(&mut |_: &Field, value: &dyn fmt::Debug| {
            let _ = write!(OneLine(&mut line), "{value:?}");
        });
        line.push('\n');
        // A closed log must not stop the program.
        let _ = self.console.above_status(|| crate::stderr::write_all(line.as_bytes()));
    }
}

/// Escapes control characters, so that no text can forge a line or send commands to the terminal.
struct OneLine<'a>(&'a mut String);

impl fmt::Write for OneLine<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            if saved_text::is_control(c) {
                self.0.extend(c.escape_default())
            } else {
                self.0.push(c)
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_forge_a_line() {
        let mut line = String::new();
        write!(OneLine(&mut line), "é\nerror: \x1b[2J\u{202e}").unwrap();
        assert_eq!(line, "é\\nerror: \\u{1b}[2J\\u{202e}");
    }
}
