//! The `status` command.

use std::{
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result};
use fishnet_proto::wire::{Request, RequestError};
use indicatif::HumanCount;
use service::Status;

use crate::{
    config::Settings,
    http::Server,
    stats::{Stats, Totals},
};

/// The totals are shown even if the server does not answer, and the other way round.
pub(crate) async fn show(settings: &Settings) -> Result<Status> {
    let mut sections = vec![queues(settings).await];
    if let Some(path) = &settings.stats_file {
        sections.push(totals(path));
    }
    let mut status = Status::Success;
    for section in sections {
        match section {
            Ok(lines) => writeln!(io::stdout(), "{}\n", lines.join("\n"))?,
            Err(error) => status = Status::after(error.as_ref()),
        }
    }
    Ok(status)
}

async fn queues(settings: &Settings) -> Result<Vec<String>> {
    let Settings { client, endpoint, .. } = settings;
    let reply = Server::new(endpoint)?.ask(client, Request::Status).await;
    let reply = reply.map_err(RequestError::unavailable);
    let status = match reply.and_then(|reply| reply.queues(client)) {
        Err(RequestError::NotFound) => {
            return Ok(vec![format!("{endpoint} does not show its queues")]);
        }
        status => status.with_context(|| format!("cannot read the queues of {endpoint}"))?,
    };
    let mut lines =
        vec![format!("Queues at {endpoint}"), row("", ["queued", "acquired", "oldest"])];
    for (name, queue) in [("user", status.user), ("system", status.system)] {
        let oldest = format!("{} s", queue.oldest.as_secs());
        lines.push(row(
            name,
            [HumanCount(queue.queued).to_string(), HumanCount(queue.acquired).to_string(), oldest],
        ));
    }
    Ok(lines)
}

fn totals(path: &Path) -> Result<Vec<String>> {
    let stats = Stats::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let line = |name: &str, totals: &Totals| {
        row(name, [totals.jobs, totals.positions, totals.nodes].map(HumanCount))
    };
    let mut lines =
        vec![format!("Totals in {}", path.display()), row("", ["jobs", "positions", "nodes"])];
    lines.extend(stats.variants.iter().map(|(variant, totals)| line(variant, totals)));
    lines.push(line("all", &stats.all));
    Ok(lines)
}

fn row(name: &str, cells: [impl ToString; 3]) -> String {
    let [a, b, c] = cells.map(|cell| cell.to_string());
    format!("  {:<14}{a:>12}{b:>14}{c:>22}", name.escape_debug().to_string())
}
