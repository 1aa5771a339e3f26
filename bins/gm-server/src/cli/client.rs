//! The commands that ask a running server.

use std::{
    num::{NonZeroU8, NonZeroU32},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use clap::{
    Args, Subcommand,
    builder::{PossibleValuesParser, TypedValueParser},
};
use game_report::Format;
use gm_proto::{
    Level,
    bulk::{Alias, DEFAULT_NODES, MAX_LINES, MAX_NAMES, MAX_NODES},
};
use service::{
    PgnFlags, parse_count,
    sites::{Since, SiteFlags},
};

#[derive(Subcommand)]
pub(crate) enum ClientCommand {
    /// Send the JSON on standard input, and print the reply
    Client,
    /// Start a game
    New(NewFlags),
    /// Make moves, each as the player whose turn it is
    Move(MoveFlags),
    /// Resign a game, as the player whose turn it is, or who plays the computer
    Resign(EndFlags),
    /// Take a draw by repetition or by the fifty-move rule, as the player whose turn it is
    Draw(EndFlags),
    /// Copy a game, to play on from any of its positions
    Fork(ForkFlags),
    /// Print a line for each game
    List(FilterFlags),
    /// Print a game's board
    Show {
        /// The game's id
        game: i64,
        /// As it stood after so many plies
        #[arg(long, value_name = "N")]
        ply: Option<u32>,
        /// If the computer is to move, wait for that
        #[arg(long, conflicts_with = "ply")]
        wait: bool,
    },
    /// Store the games of PGN files, and of users at Lichess or chess.com
    Import(Box<ImportFlags>),
    /// Remove games, with their jobs and analyses
    #[command(
        override_usage = "gm-server delete <GAME... | --all | --of NAME | --since WHEN | --player ID> [--yes]"
    )]
    Delete {
        #[command(flatten)]
        selection: SelectionFlags,
        /// Do not ask first
        #[arg(short, long)]
        yes: bool,
    },
    /// List the people in the games, or say which names are one person
    People {
        #[command(subcommand)]
        command: Option<PeopleCommand>,
    },
    /// Print games as PGN
    #[command(
        override_usage = "gm-server export <GAME... | --all | --of NAME | --since WHEN | --player ID>"
    )]
    Export(SelectionFlags),
    /// Queue games for the workers to analyse; those named by id come first
    #[command(
        alias = "analyze",
        override_usage = "gm-server analyse <GAME... | --all | --of NAME | --since WHEN | --player ID> [OPTIONS]"
    )]
    Analyse(AnalyseFlags),
    /// Take games out of the queue; their earlier analyses stay
    #[command(
        override_usage = "gm-server cancel <GAME... | --all | --of NAME | --since WHEN | --player ID>"
    )]
    Cancel(SelectionFlags),
    /// Print what waits, what has failed, and what each worker has done
    Queue {
        /// First queue the failed jobs again, and end the pause of every worker
        #[arg(long)]
        retry: bool,
    },
    /// Write the reports of analysed games
    #[command(
        override_usage = "gm-server report <GAME... | --all | --of NAME | --since WHEN | --player ID> [OPTIONS]"
    )]
    Report(ReportFlags),
}

#[derive(Subcommand)]
pub(crate) enum PeopleCommand {
    /// Print a line for each person, with the most games first
    List,
    /// Make several names one person, who is called as the first is
    Join {
        /// Names as in the games, or accounts such as lichess:NAME and chess.com:NAME; each may be new
        #[arg(value_name = "NAME", required = true, num_args = 2..=MAX_NAMES)]
        names: Vec<Alias>,
    },
    /// Call a person by another name; the games keep their tags
    Rename {
        /// Any name of the person
        name: Alias,
        /// The new one
        new_name: Alias,
    },
    /// Make a name a person of its own again, without accounts
    Split {
        /// The name, or its account
        name: Alias,
    },
}

#[derive(Args)]
pub(crate) struct NewFlags {
    #[command(flatten)]
    pub(crate) players: PlayerFlags,
    /// Let the computer play Black, at a level from 1 to 8
    #[arg(long, alias = "level-black", value_name = "N", value_parser = parse_level)]
    pub(crate) level: Option<Level>,
    /// Let the computer play White, at a level from 1 to 8
    #[arg(long, value_name = "N", value_parser = parse_level)]
    pub(crate) level_white: Option<Level>,
}

#[derive(Args)]
pub(crate) struct MoveFlags {
    /// The game's id
    pub(crate) game: i64,
    /// Such as e4, Nf3 or g1f3
    #[arg(required = true, value_name = "MOVE")]
    pub(crate) moves: Vec<String>,
    /// Move only as this player
    #[arg(long, value_name = "ID", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) player: Option<i64>,
    /// Wait for the computer before and after each move
    #[arg(long)]
    pub(crate) wait: bool,
}

