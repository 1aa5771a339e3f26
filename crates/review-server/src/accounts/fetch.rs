//! Fetching the accounts that are due. Of several servers, the first to claim one does it.

use std::convert::Infallible;

use game_sites::{Error, Item, Source};
use gm_proto::{
    Game,
    bulk::{Naming, Order, Person},
    facts::Facts,
};
use service::sites::Fetch;
use tokio::{sync::mpsc, time::timeout};
use tracing::{info, warn};

use super::Account;
use crate::{
    App, Problem,
    app::now,
    import::{BATCH_GAMES, Totals, entry_of},
    problem::{Result, sentence},
    reviews::Subject,
    settings::POLL_INTERVAL,
};

/// In seconds, as are the next two.
const FETCH_INTERVAL: u64 = 3600;
const RETRY_INTERVAL: u64 = 600;
/// After so long without a game, another server takes the fetching over.
const CLAIM_TIME: u64 = 300;

/// What one fetch has brought so far.
#[derive(Default)]
struct Fetched {
    totals: Totals,
    newest: Option<(u64, String)>,
    missing: Option<String>,
}

impl App {
    /// The sites ask for one request at a time.
    pub(crate) async fn fetch_accounts(&self) -> Infallible {
        if self.is_for_one_person() {
            for account in self
                .accounts()
                .await
                .unwrap_or_default()
                .iter()
                .filter(|account| account.due_at.is_some())
            {
                // If that fails, it comes in its turn.
                let _ = self.fetch_now(&account.source).await;
            }
        }
        loop {
            // One that has just been added comes first.
            let free =
                self.accounts().await.unwrap_or_default().into_iter().filter(Account::is_free);
            if let Some(account) =
                free.min_by_key(|account| (account.newest.is_some(), account.due_at))
            {
                match self.fetch(&account.source).await {
                    Ok(()) => continue,
                    Err(problem) => warn!("{}: {problem}", account.source),
                }
            }
            let _ = timeout(POLL_INTERVAL, self.account_is_due.notified()).await;
        }
    }

    async fn fetch(&self, name: &str) -> Result<()> {
        let claim = |account: &mut Account| {
            if account.is_free() {
                (account.claimed_until, account.added, account.problem) =
                    (now().as_secs() + CLAIM_TIME, 0, None);
            }
        };
        let Some(account) = self.change_account(name, claim).await?.filter(Account::is_free) else {
            return Ok(());
        };
        let Some(Ok(source)) = self.config.sites.source(name) else {
            return self.remove_account(name).await;
        };
        let mut fetched = Fetched::default();
        let failure = match self.download(&source, &account, &mut fetched).await {
            Ok(failure) => failure,
            Err(problem) => Some(Failure { words: problem.to_string(), is_final: false }),
        };
        let failure = failure.or(fetched.missing.map(|words| Failure { words, is_final: false }));
        match &failure {
            None if source.player().is_none() => return self.remove_account(name).await,
            None => info!("{source}: new games: {}", fetched.totals.added),
            Some(failure) => warn!("{source}: {}", failure.words),
        }
        let is_final = failure.as_ref().is_some_and(|failure| failure.is_final);
        if let (true, Some(subject @ Subject::Person(key))) = (is_final, account.subject())
            && self.records().person(key).await?.is_none()
            && !self
                .accounts()
                .await?
                .iter()
                .any(|other| other.source != name && other.owner == account.owner)
        {
            self.forget_player(subject).await?;
        }
        let left_out = (fetched.totals.fault_count > 0).then(|| {
            format!("Games left out: {}. {}", fetched.totals.fault_count, fetched.totals.faults[0])
        });
        let finish = move |stored: &mut Account| {
            stored.claimed_until = 0;
            // It has been added again meanwhile, with more games.
            if stored.wanted != account.wanted {
                return;
            }
            let pause = if failure.is_some() { RETRY_INTERVAL } else { FETCH_INTERVAL };
            stored.due_at = (!is_final).then(|| now().as_secs() + pause);
            stored.problem = failure.as_ref().map(|failure| failure.words.clone());
            if failure.is_none() {
                stored.newest = stored.newest.clone().max(fetched.newest.clone());
            }
        };
        left_out.inspect(|words| warn!("{source}: {words}"));
        self.change_account(name, finish).await.map(drop)
    }

