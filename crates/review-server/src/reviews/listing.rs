//! Which games a page has, and how far their analysis has come.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Arc, atomic::Ordering::Relaxed},
    time::{Duration, Instant},
};

use game_review::Reviewer;
use gm_proto::{GameId, bulk::Person, facts::Key};
use gm_store::records::{GameState, Reached};
use serde::Serialize;

use super::{PAUSE_FACTOR, Page, Subject, pace::Pace};
use crate::{
    App, Problem,
    accounts::Account,
    engines::Plan,
    people::{key_of, names_of},
    problem::Result,
};

/// A page has the games that were stored last.
const MAX_GAMES_OF_PERSON: u32 = 20_000;
const MAX_GAMES_OF_EVERYBODY: u32 = 2000;
const LONGEST_LIFE: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub(crate) struct Listing {
    subject: Subject,
    /// `None` for everybody, and for a name that no game has yet.
    pub(crate) person: Option<Person>,
    /// By rising id.
    pub(crate) games: Vec<GameState>,
    /// It differs whenever the review would.
    pub(crate) revision: String,
    /// For the stage that is running.
    pub(crate) time_left: Option<Duration>,
}

/// Each counts the games that have come at least so far.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Progress {
    games: usize,
    first_look: usize,
    deep: usize,
}

#[derive(Debug, Default)]
pub(super) struct Kept {
    /// With the end of its life, and the count of changes before it.
    latest: Option<(Arc<Listing>, Instant, u64)>,
    pace: Pace,
    plan: Plan,
}

impl Kept {
    pub(super) fn is_changing(&self) -> bool {
        self.latest.as_ref().is_some_and(|(listing, ..)| listing.stage().is_some())
    }
}

impl Listing {
    pub(crate) fn progress(&self) -> Progress {
        let count = |least| self.games.iter().filter(|game| game.reached >= least).count();
        Progress {
            games: self.games.len(),
            first_look: count(Reached::FirstLook),
            deep: count(Reached::Deep),
        }
    }

    /// The least that a game has reached, of those that will go further.
    pub(crate) fn stage(&self) -> Option<Reached> {
        stage_of(&self.games)
    }

    pub(crate) fn game(&self, id: GameId) -> Result<&GameState> {
        let index = self.games.binary_search_by_key(&id, |game| game.id);
        index
            .map(|index| &self.games[index])
            .map_err(|_| Problem::missing("This game is not here. It may have been deleted."))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Key> {
        self.person.iter().flat_map(names_of).map(|name| key_of(name))
    }

    pub(crate) fn owns(&self, account: &Account) -> bool {
        let mut subjects =
            account.subject().into_iter().chain(account.owner.as_deref().map(Subject::named));
        subjects.any(|other| other == self.subject || self.names().any(|name| name == other.key()))
    }

    pub(super) fn reviewer(&self) -> Option<Reviewer> {
        let person = self.person.as_ref()?;
        Some(Reviewer::new(names_of(person).cloned().collect()).with_title(&person.name))
    }
}

fn stage_of(games: &[GameState]) -> Option<Reached> {
    games.iter().filter(|game| game.is_queued).map(|game| game.reached).min()
}

impl App {
    pub(crate) async fn listing(&self, subject: Subject) -> Result<Arc<Listing>> {
        self.listing_of(&self.reviews.page(subject)).await
    }

    pub(super) async fn listing_of(&self, page: &Page) -> Result<Arc<Listing>> {
        let mut kept = page.listing.lock().await;
        let (begun, changes, subject) =
            (Instant::now(), self.reviews.changes.load(Relaxed), page.subject);
        if let Some((listing, end, seen)) = &kept.latest
            && begun < *end
            && *seen == changes
        {
            return Ok(listing.clone());
        }
        let records = self.records();
        let (person, mut games) = match subject {
            Subject::Everybody => (None, records.game_states(None, MAX_GAMES_OF_EVERYBODY).await?),
            Subject::Person(name) => (
                records.person(name).await?,
                records.game_states(Some(name), MAX_GAMES_OF_PERSON).await?,
            ),
        };
        let end = Instant::now() + LONGEST_LIFE.min(begun.elapsed() * PAUSE_FACTOR);
        // They may have come by the command line, or just before a kill.
        if person.is_some() || self.is_for_one_person() {
            let is_forgotten = |game: &&mut GameState| {
                game.reached < Reached::Deep && !game.is_stuck && !game.is_queued
            };
            let mut ids = Vec::new();
            for game in games.iter_mut().filter(is_forgotten) {
                game.is_queued = true;
                ids.push(game.id);
            }
            // On a full disk, the page must still open.
            let _ = self.queue(ids).await;
        }
        let plan = self.engines.plan();
        if std::mem::replace(&mut kept.plan, plan) != plan {
            kept.pace.forget();
        }
        let stage = stage_of(&games);
        let left = games.iter().filter(|game| game.is_queued && Some(game.reached) == stage);
        kept.pace.note(begun, left.map(|game| u64::from(game.plies) + 1).sum());

        let mut hasher = DefaultHasher::new();
        person.iter().flat_map(names_of).for_each(|name| name.hash(&mut hasher));
        games.iter().for_each(|game| (game.id, &game.stamp).hash(&mut hasher));
        let (revision, time_left) = (format!("{:x}", hasher.finish()), kept.pace.time_left());
        let listing = Arc::new(Listing { subject, person, games, revision, time_left });
        kept.latest = Some((listing.clone(), end, changes));
        Ok(listing)
    }
}
