//! Answering workers: who they are, and which jobs they get.

use std::net::IpAddr;

use chess_core::History;
use fishnet_proto::{
    server::{Call, Entry, Holder, Rules, Stage, Task, WorkerId, response},
    wire::HttpResponse,
};
use gm_proto::{Record, Refusal};
use sqlx::Result;

use super::{results, tries::Tries};
use crate::{Access, analysis, inbox::Pending, random, session::Session};

#[derive(Debug)]
pub(crate) struct WorkerCall {
    pub(crate) call: Call,
    pub(crate) address: IpAddr,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct QueueSettings {
    pub(crate) rules: Rules,
    pub(crate) access: Access,
}

/// A call with a good key, and its response so far.
pub(super) struct Caller<'a> {
    pub(super) worker: WorkerId,
    pub(super) call: &'a Call,
    pub(super) wants_job: bool,
    pub(super) response: &'a mut HttpResponse,
}

/// Returns the response to each call.
pub(super) async fn answer(
    session: &mut Session,
    calls: &[Pending<WorkerCall, HttpResponse>],
    settings: QueueSettings,
) -> Result<(Vec<HttpResponse>, Tries)> {
    let keys: Vec<_> = calls.iter().map(|pending| pending.request.call.key.as_ref()).collect();
    let mut names = session.key_names(&keys).await?;
    let is_open = match settings.access {
        Access::KeyRequired => false,
        Access::OpenUntilFirstKey => {
            names.iter().all(Option::is_none) && !session.has_any_key().await?
        }
        Access::OnePerson => true,
    };
    if is_open {
        names.fill(Some(String::new()));
    }

    let mut responses: Vec<_> =
        calls.iter().map(|pending| response::without_job(&pending.request.call.message)).collect();
    let mut callers = Vec::new();
    for ((pending, name), response) in calls.iter().zip(names).zip(&mut responses) {
        let WorkerCall { call, address } = &pending.request;
        let Some(key_name) = name else {
            *response = response::bad_key(&call.message);
            continue;
        };
        let holder = Holder { key_name, address: address.to_canonical().to_string() };
        let wants_job = call.wants_job && pending.is_awaited();
        callers.push(Caller {
            worker: WorkerId::new(holder, call.instance.clone()),
            call,
            wants_job,
            response,
        });
    }

    let mut tries = results::store(session, &mut callers, settings).await?;
    callers.retain(|caller| caller.wants_job && !tries.is_paused(&caller.worker));
    hand_out(session, callers, &mut tries).await?;
    tries.save(session).await?;
    Ok((responses, tries))
}

async fn hand_out(
    session: &mut Session,
    callers: Vec<Caller<'_>>,
    tries: &mut Tries,
) -> Result<()> {
    if callers.is_empty() {
        return Ok(());
    }
    let spare =
        callers.iter().map(|caller| tries.games_to_avoid(&caller.worker).len()).max().unwrap_or(0);
    let mut jobs = session.lock_next_jobs(callers.len() + spare).await?;
    let games = session.games(jobs.iter().map(|job| job.game)).await?;
    for caller in callers.into_iter().take(jobs.len()) {
        let avoided = tries.games_to_avoid(&caller.worker);
        let mut job =
            jobs.remove(jobs.iter().position(|job| !avoided.contains(&job.game.0)).unwrap_or(0));
        let game = games.get(&job.game).ok_or_else(|| Refusal::no_game(job.game));
        match game.and_then(|game| history_for(&game.record, &job.entry)) {
            // The official client would drop it without a word.
            Ok(history) if has_impossible_check(&history) => {
                tries.fail(
                    job,
                    "its position has a check that no game can lead to, which engines do not take",
                );
            }
            Ok(history) => {
                let id =
                    job.entry.hand_out(tries.now, random::lease_id()?, &caller.worker, tries.rules);
                *caller.response =
                    response::job_for_entry(&id, &job.entry, job.game, &history, tries.rules);
                tries.begin(job, &caller.worker.holder);
            }
            Err(damage) => tries.fail(job, damage),
        }
    }
    Ok(())
}

/// The moves that a worker gets.
pub(super) fn history_for(record: &Record, entry: &Entry) -> Result<History, Refusal> {
    match (entry.task, &entry.stage) {
        (Task::Move(_), _) => record.history(record.plies),
        (_, Stage::Further(search)) => analysis::history_for(record, search),
        (Task::Analysis(effort), _) => record.history(effort.plies),
    }
}

fn has_impossible_check(history: &History) -> bool {
    history.start().as_chess().is_some_and(|start| start.has_impossible_check())
}
