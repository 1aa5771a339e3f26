//! The command line.

mod app;
mod client;

use std::{
    net::SocketAddr,
    num::{NonZeroU8, NonZeroU16},
    path::{Path, PathBuf},
    time::Duration,
};

pub(crate) use app::{AppFlags, WebFlags};
use clap::{Args, Parser, Subcommand};
pub(crate) use client::{
    AnalyseFlags, ClientCommand, EndFlags, FilterFlags, ForkFlags, ImportFlags, MoveFlags,
    NewFlags, PeopleCommand, PlayerFlags, ReportFlags, SelectionFlags,
};
use gm_store::KeyName;
use service::{CommandLine, parse_address, parse_count, parse_host_and_port, parse_timeout};

/// A durable chess referee and game store that speaks the gm protocol, a private fishnet queue for
/// its games, and the app in which a player or a club reviews them.
///
/// Without a command it is the server. The protocol has no authentication: whoever can connect can
/// move for any player.
#[derive(Parser)]
#[command(version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// The server that a client command asks [default: that of --listen]
    #[arg(long, global = true, value_name = "HOST:PORT", value_parser = parse_host_and_port)]
    pub(crate) connect: Option<String>,

    #[command(flatten)]
    pub(crate) server: ServerFlags,
}

impl CommandLine for Cli {
    const EXAMPLES: &[&str] = &[
        "gm-server app",
        "gm-server app lichess:NAME --max 200",
        "gm-server --database games.sqlite",
        "gm-server --database postgres://gm@localhost/gm",
        "gm-server new",
        "gm-server move 0 e4 e5 Nf3",
        "gm-server export --all > games.pgn",
        "gm-server --fishnet 127.0.0.1:9663",
        "gm-server --fishnet 127.0.0.1:9663 --web 127.0.0.1:8080",
        "gm-server import --merge club.pgn lichess:NAME",
        "gm-server analyse --all --quick 20000 --wait",
        "gm-server report --of NAME -o pupil.html",
        "gm-server backup copy.sqlite",
        r#"echo '{"kind": "get_game", "game_id": 0}' | gm-server client"#,
    ];

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        /// Those that a command has itself must come after its name.
        macro_rules! with_flags_of_web {
            ($($id:literal),*) => {
                &["web", "web_url", "no_coach_link", "engine", "max", "since", "speed", "token", "contact", "lichess", "chess_com", $($id),*]
            };
        }
        match self.command {
            Some(Command::Client(_)) => (
                with_flags_of_web!(
                    "database",
                    "database_timeout",
                    "max_connections",
                    "metrics",
                    "fishnet",
                    "position_time",
                    "tries",
                    "silence"
                ),
                "is the server's; this command asks a running one, at --connect",
            ),
            Some(Command::App(_)) => (
                with_flags_of_web!(
                    "connect",
                    "listen",
                    "max_connections",
                    "metrics",
                    "fishnet",
                    "position_time",
                    "tries",
                    "silence"
                ),
                "is the server's, or belongs after `app`; for a club, run the server with --web",
            ),
            Some(Command::Key(_)) => (
                with_flags_of_web!("connect"),
                "does not apply; keys are kept directly in --database",
            ),
            Some(Command::CoachLink { .. }) => {
                (with_flags_of_web!("connect"), "does not apply, or belongs after `coach-link`")
            }
            Some(Command::Backup { .. }) => {
                (with_flags_of_web!("connect"), "does not apply; a backup reads --database itself")
            }
            _ if self.server.web.web.is_none() => (with_flags_of_web!(), "needs --web"),
            _ => (&[], ""),
        }
    }
}

/// Not `Debug`, since the database's URL may hold a password.
#[derive(Args)]
#[command(next_help_heading = "Server options")]
pub(crate) struct ServerFlags {
    /// The address to serve on
    #[arg(long, global = true, value_name = "ADDR", default_value = "127.0.0.1:7100", value_parser = parse_address)]
    pub(crate) listen: SocketAddr,

    /// A SQLite file, or a postgres:// URL [default: gm.sqlite; for app, one in your data folder]
    #[arg(long, global = true, value_name = "PATH|URL")]
    pub(crate) database: Option<PathBuf>,

    /// How long the database may take for a connection or a transaction
    #[arg(long, global = true, value_name = "TIME", default_value = "10s", value_parser = parse_up_to_an_hour)]
    pub(crate) database_timeout: Duration,

    /// The most connections at once
    #[arg(long, global = true, value_name = "N", default_value = "1024", value_parser = parse_count::<NonZeroU16>)]
    pub(crate) max_connections: NonZeroU16,

    /// Serve /metrics and /health on this address, such as 127.0.0.1:9090
    #[arg(long, global = true, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) metrics: Option<SocketAddr>,

    /// Hand out jobs to fishnet workers on this address, such as 127.0.0.1:9663
    #[arg(long, global = true, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) fishnet: Option<SocketAddr>,

    /// How long a worker may take for a move, and for each million nodes of a position
    #[arg(long, global = true, value_name = "TIME", default_value = "7s", value_parser = parse_up_to_an_hour)]
    pub(crate) position_time: Duration,

    /// How long a worker may say nothing of an analysis before others may have it too
    #[arg(long, global = true, value_name = "TIME", default_value = "50s", value_parser = parse_up_to_an_hour)]
    pub(crate) silence: Duration,

    /// How often a job is tried by workers that do other jobs well, before it counts as failed
    #[arg(long, global = true, value_name = "N", default_value = "3", value_parser = parse_count::<NonZeroU8>)]
    pub(crate) tries: NonZeroU8,
    #[command(flatten)]
    pub(crate) web: WebFlags,
}

impl ServerFlags {
    pub(crate) fn database_or_default(&self) -> &Path {
        self.database.as_deref().unwrap_or(Path::new("gm.sqlite"))
    }
}

fn parse_up_to_an_hour(text: &str) -> anyhow::Result<Duration> {
    let time = parse_timeout(text)?;
    anyhow::ensure!(time <= Duration::from_secs(3600), "expected at most 1h");
    Ok(time)
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Review your own games in the browser; it needs no set-up
    App(Box<AppFlags>),
    /// Serve, after importing the original gm server's log once; the log is never changed
    Server {
        /// The append-only log
        #[arg(value_name = "PATH")]
        log: PathBuf,
    },
    #[command(flatten)]
    Client(Box<ClientCommand>),
    /// Manage the workers' keys, directly in --database
    #[command(subcommand)]
    Key(KeyCommand),
    /// Make a link for the coach, directly in --database, and print it
    CoachLink {
        /// The address by which people reach the app; it is needed
        #[arg(long, value_name = "URL")]
        web_url: Option<service::client::Endpoint>,
    },
    /// Copy --database to one file, also while a server runs
    Backup {
        /// The copy, which is a database itself
        file: PathBuf,
        /// Replace the file if it exists
        #[arg(long)]
        replace: bool,
    },
}

#[derive(Subcommand)]
pub(crate) enum KeyCommand {
    /// Make a key, and print it; it cannot be shown again
    Add {
        /// What to call it, such as the owner of the machines that get it
        name: KeyName,
        /// Take the key from this file, which is made if it is missing, and print nothing; it may be repeated safely
        #[arg(long, value_name = "FILE")]
        key_file: Option<PathBuf>,
    },
    /// Print a line for each key
    List,
    /// Refuse a key from now on, on every server
    Revoke {
        /// Its name
        name: KeyName,
    },
}
