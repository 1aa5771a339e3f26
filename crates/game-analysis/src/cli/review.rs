//! The summary of one player's games, and the files of `--summary` and `--exercises`.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use game_report::{
    Report,
    review::{Conclusion, Digest, NoPlayer, Review, Reviewer},
};
use tracing::{error, info, warn};

use super::{AnalyseCommand, off_thread, sources::Sources};

pub(super) struct Reviewing<'a> {
    command: &'a AnalyseCommand,
    /// `None` if the games of an earlier run are not known.
    reviewer: Option<Reviewer>,
    is_named: bool,
}

impl<'a> Reviewing<'a> {
    pub(super) fn new(command: &'a AnalyseCommand, sources: &Sources) -> Reviewing<'a> {
        let names = player_names(command, sources);
        Reviewing {
            command,
            is_named: !names.is_empty(),
            reviewer: Some(Reviewer::new(names).with_variant(command.variant)),
        }
    }

    /// A summary of only some games would mislead.
    pub(super) fn give_up(&mut self) {
        self.reviewer = None;
    }

    /// `None` if the game can make no difference.
    pub(super) fn digest_of(&self, report: &Report) -> Option<Digest> {
        let reviewer = self.reviewer.as_ref()?;
        if self.command.exercises.is_some() {
            return Some(Digest::with_exercises(report));
        }
        reviewer.may_have_player().then(|| Digest::of(report))
    }

    pub(super) fn add(&mut self, digest: Option<&Digest>) {
        if let (Some(reviewer), Some(digest)) = (&mut self.reviewer, digest) {
            let known_misses = reviewer.near_misses().len();
            reviewer.add(digest);
            for miss in &reviewer.near_misses()[known_misses..] {
                warn!("{miss}; if they are the same, name each with --player");
            }
            // A mistyped name should not cost the whole run.
            if reviewer.games_seen() == 1
                && let Err(cause @ NoPlayer::Absent { .. }) = reviewer.review()
            {
                warn!("so far {cause}");
            }
        }
    }

    /// Returns the review for the end of the output, if it should have one, and whether all that was
    /// asked for has been written.
    pub(super) async fn finish(&self) -> Result<(Option<Review>, bool)> {
        let Some(reviewer) = &self.reviewer else {
            let is_missed =
                self.is_named || self.command.summary.is_some() || self.command.exercises.is_some();
            if is_missed {
                error!(
                    "there is no summary and no exercise, since the games of the first run are not known"
                );
            }
            return Ok((None, !is_missed));
        };
        let (summary, exercises) =
            (self.command.summary.as_deref(), self.command.exercises.as_deref());
        let conclusion = Conclusion::of(reviewer, summary, exercises);
        for (path, text) in conclusion.files {
            write(path, text).await?;
        }
        if let (Some(path), Some(count)) = (exercises, conclusion.exercises) {
            info!("exercises in {}: {count}", path.display());
        }
        if let Some(cause) = &conclusion.problem {
            let advice = if cause.needs_name() { "; name the player with --player" } else { "" };
            error!("there is no summary: {cause}{advice}");
        }
        Ok((conclusion.epilogue, conclusion.problem.is_none()))
    }
}

/// The list is empty if the player is whoever is in every game.
pub(super) fn player_names(command: &AnalyseCommand, sources: &Sources) -> Vec<String> {
    if command.player.is_empty() { sources.players() } else { command.player.clone() }
}

async fn write(path: &Path, text: String) -> Result<()> {
    let place = path.to_owned();
    off_thread::run(move || fs::write(place, text))
        .await
        .with_context(|| format!("cannot write {}", path.display()))
}
