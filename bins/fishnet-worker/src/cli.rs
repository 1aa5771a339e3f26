//! The command line.

use std::{
    net::SocketAddr,
    num::{NonZeroU32, NonZeroU64},
    path::{Path, PathBuf},
    time::Duration,
};

use clap::{Args, Parser, Subcommand, ValueEnum};
use fishnet_proto::wire::Protocol;
use service::{
    CommandLine, PgnFlags, client::Endpoint, parse_address, parse_count, parse_duration,
    parse_timeout,
};
use uci_engine::{
    Tablebases,
    cli::{DownloadFlags, EngineCommand},
    machine::Cores,
};
use uci_filter::{Go, Goal};

use crate::config::{CpuPriority, parse_backlog};

const SERVER: &str = "Server";
const ENGINES: &str = "Engines";
const MONITORING: &str = "Monitoring";

/// Stockfish analysis for a fishnet server, or for your own PGN files.
///
/// This is Rookery's worker, not the official fishnet client.
#[derive(Debug, Parser)]
#[command(version, subcommand_precedence_over_arg = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// Configuration files to read in place of fishnet.ini, such as a polyglot.ini
    #[arg(value_name = "INI_FILE", conflicts_with_all = ["conf", "no_conf"])]
    pub(crate) files: Vec<PathBuf>,

    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Work for a fishnet server (the default)
    Run,
    /// Write your own games with the engine's evaluations; needs no server or key
    #[command(alias = "analyze")]
    Analyse(AnalyseJob),
    /// Ask for the key and the cores, and save them in the configuration file
    Configure,
    /// Install, list or remove engines
    Engine(EngineCommand),
    /// Show the server's queues and this machine's totals
    Status,
    /// Print a systemd unit that runs the worker with these flags, in this folder
    Systemd,
    /// Print the same as a user unit
    SystemdUser,
    /// Show the licence
    License,
}

#[derive(Debug, Args)]
pub(crate) struct AnalyseJob {
    /// PGN files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Write to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// What to write [default: by the extension of --output, or else text]
    #[arg(long, value_enum, ignore_case = true)]
    pub(crate) format: Option<FormatFlag>,

    /// Go on with the --output of a run that was stopped
    #[arg(long)]
    pub(crate) resume: bool,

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
    pub(crate) multipv: u8,

    #[command(flatten)]
    pub(crate) pgn: PgnFlags,
}

impl AnalyseJob {
    /// As for a user's request at Lichess.
    const DEFAULT_NODES: u64 = 1_000_000;

    pub(crate) fn has_limit(&self) -> bool {
        self.nodes.is_some() || self.depth.is_some() || self.movetime.is_some()
    }

    pub(crate) fn limits(&self) -> Go {
        if !self.has_limit() {
            return Go::nodes(AnalyseJob::DEFAULT_NODES);
        }
        let mut limits = Go::default();
        limits.nodes = self.nodes.map(NonZeroU64::get);
        limits.depth = self.depth;
        limits.movetime = self.movetime;
        limits
    }

