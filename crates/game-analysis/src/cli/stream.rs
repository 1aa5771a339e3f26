//! Reports to standard output, a pipe or a device. Such a run cannot be resumed.

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use game_report::{Format, Report};
use service::Console;

pub(super) struct ReportStream {
    target: Target,
    format: Format,
    has_begun: bool,
}

enum Target {
    StandardOutput,
    File(PathBuf, File),
}

impl ReportStream {
    pub(super) fn to_standard_output(format: Format) -> ReportStream {
        ReportStream { target: Target::StandardOutput, format, has_begun: false }
    }

    pub(super) fn to_file(path: &Path, file: File, format: Format) -> ReportStream {
        ReportStream { target: Target::File(path.into(), file), format, has_begun: false }
    }

    pub(super) fn write(&mut self, report: &Report, console: &Console) -> Result<()> {
        let preamble = if self.has_begun { "" } else { self.format.preamble() };
        self.has_begun = true;
        let text = [preamble, &self.format.write(report)].concat();
        self.target.write(text.as_bytes(), console)
    }
}

impl Target {
    fn write(&self, bytes: &[u8], console: &Console) -> Result<()> {
        match self {
            Target::StandardOutput => console
                .above_status(|| io::stdout().write_all(bytes))
                .context("cannot write the output"),
            Target::File(path, file) => {
                let mut file: &File = file;
                file.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))
            }
        }
    }
}
