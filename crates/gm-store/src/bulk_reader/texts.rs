//! Reading games and their analyses for a page. The protocol's crate writes them.

use std::collections::BTreeMap;

use chess_core::{VariantPosition, pgn};
use fishnet_proto::server::{Evaluations, Line};
use game_review::{Candidate, Eval, Report};
use gm_proto::{
    GameId, Refusal, RefusalKind, Reply,
    bulk::{Format, MAX_TEXT_GAMES, Selection, TextPage},
    frame::MAX_REPLY_LEN,
};
use tokio::task::spawn_blocking;
use uci_filter::Score;

use crate::{
    DatabaseError,
    connection::Connection,
    inbox::Outcome,
    session::Session,
    tables::{Analysis, StoredGame},
};

/// A page of all games ends early once it has this many bytes.
const FULL_PAGE_LEN: usize = 4 << 20;

/// What a page is made from.
struct Rows {
    ids: Vec<GameId>,
    next: Option<GameId>,
    may_end_early: bool,
    games: BTreeMap<GameId, StoredGame>,
    imports: BTreeMap<GameId, String>,
    analyses: BTreeMap<GameId, Analysis>,
}

/// Without a `format`, the page has the games themselves.
pub(super) async fn page(
    connection: &mut Connection,
    selection: &Selection,
    format: Option<Format>,
) -> Result<Outcome, DatabaseError> {
    let rows =
        connection.run_or_retry(async |session| read(session, selection, format).await).await?;
    let written = spawn_blocking(move || rows?.write(format)).await;
    Ok(written.unwrap_or_else(|cause| Err(RefusalKind::Storage.because(cause))))
}

async fn read(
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
        ids,
        next: selected.next,
        may_end_early: matches!(selection, Selection::All { .. }),
        games: session.games(wanted.clone()).await?,
        imports: session.imported_pgns(wanted).await?,
        analyses,
    }))
}

impl Rows {
    fn write(&self, format: Option<Format>) -> Outcome {
        let mut page = format.map(TextPage::for_reports).unwrap_or_default();
        page.next = self.next;
        for &id in &self.ids {
            self.add_game(&mut page, id, format).map_err(|damage| damage.in_game(id))?;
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

    fn add_game(
        &self,
        page: &mut TextPage,
        id: GameId,
        format: Option<Format>,
    ) -> Result<(), Refusal> {
        let Some(StoredGame { record, levels }) = self.games.get(&id) else {
            page.not_analysed += 1;
            return Ok(());
        };
        let game = record.to_pgn(id, *levels, self.imports.get(&id).map(String::as_str))?;
        let analysis =
            self.analyses.get(&id).filter(|analysis| analysis.effort.plies == record.plies);
        match (format, analysis) {
            (None, _) => page.add_game(&game),
            (Some(format), Some(analysis)) => {
                let evaluations = analysis
                    .evaluations
                    .parse()
                    .map_err(|cause| RefusalKind::Storage.because(cause))?;
                let candidates = candidates(&game, &evaluations);
                page.add_report(&Report::new(game, candidates), format);
            }
            (Some(_), None) => page.not_analysed += 1,
        }
        Ok(())
    }
}

fn candidates(game: &pgn::Game, evaluations: &Evaluations) -> Vec<Vec<Candidate>> {
    let (mut position, mut nodes) = (game.start.clone(), game.mainline.nodes.iter());
    let mut candidates = Vec::new();
    for lines in evaluations.positions() {
        candidates.push(lines.iter().map(|line| candidate(&position, line)).collect());
        if nodes.next().is_none_or(|node| position.play_san(node.played.san()).is_err()) {
            break;
        }
    }
    candidates
}

fn candidate(position: &VariantPosition, line: &Line) -> Candidate {
    let eval = match line.score {
        Score::Centipawns(value) => Eval::Centipawns(value),
        Score::Mate(moves) => Eval::Mate(moves),
    };
    let mut after = position.clone();
    let moves = line.moves.iter().map_while(|&uci| after.play_uci(uci).ok());
    Candidate::new(eval.seen_by(position.turn()), moves.collect())
}
