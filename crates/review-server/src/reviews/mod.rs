//! The games of each page that is in use, and its review. Both follow the database by asking it,
//! so any server and any worker may change it.

mod file;
mod listing;
mod pace;
mod snapshot;

use std::{
    convert::Infallible,
    fmt,
    str::FromStr,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use gm_proto::facts::Key;
pub(crate) use listing::{Listing, Progress};
pub(crate) use snapshot::review_json;
use tokio::time::sleep;

use crate::{App, app::lock, people::key_of};

/// The pages that were used longest ago are dropped, once all have more games or are more.
const KEPT_GAMES: usize = 12_000;
const KEPT_PAGES: usize = 200;
const UPDATE_INTERVAL: Duration = Duration::from_secs(3);
/// Work that is repeated waits so many times as long as it took.
const PAUSE_FACTOR: u32 = 10;

/// Whose games a page has. It displays as its part of an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Everybody,
    /// By any of their names.
    Person(Key),
}

impl Subject {
    pub(crate) fn named(name: &str) -> Subject {
        Subject::Person(key_of(name))
    }

    /// What its training and its visits are kept under.
    pub(crate) fn key(self) -> Key {
        match self {
            Subject::Everybody => Key(0),
            Subject::Person(key) => key,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Subject::Everybody => f.write_str("all"),
            Subject::Person(key) => write!(f, "{:x}", key.0),
        }
    }
}

impl FromStr for Subject {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Subject, Self::Err> {
        if text == "all" {
            return Ok(Subject::Everybody);
        }
        Ok(Subject::Person(Key(u64::from_str_radix(text, 16)?.cast_signed())))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Reviews {
    /// The one that was used last is last.
    pages: Mutex<Vec<Arc<Page>>>,
    /// It counts this process's own changes, after which no listing is used again.
    changes: AtomicU64,
}

#[derive(Debug)]
struct Page {
    subject: Subject,
    listing: tokio::sync::Mutex<listing::Kept>,
    /// This lock can be held for seconds, so the progress does not need it.
    outlines: tokio::sync::Mutex<snapshot::Outlines>,
    games: AtomicUsize,
}

impl Reviews {
    pub(crate) fn note_change(&self) {
        self.changes.fetch_add(1, Relaxed);
    }

    fn page(&self, subject: Subject) -> Arc<Page> {
        let mut pages = lock(&self.pages);
        let page = match pages.iter().position(|page| page.subject == subject) {
            Some(index) => pages.remove(index),
            None => {
                let (listing, outlines, games) = Default::default();
                Arc::new(Page { subject, listing, outlines, games })
            }
        };
        let games = |page: &Arc<Page>| page.games.load(Relaxed);
        while pages.len() >= KEPT_PAGES
            || !pages.is_empty()
                && pages.iter().chain([&page]).map(games).sum::<usize>() > KEPT_GAMES
        {
            pages.remove(0);
        }
        pages.push(page.clone());
        page
    }
}

impl App {
    /// Renews the reviews as their analyses come, so that a page does not have to wait for that.
    pub(crate) async fn keep_reviews_ready(&self) -> Infallible {
        if let (true, Ok(settings)) = (self.is_for_one_person(), self.settings().await) {
            // A failure shows when the page asks.
            let _ = self.snapshot(settings.player()).await;
        }
        let mut pause = UPDATE_INTERVAL;
        loop {
            sleep(pause).await;
            let (begun, pages) = (Instant::now(), lock(&self.reviews.pages).clone());
            for page in pages {
                let is_changing = page.listing.lock().await.is_changing();
                if is_changing && page.games.load(Relaxed) > 0 {
                    let _ = self.snapshot_of(&page).await;
                }
            }
            pause = UPDATE_INTERVAL
                .max(begun.elapsed() * PAUSE_FACTOR)
                .min(UPDATE_INTERVAL * PAUSE_FACTOR);
        }
    }
}
