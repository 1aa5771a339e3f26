//! `queue`, which shows the jobs and the workers as tables, and `cancel`.

use std::{
    io::{self, Write},
    time::Duration,
};

use anyhow::Result;
use gm_proto::{
    Request,
    bulk::{
        Cancelled, FailingWorker, MAX_GAMES, Order, QueueState, Retried, Selection, WorkerTotals,
    },
};
use saved_text::printable_line;
use service::describe_time;
use tracing::info;

use super::{remote::Remote, selection::count_of_games};
use crate::cli::SelectionFlags;

pub(super) fn run(remote: Remote<'_>, retry: bool) -> Result<()> {
    let all = Selection::All { player: None, after: None };
    if retry {
        let failed = count_failed(&remote.queue(all.clone())?);
        let mut queued = 0;
        // The count is fixed first, since jobs may fail again meanwhile.
        for _ in 0..failed.div_ceil(MAX_GAMES as u64).max(1) {
            queued += remote.ask_for::<Retried>(Request::Order(Order::RetryJobs))?.queued;
        }
        info!("failed jobs that wait again: {queued}");
    }
    let state = remote.queue(all)?;
    let out = &mut io::stdout().lock();
    write_jobs(out, &state)?;
    write_failures(out, &state)?;
    write_workers(out, &state.workers)?;
    if !state.failing_workers.is_empty() {
        writeln!(out, "\nWorkers that keep failing; `gm-server queue --retry` ends a pause:")?;
    }
    for worker in &state.failing_workers {
        writeln!(out, "  {}", describe_failing(worker))?;
    }
    Ok(())
}

pub(super) fn describe_failing(worker: &FailingWorker) -> String {
    let FailingWorker { worker, setbacks, cause, paused, .. } = worker;
    let state = if *paused > 0 {
        format!("is paused for {}", describe_seconds(*paused))
    } else {
        "was paused".into()
    };
    printable_line(&format!(
        "{worker} {state}, after {setbacks} jobs in a row without a result; the last: {cause}"
    ))
}

pub(super) fn cancel(remote: Remote<'_>, flags: &SelectionFlags) -> Result<()> {
    let mut games = 0;
    flags.resolve(remote)?.for_each_page(MAX_GAMES, |selection| {
        let page: Cancelled = remote.ask_for(Request::Order(Order::CancelJobs(selection)))?;
        games += page.cancelled;
        Ok(page.next)
    })?;
    Ok(writeln!(io::stdout(), "took {} out of the queue", count_of_games(games))?)
}

fn count_failed(state: &QueueState) -> u64 {
    state.moves.failed + state.single.failed + state.bulk.failed
}

fn write_jobs(out: &mut impl Write, state: &QueueState) -> io::Result<()> {
    writeln!(out, "jobs      waiting  running   failed      oldest")?;
    for (name, jobs) in [("moves", state.moves), ("single", state.single), ("bulk", state.bulk)] {
        let oldest = if jobs.waiting > 0 { describe_seconds(jobs.oldest) } else { "-".into() };
        writeln!(
            out,
            "{name:<8}{:>9}{:>9}{:>9}{oldest:>12}",
            jobs.waiting, jobs.running, jobs.failed
        )?;
    }
    Ok(())
}

fn write_failures(out: &mut impl Write, state: &QueueState) -> io::Result<()> {
    if state.failures.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nFailed, until `gm-server queue --retry`:")?;
    for job in &state.failures {
        writeln!(out, "  game {}, {}: {}", job.game_id, job.kind, printable_line(&job.cause))?;
    }
    match count_failed(state).saturating_sub(state.failures.len() as u64) {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more"),
    }
}

fn write_workers(out: &mut impl Write, workers: &[WorkerTotals]) -> io::Result<()> {
    if workers.is_empty() {
        return writeln!(
            out,
            "\nNo worker has taken a job yet. Workers use the address of the server's --fishnet."
        );
    }
    let name_of = |worker: &WorkerTotals| {
        format!("{} {}", worker.key, worker.address).trim_start().to_owned()
    };
    let width =
        workers.iter().map(|worker| name_of(worker).chars().count()).max().unwrap_or(0).max(8);
    writeln!(out, "\n{:width$}  running     done   failed  nodes/s a core    last job", "worker")?;
    for worker in workers {
        let WorkerTotals { running, done, failed, nodes_per_second, .. } = worker;
        let speed = if *nodes_per_second > 0 { nodes_per_second.to_string() } else { "-".into() };
        let seen = format!("{} ago", describe_seconds(worker.last_seen));
        writeln!(
            out,
            "{:width$}{running:>9}{done:>9}{failed:>9}{speed:>16}  {seen:>10}",
            name_of(worker)
        )?;
    }
    Ok(())
}

fn describe_seconds(seconds: u64) -> String {
    describe_time(Duration::from_secs(seconds))
}
