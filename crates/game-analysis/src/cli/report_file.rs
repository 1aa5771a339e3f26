//! Reports to a regular file, with a resume point beside it until it is complete.

use std::{
    fs::File,
    io::{self, Seek, SeekFrom, Write},
    mem,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use game_report::{Format, Report, review::Review};

use super::{journal::Entry, resume::ResumePoint};
use crate::AnalysedGame;

/// The most finished work that a crash can lose.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

/// Whether a run has written every game of its input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Completion {
    Complete,
    Unfinished,
}

pub(super) struct ReportFile {
    path: PathBuf,
    file: File,
    format: Format,
    pub(super) resume: ResumePoint,
    /// Whether this run has changed the file.
    has_begun: bool,
    has_warned: bool,
    saved_at: Instant,
}

impl ReportFile {
    pub(super) fn new(path: &Path, file: File, format: Format, resume: ResumePoint) -> ReportFile {
        let saved_at = Instant::now();
        ReportFile {
            path: path.into(),
            file,
            format,
            resume,
            has_begun: false,
            has_warned: false,
            saved_at,
        }
    }

    pub(super) fn write(&mut self, game: &AnalysedGame, entry: &Entry) -> Result<()> {
        self.append(game, entry).with_context(|| self.cannot_write())
    }

    /// The review comes after the resume point, so a resumed run replaces it.
    pub(super) fn write_review(&mut self, review: &Review) -> Result<()> {
        let text = self.format.epilogue(review);
        self.file.write_all(text.as_bytes()).with_context(|| self.cannot_write())
    }

    /// Call this once the games of an earlier run are found to match. A run that was killed may
    /// have left half a report, which must go even if this run writes none.
    pub(super) fn go_on_from_resume_point(&mut self) -> Result<()> {
        self.begin().with_context(|| self.cannot_write())
    }

    /// Removes the resume point of a complete file, and saves that of an unfinished one.
    pub(super) fn close(&mut self, completion: Completion) -> Result<()> {
        self.finish(completion).with_context(|| self.cannot_write())
    }

    fn append(&mut self, game: &AnalysedGame, entry: &Entry) -> io::Result<()> {
        if !self.has_begun {
            self.begin()?;
        }
        let is_first = self.resume.output_len() == 0;
        let preamble = if is_first { self.format.preamble() } else { "" };
        let text = [preamble, &self.text_of(&game.report)].concat();
        self.file.write_all(text.as_bytes())?;
        self.resume.record_written(game, entry, text.len())?;
        if is_first || self.saved_at.elapsed() >= SAVE_INTERVAL {
            self.file.sync_data()?;
            let saved = self.resume.save();
            self.saved_at = Instant::now();
            // The earlier point still holds. On Windows, a program that reads it can keep it from changing.
            if let Err(cause) = saved
                && !mem::replace(&mut self.has_warned, true)
            {
                tracing::warn!("going on, but cannot note how far the run has come: {cause}");
            }
        }
        Ok(())
    }

    /// A page goes on in the form that its own script reads.
    fn text_of(&self, report: &Report) -> String {
        match self.format {
            Format::Html => self.resume.page_version().write(report),
            format => format.write(report),
        }
    }

    /// Marks the file as unfinished, and cuts off whatever comes after the resume point.
    fn begin(&mut self) -> io::Result<()> {
        self.has_begun = true;
        self.save_resume_point()?;
        self.file.set_len(self.resume.output_len())?;
        self.file.seek(SeekFrom::Start(self.resume.output_len()))?;
        Ok(())
    }

    fn finish(&mut self, completion: Completion) -> io::Result<()> {
        if self.resume.output_len() == 0 && self.file.metadata()?.len() == 0 {
            os_files::remove(&self.path)?;
            self.resume.remove()?;
        } else if completion == Completion::Complete {
            self.file.sync_data()?;
            self.resume.remove()?;
            // Otherwise the file is still what it was before this run.
            if self.resume.output_len() > 0 {
                tracing::info!("the report is in {}", self.path.display());
            }
        } else if self.resume.output_len() > 0 {
            let name = self.path.display();
            tracing::info!("{name} is unfinished; the same command with --resume goes on");
            self.save_resume_point()?;
        }
        Ok(())
    }

    /// The reports are synced first, so that the resume point never counts more than is on disk.
    fn save_resume_point(&mut self) -> io::Result<()> {
        self.saved_at = Instant::now();
        self.file.sync_data()?;
        self.resume.save()
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.path.display())
    }
}
