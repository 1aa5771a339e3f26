//! Adding jobs to the queue, and taking them out.

use std::collections::BTreeMap;

use fishnet_proto::{
    server::{Admission, Effort, Entry, Priority},
    wire::WorkKind,
};
use gm_proto::{
    RefusalKind, Reply,
    bulk::{Admitted, Cancelled, Depth, MAX_GAMES, Order, Retried, Selection},
};
use sqlx::Result;

use crate::{clock, inbox::Outcome, session::Session, tables::Job};

pub(super) async fn store(session: &mut Session, order: &Order) -> Result<Outcome> {
    match order {
        Order::Analyse(selection, depth) => analyse(session, selection, *depth).await,
        Order::CancelJobs(selection) => cancel(session, selection).await,
        Order::RetryJobs => Ok(Ok(Reply::of(&retry(session).await?))),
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

    let priority =
        if matches!(selection, Selection::Games(_)) { Priority::Single } else { Priority::Bulk };
    let (now, mut admitted, mut changed) = (clock::now(), Admitted::default(), Vec::new());
    admitted.next = selected.next;
    for (game, plies) in plies {
        let wanted = Effort::new(plies, depth.nodes, depth.lines);
        match Entry::admit(now, wanted, priority, jobs.get(&game), stored.get(&game).copied()) {
            Admission::Queued(entry) => {
                admitted.queued += 1;
                changed.push(Job { game, entry });
            }
            Admission::AlreadyQueued(more_urgent) => {
                admitted.already_queued += 1;
                changed.extend(more_urgent.map(|entry| Job { game, entry }));
            }
            Admission::AlreadyAnalysed => admitted.already_analysed += 1,
            Admission::TooLong => admitted.too_long += 1,
        }
    }
    session.save_jobs(&changed).await?;
    Ok(Ok(Reply::of(&admitted)))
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

async fn retry(session: &mut Session) -> Result<Retried> {
    let mut jobs = session.lock_failed_jobs(MAX_GAMES).await?;
    for job in &mut jobs {
        job.entry.retry(clock::now());
    }
    session.save_jobs(&jobs).await?;
    let mut retried = Retried::default();
    retried.queued = jobs.len() as u64;
    Ok(retried)
}
