//! What a run starts from: an earlier run, its files and downloads, and its analyser.

use std::{num::NonZeroU8, time::Duration};

use anyhow::{Result, ensure};
use service::Misconfigured;
use tracing::{info, warn};

use super::{
    AnalyseCommand,
    cache::Cache,
    download::{self, Fetch},
    input::Feed,
    journal::SiteGame,
    limits,
    progress::Totals,
    resume::ResumePoint,
    review::Reviewing,
    sources::{Origin, Sources},
};
use crate::{Analyser, Pool};

/// What decides which games a site is asked for, beside the flags.
pub(super) struct SiteRun {
    /// When the first run began, from 1970.
    pub(super) begun: Duration,
    pub(super) is_resumed: bool,
    pub(super) downloaded: Vec<SiteGame>,
}

/// Gives the review the games that are done, and returns those of them that came from a site.
pub(super) fn recall_earlier_run(
    resume: Option<&ResumePoint>,
    sources: &Sources,
    reviewing: &mut Reviewing<'_>,
) -> Result<Vec<SiteGame>> {
    let mut downloaded = Vec::new();
    let Some(resume) = resume else { return Ok(downloaded) };
    let Some(entries) = resume.earlier_games() else {
        let problem =
            "cannot resume a download, since the .resume-games file is missing or damaged";
        ensure!(sources.sites().next().is_none(), Misconfigured(problem.into()));
        reviewing.give_up();
        return Ok(downloaded);
    };
    for entry in entries {
        reviewing.add(entry.digest.as_ref());
        downloaded.extend(entry.site_game);
    }
    Ok(downloaded)
}

/// Starts the downloads, and returns a feed for each argument.
pub(super) fn feeds(
    command: &AnalyseCommand,
    sources: &Sources,
    run: &SiteRun,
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
        let mut filter = command.sites.filter(run.begun);
        // The games that were played since the first run are not part of it.
        filter.until = run.is_resumed.then_some(run.begun);
        let own = run.downloaded.iter().filter(|game| game.source.eq_ignore_ascii_case(&name));
        filter.known = own.map(|game| game.id.clone()).collect();
        let (fetch, pieces) = Fetch::new(source, filter, &command.sites, totals.clone())?;
        fetches.push(fetch);
        feeds.push(Feed::Site(name, pieces));
    }
    download::start(fetches);
    Ok(feeds)
}

pub(super) fn analyser(command: &AnalyseCommand, pool: Pool) -> (Analyser, Option<Cache>) {
    let (engines, obeyed) = (pool.engines(), pool.obeyed_limits());
    let limits = limits::for_engine(command, obeyed);
    let effort = limits::describe(&obeyed.adapt(&limits));
    info!("analysing at {effort} with {}", super::describe_engines(engines));
    if command.multipv > 1 && engines.main.option("MultiPV").is_none() {
        warn!("ignoring --multipv, since {} gives one line only", engines.main.name);
    }
    let lines = NonZeroU8::new(command.multipv).unwrap_or(NonZeroU8::MIN);
    let cache = if command.no_cache { None } else { Cache::open(engines, &limits, lines.get()) };
    let mut analyser = Analyser::new(pool, limits).with_lines(lines).with_further_searches();
    analyser.explain = super::explain;
    (analyser, cache)
}
