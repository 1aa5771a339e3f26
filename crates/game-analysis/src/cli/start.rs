//! What a run starts from: an earlier run, its files and downloads, and its analyser.

use std::{num::NonZeroU8, sync::mpsc, time::Duration};

use anyhow::{Result, ensure};
use chess_core::{Color, pgn::Game};
use game_review::{ExercisesFor, Name};
use game_sites::Selection;
use game_sites::Site;
use service::{Misconfigured, sites::Fetch};
use tracing::{info, warn};

use super::{
    AnalyseCommand,
    cache::Cache,
    download,
    input::{self, Feed, ReadMode},
    journal::{Entry, SiteGame},
    limits,
    off_thread::{self, OffThread},
    output::{self, Output},
    progress::Totals,
    review::{self, Reviewing},
    sources::{Origin, Sources},
};
use crate::{Analyser, Pool};

/// How a run reads its games. A resumed run does that as the first one did.
pub(super) struct Start {
    /// When the first run began, from 1970.
    begun: Duration,
    is_resumed: bool,
    /// What the earlier run has noted of its games, or `None` if that is lost.
    earlier_games: Option<Vec<Entry>>,
    pub(super) downloaded: Vec<SiteGame>,
    pub(super) mode: ReadMode,
    pub(super) selection: Selection,
}

impl Start {
    pub(super) async fn new(command: &AnalyseCommand, output: &Output, now: Duration) -> Start {
        let mut start = Start {
            begun: now,
            is_resumed: false,
            earlier_games: Some(Vec::new()),
            downloaded: Vec::new(),
            mode: ReadMode::Tolerant(command.pgn),
            selection: command.sites.selection(now),
        };
        if let Output::File(file) = output
            && file.lock().await.resume.is_resumed()
        {
            start.is_resumed = true;
            start.earlier_games = file.run(|file| file.resume.earlier_games()).await;
            let resume = &file.lock().await.resume;
            start.begun = resume.begun();
            start.selection = if resume.filters_files() {
                command.sites.selection(start.begun)
            } else {
                Selection::default()
            };
            if !resume.is_tolerant() {
                start.mode = ReadMode::Strict;
            }
        }
        start
    }

    /// Gives the review the games that are done, and notes those of them that came from a site.
    pub(super) fn recall_earlier_run(
        &mut self,
        sources: &Sources,
        reviewing: &mut Reviewing<'_>,
    ) -> Result<()> {
        let Some(entries) = self.earlier_games.take() else {
            let problem =
                "cannot resume a download, since the .resume-games file is missing or damaged";
            ensure!(sources.sites().next().is_none(), Misconfigured(problem.into()));
            reviewing.give_up();
            return Ok(());
        };
        for entry in entries {
            reviewing.add(entry.digest.as_ref());
            self.downloaded.extend(entry.site_game);
        }
        Ok(())
    }

    /// Reads through the files, if they can be read twice, to find the games for `--max`.
    pub(super) async fn choose_newest_games(&mut self, sources: &Sources) {
        let (files, mode, mut selection) = (sources.files(), self.mode, self.selection.clone());
        self.selection = off_thread::run(move || {
            if selection.has_max() && input::can_read_twice(&files) {
                selection.choose_newest(input::games_in(&files, mode));
            }
            selection
        })
        .await;
    }

    /// A second look is costly, so only the exercises that somebody will see get one.
    pub(super) async fn exercises_for(
        &self,
        command: &AnalyseCommand,
        sources: &Sources,
    ) -> ExercisesFor {
        if command.exercises.is_none() && !output::has_exercises(command) {
            return ExercisesFor::Nobody;
        }
        let names = review::player_names(command, sources);
        if !names.is_empty() {
            return ExercisesFor::Player(names.iter().map(|name| Name::new(name)).collect());
        }
        let (files, mode, selection) = (sources.files(), self.mode, self.selection.clone());
        let has_only_files = sources.sites().next().is_none();
        let player = off_thread::run(move || {
            let can_look_ahead = has_only_files && input::can_read_twice(&files);
            can_look_ahead
                .then(|| name_in_every_game(input::selected_games_in(&files, mode, selection)))?
        });
        player.await.map_or(ExercisesFor::Everybody, |name| ExercisesFor::Player(vec![name]))
    }

    /// Starts the downloads, and returns a feed for each argument.
    pub(super) fn feeds(
        &self,
        command: &AnalyseCommand,
        sources: &Sources,
        totals: &Totals,
    ) -> Result<Vec<Feed>> {
        let (mut feeds, mut fetches) = (Vec::new(), Vec::new());
        for origin in &sources.0 {
            let source = match origin {
                Origin::File(path) => {
                    feeds.push(Feed::File(path.clone()));
                    continue;
                }
                Origin::Site(source) => source,
            };
            let name = source.to_string();
            let mut filter = command.sites.filter(self.begun);
            // The games that were played since the first run are not part of it.
            filter.until = self.is_resumed.then_some(self.begun);
            let own = self.downloaded.iter().filter(|game| game.source.eq_ignore_ascii_case(&name));
            filter.known = own.map(|game| game.id.clone()).collect();
            // Only chess.com has months, of which one may have been skipped.
            filter.fills_gaps = source.site() == Site::ChessCom;
            let fetch = Fetch::new(source, filter, &command.sites, "fishnet-worker analyse")?;
            let (sender, pieces) = mpsc::channel();
            fetches.push((fetch, sender));
            feeds.push(Feed::Site(name, pieces));
        }
        download::start(fetches, totals.clone());
        Ok(feeds)
    }
}

/// `None` unless there is exactly one.
fn name_in_every_game(games: impl Iterator<Item = Game>) -> Option<Name> {
    let mut games = games.map(|game| Color::ALL.map(|side| Name::of(&game, side)));
    let mut common = Vec::from_iter(games.next()?.into_iter().flatten());
    while !common.is_empty()
        && let Some(names) = games.next()
    {
        common.retain(|name| names.iter().flatten().any(|in_game| in_game == name));
    }
    let [name] = common.try_into().ok()?;
    Some(name)
}

pub(super) async fn analyser(
    command: &AnalyseCommand,
    pool: Pool,
    who: ExercisesFor,
) -> (Analyser, Option<OffThread<Cache>>) {
    let (engines, obeyed) = (pool.engines(), pool.obeyed_limits());
    let limits = limits::for_engine(command, obeyed);
    let effort = limits::describe(&obeyed.adapt(&limits));
    info!("analysing at {effort} with {}", super::describe_engines(engines));
    if command.multipv > 1 && engines.main.option("MultiPV").is_none() {
        warn!("ignoring --multipv, since {} gives one line only", engines.main.name);
    }
    let lines = NonZeroU8::new(command.multipv).unwrap_or(NonZeroU8::MIN);
    let mut cache = None;
    if !command.no_cache {
        let (config, engines, limits) = (pool.config().clone(), engines.clone(), limits.clone());
        cache = off_thread::run(move || Cache::open(&config, engines, &limits, lines.get())).await;
    }
    let analyser = Analyser::new(pool, limits).with_lines(lines);
    let mut analyser = analyser.with_further_searches().with_second_looks(who);
    analyser.explain = super::explain;
    (analyser, cache.map(OffThread::new))
}
