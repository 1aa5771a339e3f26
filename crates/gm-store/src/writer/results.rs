//! Checking and storing what workers send back.

use std::collections::BTreeSet;

use fishnet_proto::{
    server::{Claim, Entry, Message, Report, Setback, Stage, Task, response},
    wire::{WorkId, WorkKind},
};
use game_review::ExercisesFor;
use gm_proto::{Batch, Record};
use sqlx::Result;

use super::{
    calls::{Caller, QueueSettings, history_for},
    tries::Tries,
};
use crate::{
    Access,
    analysis::{Analysis, EVERY_MOVE, Progress},
    session::Session,
    tables::{Job, batch_of},
};

/// As many plies of a line as a report shows.
const LINE_PLIES: usize = 12;
/// Of a search of every move, only the move and its reply are shown.
const ANSWER_PLIES: usize = 2;

/// Takes the callers' results, progress and aborts. A message for a job that its sender does not hold
/// changes nothing.
pub(super) async fn store(
    session: &mut Session,
    callers: &mut [Caller<'_>],
    QueueSettings { rules, access }: QueueSettings,
) -> Result<Tries> {
    let mut batch = lock_games_of_moves(session, callers).await?;
    let ids = Vec::from_iter(callers.iter().filter_map(|caller| caller.call.work_id.as_ref()));
    let mut jobs = session.lock_leased_jobs(&ids).await?;
    let mut workers = BTreeSet::from_iter(callers.iter().map(|caller| caller.worker.clone()));
    workers.extend(jobs.iter().filter_map(|job| job.entry.worker()));
    let mut tries = Tries::new(session, rules, &workers).await?;

    let reported =
        callers.iter().filter(|caller| matches!(caller.call.message, Message::Analysis(..)));
    let reported = BTreeSet::from_iter(
        reported.filter_map(|caller| caller.call.work_id.as_ref().map(WorkId::as_str)),
    );
    let analysed =
        jobs.iter().filter(|job| job.entry.work_id().is_some_and(|id| reported.contains(id)));
    let games = session.games(analysed.clone().map(|job| job.game)).await?;
    let own_sides =
        session.given_sides(games.keys().copied().filter(|_| access == Access::OnePerson)).await?;
    let further = analysed.filter(|job| matches!(job.entry.stage, Stage::Further(_)));
    let mut earlier = session.analyses(further.map(|job| job.game)).await?;

    // A result must not find its job gone because of a progress report in the same transaction.
    callers.sort_by_key(|caller| caller.call.message == Message::Progress);
    let (mut analyses, mut finished) = (Vec::new(), Vec::new());
    for caller in callers {
        let Some((mut job, claim)) = take_job(&mut jobs, caller, &tries) else { continue };
        let setback = match &caller.call.message {
            Message::Progress => {
                if job.entry.hear_from(tries.now, &caller.worker, rules) {
                    tries.change(job);
                }
                continue;
            }
            Message::Analysis(_, report) => {
                let record = games
                    .get(&job.game)
                    .map(|game| &game.record)
                    .ok_or("its game is gone".to_owned());
                let report = report.as_ref().map_err(ToString::to_string);
                let checked = record.and_then(|record| {
                    let who = own_sides
                        .get(&job.game)
                        .map_or(ExercisesFor::Everybody, |&side| ExercisesFor::Side(side));
                    check(report.clone()?, record, &job.entry, earlier.remove(&job.game), &who)
                });
                // A check replays every line, so other tasks must get to run in between.
                tokio::task::yield_now().await;
                match checked {
                    Ok((analysis, next)) => {
                        analyses.push((job.game, analysis));
                        match next {
                            Some(entry) => tries.change(Job { entry, ..job }),
                            None => finished.push(job.game),
                        }
                        tries.succeed(&caller.worker, report.ok().and_then(Report::speed));
                        continue;
                    }
                    Err(fault) => refuse(caller, fault),
                }
            }
            Message::Move(_, Some(uci)) => {
                match batch.play_for_computer(job.game, &uci.to_string()) {
                    Ok(()) => {
                        tries.succeed(&caller.worker, None);
                        continue;
                    }
                    Err(refusal) => refuse(caller, refusal.to_string()),
                }
            }
            Message::Move(_, None) => Setback::Failed("the worker has found no move".into()),
            _ => caller.call.failure.clone().map_or(Setback::Returned, Setback::Failed),
        };
        // Otherwise it might be handed the same job at once.
        caller.wants_job = false;
        tries.seen(&caller.worker.holder);
        match claim {
            Claim::Current => tries.set_back(job, &setback),
            // The job has gone on without it.
            Claim::Earlier => jobs.push(job),
        }
    }
    session.save_analyses(&analyses).await?;
    session.delete_jobs(WorkKind::Analysis, finished).await?;
    session.save(&batch).await?;
    tries.save_jobs(session).await?;
    Ok(tries)
}

/// Games are locked before jobs, so their ids come from a first look without locks.
async fn lock_games_of_moves(session: &mut Session, callers: &[Caller<'_>]) -> Result<Batch> {
    let moves = callers.iter().filter(|caller| matches!(caller.call.message, Message::Move(..)));
    let ids: Vec<_> = moves.filter_map(|caller| caller.call.work_id.as_ref()).collect();
    let jobs = session.leased_jobs(&ids).await?;
    Ok(batch_of(None, session.lock_games(jobs.iter().map(|job| job.game)).await?))
}

/// The job leaves `jobs`, so a repeated message in the same transaction finds nothing.
fn take_job(jobs: &mut Vec<Job>, caller: &Caller<'_>, tries: &Tries) -> Option<(Job, Claim)> {
    let id = caller.call.work_id.as_ref()?;
    let claim_on = |(index, job): (usize, &Job)| {
        Some((index, job.entry.claim(tries.now, id, &caller.worker)?))
    };
    let (index, claim) = jobs.iter().enumerate().find_map(claim_on)?;
    let is_wrong_kind = matches!(
        (&caller.call.message, jobs[index].entry.task),
        (Message::Analysis(..), Task::Move(_)) | (Message::Move(..), Task::Analysis(_))
    );
    (!is_wrong_kind).then(|| (jobs.swap_remove(index), claim))
}

/// Returns the game's analysis with this report in it, and the entry for its next stage.
fn check(
    report: &Report,
    record: &Record,
    entry: &Entry,
    earlier: Option<Analysis>,
    who: &ExercisesFor,
) -> Result<(Analysis, Option<Entry>), String> {
    let mut history = history_for(record, entry).map_err(|damage| damage.to_string())?;
    let Task::Analysis(mut effort) = entry.search() else { return Err("it is no analysis".into()) };
    let is_as_asked = report.lines_of(effort.lines) == effort.lines;
    let mut analysis;
    let mut fresh = None;
    if let Stage::Further(search) = &entry.stage {
        analysis = earlier.ok_or("its analysis is gone")?;
        let plies = if search.purpose == EVERY_MOVE { ANSWER_PLIES } else { LINE_PLIES };
        let found = report.check_some(&history, |ply| search.positions.contains(&ply), plies);
        let found = found.map_err(|fault| fault.to_string())?;
        // The clients of 2016 send one line, which makes no exercise fairer.
        if !is_as_asked {
            return Ok((analysis, None));
        }
        analysis.add_further(search.clone(), &found);
        history = record.history(analysis.effort.plies).map_err(|damage| damage.to_string())?;
    } else {
        let evaluations =
            fresh.insert(report.check(&history).map_err(|fault| fault.to_string())?).to_string();
        effort.lines = report.lines_of(effort.lines);
        analysis =
            Analysis { effort, progress: Progress::Quick, evaluations, further: String::new() };
    }
    if matches!(entry.stage, Stage::Quick(_)) {
        return Ok((analysis, Some(entry.at_stage(Stage::Main))));
    }
    let mut next = analysis
        .plan_further(record, &history, who, fresh.as_ref())
        .map(|stage| entry.at_stage(stage));
    next.iter_mut().for_each(|next| next.task = Task::Analysis(analysis.effort));
    Ok((analysis, next))
}

fn refuse(caller: &mut Caller<'_>, cause: String) -> Setback {
    *caller.response = response::bad_result(&cause);
    Setback::Failed(cause)
}
