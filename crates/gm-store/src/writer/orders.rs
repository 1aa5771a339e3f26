//! Adding jobs to the queue, and taking them out. The other orders are passed on.

use std::collections::BTreeMap;

use fishnet_proto::{
    server::{Admission, Effort, Entry, Priority, State, Task, Timestamp, Wish},
    wire::WorkKind,
};
use game_review::ExercisesFor;
use gm_proto::{
    GameId, RefusalKind, Reply,
    bulk::{Admitted, Cancelled, Depth, MAX_GAMES, Order, Place, Retried, Selection},
    facts::Facts,
};
use sqlx::Result;

use super::{
    imports::{self, OnCopy},
    naming,
};
use crate::{analysis::Progress, clock, inbox::Outcome, session::Session, tables::Job};

pub(super) async fn store(session: &mut Session, order: &Order) -> Result<Outcome> {
    match order {
        Order::Analyse(selection, depth) => analyse(session, selection, *depth).await,
        Order::CancelJobs(selection) => cancel(session, selection).await,
        Order::RetryJobs => Ok(Ok(Reply::of(&retry(session).await?))),
        Order::Merge(games, file) => {
            Ok(Ok(Reply::of(&imports::store(session, games, OnCopy::Merge(*file)).await?)))
        }
        Order::Delete(ids) => Ok(Ok(Reply::of(&imports::delete(session, ids).await?))),
        Order::Name(change) => {
            Ok(naming::store(session, change).await?.map(|person| Reply::of(&person)))
        }
        _ => Ok(Err(RefusalKind::UnknownKind.because("this server does not serve it"))),
    }
}

async fn analyse(session: &mut Session, selection: &Selection, depth: Depth) -> Result<Outcome> {
    // A job that does not exist yet cannot be locked, so this keeps two servers from both adding it.
    session.lock_store().await?;
    let selected = match session.select_games(selection, MAX_GAMES).await? {
        Ok(selected) => selected,
        Err(missing) => return Ok(Err(missing)),
    };
    let plies: BTreeMap<_, _> =
        selected.games.iter().map(|game| (game.game_id, game.ply_index)).collect();
    let jobs = session.lock_analysis_jobs(plies.keys().copied()).await?;
    let jobs: BTreeMap<_, _> = jobs.into_iter().map(|job| (job.game, job.entry)).collect();
    // They are read after the jobs, so a job that has just been done shows as its analysis.
    let stored = session.efforts(plies.keys().copied()).await?;

    let priority = match (selection, depth.place) {
        (_, Some(Place::Bulk | Place::Newest)) | (Selection::All { .. }, None) => Priority::Bulk,
        _ => Priority::Single,
    };
    let is_by_age = depth.place == Some(Place::Newest);
    let facts = session.facts(plies.keys().copied().filter(|_| is_by_age)).await?;
    let (now, mut admitted, mut changed) = (clock::now(), Admitted::default(), Vec::new());
    let mut incomplete = BTreeMap::new();
    admitted.next = selected.next;
    for (game, plies) in plies {
        let mut wish = Wish::new(Effort::new(plies, depth.nodes, depth.lines), priority);
        (wish.quick_nodes, wish.is_for_front) =
            (depth.quick_nodes, depth.place == Some(Place::Front));
        wish.age = is_by_age.then(|| age_of(facts.get(&game)));
        let (job, stored) = (jobs.get(&game), stored.get(&game));
        match wish.admit(now, job, stored.map(|&(effort, _)| effort)) {
            Admission::Queued(entry) => {
                admitted.queued += 1;
                changed.push(Job { game, entry });
            }
            Admission::AlreadyQueued(more_urgent) => {
                admitted.already_queued += 1;
                changed.extend(more_urgent.map(|entry| Job { game, entry }));
            }
            Admission::AlreadyAnalysed => {
                admitted.already_analysed += 1;
                if let Some(&(effort, Progress::Quick | Progress::Main)) = stored
                    && job.is_none_or(|job| matches!(job.state, State::Failed(_)))
                {
                    let mut entry = Entry::new(now, Task::Analysis(effort), priority);
                    entry.front_at = wish.is_for_front.then_some(now);
                    entry.age = wish.age.unwrap_or(0);
                    incomplete.insert(game, entry);
                }
            }
            Admission::TooLong => admitted.too_long += 1,
        }
    }
    let second_looks = plan_second_looks(session, incomplete).await?;
    admitted.second_looks = second_looks.len() as u64;
    changed.extend(second_looks);
    session.save_jobs(&changed).await?;
    Ok(Ok(Reply::of(&admitted)))
}

/// The minutes from a game to the year 3000, so that it never changes. No date is the oldest.
fn age_of(facts: Option<&Facts>) -> u32 {
    const YEAR_3000: i64 = 32_503_680_000;
    let minutes = facts.and_then(Facts::second).map(|second| (YEAR_3000 - second).max(0) / 60);
    minutes.and_then(|minutes| minutes.try_into().ok()).unwrap_or(u32::MAX)
}

/// An analysis lacks them if it is from release 0.2, or if their job was cancelled.
async fn plan_second_looks(
    session: &mut Session,
    entries: BTreeMap<GameId, Entry>,
) -> Result<Vec<Job>> {
    let games = session.games(entries.keys().copied()).await?;
    let mut analyses = Vec::from_iter(session.analyses(entries.keys().copied()).await?);
    let mut jobs = Vec::new();
    for (id, analysis) in &mut analyses {
        let (Some(game), Some(entry)) = (games.get(id), entries.get(id)) else { continue };
        let Ok(history) = game.record.history(analysis.effort.plies) else { continue };
        let stage = analysis.plan_further(&game.record, &history, &ExercisesFor::Everybody, None);
        jobs.extend(stage.map(|stage| Job { game: *id, entry: entry.at_stage(stage) }));
        tokio::task::yield_now().await;
    }
    session.save_analyses(&analyses).await?;
    Ok(jobs)
}

/// A worker that has such a job goes on with it, and its report is then ignored.
async fn cancel(session: &mut Session, selection: &Selection) -> Result<Outcome> {
    let selected = match session.select_games(selection, MAX_GAMES).await? {
        Ok(selected) => selected,
        Err(missing) => return Ok(Err(missing)),
    };
    let jobs = session.lock_analysis_jobs(selected.games.iter().map(|game| game.game_id)).await?;
    session.delete_jobs(WorkKind::Analysis, jobs.iter().map(|job| job.game).collect()).await?;
    let mut cancelled = Cancelled::default();
    (cancelled.cancelled, cancelled.next) = (jobs.len() as u64, selected.next);
    Ok(Ok(Reply::of(&cancelled)))
}

/// It also ends the pause of every worker.
async fn retry(session: &mut Session) -> Result<Retried> {
    let mut jobs = session.lock_failed_jobs(MAX_GAMES).await?;
    for job in &mut jobs {
        job.entry.retry(clock::now());
    }
    session.save_jobs(&jobs).await?;
    session.forget_standings_before(Timestamp(i64::MAX)).await?;
    let mut retried = Retried::default();
    retried.queued = jobs.len() as u64;
    Ok(retried)
}
