//! `export` and `report`, which write the server's text page by page.

use std::{
    fs::File,
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use game_report::Format;
use gm_proto::{
    Request,
    many::{Query, TextPage},
};
use service::Misconfigured;
use tracing::{info, warn};

use super::{remote::Remote, selection::count_of_games};
use crate::cli::{ReportFlags, SelectionFlags};

/// With one id in a request, the games before a wrong id are still written.
const IDS_PER_REQUEST: usize = 1;

pub(super) fn export(remote: Remote<'_>, flags: &SelectionFlags) -> Result<()> {
    let mut games = 0;
    flags.for_each_page(IDS_PER_REQUEST, |selection| {
        let page: TextPage = remote.ask_for(Request::Query(Query::Export(selection)))?;
        io::stdout().write_all(page.text.as_bytes())?;
        games += page.games;
        Ok(page.next)
    })?;
    if games == 0 {
        flags.explain_emptiness();
    }
    Ok(())
}

pub(super) fn report(remote: Remote<'_>, flags: &ReportFlags) -> Result<()> {
    let path = flags.output.as_deref().filter(|&path| path != "-");
    let format = match flags.format {
        Some(format) => format,
        None => Format::for_file(path)
            .map_err(|cause| Misconfigured(format!("--output: {cause}, or give --format")))?,
    };
    let mut output = Output { path, writer: None };
    let (mut games, mut not_analysed) = (0, 0);
    flags.selection.for_each_page(IDS_PER_REQUEST, |selection| {
        let page: TextPage = remote.ask_for(Request::Query(Query::Report(selection, format)))?;
        if page.games > 0 {
            output.write(&page).with_context(|| {
                format!("cannot write {}", path.unwrap_or("-".as_ref()).display())
            })?;
        }
        games += page.games;
        not_analysed += page.not_analysed;
        Ok(page.next)
    })?;
    if not_analysed > 0 {
        warn!(
            "left out {}, not yet analysed; see `gm-server analyse` and `gm-server queue`",
            count_of_games(not_analysed)
        );
    } else if games == 0 {
        flags.selection.explain_emptiness();
    }
    ensure!(games > 0, "there is nothing to report");
    if let Some(path) = path {
        info!("wrote {} to {}", count_of_games(games), path.display());
    }
    Ok(())
}

/// A file keeps its contents until there is a report to put in their place.
struct Output<'a> {
    path: Option<&'a Path>,
    writer: Option<Box<dyn Write>>,
}

impl Output<'_> {
    fn write(&mut self, page: &TextPage) -> io::Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => {
                let mut writer: Box<dyn Write> = match self.path {
                    Some(path) => Box::new(File::create(path)?),
                    None => Box::new(io::stdout()),
                };
                writer.write_all(page.preamble.as_bytes())?;
                self.writer.insert(writer)
            }
        };
        writer.write_all(page.text.as_bytes())
    }
}
