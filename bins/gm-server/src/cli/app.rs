//! The flags of the app, for one person and for a club.

use std::{ffi::OsString, net::SocketAddr, num::NonZeroU32, path::PathBuf};

use clap::Args;
use gm_proto::bulk::Alias;
use service::{PgnFlags, client::Endpoint, parse_address, sites::SiteFlags};
use uci_engine::{
    cli::DownloadFlags,
    machine::{Cores, CpuPriority},
};

use super::client::parse_nodes;

#[derive(Args)]
pub(crate) struct AppFlags {
    /// PGN files, lichess:NAME, chess.com:NAME or the address of a Lichess game
    #[arg(value_name = "SOURCE")]
    pub(crate) sources: Vec<PathBuf>,
    /// Whose games they are; repeat it for other spellings [default: the name of a source, or whoever is in every game]
    #[arg(long, value_name = "NAME")]
    pub(crate) player: Vec<Alias>,
    /// Nodes to search in each position, from now on [default: as in the page, at first 300000]
    #[arg(long, value_name = "N", value_parser = parse_nodes)]
    pub(crate) nodes: Option<NonZeroU32>,
    /// Cores to use from now on: a number, all, or auto for all but one [default: as in the page, at first auto]
    #[arg(long, value_name = "N")]
    pub(crate) cores: Option<Cores>,
    /// The engine [default: the best Stockfish here]
    #[arg(long, value_name = "PATH")]
    pub(crate) engine: Option<OsString>,
    /// With min, the analysis yields to the board and to every other program; unchanged does not
    #[arg(long, value_name = "PRIORITY", default_value = "min")]
    pub(crate) cpu_priority: CpuPriority,
    /// Open no browser
    #[arg(long)]
    pub(crate) no_open: bool,
    #[command(flatten)]
    pub(crate) pgn: PgnFlags,
    #[command(flatten, next_help_heading = "For user names")]
    pub(crate) sites: SiteFlags,
    #[command(flatten)]
    pub(crate) downloads: DownloadFlags,
}

#[derive(Args)]
#[command(next_help_heading = "The app for a club")]
pub(crate) struct WebFlags {
    /// Serve the app on this address, such as 127.0.0.1:8080, and print the coach's link
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) web: Option<SocketAddr>,
    /// The address by which people reach it, such as that of a proxy with TLS
    #[arg(long, value_name = "URL")]
    pub(crate) web_url: Option<Endpoint>,
    /// Make and print no link for the coach, as where the output is a log; `coach-link` makes one
    #[arg(long)]
    pub(crate) no_coach_link: bool,
    /// The engine for the boards [default: the best Stockfish here]
    #[arg(long, value_name = "PATH")]
    pub(crate) engine: Option<OsString>,
    #[command(flatten)]
    pub(crate) sites: SiteFlags,
}
