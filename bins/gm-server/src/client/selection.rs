//! The games that a command is about.

use anyhow::{Result, ensure};
use gm_proto::{GameId, PlayerId, bulk::Selection};

use crate::cli::SelectionFlags;

impl SelectionFlags {
    /// The selections that together have the games. Each names up to `max_ids`.
    pub(super) fn parts(&self, max_ids: usize) -> Vec<Selection> {
        if self.games.is_empty() {
            return vec![Selection::All { player: self.player.map(PlayerId), after: None }];
        }
        let to_selection =
            |ids: &[i64]| Selection::Games(ids.iter().copied().map(GameId).collect());
        self.games.chunks(max_ids).map(to_selection).collect()
    }

    /// `ask` sends one request, and returns the `next` of its answer.
    pub(super) fn for_each_page(
        &self,
        max_ids: usize,
        mut ask: impl FnMut(Selection) -> Result<Option<GameId>>,
    ) -> Result<()> {
        for mut selection in self.parts(max_ids) {
            while let Some(next) = ask(selection.clone())?
                && let Selection::All { after, .. } = &mut selection
            {
                ensure!(Some(next) > *after, "the server has sent the same games again");
                *after = Some(next);
            }
        }
        Ok(())
    }

    pub(super) fn explain_emptiness(&self) {
        explain_emptiness(self.player.map(PlayerId));
    }
}

pub(super) fn explain_emptiness(player: Option<PlayerId>) {
    match player {
        Some(player) => tracing::info!("player {player} has no game"),
        None => tracing::info!("there is no game yet"),
    }
}

/// Such as `1 game` or `2 games`.
pub(super) fn count_of_games(count: u64) -> String {
    format!("{count} game{}", if count == 1 { "" } else { "s" })
}
