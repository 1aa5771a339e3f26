//! The accounts whose games are fetched: all at first, and then every hour the new ones.

mod fetch;

use std::{num::NonZeroU32, time::Duration};

use game_sites::{Filter, Source};
use gm_proto::bulk::Alias;
use serde::{Deserialize, Serialize};

use crate::{App, Problem, app::now, problem::Result, reviews::Subject};

const KIND: &str = "account";
const MAX_ACCOUNTS: usize = 500;
pub(crate) const MAX_FETCHED_GAMES: NonZeroU32 = NonZeroU32::MIN.saturating_add(19_999);

/// Times are in seconds from 1970.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Account {
    pub(crate) source: String,
    /// Whose it is, until its first game has joined it to that name.
    pub(crate) owner: Option<String>,
    wanted: Wanted,
    /// The time and the address of the newest game, once a fetch has been whole.
    newest: Option<(u64, String)>,
    /// It is `None` if the site does not know the name.
    due_at: Option<u64>,
    claimed_until: u64,
    /// The new games of the running fetch, or of the last.
    pub(crate) added: usize,
    pub(crate) problem: Option<String>,
}

/// Which games the first fetch gets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Wanted {
    max: NonZeroU32,
    since: Option<u64>,
    speeds: Vec<String>,
}

impl Wanted {
    /// A time such as `30d` begins later at every start.
    fn covers(&self, other: &Wanted) -> bool {
        self.max >= other.max && self.since <= other.since && self.speeds == other.speeds
    }
}

impl Account {
    pub(crate) fn is_due(&self) -> bool {
        self.due_at.is_some_and(|time| time <= now().as_secs())
    }

    /// The site does not know the name, and it has never given a game.
    pub(crate) fn is_unknown(&self) -> bool {
        self.due_at.is_none() && self.newest.is_none()
    }

    fn is_free(&self) -> bool {
        self.is_due() && self.claimed_until <= now().as_secs()
    }

    /// The name that its games have. A single game has none.
    pub(crate) fn subject(&self) -> Option<Subject> {
        Some(Subject::Person(self.source.parse::<Alias>().ok()?.key()))
    }

    fn filter(&self) -> Filter {
        let (Wanted { max, since, speeds }, mut filter) = (&self.wanted, Filter::default());
        (filter.max, filter.since) = (*max, since.map(Duration::from_secs));
        filter.speeds = speeds.iter().filter_map(|speed| speed.parse().ok()).collect();
        if let Some((time, id)) = &self.newest {
            (filter.max, filter.since) = (MAX_FETCHED_GAMES, Some(Duration::from_secs(*time)));
            filter.known.insert(id.clone());
        }
        filter
    }
}

impl App {
    pub(crate) async fn accounts(&self) -> Result<Vec<Account>> {
        Ok(self.records().notes(KIND).await?.into_iter().map(|(_, account)| account).collect())
    }

    async fn change_note_of(
        &self,
        source: &str,
        change: impl Fn(&mut Option<Account>) + Send + 'static,
    ) -> Result<Option<Account>> {
        Ok(self.records().change_note(KIND, source.to_lowercase(), change).await?)
    }

    /// Returns the account as it was, unless it has been removed.
    async fn change_account(
        &self,
        source: &str,
        change: impl Fn(&mut Account) + Send + 'static,
    ) -> Result<Option<Account>> {
        self.change_note_of(source, move |note| note.iter_mut().for_each(&change)).await
    }

    /// The fetching is left to whichever process serves.
    pub(crate) async fn add_account(
        &self,
        source: &Source,
        filter: Filter,
        owner: Option<String>,
    ) -> Result<()> {
        let mut accounts = self.accounts().await?;
        if self.is_for_one_person() {
            // One person who gives another name has corrected the mistyped one.
            for account in accounts.iter().filter(|account| account.is_unknown()) {
                self.remove_account(&account.source).await?;
            }
            accounts.retain(|account| !account.is_unknown());
        }
        if accounts.len() >= MAX_ACCOUNTS {
            return Err(Problem::input(format!(
                "There are {MAX_ACCOUNTS} accounts already. Remove one first."
            )));
        }
        let speeds = filter.speeds.iter().map(ToString::to_string).collect();
        let new = Account {
            source: source.to_string(),
            owner: source.player().map(|name| owner.unwrap_or(name.into())),
            wanted: Wanted {
                max: filter.max,
                since: filter.since.map(|since| since.as_secs()),
                speeds,
            },
            newest: None,
            due_at: Some(0),
            claimed_until: 0,
            added: 0,
            problem: None,
        };
        let add = move |note: &mut Option<Account>| {
            *note = Some(match note.take() {
                Some(old) if old.wanted.covers(&new.wanted) => {
                    Account { wanted: old.wanted, newest: old.newest, ..new.clone() }
                }
                _ => new.clone(),
            });
        };
        self.change_note_of(&source.to_string(), add).await?;
        self.account_is_due.notify_one();
        Ok(())
    }

    /// Its games stay.
    pub(crate) async fn remove_account(&self, source: &str) -> Result<()> {
        self.change_note_of(source, |note| *note = None).await.map(drop)
    }

    pub(crate) async fn fetch_now(&self, source: &str) -> Result<()> {
        let make_due = |account: &mut Account| {
            (account.due_at, account.claimed_until, account.added, account.problem) =
                (Some(0), 0, 0, None);
        };
        self.change_account(source, make_due).await?;
        self.account_is_due.notify_one();
        Ok(())
    }
}
