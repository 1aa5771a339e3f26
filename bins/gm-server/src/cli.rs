//! The command line.

use std::{net::SocketAddr, num::NonZeroU16, path::PathBuf, time::Duration};

use clap::{Args, Parser, Subcommand};
use service::{
    CommandLine, PgnFlags, parse_address, parse_count, parse_host_and_port, parse_timeout,
};

/// A durable chess referee and game store that speaks the gm protocol.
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
        "gm-server --database games.sqlite",
        "gm-server --database postgres://gm@localhost/gm",
        "gm-server new",
        "gm-server move 0 e4 e5 Nf3",
        "gm-server export --all > games.pgn",
        r#"echo '{"kind": "get_game", "game_id": 0}' | gm-server client"#,
    ];

    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        let is_client = matches!(self.command, Some(Command::Client(_)));
        let ids: &[_] = if is_client {
            &["database", "database_timeout", "max_connections", "metrics"]
        } else {
            &[]
        };
        (ids, "is the server's; this command asks a running one, at --connect")
    }
}

/// Not `Debug`, since the database's URL may hold a password.
#[derive(Args)]
#[command(next_help_heading = "Server options")]
pub(crate) struct ServerFlags {
    /// The address to serve on
    #[arg(long, global = true, value_name = "ADDR", default_value = "127.0.0.1:7100", value_parser = parse_address)]
    pub(crate) listen: SocketAddr,

    /// A SQLite file, or a postgres:// URL
    #[arg(long, global = true, value_name = "PATH|URL", default_value = "gm.sqlite")]
    pub(crate) database: PathBuf,

    /// How long the database may take for a connection or a transaction
    #[arg(long, global = true, value_name = "TIME", default_value = "10s", value_parser = parse_database_timeout)]
    pub(crate) database_timeout: Duration,

    /// The most connections at once
    #[arg(long, global = true, value_name = "N", default_value = "1024", value_parser = parse_count::<NonZeroU16>)]
    pub(crate) max_connections: NonZeroU16,

    /// Serve /metrics and /health on this address, such as 127.0.0.1:9090
    #[arg(long, global = true, value_name = "ADDR", value_parser = parse_address)]
    pub(crate) metrics: Option<SocketAddr>,
}

fn parse_database_timeout(text: &str) -> anyhow::Result<Duration> {
    let time = parse_timeout(text)?;
    anyhow::ensure!(time <= Duration::from_secs(3600), "expected at most 1h");
    Ok(time)
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Serve, after importing the original gm server's log once; the log is never changed
    Server {
        /// The append-only log
        #[arg(value_name = "PATH")]
        log: PathBuf,
    },
    #[command(flatten)]
    Client(ClientCommand),
}

#[derive(Subcommand)]
pub(crate) enum ClientCommand {
    /// Send the JSON on standard input, and print the reply
    Client,
    /// Start a game
    New(PlayerFlags),
    /// Make moves, each as the player whose turn it is
    Move {
        /// The game's id
        game: i64,
        /// Such as e4, Nf3 or g1f3
        #[arg(required = true, value_name = "MOVE")]
        moves: Vec<String>,
        /// Move only as this player
        #[arg(long, value_name = "ID", allow_negative_numbers = true)]
        player: Option<i64>,
    },
    /// Resign a game, as the player whose turn it is
    Resign(EndFlags),
    /// Take a draw by repetition or by the fifty-move rule, as the player whose turn it is
    Draw(EndFlags),
    /// Copy a game, to play on from any of its positions
    Fork(ForkFlags),
    /// Print a line for each game
    List {
        /// Only this player's games
        #[arg(long, value_name = "ID", allow_negative_numbers = true)]
        player: Option<i64>,
    },
    /// Print a game's board
    Show {
        /// The game's id
        game: i64,
        /// As it stood after so many plies
        #[arg(long, value_name = "N")]
        ply: Option<u32>,
    },
    /// Store each game of a PGN file
    Import(ImportFlags),
    /// Print games as PGN
    #[command(override_usage = "gm-server export <GAME... | --all | --player ID>")]
    Export(ExportFlags),
}

#[derive(Args)]
pub(crate) struct EndFlags {
    /// The game's id
    pub(crate) game: i64,
    /// Act as this player instead
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub(crate) player: Option<i64>,
}

#[derive(Args)]
pub(crate) struct ForkFlags {
    /// The game's id
    pub(crate) game: i64,
    /// Copy only so many plies
    #[arg(long, value_name = "N")]
    pub(crate) ply: Option<u32>,
    /// White's player id in the copy [default: as in the game]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub(crate) white: Option<i64>,
    /// Black's player id in the copy [default: as in the game]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub(crate) black: Option<i64>,
}

#[derive(Args)]
pub(crate) struct ExportFlags {
    /// Their ids
    #[arg(value_name = "GAME", required_unless_present_any = ["all", "player"])]
    pub(crate) games: Vec<i64>,
    /// Every game
    #[arg(long, conflicts_with_all = ["games", "player"])]
    pub(crate) all: bool,
    /// Every game of this player
    #[arg(long, value_name = "ID", allow_negative_numbers = true, conflicts_with = "games")]
    pub(crate) player: Option<i64>,
}

#[derive(Args)]
pub(crate) struct ImportFlags {
    /// The file, or - for standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) players: PlayerFlags,
    /// Store a game with an illegal or unreadable move too, up to that move
    #[arg(long)]
    pub(crate) keep_cut: bool,
    #[command(flatten)]
    pub(crate) pgn: PgnFlags,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct PlayerFlags {
    /// White's player id
    #[arg(long, value_name = "ID", default_value = "1", allow_negative_numbers = true)]
    pub(crate) white: i64,
    /// Black's player id
    #[arg(long, value_name = "ID", default_value = "2", allow_negative_numbers = true)]
    pub(crate) black: i64,
}