    pub(crate) fn goal(&self) -> Goal {
        std::num::NonZeroU8::new(self.multipv)
            .filter(|lines| lines.get() > 1)
            .map_or(Goal::BestLine, Goal::Lines)
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum FormatFlag {
    /// A table, a graph and the key moments
    Text,
    /// The games, with evaluations and the better lines
    Pgn,
    /// One game a line
    Json,
    /// One page with a board, which needs no other file
    Html,
}

#[derive(Debug, Default, Args)]
pub(crate) struct Options {
    /// The configuration file [default: ./fishnet.ini; for analyse, none]
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) conf: Option<PathBuf>,

    /// Read no configuration file; read the Docker variables instead
    #[arg(long, global = true, conflicts_with = "conf", help_heading = SERVER)]
    pub(crate) no_conf: bool,

    // A string, because clap would repeat a mistyped key in its error.
    /// Your fishnet key
    #[arg(short, long, alias = "apikey", global = true, help_heading = SERVER)]
    pub(crate) key: Option<String>,

    /// A file that holds the key, which keeps it out of the process list
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "key", help_heading = SERVER)]
    pub(crate) key_file: Option<PathBuf>,

    #[arg(help = "The server [default: https://lichess.org/fishnet]")]
    #[arg(long, global = true, value_name = "URL", help_heading = SERVER)]
    pub(crate) endpoint: Option<Endpoint>,

    /// auto suits every known server; 2016, 2021 and 2026 speak one generation only [default: auto]
    #[arg(long, global = true, help_heading = SERVER)]
    pub(crate) protocol: Option<Protocol>,

    /// The longest wait between requests while there is no job [default: 30s]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration, help_heading = SERVER)]
    pub(crate) max_backoff: Option<Duration>,

    /// Take user jobs only once the oldest has waited this long: short, long, or a time
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_backlog, help_heading = SERVER)]
    pub(crate) user_backlog: Option<Duration>,

    /// The same for system jobs
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_backlog, help_heading = SERVER)]
    pub(crate) system_backlog: Option<Duration>,

    /// Take at most this many jobs in any sixty minutes
    #[arg(long, global = true, value_name = "N", value_parser = parse_count::<NonZeroU32>, help_heading = SERVER)]
    pub(crate) max_jobs_per_hour: Option<NonZeroU32>,

    /// Cores to use: a number, all, or auto for all but one [default: auto]
    #[arg(long, alias = "threads", global = true, value_name = "N", help_heading = ENGINES)]
    pub(crate) cores: Option<Cores>,

    /// The engine for chess [default: the Stockfish that `engine list` shows]
    #[arg(long, global = true, value_name = "PATH", help_heading = ENGINES)]
    pub(crate) engine: Option<PathBuf>,

    /// The engine for variants, or none [default: fairy-stockfish, if installed]
    #[arg(long, global = true, value_name = "PATH", help_heading = ENGINES)]
    pub(crate) variant_engine: Option<PathBuf>,

    /// A folder of Syzygy tablebases for the engine, or several as in PATH
    #[arg(long, global = true, value_name = "DIR", help_heading = ENGINES)]
    pub(crate) syzygy: Option<Tablebases>,

    /// How long an engine may leave a question unanswered before it is replaced [default: 10s]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_timeout, help_heading = ENGINES)]
    pub(crate) engine_timeout: Option<Duration>,

    /// min yields to every other program; unchanged does not [default: min]
    #[arg(long, global = true, value_name = "PRIORITY", help_heading = ENGINES)]
    pub(crate) cpu_priority: Option<CpuPriority>,

    /// Serve /metrics and /health on this address, such as 127.0.0.1:9090
    #[arg(long, global = true, value_name = "ADDR", value_parser = parse_address, help_heading = MONITORING)]
    pub(crate) metrics: Option<SocketAddr>,

    /// Where the totals are kept [default: ~/.fishnet-stats]
    #[arg(long, global = true, value_name = "FILE", help_heading = MONITORING)]
    pub(crate) stats_file: Option<PathBuf>,

    /// Keep no totals
    #[arg(long, global = true, conflicts_with = "stats_file", help_heading = MONITORING)]
    pub(crate) no_stats_file: bool,

    #[command(flatten)]
    pub(crate) downloads: DownloadFlags,
}

impl CommandLine for Cli {
    const EXAMPLES: &[&str] = &[
        "fishnet-worker engine install",
        "fishnet-worker analyse games.pgn",
        "fishnet-worker analyse games.pgn -o report.html",
        "fishnet-worker configure",
        "fishnet-worker --key-file key.txt --cores 4 run",
        "fishnet-worker --endpoint http://localhost:9663/fishnet --user-backlog 0 run",
    ];
    const OTHER_VARIABLES: &[(&str, &str)] =
        &[("KEY, CORES, ENDPOINT and the like", "with --no-conf, as in the official Docker image")];

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        let is_brief = matches!(
            self.command,
            Some(
                Command::Analyse(_)
                    | Command::Configure
                    | Command::Engine(_)
                    | Command::Status
                    | Command::License
            )
        );
        (if is_brief { &["metrics"] } else { &[] }, "is for `run`")
    }

    fn adjust(command: clap::Command) -> clap::Command {
        command
            .mut_subcommand("analyse", hide_flags_of_run)
            .mut_subcommand("engine", hide_flags_of_run)
    }
}

/// A bare number is milliseconds to those who know UCI, and seconds in the other flags here.
fn parse_movetime(text: &str) -> anyhow::Result<Duration> {
    anyhow::ensure!(
        text.contains(char::is_alphabetic),
        "expected a unit, as in {text}ms or {text}s"
    );
    let time = parse_duration(text)?;
    anyhow::ensure!(time >= Duration::from_millis(1), "expected at least 1ms");
    Ok(time)
}

fn hide_flags_of_run(command: clap::Command) -> clap::Command {
    command.mut_subcommands(hide_flags_of_run).mut_args(|flag| {
        let is_for_run = matches!(flag.get_help_heading(), Some(SERVER | MONITORING));
        flag.hide(is_for_run)
    })
}

impl Options {
    /// The file that `configure` writes.
    pub(crate) fn conf_path(&self) -> &Path {
        self.conf.as_deref().unwrap_or(Path::new("fishnet.ini"))
    }

    /// Whether this is a first start, with nothing to go on.
    pub(crate) fn is_unconfigured(&self) -> bool {
        !self.no_conf && self.key.is_none() && self.key_file.is_none() && !self.conf_path().exists()
    }
}
