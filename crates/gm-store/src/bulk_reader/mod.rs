//! Serving the reads that can take long, on a connection that no player waits for.

mod status;
mod texts;

use fishnet_proto::wire::Status;
use gm_proto::{
    RefusalKind, Reply,
    bulk::{Format, FoundGames, MAX_GAMES, People, Query, Search, Selection},
    facts::Key,
};
use status::StatusCache;
pub(crate) use texts::Rows;

use crate::{
    clock,
    connection::Connection,
    health::Health,
    inbox::{Inbox, Outcome, fail_all},
    session::Session,
};

const PEOPLE_PER_PAGE: usize = 1000;

#[derive(Debug)]
pub(crate) struct Inboxes {
    pub(crate) queries: Inbox<Query>,
    /// The caller writes the page, so that nobody else waits for that.
    pub(crate) pages: Inbox<(Selection, Option<Format>), Rows>,
    pub(crate) statuses: Inbox<(), Status>,
}

/// Runs until the inboxes are closed.
pub(crate) async fn serve(connection: &mut Connection, inboxes: &mut Inboxes, health: &Health<'_>) {
    let mut cache = StatusCache::default();
    let refusal = |cause| health.refusal(&cause, "nothing could be read");
    loop {
        let has_failed;
        tokio::select! {
            Some(pending) = inboxes.queries.recv() => {
                let answer = async |session: &mut Session| answer(session, &pending.request).await;
                let outcome = connection.run_or_retry(answer).await.map_err(refusal);
                has_failed = outcome.is_err();
                pending.finish(outcome.flatten());
            }
            Some(pending) = inboxes.pages.recv() => {
                let (selection, format) = &pending.request;
                let read = async |session: &mut Session| texts::read(session, selection, *format).await;
                let outcome = connection.run_or_retry(read).await.map_err(refusal);
                has_failed = outcome.is_err();
                pending.finish(outcome.flatten());
            }
            Some(pending) = inboxes.statuses.recv() => {
                let outcome = cache.status(connection).await.map_err(refusal);
                has_failed = outcome.is_err();
                pending.finish(outcome);
            }
            else => return,
        }
        if has_failed {
            fail_all(&mut inboxes.queries);
            fail_all(&mut inboxes.pages);
            fail_all(&mut inboxes.statuses);
        }
    }
}

async fn answer(session: &mut Session, query: &Query) -> sqlx::Result<Outcome> {
    match query {
        Query::Queue(selection) => queue_state(session, selection).await,
        Query::Find(search) => find(session, search).await,
        Query::People(after) => Ok(Ok(Reply::of(&people(session, *after).await?))),
        _ => Ok(Err(RefusalKind::UnknownKind.because("this server does not serve it"))),
    }
}

async fn queue_state(session: &mut Session, selection: &Selection) -> sqlx::Result<Outcome> {
    if matches!(selection, Selection::Games(_))
        && let Err(missing) = session.select_games(selection, MAX_GAMES).await?
    {
        return Ok(Err(missing));
    }
    let now = clock::now();
    let mut state = session.count_jobs(selection, now).await?;
    state.failures = session.failed_jobs(selection).await?;
    state.workers = session.workers(now).await?;
    state.failing_workers = session.failing_workers(now).await?;
    Ok(Ok(Reply::of(&state)))
}

async fn find(session: &mut Session, search: &Search) -> sqlx::Result<Outcome> {
    let names = match &search.of {
        None => Vec::new(),
        Some(alias) => match session.names_of_known_owner(alias).await? {
            Ok(names) => names,
            Err(refusal) => return Ok(Err(refusal)),
        },
    };
    let (mut found, keys) =
        (FoundGames::default(), Vec::from_iter(names.iter().map(|name| name.id)));
    found.names = names.into_iter().map(|name| name.spelling).collect();
    found.games = match (&search.of, &search.since) {
        // A game that was not imported has no facts.
        (None, None) => session.list(search.player, search.after, MAX_GAMES).await?,
        _ => session.find_games(search, &keys, MAX_GAMES).await?,
    };
    found.next = found.games.get(MAX_GAMES - 1).map(|game| game.game_id);
    Ok(Ok(Reply::of(&found)))
}

async fn people(session: &mut Session, after: Option<Key>) -> sqlx::Result<People> {
    let (mut page, names) =
        (People::default(), session.names_by_person(after, PEOPLE_PER_PAGE).await?);
    page.next = names.get(PEOPLE_PER_PAGE - 1).and_then(|names| names.first()).map(|name| name.id);
    page.people = session.describe_people(&names).await?;
    Ok(page)
}
