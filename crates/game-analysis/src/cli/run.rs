//! One run of `analyse`: the loop between the input, the analyser and the output.

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant, UNIX_EPOCH},
};

use anyhow::Result;
use fishnet_proto::EngineKind;
use game_review::ExercisesFor;
use indicatif::HumanCount;
use service::{Console, Signals, Status};
use tokio::sync::mpsc;
use tracing::{error, info, warn};

use super::{
    AnalyseCommand,
    cache::Cache,
    input::{self, Input, InputGame},
    journal::{Entry, SiteGame},
    off_thread::{self, OffThread},
    output::Output,
    progress::Progress,
    read_ahead::Room,
    report_file::{Completion, ReportFile},
    resume::ResumePoint,
    review::Reviewing,
    sources::Sources,
    start::{self, Start},
};
use crate::{AnalysedGame, Analyser, Event, Pool};

pub(super) async fn run(
    command: &AnalyseCommand,
    console: &Console,
    start_pool: impl AsyncFnOnce() -> Result<Pool>,
) -> Result<Status> {
    let (flags, now) = (command.clone(), UNIX_EPOCH.elapsed().unwrap_or_default());
    let open = move || -> Result<_> {
        let sources = Sources::read(&flags.files, &flags.sites)?;
        Ok((Output::open(&flags, &sources, now)?, sources))
    };
    let (mut output, sources) = off_thread::run(open).await?;
    let outcome = match Run::begin(command, &sources, &output, now, console).await {
        Ok(run) => run.finish(command, &mut output, start_pool).await,
        Err(cause) => Err(cause),
    };
    let completion = outcome.as_ref().map_or(Completion::Unfinished, |&(_, completion)| completion);
    let closed = match output {
        Output::File(file) => file.run(move |file| file.close(completion)).await,
        Output::Stream(_) => Ok(()),
    };
    let (status, _) = outcome?;
    closed?;
    Ok(status)
}

struct Run<'a> {
    inputs: mpsc::Receiver<Input>,
    /// The games that came while those of an earlier run were passed over.
    early_games: VecDeque<InputGame>,
    /// The games in the analyser, oldest first.
    pending: VecDeque<PendingGame>,
    exercises_for: ExercisesFor,
    cache: Option<OffThread<Cache>>,
    cached_games: u64,
    reviewing: Reviewing<'a>,
    progress: Progress,
    errors: u64,
    /// Whether games may be missing that a later run could read.
    has_unreadable_file: bool,
    console: &'a Console,
}

struct PendingGame {
    /// The file and line, for messages.
    place: String,
    site_game: Option<SiteGame>,
    _room: Option<Room>,
}

