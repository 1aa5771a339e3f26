//! The command line.

use std::{
    net::SocketAddr,
    num::NonZeroU32,
    path::{Path, PathBuf},
    time::Duration,
};

use clap::{Args, Parser, Subcommand};
use fishnet_proto::wire::Protocol;
use game_analysis::cli::AnalyseCommand;
use service::{
    CommandLine, client::Endpoint, parse_address, parse_count, parse_duration, parse_timeout,
};
use uci_engine::{
    Tablebases,
    cli::{DownloadFlags, EngineCommand},
    machine::{Cores, CpuPriority},
};

use crate::config::parse_backlog;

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
    Analyse(Box<AnalyseCommand>),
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
        "fishnet-worker analyse lichess:NAME --max 200 -o me.html",
        "fishnet-worker configure",
        "fishnet-worker --key-file key.txt --cores 4 run",
        "fishnet-worker --endpoint http://localhost:9663/fishnet --user-backlog 0 run",
    ];
    const OTHER_VARIABLES: &[(&str, &str)] =
        &[("KEY, CORES, ENDPOINT and the like", "with --no-conf, as in the official Docker image")];

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        let ends_by_itself = matches!(
            self.command,
            Some(
                Command::Analyse(_)
                    | Command::Configure
                    | Command::Engine(_)
                    | Command::Status
                    | Command::License
            )
        );
        (if ends_by_itself { &["metrics"] } else { &[] }, "is for `run`")
    }

    fn adjust(command: clap::Command) -> clap::Command {
        command
            .mut_subcommand("analyse", hide_flags_of_run)
            .mut_subcommand("engine", hide_flags_of_run)
    }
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

    /// Whether this is a first start, without a key or a configuration file.
    pub(crate) fn is_unconfigured(&self) -> bool {
        !self.no_conf && self.key.is_none() && self.key_file.is_none() && !self.conf_path().exists()
    }
}
