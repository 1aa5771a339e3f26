//! A page's review at one moment, made from the outline of each game.

use std::{
    collections::BTreeMap,
    convert::Infallible,
    sync::{Arc, atomic::Ordering::Relaxed},
};

use axum::body::{Body, Bytes};
use board_web::{ListedGame, Narrowed};
use futures_util::stream;
use game_review::{Digest, OwnGame, Review};
use gm_proto::GameId;
use gm_store::records::{GameData, GameState, Outline};
use serde::Serialize;
use tracing::warn;

use super::{Listing, Page, Progress, Subject};
use crate::{App, problem::Result};

/// So many games are read, outlined and stored at a time.
pub(super) const CHUNK_GAMES: usize = 128;
/// Above what real reviews have.
const REVIEW_BYTES_PER_GAME: usize = 1300;
const SLICE_BYTES: usize = 256 << 10;
/// Raise it when the outline of an unchanged game would differ within a release.
const OUTLINE_VERSION: u32 = 1;

#[derive(Debug)]
pub(crate) struct Snapshot {
    revision: String,
    pub(crate) review: Option<Review>,
    games: Vec<Arc<Outlined>>,
    review_json: Bytes,
    narrowed_json: String,
}

#[derive(Debug, Default)]
pub(super) struct Outlines {
    games: BTreeMap<GameId, Arc<Outlined>>,
    snapshot: Option<Arc<Snapshot>>,
}

#[derive(Debug)]
struct Outlined {
    stamp: String,
    /// It is `None` on the page of everybody.
    own: Option<OwnGame>,
    entry: Box<str>,
}

#[derive(Serialize)]
struct Entry {
    id: GameId,
    #[serde(flatten)]
    game: ListedGame,
}

fn stored_stamp(game: &GameState) -> String {
    format!("{} {OUTLINE_VERSION} {}", service::RELEASE, game.stamp)
}

impl App {
    /// The review, and the listing that it is of.
    pub(crate) async fn snapshot(&self, subject: Subject) -> Result<(Arc<Listing>, Arc<Snapshot>)> {
        self.snapshot_of(&self.reviews.page(subject)).await
    }

    pub(super) async fn snapshot_of(&self, page: &Page) -> Result<(Arc<Listing>, Arc<Snapshot>)> {
        let mut outlines = page.outlines.lock().await;
        let listing = self.listing_of(page).await?;
        // The old one is dropped first, so that there are not two in memory.
        if let Some(snapshot) =
            outlines.snapshot.take().filter(|old| old.revision == listing.revision)
        {
            return Ok((listing, outlines.snapshot.insert(snapshot).clone()));
        }
        page.games.store(listing.games.len(), Relaxed);
        self.update_outlines(&mut outlines, &listing).await?;
        let games = Vec::from_iter(outlines.games.values().cloned());
        let (revision, name) =
            (listing.revision.clone(), listing.person.as_ref().map(|person| person.name.clone()));
        let snapshot =
            self.review_thread.run(move || Snapshot::new(revision, name, games)).await??;
        Ok((listing, outlines.snapshot.insert(snapshot.into()).clone()))
    }

    async fn stored_outlines(
        &self,
        games: Option<&&[&GameState]>,
    ) -> Result<BTreeMap<GameId, Outline>> {
        Ok(self.records().outlines(games.copied().unwrap_or_default()).await?)
    }

    async fn update_outlines(&self, outlines: &mut Outlines, listing: &Listing) -> Result<()> {
        let known = &mut outlines.games;
        known.retain(|&id, old| listing.game(id).is_ok_and(|game| game.stamp == old.stamp));
        let missing =
            Vec::from_iter(listing.games.iter().filter(|game| !known.contains_key(&game.id)));
        let chunks = Vec::from_iter(missing.chunks(CHUNK_GAMES));
        let mut next = self.stored_outlines(chunks.first()).await?;
        for (index, chunk) in chunks.iter().enumerate() {
            let games = Vec::from_iter(chunk.iter().map(|&game| game.clone()));
            // The database reads the next ones meanwhile.
            let (read, stored) = tokio::join!(
                self.review_thread.run(move || Outlined::read_all(games, &next)),
                self.stored_outlines(chunks.get(index + 1))
            );
            let (current, outdated) = read?;
            known.extend(current);
            next = stored?;
            if outdated.is_empty() {
                continue;
            }
            let data = self.records().game_data(outdated).await?;
            let made = self
                .review_thread
                .run(move || Vec::from_iter(data.iter().filter_map(Outlined::make)))
                .await?;
            let (outlined, to_store): (Vec<_>, Vec<_>) = made.into_iter().unzip();
            known.extend(
                to_store.iter().map(|outline| outline.id).zip(outlined.into_iter().map(Arc::new)),
            );
            // They only save time.
            if let Err(cause) = self.records().save_outlines(to_store).await {
                warn!("cannot keep the outlines of games: {cause}");
            }
        }
        Ok(())
    }
}