impl<'a> Run<'a> {
    /// Takes in what an earlier run has done, and starts reading and downloading.
    async fn begin(
        command: &'a AnalyseCommand,
        sources: &Sources,
        output: &Output,
        now: Duration,
        console: &'a Console,
    ) -> Result<Run<'a>> {
        let (mut reviewing, mut progress) = (Reviewing::new(command, sources), Progress::new());
        let mut start = Start::new(command, output, now).await;
        start.recall_earlier_run(sources, &mut reviewing)?;
        start.choose_newest_games(sources).await;
        progress.skip_downloads(start.downloaded.len());
        let feeds = start.feeds(command, sources, &progress.totals)?;
        if console.is_live() {
            progress.count_in_background(sources.files(), start.mode, start.selection.clone());
        }
        Ok(Run {
            exercises_for: start.exercises_for(command, sources).await,
            inputs: input::read(feeds, start.mode, start.selection),
            early_games: VecDeque::new(),
            pending: VecDeque::new(),
            cache: None,
            cached_games: 0,
            reviewing,
            progress,
            errors: 0,
            has_unreadable_file: false,
            console,
        })
    }

    async fn finish(
        mut self,
        command: &AnalyseCommand,
        output: &mut Output,
        start_pool: impl AsyncFnOnce() -> Result<Pool>,
    ) -> Result<(Status, Completion)> {
        let status = self.analyse_files(command, output, start_pool).await?;
        let is_interrupted = status == Status::Interrupted;
        let is_complete = !is_interrupted && !self.has_unreadable_file;
        let completion = if is_complete { Completion::Complete } else { Completion::Unfinished };
        let (review, has_all) = self.reviewing.finish().await?;
        match (output, review) {
            (Output::File(file), Some(review)) => {
                file.run(move |file| file.write_review(&review)).await?
            }
            (Output::Stream(stream), Some(review)) if !is_interrupted => {
                match Signals::listen()?
                    .unless_stopped(stream.write_review(&review, self.console))
                    .await
                {
                    Some(outcome) => outcome?,
                    None => return Ok((Status::Interrupted, completion)),
                }
            }
            _ => {}
        }
        Ok((if has_all || is_interrupted { status } else { Status::Failure }, completion))
    }

    async fn analyse_files(
        &mut self,
        command: &AnalyseCommand,
        output: &mut Output,
        start_pool: impl AsyncFnOnce() -> Result<Pool>,
    ) -> Result<Status> {
        if let Output::File(file) = output
            && file.lock().await.resume.is_resumed()
        {
            self.skip_games_done(&mut file.lock().await.resume).await?;
            file.run(ReportFile::go_on_from_resume_point).await?;
        }
        if self.early_games.is_empty() {
            let Some(first) = self.next_game().await else { return Ok(self.report_totals()) };
            self.early_games.push_back(first);
        }
        let mut signals = Signals::listen()?;
        let Some(pool) = signals.unless_stopped(start_pool()).await else {
            return Ok(Status::Interrupted);
        };
        let mut analyser;
        (analyser, self.cache) = start::analyser(command, pool?, self.exercises_for.clone()).await;
        let outcome = signals.unless_stopped(self.analyse_games(&mut analyser, output)).await;
        analyser.stop().await;
        outcome.unwrap_or(Ok(Status::Interrupted))
    }

    async fn skip_games_done(&mut self, resume: &mut ResumePoint) -> Result<()> {
        while resume.has_games_to_skip() {
            let mut input = self.next_game().await.ok_or_else(|| resume.changed_input())?;
            if input.site_game.is_some() {
                // These wait for the files, so they must not hold up the reader.
                input.room = None;
                self.early_games.push_back(input);
                continue;
            }
            resume.skip(&input.game)?;
            self.progress.games += 1;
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
        while has_input || !self.pending.is_empty() {
            // Games are added first, so that an idle engine gets one of its own and shares none.
            while analyser.wants_game()
                && let Some(game) = self.early_games.pop_front()
            {
                self.add_game(analyser, game).await;
            }
            while analyser.wants_game()
                && let Ok(input) = self.inputs.try_recv()
            {
                self.add_input(analyser, input).await;
            }
            let wants_input = has_input && analyser.wants_game();
            tokio::select! {
                input = self.inputs.recv(), if wants_input => match input {
                    Some(input) => self.add_input(analyser, input).await,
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
            Event::SearchFailed | Event::FurtherSearchFinished => {}
            Event::GameFinished(game) => self.finish_game(game.into(), output).await?,
        }
        if self.console.is_live() {
            self.console.set_status(self.progress.line());
        }
        Ok(())
    }

    async fn finish_game(&mut self, game: Arc<AnalysedGame>, output: &mut Output) -> Result<()> {
        let Some(PendingGame { place, site_game, _room }) = self.pending.pop_front() else {
            return Ok(());
        };
        for failure in &game.failures {
            error!("{place}: {failure}");
        }
        if !game.failures.is_empty() {
            self.errors += 1;
        } else if let Some(cache) = &self.cache {
            let game = game.clone();
            cache.run(move |cache| cache.store(&game.report, game.nodes)).await;
        }
        let entry = Entry { site_game, digest: self.reviewing.digest_of(&game.report) };
        // A write ends even if a signal cancels the wait for it, so the game counts from here on.
        self.reviewing.add(entry.digest.as_ref());
        self.progress.games += 1;
        self.progress.skipped_positions += game.borrowed;
        output.write(game, entry, self.console).await
    }

    fn report_totals(&self) -> Status {
        let [games, positions] = [self.progress.games, self.progress.positions].map(HumanCount);
        if self.cached_games > 0 {
            info!("games from the cache: {}", HumanCount(self.cached_games));
        }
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

    async fn add_input(&mut self, analyser: &mut Analyser, input: Input) {
        if let Some(game) = self.log_unless_game(input) {
            self.add_game(analyser, game).await;
        }
    }

    async fn add_game(&mut self, analyser: &mut Analyser, input: InputGame) {
        let InputGame { place, game, site_game, room } = input;
        let (cached, game) = match &self.cache {
            Some(cache) => cache.run(move |cache| (cache.find(&game), game)).await,
            None => (None, game),
        };
        self.pending.push_back(PendingGame { place: place.clone(), site_game, _room: room });
        if let Some((report, nodes)) = cached {
            self.cached_games += 1;
            self.progress.skip(&game);
            return analyser.add_searched(report, nodes);
        }
        let engines = analyser.pool().engines();
        if game.start.variant().is_chess()
            && engines.for_analysis(&game.start) == Ok(EngineKind::Variant)
            && let Some(other) = &engines.variant
        {
            info!("{place}: {} analyses this game, which the main engine cannot", other.name);
        }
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
