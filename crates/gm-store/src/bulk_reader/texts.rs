//! Reading games and their analyses for a page. The protocol's crate writes them.

use std::collections::BTreeMap;

use gm_proto::{
    GameId, Refusal, RefusalKind, Reply,
    bulk::{Format, MAX_TEXT_GAMES, Selection, TextPage},
    frame::MAX_REPLY_LEN,
};

use crate::{analysis::Analysis, inbox::Outcome, session::Session, tables::StoredGame};

/// A page of all games ends early once it has this many bytes.
const FULL_PAGE_LEN: usize = 4 << 20;

/// What a page is made from.
#[derive(Debug)]
pub(crate) struct Rows {
    format: Option<Format>,
    ids: Vec<GameId>,
    next: Option<GameId>,
    may_end_early: bool,
    games: BTreeMap<GameId, StoredGame>,
    imports: BTreeMap<GameId, String>,
    analyses: BTreeMap<GameId, Analysis>,
}

/// Without a `format`, the page has the games themselves.
pub(super) async fn read(
    session: &mut Session,
    selection: &Selection,
    format: Option<Format>,
) -> sqlx::Result<Outcome<Rows>> {
    let selected = match session.select_games(selection, MAX_TEXT_GAMES).await? {
        Ok(selected) => selected,
        Err(missing) => return Ok(Err(missing)),
    };
    let ids: Vec<_> = selected.games.iter().map(|game| game.game_id).collect();
    let (mut wanted, mut analyses) = (ids.clone(), BTreeMap::new());
    if format.is_some() {
        analyses = session.analyses(ids.clone()).await?;
        wanted.retain(|id| analyses.contains_key(id));
    }
    Ok(Ok(Rows {
        format,
        ids,
        next: selected.next,
        may_end_early: matches!(selection, Selection::All { .. }),
        games: session.games(wanted.clone()).await?,
        imports: session.imported_pgns(wanted).await?,
        analyses,
    }))
}

impl Rows {
    /// This can take seconds.
    pub(crate) fn write(&self) -> Outcome {
        let mut page = self.format.map(TextPage::for_reports).unwrap_or_default();
        page.next = self.next;
        for &id in &self.ids {
            self.add_game(&mut page, id).map_err(|damage| damage.in_game(id))?;
            if self.may_end_early && page.text.len() >= FULL_PAGE_LEN {
                page.next = Some(id);
                break;
            }
        }
        let reply = Reply::of(&page);
        if reply.json().len() > MAX_REPLY_LEN {
            return Err(
                RefusalKind::Length.because("the reply would be too long; name fewer games")
            );
        }
        Ok(reply)
    }

    fn add_game(&self, page: &mut TextPage, id: GameId) -> Result<(), Refusal> {
        let Some(StoredGame { record, levels }) = self.games.get(&id) else {
            page.not_analysed += 1;
            return Ok(());
        };
        let game = record.to_pgn(id, *levels, self.imports.get(&id).map(String::as_str))?;
        let analysis =
            self.analyses.get(&id).filter(|analysis| analysis.effort.plies == record.plies);
        match (self.format, analysis) {
            (None, _) => page.add_game(&game),
            (Some(format), Some(analysis)) => page.add_report(&analysis.report(game)?, format),
            (Some(_), None) => page.not_analysed += 1,
        }
        Ok(())
    }
}
