//! Checking and storing what workers send back.

use fishnet_proto::{
    server::{Effort, Message, Report, ReportFault, Task, response},
    wire::WorkKind,
};
use gm_proto::Batch;
use sqlx::Result;

use super::{calls::Caller, tries::Tries};
use crate::{
    session::Session,
    tables::{Analysis, Job, StoredGame, batch_of},
};

/// Ends the tries that the callers report on. A message for a job that its sender does not hold
/// changes nothing.
pub(super) async fn store(
    session: &mut Session,
    callers: &mut [Caller<'_>],
    tries: &mut Tries,
) -> Result<()> {
    let mut batch = lock_games_of_moves(session, callers).await?;
    let ids: Vec<_> = callers.iter().filter_map(|caller| caller.message.lease_id()).collect();
    let mut jobs = session.lock_leased_jobs(&ids).await?;
    let analysed = jobs.iter().filter(|job| job.entry.task.kind() == WorkKind::Analysis);
    let games = session.games(analysed.map(|job| job.game)).await?;

    let mut analyses = Vec::new();
    for caller in callers {
        let Some(job) = take_held_job(&mut jobs, caller, tries) else { continue };
        match (caller.message, job.entry.task) {
            (Message::Analysis(_, report), Task::Analysis(effort)) => {
                match check(report, games.get(&job.game), effort) {
                    Ok(analysis) => {
                        analyses.push((job.game, analysis));
                        tries.succeed(&caller.holder, report.as_ref().ok().and_then(Report::speed));
                    }
                    Err(fault) => refuse(caller, job, &fault, tries),
                }
                // A check replays every line, so other tasks must get to run in between.
                tokio::task::yield_now().await;
            }
            (&Message::Move(_, Some(uci)), _) => {
                match batch.play_for_computer(job.game, &uci.to_string()) {
                    Ok(()) => tries.succeed(&caller.holder, None),
                    Err(refusal) => refuse(caller, job, &refusal.to_string(), tries),
                }
            }
            _ => {
                // Otherwise it would be handed the same job at once.
                caller.wants_job = false;
                tries.give_back(job, &caller.holder, "the worker has given it back");
            }
        }
    }
    session.save_analyses(&analyses).await?;
    session
        .delete_jobs(WorkKind::Analysis, analyses.iter().map(|(game, _)| *game).collect())
        .await?;
    session.save(&batch).await?;
    tries.save_jobs(session).await
}

/// Games are locked before jobs, so their ids come from a first look without locks.
async fn lock_games_of_moves(session: &mut Session, callers: &[Caller<'_>]) -> Result<Batch> {
    let moves = callers.iter().filter(|caller| matches!(caller.message, Message::Move(..)));
    let ids: Vec<_> = moves.filter_map(|caller| caller.message.lease_id()).collect();
    let jobs = session.leased_jobs(&ids).await?;
    Ok(batch_of(None, session.lock_games(jobs.iter().map(|job| job.game)).await?))
}

/// The job leaves `jobs`, so a repeated message in the same transaction finds nothing.
fn take_held_job(jobs: &mut Vec<Job>, caller: &Caller<'_>, tries: &Tries) -> Option<Job> {
    let index = jobs
        .iter()
        .position(|job| job.entry.is_ended_by(tries.now, caller.message, &caller.holder))?;
    Some(jobs.swap_remove(index))
}

fn check(
    report: &Result<Report, ReportFault>,
    game: Option<&StoredGame>,
    mut effort: Effort,
) -> Result<Analysis, String> {
    let report = report.as_ref().map_err(ToString::to_string)?;
    let history = game
        .ok_or("its game is gone")?
        .record
        .history(effort.plies)
        .map_err(|damage| damage.to_string())?;
    let evaluations = report.check(&history).map_err(|fault| fault.to_string())?;
    effort.lines = report.lines_of(effort.lines);
    Ok(Analysis { effort, evaluations: evaluations.to_string() })
}

fn refuse(caller: &mut Caller<'_>, job: Job, cause: &str, tries: &mut Tries) {
    *caller.response = response::bad_result(cause);
    caller.wants_job = false;
    tries.give_back(job, &caller.holder, cause);
}
