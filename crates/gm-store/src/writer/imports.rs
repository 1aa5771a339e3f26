//! Adding, replacing and deleting many games.

use std::collections::BTreeMap;

use fishnet_proto::wire::WorkKind;
use gm_proto::{
    Game, GameId, Levels, Players, Refusal,
    bulk::{Deleted, Earlier, FileId, Imported, ImportedGame},
    facts::{Catalogue, Facts, Match},
};
use sqlx::Result;

use crate::session::Session;

/// What becomes of a game that the store has already.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnCopy {
    AddAgain,
    Merge(Option<FileId>),
}

pub(super) async fn store(
    session: &mut Session,
    games: &[Result<Game, Refusal>],
    on_copy: OnCopy,
) -> Result<Imported> {
    let mut next_id = session.lock_store().await?.next_id;
    let file = if let OnCopy::Merge(file) = on_copy { file } else { None };
    let facts = Vec::from_iter(games.iter().flatten().filter_map(Game::facts));
    // Without a merge, a miss costs only a warning.
    let compared = if on_copy == OnCopy::AddAgain { 1 } else { Catalogue::GAMES_PER_KEY };
    let mut catalogue = session.catalogue(&facts, file, compared).await?;
    let (mut imported, mut changed, mut copies) =
        (Imported::default(), BTreeMap::new(), Vec::new());
    let (mut replaced, mut with_other_moves) = (Vec::new(), Vec::new());
    for game in games {
        let game = match game {
            Ok(game) => game,
            Err(refusal) => {
                imported.games.push(ImportedGame::Refused { error: refusal.to_string() });
                continue;
            }
        };
        let (mut id, mut earlier, mut players) = (next_id, None, game.record().players);
        match (game.facts().and_then(|facts| catalogue.find(facts)), on_copy) {
            (Some(Match::Copy(old) | Match::OtherText(old)), OnCopy::AddAgain) => {
                earlier = Some(Earlier::DuplicateOf(old))
            }
            (None, _) | (_, OnCopy::AddAgain) => {}
            (Some(Match::Copy(old)), _) => (id, earlier) = (old, Some(Earlier::Unchanged)),
            (Some(Match::OtherText(old)), _) => {
                match players_if_replaceable(session, &catalogue, old).await? {
                    Some(own) => (id, earlier, players) = (old, Some(Earlier::TextReplaced), own),
                    None => (id, earlier) = (old, Some(Earlier::Unchanged)),
                }
            }
            (Some(Match::OtherMoves(old)), _) => {
                if let Some(own) = players_if_replaceable(session, &catalogue, old).await? {
                    (id, earlier, players) = (old, Some(Earlier::MovesReplaced), own);
                    with_other_moves.push(old);
                }
            }
        }
        imported.games.push(ImportedGame::stored(id, game, earlier));
        if earlier == Some(Earlier::Unchanged) {
            catalogue.claim(id);
            copies.push(id);
            continue;
        }
        if id == next_id {
            next_id = GameId(id.0.saturating_add(1));
        } else {
            replaced.push(id);
        }
        if let Some(facts) = game.facts() {
            catalogue.insert(id, facts.clone(), true);
        }
        changed.insert(id, game.clone().with_players(players));
    }

    delete_analyses(session, &with_other_moves).await?;
    let old_names = session.delete_facts(&replaced).await?;
    session.delete_games(&replaced).await?;
    session.save_games(&Vec::from_iter(changed.iter().map(|(&id, game)| (id, game))), file).await?;
    session.forget_unused_names(old_names).await?;
    if let Some(file) = file {
        session.claim_for_file(copies, file).await?;
    }
    session.set_next_id(next_id).await?;
    Ok(imported)
}

/// A game that has been played on since its import, or is the computer's, is never replaced.
async fn players_if_replaceable(
    session: &mut Session,
    catalogue: &Catalogue,
    id: GameId,
) -> Result<Option<Players>> {
    let game = session.lock_games([id]).await?.remove(&id).filter(|game| {
        game.levels == Levels::default()
            && catalogue.facts(id).map(Facts::plies) == Some(game.record.plies as usize)
    });
    Ok(game.map(|game| game.record.players))
}

pub(super) async fn delete(session: &mut Session, ids: &[GameId]) -> Result<Deleted> {
    session.lock_store().await?;
    let ids = Vec::from_iter(session.lock_games(ids.iter().copied()).await?.into_keys());
    delete_analyses(session, &ids).await?;
    session.delete_jobs(WorkKind::Move, ids.clone()).await?;
    let names = session.delete_facts(&ids).await?;
    session.delete_games(&ids).await?;
    session.forget_unused_names(names).await?;
    let mut deleted = Deleted::default();
    deleted.deleted = ids.len() as u64;
    Ok(deleted)
}

/// The jobs go first, so that no result is stored afterwards.
async fn delete_analyses(session: &mut Session, games: &[GameId]) -> Result<()> {
    session.lock_analysis_jobs(games.iter().copied()).await?;
    session.delete_jobs(WorkKind::Analysis, games.into()).await?;
    session.delete_analyses(games).await
}
