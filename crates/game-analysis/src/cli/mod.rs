//! The `analyse` command, for a program built on `service`: games from files or sites in, reports
//! out, with a progress bar, a cache and `--resume`.

mod cache;
mod download;
mod engine_identity;
mod input;
mod journal;
mod limits;
mod off_thread;
mod output;
mod progress;
mod read_ahead;
mod report_file;
mod resume;
mod review;
mod run;
mod sources;
mod start;
mod stream;

use std::{num::NonZeroU64, path::PathBuf, time::Duration};

use anyhow::Result;
use chess_core::Variant;
use clap::{Args, ValueEnum};
use fishnet_proto::Engines;
use service::{Console, PgnFlags, Status, parse_count, parse_duration};

use crate::{Pool, SearchError};

/// The arguments of `analyse`.
#[derive(Clone, Debug, Args)]
#[command(about = None, long_about = None)]
pub struct AnalyseCommand {
    /// PGN files, lichess:NAME, chess.com:NAME or the address of a Lichess game; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Write to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// What to write [default: by the extension of --output, or else text]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatFlag>,

    /// Go on with the --output of a run that was stopped
    #[arg(long)]
    resume: bool,

    /// Nodes to search in each position [default: 1000000, unless --depth or --movetime is given]
    #[arg(long, value_name = "N", value_parser = parse_count::<NonZeroU64>)]
    nodes: Option<NonZeroU64>,

    /// The depth to search each position to
    #[arg(long, value_name = "PLIES", value_parser = clap::value_parser!(u32).range(1..=99))]
    depth: Option<u32>,

    /// The time for each position, such as 500ms or 2s
    #[arg(long, value_name = "TIME", value_parser = parse_movetime)]
    movetime: Option<Duration>,

    /// Lines to find in each position
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=20))]
    multipv: u8,

    /// Sum up this player's games; repeat it for other spellings [default: the name of a source, or whoever is in every game]
    #[arg(long, value_name = "NAME")]
    player: Vec<String>,

    /// The variant that the summary counts [default: chess and Chess960, or else the most played]
    #[arg(long, value_name = "NAME")]
    variant: Option<Variant>,

    /// Also write that summary to this file, as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,

    /// Also write the player's worst mistakes to this file, as PGN for a Lichess study
    #[arg(long, value_name = "FILE")]
    exercises: Option<PathBuf>,

    /// Search every game anew, and keep nothing in ~/.cache/rookery
    #[arg(long)]
    no_cache: bool,

    #[command(flatten)]
    pgn: PgnFlags,

    #[command(flatten)]
    sites: service::sites::SiteFlags,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatFlag {
    /// A table, a graph and the key moments
    Text,
    /// The games, with evaluations and the better lines
    Pgn,
    /// One game a line
    Json,
    /// One page with a board, which needs no other file
    Html,
}

impl AnalyseCommand {
    /// Analyses the files. `start_pool` is called only if there is a game to analyse.
    pub async fn run(
        &self,
        console: &Console,
        start_pool: impl AsyncFnOnce() -> Result<Pool>,
    ) -> Result<Status> {
        run::run(self, console, start_pool).await
    }

    /// Whether games come from standard input. If so, `start_pool` must not ask a question there.
    pub fn reads_standard_input(&self) -> bool {
        self.files.iter().any(|path| path == "-")
    }
}

/// A failed search in words, with the flag that may help.
pub fn explain(error: &SearchError) -> String {
    match error {
        SearchError::Cancelled => error.to_string(),
        SearchError::Start(error) => uci_engine::cli::explain_start(error),
        SearchError::Engine(error) => uci_engine::cli::explain(error),
    }
}

/// Such as `2 x Stockfish 17, with Fairy-Stockfish 14 for variants`.
pub fn describe_engines(engines: &Engines) -> String {
    let main = format!("{} x {}", engines.slots, engines.main.name);
    match &engines.variant {
        Some(variant) => format!("{main}, with {} for variants", variant.name),
        None => main,
    }
}

/// The unit is required, since a bare number means milliseconds in UCI and seconds in other flags.
fn parse_movetime(text: &str) -> anyhow::Result<Duration> {
    anyhow::ensure!(
        text.contains(char::is_alphabetic),
        "expected a unit, as in {text}ms or {text}s"
    );
    let time = parse_duration(text)?;
    anyhow::ensure!(time >= Duration::from_millis(1), "expected at least 1ms");
    Ok(time)
}
