//! Where the reports go.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use game_report::Format;
use same_file::Handle;
use service::{Console, Misconfigured};

use super::{
    AnalyseCommand, FormatFlag, report_file::ReportFile, resume::ResumePoint, stream::ReportStream,
};
use crate::AnalysedGame;

pub(super) enum Output {
    File(Box<ReportFile>),
    Stream(ReportStream),
}

impl Output {
    pub(super) fn open(command: &AnalyseCommand) -> Result<Output> {
        let path = command.output.as_deref().filter(|&path| path != "-");
        let format = choose_format(command.format, path)?;
        refuse_to_overwrite_input(&command.files, path)?;
        if let Some(path) = path
            && !is_pipe_or_device(path)
        {
            let resume = ResumePoint::open(path, command, format)?;
            let file = ReportFile::new(path, open_for_writing(path)?, format, resume);
            return Ok(Output::File(Box::new(file)));
        }
        if command.resume {
            bail!(Misconfigured("--resume needs a file in --output".into()));
        }
        Ok(Output::Stream(match path {
            Some(path) => ReportStream::to_file(path, open_for_writing(path)?, format),
            None => ReportStream::to_standard_output(format),
        }))
    }

    pub(super) async fn write(&mut self, game: &AnalysedGame, console: &Console) -> Result<()> {
        match self {
            Output::File(file) => file.write(game),
            Output::Stream(stream) => stream.write(&game.report, console).await,
        }
    }
}

fn is_pipe_or_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// The file keeps its contents until there is a report to put in their place.
fn open_for_writing(path: &Path) -> Result<File> {
    let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
    file.with_context(|| format!("cannot write {}", path.display()))
}

fn choose_format(flag: Option<FormatFlag>, path: Option<&Path>) -> Result<Format> {
    Ok(match flag {
        Some(FormatFlag::Text) => Format::Text,
        Some(FormatFlag::Pgn) => Format::Pgn,
        Some(FormatFlag::Json) => Format::Json,
        Some(FormatFlag::Html) => Format::Html,
        None => Format::for_file(path)
            .map_err(|cause| Misconfigured(format!("--output: {cause}, or give --format")))?,
    })
}

/// It compares the files themselves, since a link or a redirection can hide a name.
fn refuse_to_overwrite_input(inputs: &[PathBuf], output: Option<&Path>) -> Result<()> {
    let written = match output {
        Some(path) => [regular_file_at(path), regular_file_at(&ResumePoint::path_for(path))],
        None => [regular_file(Handle::stdout()), None],
    };
    for input in inputs {
        let read =
            if input == "-" { regular_file(Handle::stdin()) } else { regular_file_at(input) };
        if read.is_some() && written.contains(&read) {
            bail!(Misconfigured(format!(
                "the output is also the input {}; name another file",
                input.display()
            )));
        }
    }
    Ok(())
}

fn regular_file(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
}

fn regular_file_at(path: &Path) -> Option<Handle> {
    // Opening a pipe would wait for its other end.
    if path.is_file() { regular_file(Handle::from_path(path)) } else { None }
}
