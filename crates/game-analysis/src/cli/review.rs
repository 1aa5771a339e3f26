//! The summary of one player's games, and the files of `--summary` and `--exercises`.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use game_report::{
    Report,
    review::{Digest, NoPlayer, Review, Reviewer},
};
use tracing::{error, info, warn};

use super::{AnalyseCommand, sources::Sources};

pub(super) struct Reviewing<'a> {
    command: &'a AnalyseCommand,
    /// `None` if the games of an earlier run are not known.
    reviewer: Option<Reviewer>,
    is_named: bool,
    games: u64,
}

impl<'a> Reviewing<'a> {
    pub(super) fn new(command: &'a AnalyseCommand, sources: &Sources) -> Reviewing<'a> {
        let names = command.player.clone().map_or_else(|| sources.players(), |name| vec![name]);
        Reviewing {
            command,
            is_named: !names.is_empty(),
            reviewer: Some(Reviewer::new(names)),
            games: 0,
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
            reviewer.add(digest);
            self.games += 1;
            // A mistyped name should not cost the whole run.
            if self.games == 1
                && let Err(cause @ NoPlayer::Absent { .. }) = reviewer.review()
            {
                warn!("so far {cause}");
            }
        }
    }

    /// Returns the review for the end of the output, if it should have one, and whether all that was
    /// asked for has been written.
    pub(super) fn finish(&self) -> Result<(Option<Review>, bool)> {
        let is_asked_for = self.is_named || self.command.summary.is_some();
        let Some(reviewer) = &self.reviewer else {
            let is_missed = is_asked_for || self.command.exercises.is_some();
            if is_missed {
                error!(
                    "there is no summary and no exercise, since the games of the first run are not known"
                );
            }
            return Ok((None, !is_missed));
        };
        if self.games == 0 {
            return Ok((None, true));
        }
        let review = reviewer.review();
        if let Err(cause @ NoPlayer::Absent { .. }) = review {
            error!("there is no summary: {cause}");
            return Ok((None, false));
        }
        if let Some(path) = &self.command.exercises {
            let exercises = reviewer.exercises();
            write(path, &exercises.concat())?;
            info!("exercises in {}: {}", path.display(), exercises.len());
        }
        match review {
            Ok(review) => {
                if let Some(path) = &self.command.summary {
                    write(path, &review.to_json())?;
                }
                Ok((Some(review).filter(|_| self.is_named || self.games > 1), true))
            }
            Err(cause) if is_asked_for => {
                error!("there is no summary: {cause}; name the player with --player");
                Ok((None, false))
            }
            Err(_) => Ok((None, true)),
        }
    }
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
