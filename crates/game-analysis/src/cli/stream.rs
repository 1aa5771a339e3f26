//! Reports to standard output, a pipe or a device. Such a run cannot be resumed.

use std::{
    fs::File,
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, Result};
use game_report::{Format, Report, review::Review};
use service::Console;

use super::off_thread;

pub(super) struct ReportStream {
    target: Arc<Target>,
    format: Format,
    has_begun: bool,
}

enum Target {
    StandardOutput,
    File(PathBuf, File),
}

impl ReportStream {
    pub(super) fn to_standard_output(format: Format) -> ReportStream {
        ReportStream { target: Arc::new(Target::StandardOutput), format, has_begun: false }
    }

    pub(super) fn to_file(path: &Path, file: File, format: Format) -> ReportStream {
        ReportStream { target: Arc::new(Target::File(path.into(), file)), format, has_begun: false }
    }

    pub(super) async fn write(&mut self, report: &Report, console: &Console) -> Result<()> {
        let preamble = if self.has_begun { "" } else { self.format.preamble() };
        self.has_begun = true;
        self.write_text([preamble, &self.format.write(report)].concat(), console).await
    }

    pub(super) async fn write_review(&self, review: &Review, console: &Console) -> Result<()> {
        self.write_text(self.format.epilogue(review), console).await
    }

    /// The write runs on another thread. It blocks while nobody reads, as in `analyse | less`, and
    /// signals must still be handled then.
    async fn write_text(&self, text: String, console: &Console) -> Result<()> {
        let (target, console) = (self.target.clone(), console.clone());
        off_thread::run(move || target.write(text.as_bytes(), &console)).await
    }
}

impl Target {
    fn write(&self, bytes: &[u8], console: &Console) -> Result<()> {
        match self {
            Target::StandardOutput => {
                let write = || io::stdout().write_all(bytes).context("cannot write the output");
                // The log waits while the status line is hidden, so hide it only if it is in the way.
                if io::stdout().is_terminal() { console.above_status(write) } else { write() }
            }
            Target::File(path, file) => {
                let mut file: &File = file;
                file.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))
            }
        }
    }
}