    /// Stores the games as they come. It ends early if the account is removed.
    async fn download(
        &self,
        source: &Source,
        account: &Account,
        fetched: &mut Fetched,
    ) -> Result<Option<Failure>> {
        let fetch = Fetch::new(source, account.filter(), &self.config.sites, "gm-server app");
        let (fetch, (sender, mut texts)) =
            (fetch.map_err(|cause| Problem::input(sentence(cause)))?, mpsc::unbounded_channel());
        let mut missing = None;
        let receiving = fetch.run_without_advice({
            let missing = &mut missing;
            move |item| match item {
                Item::Game { id, game, .. } => _ = sender.send((id, game.to_string())),
                Item::Missing(words) => *missing = Some(sentence(words)),
                Item::LeftOut(words) => info!("{source}: {words}"),
                _ => {}
            }
        });
        let storing = async {
            let mut batch = Vec::new();
            while texts.recv_many(&mut batch, BATCH_GAMES).await > 0 {
                self.store_batch(&account.source, std::mem::take(&mut batch), fetched).await?;
            }
            Ok::<_, Problem>(())
        };
        let (outcome, ()) = tokio::try_join!(async { Ok(receiving.await) }, storing)?;
        fetched.missing = missing;
        let Err(cause) = outcome else { return Ok(None) };
        info!("{source}: {cause:#}");
        Ok(match cause.downcast_ref() {
            Some(Error::NoGames(_)) if account.newest.is_some() => None,
            error => {
                Some(Failure::new(source, error, account.owner.is_some(), &format!("{cause:#}")))
            }
        })
    }

    async fn store_batch(
        &self,
        source: &str,
        texts: Vec<(String, String)>,
        fetched: &mut Fetched,
    ) -> Result<()> {
        let read = move || {
            Vec::from_iter(
                texts.into_iter().map(|(id, pgn)| (entry_of(&pgn, &format!("the game {id}")), id)),
            )
        };
        let (entries, ids): (Vec<_>, Vec<_>) =
            self.review_thread.run(read).await?.into_iter().unzip();
        for (entry, id) in entries.iter().zip(ids) {
            let time = entry.as_ref().ok().and_then(Game::facts).and_then(Facts::second);
            let time = time
                .and_then(|time| u64::try_from(time).ok())
                .map(|time| time.min(now().as_secs()));
            fetched.newest = fetched.newest.take().max(time.map(|time| (time, id)));
        }
        self.merge(entries, None, &mut fetched.totals).await?;
        let added = fetched.totals.added;
        let note = move |account: &mut Account| {
            (account.added, account.claimed_until) = (added, now().as_secs() + CLAIM_TIME)
        };
        let account = self.change_account(source, note).await?;
        if let Some(owner) =
            account.ok_or_else(|| Problem::missing("The account has been removed."))?.owner
        {
            self.order::<Person>(Order::Name(Naming::Join(vec![owner.parse()?, source.parse()?])))
                .await?;
            self.change_account(source, |account| account.owner = None).await?;
        }
        Ok(())
    }
}

/// Why a fetch has ended early.
struct Failure {
    words: String,
    /// Whether trying again cannot help.
    is_final: bool,
}

impl Failure {
    fn new(source: &Source, error: Option<&Error>, is_new: bool, cause: &str) -> Failure {
        let (site, name) = (source.site(), source.player().unwrap_or("that address"));
        // Lichess does not say that a user is unknown. Its 404 for a known one is a passing fault.
        let is_unknown = matches!(error, Some(Error::UnknownUser(_)))
            || is_new && matches!(error, Some(Error::Unexplained(..)));
        let words = match error {
            _ if is_unknown => {
                format!("{site} does not find the user {name}. Check the spelling and the site.")
            }
            Some(Error::UnknownGame) => format!("{site} has no such game. Check the address."),
            Some(Error::NoGames(_)) => {
                format!("{site} has no finished game of {name} yet. The app will look again later.")
            }
            Some(_) => format!(
                "The games of {name} have not all come: {cause}. The app will try again in ten minutes. You can also download them as PGN from {site}, and add that file."
            ),
            None => format!(
                "{site} cannot be reached, so no games of {name} can be fetched just now. Check the internet connection. The app will try again in ten minutes."
            ),
        };
        Failure { words, is_final: is_unknown || matches!(error, Some(Error::UnknownGame)) }
    }
}