#[derive(Args)]
pub(crate) struct AnalyseFlags {
    #[command(flatten)]
    pub(crate) selection: SelectionFlags,
    /// Nodes to search in each position
    #[arg(long, value_name = "N", default_value_t = DEFAULT_NODES, value_parser = parse_nodes)]
    pub(crate) nodes: NonZeroU32,
    /// Lines to find in each position
    #[arg(long, value_name = "N", default_value = "1", value_parser = parse_lines)]
    pub(crate) multipv: NonZeroU8,
    /// First look at every game that has no analysis with so few nodes, such as 20000
    #[arg(long, value_name = "N", value_parser = parse_nodes)]
    pub(crate) quick: Option<NonZeroU32>,
    /// Put the games before every other analysis; with fewer --nodes, a job keeps its own
    #[arg(long)]
    pub(crate) front: bool,
    /// Wait until the games are analysed; Ctrl-C ends only the wait
    #[arg(long)]
    pub(crate) wait: bool,
}

#[derive(Args)]
pub(crate) struct ReportFlags {
    #[command(flatten)]
    pub(crate) selection: SelectionFlags,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The kind of report [default: by the extension of --output, or else text]
    #[arg(long, ignore_case = true, value_parser = format_parser())]
    pub(crate) format: Option<Format>,
    /// Sum up the games of the player with this name in the PGN; repeat it for other spellings [default: the person of --of, or whoever is in every game]
    #[arg(long, value_name = "NAME")]
    pub(crate) name: Vec<String>,
    /// Also write that summary to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) summary: Option<PathBuf>,
    /// Also write the player's worst mistakes to this file, as PGN for a Lichess study
    #[arg(long, value_name = "FILE")]
    pub(crate) exercises: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct EndFlags {
    /// The game's id
    pub(crate) game: i64,
    /// Act as this player instead
    #[arg(long, value_name = "ID", allow_negative_numbers = true, value_parser = parse_player)]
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
    #[arg(long, value_name = "ID", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) white: Option<i64>,
    /// Black's player id in the copy [default: as in the game]
    #[arg(long, value_name = "ID", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) black: Option<i64>,
}

#[derive(Args)]
pub(crate) struct SelectionFlags {
    /// Their ids
    #[arg(value_name = "GAME", required_unless_present_any = ["all", "player", "of", "since"], conflicts_with_all = ["player", "of", "since"], value_parser = parse_game)]
    pub(crate) games: Vec<i64>,
    /// Every game
    #[arg(long, conflicts_with_all = ["games", "player"])]
    pub(crate) all: bool,
    #[command(flatten)]
    pub(crate) filter: FilterFlags,
}

#[derive(Args)]
pub(crate) struct FilterFlags {
    /// Only the games of this person, by any of their names or accounts
    #[arg(long, value_name = "NAME")]
    pub(crate) of: Option<Alias>,
    /// Only the games from a day on, such as 2026-03-01, or of the last time, such as 30d
    #[arg(long, value_name = "WHEN")]
    pub(crate) since: Option<Since>,
    /// Only the games with this player's id
    #[arg(long, value_name = "ID", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) player: Option<i64>,
}

#[derive(Args)]
pub(crate) struct ImportFlags {
    /// PGN files, - for standard input, or lichess:NAME and chess.com:NAME
    #[arg(value_name = "SOURCE", required_unless_present = "accounts")]
    pub(crate) sources: Vec<PathBuf>,
    /// Add only the games that are new, and replace those that were corrected
    #[arg(long)]
    pub(crate) merge: bool,
    /// Also download the games of every account that `people` lists
    #[arg(long, requires = "merge")]
    pub(crate) accounts: bool,
    #[command(flatten)]
    pub(crate) players: PlayerFlags,
    /// Store a game with an illegal or unreadable move too, up to that move
    #[arg(long)]
    pub(crate) keep_cut: bool,
    #[command(flatten)]
    pub(crate) pgn: PgnFlags,
    #[command(flatten, next_help_heading = "For user names")]
    pub(crate) sites: SiteFlags,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct PlayerFlags {
    /// White's player id
    #[arg(long, value_name = "ID", default_value = "1", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) white: i64,
    /// Black's player id
    #[arg(long, value_name = "ID", default_value = "2", allow_negative_numbers = true, value_parser = parse_player)]
    pub(crate) black: i64,
}

fn parse_game(text: &str) -> Result<i64> {
    text.parse()
        .ok()
        .context("expected a game's id; a file must first be stored with `gm-server import`")
}

fn parse_player(text: &str) -> Result<i64> {
    text.parse().ok().context("expected a player's id, which is a number; --of takes a name")
}

fn parse_level(text: &str) -> Result<Level> {
    text.trim().parse().ok().and_then(Level::new).context("expected a level from 1 to 8")
}

pub(super) fn parse_nodes(text: &str) -> Result<NonZeroU32> {
    let nodes: NonZeroU32 = parse_count(text)?;
    ensure!(nodes.get() <= MAX_NODES, "expected at most {MAX_NODES}");
    Ok(nodes)
}

fn parse_lines(text: &str) -> Result<NonZeroU8> {
    let lines = parse_count(text).ok().filter(|lines: &NonZeroU8| lines.get() <= MAX_LINES);
    lines.with_context(|| format!("expected a number from 1 to {MAX_LINES}"))
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| name.parse::<Format>())
}
