//! One run of `analyse`: the loop between the input, the analyser and the output.

use std::{collections::VecDeque, num::NonZeroU8, time::Instant};

use anyhow::Result;
use fishnet_proto::EngineKind;
use indicatif::HumanCount;
use service::{Console, Signals, Status};
use tokio::sync::mpsc;
use tracing::{error, info, warn};

use super::{
    AnalyseCommand,
    input::{self, Input, InputGame, ReadMode},
    limits,
    output::Output,
    progress::Progress,
    report_file::Completion,
    resume::ResumePoint,
};
use crate::{AnalysedGame, Analyser, Event, Pool};

pub(super) async fn run(
    command: &AnalyseCommand,
    console: &Console,
    start_pool: impl AsyncFnOnce() -> Result<Pool>,
) -> Result<Status> {
    let mut output = Output::open(command)?;
    let mode = match &output {
        Output::File(file) if !file.resume.is_tolerant() => ReadMode::Strict,
        _ => ReadMode::Tolerant(command.pgn),
    };
    let mut run = Run {
        inputs: input::read(command.files.clone(), mode),
        places: VecDeque::new(),
        progress: Progress::new(),
        errors: 0,
        has_unreadable_file: false,
        console,
    };
    if console.is_live() {
        run.progress.count_in_background(&command.files, mode);
    }
    let outcome = run.analyse_files(command, &mut output, start_pool).await;
    let completion = match outcome {
        Ok(Status::Success | Status::Failure) if !run.has_unreadable_file => Completion::Complete,
        _ => Completion::Unfinished,
    };
    let closed = match output {
        Output::File(file) => file.close(completion),
        Output::Stream(_) => Ok(()),
    };
    let status = outcome?;
    closed?;
    Ok(status)
}

struct Run<'a> {
    inputs: mpsc::Receiver<Input>,
    /// The file and line of each game in the analyser, oldest first.
    places: VecDeque<String>,
    progress: Progress,
    errors: u64,
    /// Whether games may be missing that a later run could read.
    has_unreadable_file: bool,
    console: &'a Console,
}

impl Run<'_> {
    async fn analyse_files(
        &mut self,
        command: &AnalyseCommand,
        output: &mut Output,
        start_pool: impl AsyncFnOnce() -> Result<Pool>,
    ) -> Result<Status> {
        if let Output::File(file) = output
            && file.resume.is_resumed()
        {
            self.skip_games_done(&mut file.resume).await?;
            file.go_on_from_resume_point()?;
        }
        let Some(first) = self.next_game().await else { return Ok(self.report_totals()) };
        let mut signals = Signals::listen()?;
        let Some(pool) = signals.unless_stopped(start_pool()).await else {
            return Ok(Status::Interrupted);
        };
        let mut analyser = new_analyser(command, pool?);
        self.add_game(&mut analyser, first);
        let outcome = signals.unless_stopped(self.analyse_games(&mut analyser, output)).await;
        analyser.stop().await;
        outcome.unwrap_or(Ok(Status::Interrupted))
    }

    async fn skip_games_done(&mut self, resume: &mut ResumePoint) -> Result<()> {
        while resume.has_games_to_skip() {
            let input = self.next_game().await.ok_or_else(|| resume.changed_input())?;
            resume.skip(&input.game)?;
            self.progress.skip(&input.game);
        }
        self.errors += resume.failures();
        info!("resuming after game {}", HumanCount(self.progress.games));
        Ok(())
    }

    async fn analyse_games(
        &mut self,
        analyser: &mut Analyser,
        output: &mut Output,
    ) -> Result<Status> {
        self.progress.started = Instant::now();
        let mut has_input = true;
        while has_input || !self.places.is_empty() {
            // Games are added first, so that an idle engine gets one of its own and shares none.
            while analyser.wants_game()
                && let Ok(input) = self.inputs.try_recv()
            {
                self.add_input(analyser, input);
            }
            let wants_input = has_input && analyser.wants_game();
            tokio::select! {
                input = self.inputs.recv(), if wants_input => match input {
                    Some(input) => self.add_input(analyser, input),
                    None => has_input = false,
                },
                Some(event) = analyser.next_event() => self.handle(event, output).await?,
            }
        }
        Ok(self.report_totals())
    }

    async fn handle(&mut self, event: Event, output: &mut Output) -> Result<()> {
        match event {
            Event::PositionSearched => self.progress.positions += 1,
            Event::SearchFailed => {}
            Event::GameFinished(game) => {
                self.log_failures(&game);
                output.write(&game, self.console).await?;
                self.progress.games += 1;
            }
        }
        if self.console.is_live() {
            self.console.set_status(self.progress.line());
        }
        Ok(())
    }

    fn log_failures(&mut self, game: &AnalysedGame) {
        let place = self.places.pop_front().unwrap_or_default();
        for failure in &game.failures {
            error!("{place}: {failure}");
        }
        if !game.failures.is_empty() {
            self.errors += 1;
        }
    }

    fn report_totals(&self) -> Status {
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

    fn add_input(&mut self, analyser: &mut Analyser, input: Input) {
        if let Some(game) = self.log_unless_game(input) {
            self.add_game(analyser, game);
        }
    }

    fn add_game(&mut self, analyser: &mut Analyser, InputGame { place, game }: InputGame) {
        let engines = analyser.pool().engines();
        if game.start.variant().is_chess()
            && engines.for_analysis(&game.start) == Ok(EngineKind::Variant)
            && let Some(other) = &engines.variant
        {
            info!("{place}: {} analyses this game, which the main engine cannot", other.name);
        }
        self.places.push_back(place);
        analyser.add(game);
    }

    fn log_unless_game(&mut self, input: Input) -> Option<InputGame> {
        match input {
            Input::Game(game) => return Some(*game),
            Input::Fault(message) => {
                error!("{message}");
                self.errors += 1;
            }
            Input::UnreadableFile(message) => {
                error!("{message}");
                self.errors += 1;
                self.has_unreadable_file = true;
            }
            Input::Warning(message) => warn!("{message}"),
            Input::Notice(message) => info!("{message}"),
        }
        None
    }
}

fn new_analyser(command: &AnalyseCommand, pool: Pool) -> Analyser {
    let (engines, obeyed) = (pool.engines(), pool.obeyed_limits());
    let limits = limits::for_engine(command, obeyed);
    let effort = limits::describe(&obeyed.adapt(&limits));
    info!("analysing at {effort} with {}", super::describe_engines(engines));
    if command.multipv > 1 && engines.main.option("MultiPV").is_none() {
        warn!("ignoring --multipv, since {} gives one line only", engines.main.name);
    }
    let lines = NonZeroU8::new(command.multipv).unwrap_or(NonZeroU8::MIN);
    let mut analyser = Analyser::new(pool, limits).with_lines(lines);
    analyser.explain = super::explain;
    analyser
}
