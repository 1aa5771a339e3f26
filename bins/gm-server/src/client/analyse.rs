//! `analyse`: queueing games, and waiting for them.

use std::{
    collections::BTreeSet,
    io::{self, Write},
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use fishnet_proto::wire::MAX_PLIES;
use gm_proto::{
    Request,
    bulk::{Admitted, Depth, JobCounts, MAX_GAMES, Order, Place},
};
use service::{Console, Misconfigured, Status};
use tracing::{error, info, warn};

use super::{
    queue::describe_failing,
    remote::Remote,
    selection::{Games, count_of_games},
};
use crate::cli::AnalyseFlags;

const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// Counting a long queue takes the server a while, so the pause is at least this many times as long.
const PAUSE_FACTOR: u32 = 10;
/// A wait outlasts a server that is away for less than this.
const LONGEST_OUTAGE: Duration = Duration::from_secs(60);
/// A worker that is free has usually begun by then.
const USUAL_WAIT: Duration = Duration::from_secs(5);

pub(super) fn run(remote: Remote<'_>, flags: &AnalyseFlags, console: &Console) -> Result<Status> {
    ensure!(
        flags.quick.is_none_or(|quick| quick < flags.nodes),
        Misconfigured(format!("--quick: expected fewer than the {} of --nodes", flags.nodes))
    );
    let games = flags.selection.resolve(remote)?;
    let admitted = queue(remote, &games, flags, console)?;
    let Admitted { queued, already_queued, already_analysed, too_long, second_looks, .. } =
        admitted;
    if queued + already_queued + already_analysed + too_long == 0 {
        games.explain_emptiness();
    }
    let summary = format!(
        "queued {}; already queued: {already_queued}, already analysed: {already_analysed}",
        count_of_games(queued)
    );
    console.above_status(|| writeln!(io::stdout(), "{summary}"))?;
    if second_looks > 0 {
        info!("the exercises of {} now get a second look", count_of_games(second_looks));
    }
    if too_long > 0 {
        error!("left out {} with more than {MAX_PLIES} plies", count_of_games(too_long));
    }
    let failed = if flags.wait { wait(remote, &games, console)? } else { 0 };
    if failed > 0 {
        error!("the analysis of {} has failed; `gm-server queue` says why", count_of_games(failed));
    }
    Ok(if too_long + failed == 0 { Status::Success } else { Status::Failure })
}

fn queue(
    remote: Remote<'_>,
    games: &Games<'_>,
    flags: &AnalyseFlags,
    console: &Console,
) -> Result<Admitted> {
    let mut depth = Depth::default();
    depth.nodes = flags.nodes;
    depth.lines = flags.multipv;
    depth.quick_nodes = flags.quick;
    depth.place =
        if flags.front { Some(Place::Front) } else { (!games.are_named()).then_some(Place::Bulk) };
    let mut total = Admitted::default();
    games.for_each_page(MAX_GAMES, |selection| {
        let page: Admitted = remote.ask_for(Request::Order(Order::Analyse(selection, depth)))?;
        total.queued += page.queued;
        total.already_queued += page.already_queued;
        total.already_analysed += page.already_analysed;
        total.second_looks += page.second_looks;
        total.too_long += page.too_long;
        console.set_status(format!("queued {}", count_of_games(total.queued)));
        Ok(page.next)
    })?;
    Ok(total)
}

/// Returns the number of games whose analysis has failed.
fn wait(remote: Remote<'_>, selection: &Games<'_>, console: &Console) -> Result<u64> {
    let mut paused_workers = BTreeSet::new();
    let first = count_jobs(remote, selection, &mut paused_workers)?;
    let (started, mut left) = (Instant::now(), first);
    let (mut pause, mut has_seen_work) = (POLL_INTERVAL, false);
    while left.waiting + left.running > 0 {
        console.set_status(progress_line(first, left, started.elapsed()));
        has_seen_work |= left.running > 0 || left.positions < first.positions;
        if !has_seen_work && started.elapsed() > USUAL_WAIT {
            info!(
                "no worker has begun yet; the server needs --fishnet, and an idle worker may take 30 s to ask"
            );
            has_seen_work = true;
        }
        sleep(pause);
        let (jobs, time) = count_jobs_despite_outage(remote, selection, &mut paused_workers)?;
        (left, pause) = (jobs, POLL_INTERVAL.max(time * PAUSE_FACTOR));
    }
    Ok(left.failed)
}

/// This function also returns how long the count took.
fn count_jobs_despite_outage(
    remote: Remote<'_>,
    selection: &Games<'_>,
    paused_workers: &mut BTreeSet<String>,
) -> Result<(JobCounts, Duration)> {
    let mut outage_began = None;
    loop {
        let asked = Instant::now();
        match (count_jobs(remote, selection, paused_workers), outage_began) {
            (Ok(jobs), _) => return Ok((jobs, asked.elapsed())),
            (Err(cause), None) => {
                warn!("{cause:#}; trying again for {} s", LONGEST_OUTAGE.as_secs());
                outage_began = Some(asked);
            }
            (Err(cause), Some(began)) if began.elapsed() > LONGEST_OUTAGE => return Err(cause),
            (Err(_), Some(_)) => sleep(POLL_INTERVAL),
        }
    }
}

/// It warns once of each worker that is paused, since the wait may then never end.
fn count_jobs(
    remote: Remote<'_>,
    selection: &Games<'_>,
    paused_workers: &mut BTreeSet<String>,
) -> Result<JobCounts> {
    let mut total = JobCounts::default();
    for part in selection.parts(MAX_GAMES) {
        let state = remote.queue(part)?;
        for worker in state.failing_workers.iter().filter(|worker| worker.paused > 0) {
            if paused_workers.insert(worker.worker.clone()) {
                warn!("{}", describe_failing(worker));
            }
        }
        for jobs in [state.single, state.bulk] {
            total.waiting += jobs.waiting;
            total.running += jobs.running;
            total.failed += jobs.failed;
            total.positions += jobs.positions;
        }
    }
    Ok(total)
}

fn progress_line(first: JobCounts, left: JobCounts, elapsed: Duration) -> String {
    let games = first.waiting + first.running;
    let games_done = games.saturating_sub(left.waiting + left.running);
    let positions_done = first.positions.saturating_sub(left.positions) as f64;
    // It is infinite, and so unknown, until a game is done.
    let seconds_left = elapsed.as_secs_f64() * left.positions as f64 / positions_done;
    let detail = format!("games {games_done} of {games}, {} running", left.running);
    let share = positions_done / first.positions.max(1) as f64;
    service::progress_line(share, detail, Duration::try_from_secs_f64(seconds_left).ok())
}
