//! Answering workers: who they are, and which jobs they get.

use std::net::IpAddr;

use fishnet_proto::{
    server::{Call, Holder, Message, Rules, Task, response},
    wire::HttpResponse,
};
use gm_proto::Refusal;
use sqlx::Result;

use super::{results, tries::Tries};
use crate::{Access, inbox::Pending, random, session::Session};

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
    pub(super) holder: Holder,
    pub(super) message: &'a Message,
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
    if settings.access == Access::OpenUntilFirstKey
        && names.iter().all(Option::is_none)
        && !session.has_any_key().await?
    {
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
        callers.push(Caller { holder, message: &call.message, wants_job, response });
    }

    let mut tries = Tries::new(settings.rules);
    results::store(session, &mut callers, &mut tries).await?;
    callers.retain(|caller| caller.wants_job);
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
    let jobs = session.lock_next_jobs(callers.len()).await?;
    let games = session.games(jobs.iter().map(|job| job.game)).await?;
    for (mut job, caller) in jobs.into_iter().zip(callers) {
        let history = match (games.get(&job.game), job.entry.task) {
            (Some(game), Task::Move(_)) => game.record.history(game.record.plies),
            (Some(game), Task::Analysis(effort)) => game.record.history(effort.plies),
            (None, _) => Err(Refusal::no_game(job.game)),
        };
        match history {
            Ok(history) => {
                let id = random::lease_id()?;
                *caller.response =
                    response::job(&id, job.entry.task, job.game, &history, tries.rules);
                job.entry.lease(tries.now, id, caller.holder.clone(), tries.rules);
                tries.begin(job, &caller.holder);
            }
            Err(damage) => tries.fail(job, damage),
        }
    }
    Ok(())
}
