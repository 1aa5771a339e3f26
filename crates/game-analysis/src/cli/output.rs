//! Where the reports go.

use std::{
    fs::{self, File},
    io, iter,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use game_report::Format;
use os_files::is_pipe_or_device;
use same_file::Handle;
use service::{Console, Misconfigured, first_repeated_file};

use super::{
    AnalyseCommand, FormatFlag,
    journal::{Entry, Journal},
    off_thread::OffThread,
    report_file::ReportFile,
    resume::ResumePoint,
    sources::Sources,
    stream::ReportStream,
};
use crate::AnalysedGame;

pub(super) enum Output {
    File(OffThread<ReportFile>),
    Stream(ReportStream),
}

impl Output {
    /// `now` counts from 1970. It blocks.
    pub(super) fn open(
        command: &AnalyseCommand,
        sources: &Sources,
        now: Duration,
    ) -> Result<Output> {
        let path = command.output.as_deref().filter(|&path| path != "-");
        let format = format_of(command)?;
        let extra_files =
            Vec::from_iter([&command.summary, &command.exercises].into_iter().flatten().cloned());
        refuse_to_overwrite_input(&command.files, path, &extra_files)?;
        check_extra_files(path, &extra_files)?;
        if let Some(path) = path
            && !is_pipe_or_device(path)
        {
            // Only the run that has the file may read or change its resume point.
            let file = open_as_only_writer(path)?;
            let resume = ResumePoint::open(path, command, sources, format, now)?;
            return Ok(Output::File(OffThread::new(ReportFile::new(path, file, format, resume))));
        }
        if command.resume {
            bail!(Misconfigured("--resume needs a file in --output".into()));
        }
        Ok(Output::Stream(match path {
            Some(path) => ReportStream::to_file(path, open_for_writing(path)?, format),
            None => ReportStream::to_standard_output(format),
        }))
    }

    pub(super) async fn write(
        &mut self,
        game: Arc<AnalysedGame>,
        entry: Entry,
        console: &Console,
    ) -> Result<()> {
        match self {
            Output::File(file) => file.run(move |file| file.write(&game, &entry)).await,
            Output::Stream(stream) => stream.write(&game.report, console).await,
        }
    }
}

/// Whether the reports are written in a format that shows exercises.
pub(super) fn has_exercises(command: &AnalyseCommand) -> bool {
    matches!(format_of(command), Ok(Format::Json | Format::Html))
}

fn open_as_only_writer(path: &Path) -> Result<File> {
    match os_files::open_as_only_writer(path) {
        Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => bail!(Misconfigured(format!(
            "another run is writing {}, or another program has it open; wait until that ends, or stop it first",
            path.display()
        ))),
        file => file.with_context(|| format!("cannot write {}", path.display())),
    }
}

/// The file keeps its contents until there is a report to put in their place.
fn open_for_writing(path: &Path) -> Result<File> {
    os_files::open_for_writing(path).with_context(|| format!("cannot write {}", path.display()))
}

fn format_of(command: &AnalyseCommand) -> Result<Format> {
    Ok(match command.format {
        Some(FormatFlag::Text) => Format::Text,
        Some(FormatFlag::Pgn) => Format::Pgn,
        Some(FormatFlag::Json) => Format::Json,
        Some(FormatFlag::Html) => Format::Html,
        None => Format::for_extension(command.output.as_deref().and_then(Path::extension))
            .map_err(|cause| Misconfigured(format!("--output: {cause}, or give --format")))?,
    })
}

/// The report itself, and the two files from which it can be resumed.
fn files_of_report(path: &Path) -> [PathBuf; 3] {
    [path.into(), ResumePoint::path_for(path), Journal::path_for(path)]
}

/// The check compares the files themselves, since a link or a redirection can hide a name.
fn refuse_to_overwrite_input(
    inputs: &[PathBuf],
    output: Option<&Path>,
    extra_files: &[PathBuf],
) -> Result<()> {
    let mut written = Vec::from_iter(extra_files.iter().map(|path| regular_file_at(path)));
    match output {
        Some(path) => written.extend(files_of_report(path).map(|path| regular_file_at(&path))),
        None => written.push(regular_file(Handle::stdout())),
    }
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

/// The extra files are written only at the end, which may be hours away.
fn check_extra_files(output: Option<&Path>, extra_files: &[PathBuf]) -> Result<()> {
    let own = output.map(|path| {
        // To Windows, `NUL.resume` is `NUL`.
        if is_pipe_or_device(path) { vec![path.into()] } else { files_of_report(path).into() }
    });
    // Standard output is no place for them either.
    let all = own.iter().flatten().chain(extra_files).map(PathBuf::as_path);
    if let Some(path) = first_repeated_file(iter::once("-".as_ref()).chain(all)) {
        bail!(Misconfigured(format!(
            "{}: --summary and --exercises each need a file of their own",
            path.display()
        )));
    }
    for path in extra_files {
        if path.is_file() || path.is_dir() {
            open_for_writing(path)?;
        } else if !is_pipe_or_device(path) {
            open_for_writing(path)?;
            // If it is a link, the link stays.
            os_files::remove(&fs::canonicalize(path)?)?;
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
