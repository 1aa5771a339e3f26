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
use input::{Input, InputGame, Method};
use output::Output;
use progress::Progress;
use resume::Bookmark;
use service::{Console, Signals, Status};
use tokio::sync::mpsc;
use tracing::{error, info, warn};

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
    let output = Output::open(&job)?;
    let is_strict = output.bookmark.as_ref().is_some_and(Bookmark::is_of_strict_run);
    let method = if is_strict { Method::Strict } else { Method::Tolerant(job.pgn) };
    let mut run = Run {
        output,
        inputs: input::read(job.files.clone(), method),
        progress: Progress::new(&job.files, method, console.is_live()),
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
        // Without a game there is no need for an engine, and none is offered.
        let Some(first) = self.next_game().await else { return Ok(self.conclude()) };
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
        if job.multipv > 1 && engines.main.option("MultiPV").is_none() {
            warn!("ignoring --multipv, since {} gives one line only", engines.main.name);
        }
        let mut batch = Batch::new(engines, job.goal(), limits);
        batch.add(first);
        let pumping = self.pump(batch, &mut pool);
        let outcome = signals.unless_stopped(pumping).await.unwrap_or(Ok(Status::Interrupted));
        pool.stop().await;
        outcome
    }

    async fn skip_what_is_done(&mut self) -> Result<()> {
        if !self.is_bookmark_ahead() {
            return Ok(());
        }
        while self.is_bookmark_ahead() {
            let game = self.next_game().await.map(|input| input.game);
            if let Some(bookmark) = &mut self.output.bookmark {
                bookmark.skip(game.as_ref())?;
            }
            if let Some(game) = game {
                self.progress.skip(&game);
            }
        }
        self.errors += self.output.bookmark.as_mut().map_or(0, |bookmark| *bookmark.failures());
        info!("resuming after game {}", HumanCount(self.progress.games));
        Ok(())
    }

    fn is_bookmark_ahead(&self) -> bool {
        self.output.bookmark.as_ref().is_some_and(Bookmark::is_ahead)
    }

    async fn pump(&mut self, mut batch: Batch, pool: &mut Pool) -> Result<Status> {
        let mut has_input = true;
        self.progress.started = Instant::now();
        loop {
            // An engine that has just run out gets a game of its own, not a share of another's.
            while batch.wants_game()
                && let Ok(input) = self.inputs.try_recv()
            {
                self.add(&mut batch, input);
            }
            while let Some((slot, order)) = batch.next_order() {
                pool.order(slot, order);
            }
            self.write_finished(&mut batch)?;
            if !has_input && batch.is_empty() {
                return Ok(self.conclude());
            }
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
        }
    }

    fn write_finished(&mut self, batch: &mut Batch) -> Result<()> {
        while let Some((report, has_failed)) = batch.next_finished() {
            self.errors += u64::from(has_failed);
            if let Some(bookmark) = &mut self.output.bookmark {
                *bookmark.failures() += u64::from(has_failed);
            }
            self.output.write(&report, self.console)?;
            self.progress.games += 1;
        }
        if self.console.is_live() {
            self.console.set_status(self.progress.line());
        }
        Ok(())
    }

    fn conclude(&self) -> Status {
        let [games, positions] = [self.progress.games, self.progress.positions].map(HumanCount);
        info!("done: games {games}, positions {positions}, errors {}", self.errors);
        if self.errors == 0 { Status::Success } else { Status::Failure }
    }

    async fn next_game(&mut self) -> Option<InputGame> {
        loop {
            let input = self.inputs.recv().await?;
            if let Some(game) = self.log_unless_game(input) {
                return Some(game);
            }
        }
    }

    fn add(&mut self, batch: &mut Batch, input: Input) {
        if let Some(game) = self.log_unless_game(input) {
            batch.add(game);
        }
    }

    fn log_unless_game(&mut self, input: Input) -> Option<InputGame> {
        match input {
            Input::Game(game) => return Some(*game),
            Input::Fault(message) => {
                error!("{message}");
                self.errors += 1;
            }
            Input::Warning(message) => warn!("{message}"),
            Input::Notice(message) => info!("{message}"),
        }
        None
    }
}