impl Outlined {
    /// It also returns the games whose stored outlines are missing or out of date.
    fn read_all(
        games: Vec<GameState>,
        stored: &BTreeMap<GameId, Outline>,
    ) -> (Vec<(GameId, Arc<Outlined>)>, Vec<GameState>) {
        let (mut current, mut outdated) = (Vec::new(), Vec::new());
        for game in games {
            let outline =
                stored.get(&game.id).filter(|outline| outline.stamp == stored_stamp(&game));
            match outline.and_then(|outline| {
                Some((serde_json::from_str(&outline.digest).ok()?, &outline.entry))
            }) {
                Some((digest, entry)) => {
                    current.push((game.id, Outlined::new(&game, digest, entry).into()))
                }
                None => outdated.push(game),
            }
        }
        (current, outdated)
    }

    /// A damaged game is left out.
    fn make(data: &GameData) -> Option<(Outlined, Outline)> {
        let game = data.state();
        let report =
            data.report().inspect_err(|damage| warn!("game {}: {damage}", game.id)).ok()?;
        let entry = serde_json::to_string(&Entry {
            id: game.id,
            game: ListedGame::new(&report, game.side),
        })
        .ok()?;
        let digest = game.side.map(|_| Digest::of(&report));
        let outline =
            Outline::new(game, stored_stamp(game), serde_json::to_string(&digest).ok()?, entry);
        Some((Outlined::new(game, digest, &outline.entry), outline))
    }

    fn new(game: &GameState, digest: Option<Digest>, entry: &str) -> Outlined {
        let own = digest.zip(game.side).map(|(digest, side)| digest.seen_by(side));
        Outlined { stamp: game.stamp.clone(), own, entry: entry.into() }
    }
}

impl Snapshot {
    fn new(revision: String, name: Option<String>, games: Vec<Arc<Outlined>>) -> Result<Snapshot> {
        let review = name.and_then(|name| {
            Review::of_games(&name, games.iter().filter_map(|game| game.own.as_ref()))
        });
        let review_json = review_json(review.as_ref(), games.len())?.into();
        let narrowed_json = serde_json::to_string(
            &review.as_ref().map(|review| Narrowed::without_reviews(review).0),
        )?;
        Ok(Snapshot { revision, review, games, review_json, narrowed_json })
    }

    /// The review's own JSON with `progress` added, and its length.
    pub(crate) fn summary(&self, progress: Progress) -> Result<(Body, usize)> {
        let (fields, separator) = match self.review {
            Some(_) => (self.review_json.slice(..self.review_json.len() - "}".len()), ','),
            None => (Bytes::new(), '{'),
        };
        let end = format!("{separator}\"progress\":{}}}\n", serde_json::to_string(&progress)?);
        let len = fields.len() + end.len();
        Ok((body_of([fields, end.into()].into_iter()), len))
    }

    /// `Snapshot` in the page's `app.d.ts`, and its length. The list of games is joined only as it is
    /// sent, since a second copy would be a tenth of the server's memory.
    pub(crate) fn json(&self) -> (Body, usize) {
        let start = [
            format!(
                r#"{{"revision":"{}","narrowed":{},"review":"#,
                self.revision, self.narrowed_json
            )
            .into(),
            self.review_json.clone(),
            r#","games":["#.into(),
        ];
        let (games, end) = (self.games.clone(), Bytes::from("]}"));
        let entries = games.iter().map(|game| game.entry.len()).sum::<usize>()
            + games.len().saturating_sub(1);
        let len = start.iter().chain([&end]).map(Bytes::len).sum::<usize>() + entries;
        let list = (0..games.len()).step_by(CHUNK_GAMES).map(move |first| {
            let entries =
                Vec::from_iter(games[first..].iter().take(CHUNK_GAMES).map(|game| &*game.entry));
            Bytes::from(format!("{}{}", if first > 0 { "," } else { "" }, entries.join(",")))
        });
        (body_of(start.into_iter().chain(list).chain([end])), len)
    }
}

/// A buffer that grows leaves copies behind, and room that is not used costs no memory.
pub(crate) fn review_json(review: Option<&Review>, games: usize) -> Result<Vec<u8>> {
    let mut json = Vec::with_capacity(games * REVIEW_BYTES_PER_GAME);
    serde_json::to_writer(&mut json, &review)?;
    Ok(json)
}

fn body_of(pieces: impl Iterator<Item = Bytes> + Send + 'static) -> Body {
    // The connection copies each piece whole.
    let slices = |piece: Bytes| {
        (0..piece.len())
            .step_by(SLICE_BYTES)
            .map(move |start| piece.slice(start..piece.len().min(start + SLICE_BYTES)))
    };
    Body::from_stream(stream::iter(pieces.flat_map(slices).map(Ok::<_, Infallible>)))
}
