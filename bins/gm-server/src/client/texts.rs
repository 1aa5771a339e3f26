//! `export` and `report`, which write the server's text page by page.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Write},
    iter,
    path::Path,
};

use anyhow::{Context, Result, bail, ensure};
use game_report::{
    Format,
    review::{Conclusion, Reviewer},
};
use gm_proto::{
    Request,
    bulk::{Query, TextPage},
};
use saved_text::printable;
use service::{Misconfigured, first_repeated_file};
use tracing::{info, warn};

use super::{
    remote::Remote,
    selection::{Games, count_of_games},
};
use crate::cli::{ReportFlags, SelectionFlags};

/// With one id in a request, the games before a mistyped one are still written.
fn ids_per_request(games: &Games<'_>) -> usize {
    if games.are_named() { 1 } else { 10 }
}

pub(super) fn export(remote: Remote<'_>, flags: &SelectionFlags) -> Result<()> {
    let (chosen, mut games) = (flags.resolve(remote)?, 0);
    chosen.for_each_page(ids_per_request(&chosen), |selection| {
        let page: TextPage = remote.ask_for(Request::Query(Query::Export(selection)))?;
        io::stdout().write_all(printable(&page.text).as_bytes())?;
        games += page.games;
        Ok(page.next)
    })?;
    if games == 0 {
        chosen.explain_emptiness();
    }
    Ok(())
}

pub(super) fn report(remote: Remote<'_>, flags: &ReportFlags) -> Result<()> {
    let path = flags.output.as_deref().filter(|&path| path != "-");
    let format = match flags.format {
        Some(format) => format,
        None => Format::for_extension(path.and_then(Path::extension))
            .map_err(|cause| Misconfigured(format!("--output: {cause}, or give --format")))?,
    };
    refuse_shared_files([path, flags.summary.as_deref(), flags.exercises.as_deref()])?;
    let mut output = Output { path, writer: None };
    let chosen = flags.selection.resolve(remote)?;
    let mut reviewer = match chosen.names.first() {
        Some(name) if flags.name.is_empty() => Reviewer::new(chosen.names.clone()).with_title(name),
        _ => Reviewer::new(flags.name.clone()),
    };
    let (mut games, mut not_analysed, mut by_nodes) = (0, 0, BTreeMap::<u64, u64>::new());
    chosen.for_each_page(ids_per_request(&chosen), |selection| {
        let page: TextPage = remote.ask_for(Request::Query(Query::Report(selection, format)))?;
        if page.games > 0 {
            output.write(&page.preamble, &page.text)?;
        }
        games += page.games;
        page.digests.iter().for_each(|digest| reviewer.add(digest));
        not_analysed += page.not_analysed;
        page.nodes.iter().for_each(|(&nodes, games)| *by_nodes.entry(nodes).or_default() += games);
        Ok(page.next)
    })?;
    if not_analysed > 0 {
        warn!(
            "left out {}, not yet analysed to the last move; see `gm-server analyse` and `gm-server queue`",
            count_of_games(not_analysed)
        );
    } else if games == 0 {
        chosen.explain_emptiness();
    }
    ensure!(games > 0, "there is nothing to report");
    let depths = by_nodes.iter().rev().map(|(nodes, games)| format!("; {games} at {nodes} nodes"));
    match path {
        Some(path) => info!(
            "wrote {} to {}{}",
            count_of_games(games),
            path.display(),
            String::from_iter(depths)
        ),
        None if by_nodes.len() > 1 => {
            info!("wrote {}{}", count_of_games(games), String::from_iter(depths))
        }
        None => {}
    }
    for miss in reviewer.near_misses() {
        warn!("{miss}; if they are the same, name each with --name");
    }
    let conclusion =
        Conclusion::of(&reviewer, flags.summary.as_deref(), flags.exercises.as_deref());
    for (path, text) in conclusion.files {
        fs::write(path, text).with_context(|| cannot_write(Some(path)))?;
    }
    if let Some(cause) = conclusion.problem {
        let advice = if cause.needs_name() {
            "; name the player with --name, or choose their games with --of"
        } else {
            ""
        };
        bail!("there is no summary: {cause}{advice}");
    }
    conclusion.epilogue.map_or(Ok(()), |review| output.write("", &format.epilogue(&review)))
}

fn refuse_shared_files(paths: [Option<&Path>; 3]) -> Result<()> {
    // Standard output is no place for them either.
    let all = iter::once("-".as_ref()).chain(paths.into_iter().flatten());
    if let Some(path) = first_repeated_file(all) {
        bail!(Misconfigured(format!(
            "{}: --output, --summary and --exercises each need a file of their own",
            path.display()
        )));
    }
    Ok(())
}

fn cannot_write(path: Option<&Path>) -> String {
    format!("cannot write {}", path.unwrap_or("-".as_ref()).display())
}

/// A file keeps its contents until there is a report to put in their place.
struct Output<'a> {
    path: Option<&'a Path>,
    writer: Option<Box<dyn Write>>,
}

impl Output<'_> {
    /// The preamble is written only the first time.
    fn write(&mut self, preamble: &str, text: &str) -> Result<()> {
        self.try_to_write(preamble, text).with_context(|| cannot_write(self.path))
    }

    fn try_to_write(&mut self, preamble: &str, text: &str) -> io::Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => {
                let mut writer: Box<dyn Write> = match self.path {
                    Some(path) => Box::new(File::create(path)?),
                    None => Box::new(io::stdout()),
                };
                writer.write_all(preamble.as_bytes())?;
                self.writer.insert(writer)
            }
        };
        // A server of an earlier release sends the text of a PGN as it is.
        writer.write_all(printable(text).as_bytes())
    }
}
