//! The command line.

use std::{
    env, ffi::OsString, io, net::SocketAddr, num::NonZeroU32, path::PathBuf, time::Duration,
};

use anyhow::{Context, Result};
use clap::{ArgAction, Args, Parser, Subcommand};
use reqwest::Url;
use service::{
    CommandLine, client::Endpoint, parse_address, parse_count, parse_duration, parse_host_and_port,
    parse_timeout, read_small_file,
};
use uci_engine::{
    Tablebases,
    cli::{BuildFlags, DownloadFlags, EngineCommand},
};

const WEBSOCKET: &str = "WebSocket";

/// Lends a local chess engine, safely, to an analysis board.
///
/// Without a command it serves the WebSocket protocol and a page to try it. lichess.org needs the
/// `lichess` command.
#[derive(Debug, Parser)]
#[command(version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// Serve /metrics and /health on this address, such as 127.0.0.1:9090
    #[arg(long, global = true, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) metrics: Option<SocketAddr>,
    #[command(flatten)]
    pub(crate) engine: EngineFlags,
    #[command(flatten)]
    pub(crate) web: WebFlags,
    #[command(flatten)]
    pub(crate) account: AccountFlags,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Register at Lichess, and serve its analysis board through the broker
    Lichess(BrokerFlags),
    #[command(flatten)]
    Registration(RegistrationCommand),
    /// Print the link for a board that speaks the WebSocket protocol of 2022; it holds the secret
    Link,
    /// Install, list or remove engines on this machine
    Engine(EngineCommand),
}

#[derive(Debug, Subcommand)]
pub(crate) enum RegistrationCommand {
    /// List the engines registered with your Lichess account
    List,
    /// Remove a registration from your Lichess account
    Remove {
        /// Its id, or its name if no other has that
        #[arg(value_name = "ID_OR_NAME")]
        which: String,
    },
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Engine")]
pub(crate) struct EngineFlags {
    /// The engine: a file, or a shell command [default: the Stockfish that `engine list` shows]
    #[arg(long, global = true)]
    pub(crate) engine: Option<OsString>,

    /// The name that the board shows
    #[arg(long, global = true)]
    pub(crate) name: Option<String>,

    /// The most threads that a client gets [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = parse_count::<NonZeroU32>)]
    pub(crate) max_threads: Option<NonZeroU32>,

    /// The largest hash that a client gets [default: by free memory; 512 for `lichess`]
    #[arg(long, global = true, value_name = "MIB", value_parser = parse_mebibytes)]
    pub(crate) max_hash: Option<NonZeroU32>,

    /// Set any option whenever the engine starts; may be repeated
    #[arg(long, global = true, num_args = 2, value_names = ["NAME", "VALUE"], allow_negative_numbers = true, action = ArgAction::Append)]
    pub(crate) setoption: Vec<String>,

    /// A folder of Syzygy tablebases for the engine, or several as in PATH
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) syzygy: Option<Tablebases>,

    /// How long an unused engine keeps running [default: for ever; 300s for `lichess`]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration)]
    pub(crate) keep_alive: Option<Duration>,

    /// How long the engine may leave a question unanswered before it is replaced [default: 20s]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_timeout)]
    pub(crate) engine_timeout: Option<Duration>,

    #[command(flatten)]
    pub(crate) builds: BuildFlags,

    #[command(flatten)]
    pub(crate) downloads: DownloadFlags,
}

#[derive(Debug, Args)]
#[command(next_help_heading = WEBSOCKET)]
pub(crate) struct WebFlags {
    /// Where to listen [default: the systemd socket, or else 127.0.0.1:9670]
    #[arg(long, global = true, value_name = "HOST:PORT", value_parser = parse_host_and_port)]
    pub(crate) bind: Option<String>,

    /// The host and port at which clients reach this provider, if not those bound
    #[arg(long, global = true, value_name = "HOST", value_parser = parse_published)]
    pub(crate) publish_addr: Option<String>,

    /// Advertise wss, for a proxy that serves TLS in front
    #[arg(long, global = true)]
    pub(crate) publish_addr_tls: bool,

