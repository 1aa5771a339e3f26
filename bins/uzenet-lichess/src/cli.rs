//! The command line.

use std::{
    net::SocketAddr,
    num::{NonZeroU16, NonZeroUsize},
    path::PathBuf,
};

use clap::{Args, Parser, Subcommand, ValueEnum};
use lch_wire::{ByteOrder, GameFlags, GameOrder, Side, UserId};
use lichess_proto::board::STARTS_PER_MINUTE;
use service::{CommandLine, client::Endpoint, parse_address, parse_count};

/// Lets Uzebox consoles play on Lichess.
///
/// Without a command it is the gateway, to which UzeNet connects one tunnel for each console.
#[derive(Debug, Parser)]
#[command(version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    #[command(flatten)]
    pub(crate) tunnel: TunnelFlags,
    #[command(flatten)]
    pub(crate) daemon: DaemonFlags,
}

impl CommandLine for Cli {
    const EXAMPLES: &[&str] = &[
        "uzenet-lichess --socket /tmp/lichess.sock --users-dir ./users",
        "uzenet-lichess play --socket /tmp/lichess.sock --level 3",
    ];
    const OTHER_VARIABLES: &[(&str, &str)] =
        &[("LICHESS_SHARED_TOKEN", "the token for guests, and for users without a usable file")];

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        let flags: &[&str] = if self.command.is_some() { &["metrics"] } else { &[] };
        (flags, "is the gateway's; `play` uses a running one")
    }
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Be a console: play in this terminal, through a running gateway
    Play(PlayFlags),
}

#[derive(Debug, Args)]
pub(crate) struct TunnelFlags {
    /// The gateway's Unix socket
    #[arg(long, global = true, value_name = "PATH", default_value = "/run/uzenet/lichess.sock")]
    pub(crate) socket: PathBuf,

    /// The user id in LOGIN has its high byte first
    #[arg(long, global = true)]
    big_endian_id: bool,
}

impl TunnelFlags {
    pub(crate) fn id_order(&self) -> ByteOrder {
        if self.big_endian_id { ByteOrder::Big } else { ByteOrder::Little }
    }
}

#[derive(Debug, Args)]
pub(crate) struct DaemonFlags {
    /// The folder with a USER_ID.json for each user, holding {"token": "lip_..."}
    #[arg(long, value_name = "DIR", default_value = "/var/lib/uzenet/lichess-users")]
    pub(crate) users_dir: PathBuf,

    /// The site
    #[arg(long, value_name = "URL", default_value = "https://lichess.org")]
    pub(crate) lichess: Endpoint,

    /// How a console finds a person to play
    #[arg(long, value_enum, ignore_case = true, default_value = "seek")]
    pub(crate) matchmaking: Matchmaking,

    /// Where it notes who plays which game, to resume after a restart [default: SOCKET.seats]
    #[arg(long, value_name = "FILE")]
    pub(crate) seats_file: Option<PathBuf>,

    /// The most consoles at once
    #[arg(long, value_name = "N", default_value = "4096", value_parser = parse_count::<NonZeroUsize>)]
    pub(crate) max_consoles: NonZeroUsize,

    /// How many seeks and computer games Lichess allows this address in a minute, up to 65535
    #[arg(long, value_name = "N", default_value_t = STARTS_PER_MINUTE, value_parser = parse_count::<NonZeroU16>)]
    pub(crate) starts_per_minute: NonZeroU16,

    /// Serve /metrics and /health on this address, such as 127.0.0.1:9090
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) metrics: Option<SocketAddr>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Matchmaking {
    /// A random opponent from Lichess's lobby
    Seek,
    /// A link that a friend can join
    Open,
}

#[derive(Debug, Args)]
pub(crate) struct PlayFlags {
    /// Your UzeNet id [default: a guest]
    #[arg(long, value_name = "ID")]
    user: Option<u16>,

    /// Play the computer at this level, from 1 to 8 [default: a person]
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=8))]
    level: Option<u8>,

    /// Each side's time
    #[arg(long, default_value = "10")]
    minutes: u8,

    /// Seconds added for each move
    #[arg(long, value_name = "SECONDS", default_value = "0")]
    increment: u8,

    /// Your side
    #[arg(long, alias = "colour", value_enum, ignore_case = true, default_value = "random")]
    color: ColorChoice,

    /// Play for rating points
    #[arg(long)]
    rated: bool,
}

impl PlayFlags {
    pub(crate) fn user(&self) -> UserId {
        self.user.map_or(UserId::GUEST, UserId)
    }

    pub(crate) fn order(&self) -> GameOrder {
        let side = match self.color {
            ColorChoice::Random => None,
            ColorChoice::White => Some(Side::White),
            ColorChoice::Black => Some(Side::Black),
        };
        let flags = GameFlags::new(self.rated, side, self.level.unwrap_or(0));
        GameOrder { flags, minutes: self.minutes, increment: self.increment }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ColorChoice {
    Random,
    White,
    Black,
}
