//! The `analyse` command: the games of PGN files, through the same scheduler and engines as jobs.

mod batch;
mod effort;
mod input;
mod output;
mod progress;
mod resume;
mod stretch;

use std::time::Instant;

use anyhow::Result;
use batch::Batch;
use indicatif::HumanCount;
use input::Input;
use output::Output;
use progress::Progress;
use service::{Console, Signals, Status};
use tokio::sync::mpsc;
use tracing::{error, info};

use crate::{
    cli::AnalyseJob,
    config::Settings,
    engines::{self, Started, VariantStart},
    pool::Pool,
};

pub(crate) async fn analyse(
    job: AnalyseJob,
    settings: Settings,
    console: &Console,
) -> Result<Status> {
    let mut run = Run {
        output: Output::open(&job)?,
        inputs: input::read(job.files.clone()),
        progress: Progress::new(&job.files, console.is_live()),
        errors: 0,
        console,
    };
    let outcome = run.go(&job, &settings).await;
    let closed = run.output.close(matches!(outcome, Ok(Status::Success | Status::Failure)));
    outcome.and_then(|status| closed.map(|()| status))
}

struct Run<'a> {
    output: Output,
    inputs: mpsc::Receiver<Input>,
    progress: Progress,
    errors: u64,
    console: &'a Console,
}

impl Run<'_> {
    async fn go(&mut self, job: &AnalyseJob, settings: &Settings) -> Result<Status> {
        self.skip_what_is_done().await?;
        let mut signals = Signals::listen()?;
        let mut offer = engines::choice::offer_for_analysis(&settings.engines);
        // The answer would be taken for a game.
        offer.may_ask = !job.files.iter().any(|path| path == "-");
        let starting = engines::start(&settings.engines, &offer, VariantStart::OnDemand);
        let Some(Started { engines, mut pool, obeyed }) =
            signals.unless_stopped(starting).await.transpose()?
        else {
            return Ok(Status::Interrupted);
        };
        let limits = effort::limits(job, obeyed);
        let effort = effort::describe(&obeyed.adapt(&limits));
        info!("analysing at {effort} with {}", engines::describe(&engines));
        let pumping = self.pump(Batch::new(engines, job.goal(), limits), &mut pool);
        let outcome = signals.unless_stopped(pumping).await.unwrap_or(Ok(Status::Interrupted));
        pool.stop().await;
        outcome
    }

    async fn skip_what_is_done(&mut self) -> Result<()> {
        let Some(bookmark) = self.output.bookmark.as_mut().filter(|bookmark| bookmark.is_ahead())
        else {
            return Ok(());
        };
        while bookmark.is_ahead() {
            match self.inputs.recv().await.transpose() {
                Ok(input) => {
                    bookmark.skip(input.as_ref().map(|input| &input.game))?;
                    input.iter().for_each(|input| self.progress.skip(&input.game));
                }
                Err(message) => report(&mut self.errors, &message),
            }
        }
        self.errors += *bookmark.failures();
        info!("resuming after game {}", HumanCount(self.progress.games));
        Ok(())
    }

    async fn pump(&mut self, mut batch: Batch, pool: &mut Pool) -> Result<Status> {
        let mut has_input = true;
        self.progress.started = Instant::now();
        while has_input || !batch.is_empty() {
            tokio::select! {
                input = self.inputs.recv(), if has_input && batch.wants_game() => match input {
                    Some(input) => self.add(&mut batch, input),
                    None => has_input = false,
                },
                Some(answer) = pool.answer() => {
                    self.progress.positions += u64::from(answer.1.is_ok());
                    batch.answered(answer);
                }
            }
            // An engine that has just run out gets a game of its own, not a share of another's.
            while batch.wants_game()
                && let Ok(input) = self.inputs.try_recv()
            {
                self.add(&mut batch, input);
            }
            while let Some((slot, order)) = batch.next_order() {
                pool.order(slot, order);
            }
            while let Some((report, has_failed)) = batch.next_finished() {
                self.errors += u64::from(has_failed);
                self.output
                    .bookmark
                    .iter_mut()
                    .for_each(|bookmark| *bookmark.failures() += u64::from(has_failed));
                self.output.write(&report, self.console)?;
                self.progress.games += 1;
            }
            if self.console.is_live() {
                self.console.set_status(self.progress.line());
            }
        }
        let Progress { games, positions, .. } = self.progress;
        info!(
            "done: games {}, positions {}, errors {}",
            HumanCount(games),
            HumanCount(positions),
            self.errors
        );
        Ok(if self.errors == 0 { Status::Success } else { Status::Failure })
    }

    fn add(&mut self, batch: &mut Batch, input: Input) {
        match input {
            Ok(input) => batch.add(input),
            Err(message) => report(&mut self.errors, &message),
        }
    }
}

fn report(errors: &mut u64, message: &str) {
    error!("{message}");
    *errors += 1;
}