    /// Where the secret is kept [default: uci-provider/secret in ~/.local/state, or in %APPDATA%]
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) secret_file: Option<PathBuf>,

    /// Open the page in a browser; if a provider is running there already, open its page
    #[arg(long)]
    pub(crate) open: bool,

    #[arg(long, global = true, hide = true)]
    pub(crate) promise_official_stockfish: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Lichess")]
pub(crate) struct AccountFlags {
    /// The site
    #[arg(long, global = true, value_name = "URL", default_value = "https://lichess.org")]
    pub(crate) lichess: Endpoint,

    // Secrets are strings here, because clap would repeat a mistyped one in its error.
    /// An API token with the scopes engine:read and engine:write [default: asked for once, on a terminal]
    #[arg(long, global = true)]
    pub(crate) token: Option<String>,

    /// A file that holds the token, which keeps it out of the process list
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "token")]
    pub(crate) token_file: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Lichess")]
pub(crate) struct BrokerFlags {
    #[command(subcommand)]
    pub(crate) command: Option<RegistrationCommand>,

    /// Open the analysis board in a browser, and first the page that makes a token if one is needed
    #[arg(long)]
    pub(crate) open: bool,

    /// The broker
    #[arg(long, value_name = "URL", default_value = "https://engine.lichess.ovh")]
    pub(crate) broker: Endpoint,

    /// The secret by which the broker knows this provider; no other provider should have it
    #[arg(long, value_name = "SECRET")]
    pub(crate) provider_secret: Option<String>,

    /// A file with that secret, made if missing [default: one secret for each --name, derived from
    /// uci-provider/provider-secret in ~/.local/state, or in %APPDATA%]
    #[arg(long, value_name = "FILE", conflicts_with = "provider_secret")]
    pub(crate) provider_secret_file: Option<PathBuf>,
}

impl CommandLine for Cli {
    const EXAMPLES: &[&str] = &[
        "uci-provider engine install           # download the current Stockfish",
        "uci-provider --open                   # try it in a browser, with no account",
        "uci-provider lichess                  # lend Stockfish to lichess.org",
        "uci-provider lichess --engine ./lc0 --setoption WeightsFile net.pb",
        "uci-provider lichess @arguments.txt   # one argument on each line",
    ];
    const SYNONYMS: &[(&str, &str)] = &[
        ("LICHESS_API_TOKEN", "token"),
        ("PROVIDER_SECRET", "provider-secret"),
        ("REMOTE_UCI_LOG", "log-level"),
    ];

    /// An argument `@FILE` stands for the lines of that file.
    fn arguments() -> io::Result<Vec<OsString>> {
        let mut arguments = Vec::new();
        for argument in env::args_os() {
            let Some(path) = argument.to_str().and_then(|text| text.strip_prefix('@')) else {
                arguments.push(argument);
                continue;
            };
            let text = read_small_file(path.as_ref())
                .map_err(|cause| io::Error::other(format!("cannot read {path}: {cause}")))?;
            arguments.extend(
                text.lines().map(str::trim).filter(|line| !line.is_empty()).map(OsString::from),
            );
        }
        Ok(arguments)
    }

    fn adjust(command: clap::Command) -> clap::Command {
        command.mut_subcommands(|inner| {
            let is_link = inner.get_name() == "link";
            inner.mut_args(|flag| {
                let is_unused = flag.get_help_heading() == Some(WEBSOCKET) && !is_link;
                if is_unused { flag.hide(true) } else { flag }
            })
        })
    }

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        match self.command {
            None => (&[], ""),
            Some(Command::Lichess(BrokerFlags { command: None, .. })) => (
                &["bind", "publish_addr", "publish_addr_tls", "secret_file", "open"],
                "is for the WebSocket; the broker's secret is in --provider-secret-file",
            ),
            Some(_) => (&["metrics"], "is for a provider that keeps running"),
        }
    }
}

fn parse_mebibytes(text: &str) -> Result<NonZeroU32> {
    text.trim().parse().ok().context("expected a whole number of MiB from 1, such as 1024")
}

fn parse_published(text: &str) -> Result<String> {
    let host = text.trim().trim_end_matches('/');
    let is_host =
        !host.is_empty() && !host.contains("://") && Url::parse(&format!("ws://{host}/")).is_ok();
    anyhow::ensure!(is_host, "expected a host with an optional port, such as example.org:9670");
    Ok(host.into())
}
