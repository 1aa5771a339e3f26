//! The games that a command is about.

use std::time::{Duration, UNIX_EPOCH};

use anyhow::{Result, ensure};
use game_review::Date;
use gm_proto::{
    GameId, PlayerId, Request,
    bulk::{FoundGames, Query, Search, Selection},
};
use tracing::info;

use super::remote::Remote;
use crate::cli::{FilterFlags, SelectionFlags};

pub(super) struct Games<'a> {
    flags: &'a SelectionFlags,
    /// `None` if the server goes through all games itself, or all of one player.
    ids: Option<Vec<GameId>>,
    /// Those of the person of `--of`.
    pub(super) names: Vec<String>,
}

impl SelectionFlags {
    /// Asks the server for the games of `--of` and `--since`.
    pub(super) fn resolve(&self, remote: Remote<'_>) -> Result<Games<'_>> {
        if self.games.is_empty() && !self.filter.needs_search() {
            return Ok(Games { flags: self, ids: None, names: Vec::new() });
        }
        let (ids, names) = self.ids_and_names(remote)?;
        Ok(Games { flags: self, ids: Some(ids), names })
    }

    /// The id of each game, and the names of the person of `--of`.
    pub(super) fn ids_and_names(&self, remote: Remote<'_>) -> Result<(Vec<GameId>, Vec<String>)> {
        let (mut ids, mut names) =
            (Vec::from_iter(self.games.iter().copied().map(GameId)), Vec::new());
        if ids.is_empty() {
            self.filter.for_each_page(remote, |page| {
                ids.extend(page.games.iter().map(|game| game.game_id));
                names = page.names;
                Ok(())
            })?;
        }
        Ok((ids, names))
    }
}

impl FilterFlags {
    /// Servers of earlier releases can do the rest too.
    pub(super) fn needs_search(&self) -> bool {
        self.of.is_some() || self.since.is_some()
    }

    pub(super) fn for_each_page(
        &self,
        remote: Remote<'_>,
        mut visit: impl FnMut(FoundGames) -> Result<()>,
    ) -> Result<()> {
        let mut search = Search::default();
        (search.of, search.since, search.player) =
            (self.of.clone(), self.first_day(), self.player.map(PlayerId));
        loop {
            let page: FoundGames = remote.ask_for(Request::Query(Query::Find(search.clone())))?;
            let next = page.next;
            visit(page)?;
            if next.is_none() {
                return Ok(());
            }
            ensure!(next > search.after, "the server has sent the same games again");
            search.after = next;
        }
    }

    fn first_day(&self) -> Option<Date> {
        let start = self.since?.start(UNIX_EPOCH.elapsed().unwrap_or(Duration::ZERO));
        Date::read(humantime::format_rfc3339(UNIX_EPOCH + start).to_string().split('T').next()?)
    }

    pub(super) fn explain_emptiness(&self) {
        let since = self.first_day().map(|day| format!(" whose date is {day} or later"));
        match (&self.of, self.player, since) {
            (Some(name), _, since) => info!("{name} has no game{}", since.unwrap_or_default()),
            (_, Some(player), since) => {
                info!("player {player} has no game{}", since.unwrap_or_default())
            }
            (_, _, since) => info!("there is no game{}", since.unwrap_or(" yet".into())),
        }
    }
}

impl Games<'_> {
    /// Whether the user has typed their ids.
    pub(super) fn are_named(&self) -> bool {
        !self.flags.games.is_empty()
    }

    /// The selections that together have the games. Each names up to `max_ids`.
    pub(super) fn parts(&self, max_ids: usize) -> Vec<Selection> {
        match &self.ids {
            Some(ids) => ids.chunks(max_ids).map(|ids| Selection::Games(ids.into())).collect(),
            None => {
                vec![Selection::All { player: self.flags.filter.player.map(PlayerId), after: None }]
            }
        }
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
        self.flags.filter.explain_emptiness();
    }
}

/// Such as `1 game` or `2 games`.
pub(super) fn count_of_games(count: u64) -> String {
    format!("{count} game{}", if count == 1 { "" } else { "s" })
}
