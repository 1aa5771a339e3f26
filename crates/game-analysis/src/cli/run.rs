//! One run of `analyse`: the loop between the input, the analyser and the output.

use std::{
    collections::VecDeque,
    time::{Duration, Instant, UNIX_EPOCH},
};

use anyhow::Result;
use fishnet_proto::EngineKind;
use indicatif::HumanCount;
use service::{Console, Signals, Status};
use tokio::sync::mpsc;
use tracing::{error, info, warn};

use super::{
    AnalyseCommand,
    cache::Cache,
    input::{self, Input, InputGame, ReadMode},
    journal::{Entry, SiteGame},
    output::Output,
    progress::Progress,
    report_file::Completion,
    resume::ResumePoint,
    review::Reviewing,
    sources::Sources,
    start,
};
use crate::{AnalysedGame, Analyser, Event, Pool};

pub(super) async fn run(
    command: &AnalyseCommand,
    console: &Console,
    start_pool: impl AsyncFnOnce() -> Result<Pool>,
) -> Result<Status> {
    let sources = Sources::read(&command.files, &command.sites)?;
    let now = UNIX_EPOCH.elapsed().unwrap_or_default();
    let mut output = Output::open(command, &sources, now)?;
    let outcome = match Run::begin(command, &sources, &output, now, console) {
        Ok(run) => run.finish(command, &mut output, start_pool).await,
        Err(cause) => Err(cause),
    };
    let completion = outcome.as_ref().map_or(Completion::Unfinished, |&(_, completion)| completion);
    let closed = match output {
        Output::File(file) => file.close(completion),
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
    cache: Option<Cache>,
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
    is_cached: bool,
}

impl<'a> Run<'a> {
    /// Takes in what an earlier run has done, and starts reading and downloading.
    fn begin(
        command: &'a AnalyseCommand,
        sources: &Sources,
        output: &Output,
        now: Duration,
        console: &'a Console,
    ) -> Result<Run<'a>> {
        let resume = match output {
            Output::File(file) if file.resume.is_resumed() => Some(&file.resume),
            _ => None,
        };
        let (mut reviewing, mut progress) = (Reviewing::new(command, sources), Progress::new());
        let downloaded = start::recall_earlier_run(resume, sources, &mut reviewing)?;
        progress.skip_downloads(downloaded.len());
        let run = start::SiteRun {
            begun: resume.map_or(now, ResumePoint::begun),
            is_resumed: resume.is_some(),
            downloaded,
        };
        let feeds = start::feeds(command, sources, &run, &progress.totals)?;
        let is_strict = resume.is_some_and(|resume| !resume.is_tolerant());
        let mode = if is_strict { ReadMode::Strict } else { ReadMode::Tolerant(command.pgn) };
        if console.is_live() {
            progress.count_in_background(sources.files(), mode);
        }
        Ok(Run {
            inputs: input::read(feeds, mode),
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
        let (review, has_all) = self.reviewing.finish()?;
        match (output, &review) {
            (Output::File(file), Some(review)) => file.write_review(review)?,
            (Output::Stream(stream), Some(review)) if !is_interrupted => {
                match Signals::listen()?
                    .unless_stopped(stream.write_review(review, self.console))
                    .await
                {
                    Some(outcome) => outcome?,
                    None => return Ok((Status::Interrupted, completion)),
                }
            }
            _ => {}
        }
        if let Some(path) = command.output.as_deref().filter(|path| is_complete && path.is_file()) {
            info!("the report is in {}", path.display());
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
            && file.resume.is_resumed()
        {
            self.skip_games_done(&mut file.resume).await?;
            file.go_on_from_resume_point()?;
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
        (analyser, self.cache) = start::analyser(command, pool?);
        let outcome = signals.unless_stopped(self.analyse_games(&mut analyser, output)).await;
        analyser.stop().await;
        outcome.unwrap_or(Ok(Status::Interrupted))
    }

    async fn skip_games_done(&mut self, resume: &mut ResumePoint) -> Result<()> {
        while resume.has_games_to_skip() {
            let input = self.next_game().await.ok_or_else(|| resume.changed_input())?;
            if input.site_game.is_some() {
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
                self.add_game(analyser, game);
            }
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
            Event::SearchFailed | Event::FurtherSearchFinished => {}
            Event::GameFinished(game) => self.finish_game(&game, output).await?,
        }
        if self.console.is_live() {
            self.console.set_status(self.progress.line());
        }
        Ok(())
    }

    async fn finish_game(&mut self, game: &AnalysedGame, output: &mut Output) -> Result<()> {
        let Some(PendingGame { place, site_game, is_cached }) = self.pending.pop_front() else {
            return Ok(());
        };
        for failure in &game.failures {
            error!("{place}: {failure}");
        }
        if !game.failures.is_empty() {
            self.errors += 1;
        } else if let Some(cache) = self.cache.as_mut().filter(|_| !is_cached) {
            cache.store(&game.report);
        }
        let entry = Entry { site_game, digest: self.reviewing.digest_of(&game.report) };
        output.write(game, &entry, self.console).await?;
        self.reviewing.add(entry.digest.as_ref());
        self.progress.games += 1;
        Ok(())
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

    fn add_input(&mut self, analyser: &mut Analyser, input: Input) {
        if let Some(game) = self.log_unless_game(input) {
            self.add_game(analyser, game);
        }
    }

    fn add_game(&mut self, analyser: &mut Analyser, input: InputGame) {
        let InputGame { place, game, site_game } = input;
        if let Some(report) = self.cache.as_ref().and_then(|cache| cache.find(&game)) {
            self.cached_games += 1;
            self.progress.skip(&game);
            self.pending.push_back(PendingGame { place, site_game, is_cached: true });
            return analyser.add_analysed(report);
        }
        let engines = analyser.pool().engines();
        if game.start.variant().is_chess()
            && engines.for_analysis(&game.start) == Ok(EngineKind::Variant)
            && let Some(other) = &engines.variant
        {
            info!("{place}: {} analyses this game, which the main engine cannot", other.name);
        }
        self.pending.push_back(PendingGame { place, site_game, is_cached: false });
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
