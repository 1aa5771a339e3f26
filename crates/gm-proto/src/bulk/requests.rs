//! Reads and writes the requests about many games.

use std::num::{NonZeroU8, NonZeroU32};

use game_report::Format;
use serde_json::{Value, json};

use crate::{GameId, PlayerId, Players, Refusal, RefusalKind, Request, fields::Fields};

/// The most games that one request imports, queues, or names.
pub const MAX_GAMES: usize = 1000;
/// The most games that `export_games` or `report` names, and that one page of their text has.
pub const MAX_TEXT_GAMES: usize = 50;
/// Lichess searches as many when a user asks for an analysis.
pub const DEFAULT_NODES: NonZeroU32 = NonZeroU32::MIN.saturating_add(999_999);
/// The most nodes for a position. That is about half an hour on one core.
pub const MAX_NODES: u32 = 1_000_000_000;
/// The most lines for a position.
pub const MAX_LINES: u8 = 20;

/// Which games a request is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection {
    /// These games, in this order. Each must exist.
    Games(Vec<GameId>),
    /// One page of all games, by rising id.
    All {
        /// Only the games with this player, on either side.
        player: Option<PlayerId>,
        /// Only the games with a higher id. It is the `next` of the page before.
        after: Option<GameId>,
    },
}

/// How deeply to analyse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Depth {
    /// The nodes for each position, up to [`MAX_NODES`].
    pub nodes: NonZeroU32,
    /// The lines for each position, up to [`MAX_LINES`].
    pub lines: NonZeroU8,
}

impl Default for Depth {
    fn default() -> Depth {
        Depth { nodes: DEFAULT_NODES, lines: NonZeroU8::MIN }
    }
}

/// A request that changes the queue of jobs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// `analyse`, whose answer is [`Admitted`](super::Admitted).
    Analyse(Selection, Depth),
    /// `cancel_jobs`, which removes the jobs for analyses. Its answer is [`Cancelled`](super::Cancelled).
    CancelJobs(Selection),
    /// `retry_jobs`, which queues failed jobs again. Its answer is [`Retried`](super::Retried).
    RetryJobs,
}

/// A request that reads many games, or the queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// `export_games`, whose answer is a [`TextPage`](super::TextPage).
    Export(Selection),
    /// `report`, whose answer is a [`TextPage`](super::TextPage).
    Report(Selection, Format),
    /// `queue`, whose answer is a [`QueueState`](super::QueueState). It has no pages.
    Queue(Selection),
}

/// The body of an `import_games` request, whose answer is [`Imported`](super::Imported). Unlike
/// [`Request::to_json`], it leaves the reading of the games to the server. With `keep_cut`, a game
/// with a faulty move is stored up to that move.
pub fn import_request(players: Players, pgns: &[String], keep_cut: bool) -> Vec<u8> {
    let mut json = import_json(players, pgns);
    json["keep_cut"] = keep_cut.into();
    json.to_string().into()
}

pub(crate) fn import_json(players: Players, pgns: &[String]) -> Value {
    let mut json = json!(players);
    json["kind"] = "import_games".into();
    json["pgns"] = pgns.into();
    json
}

/// Returns `None` for any other kind.
pub(crate) fn read_request(kind: &str, fields: &Fields) -> Result<Option<Request>, Refusal> {
    let required = |max_games| {
        let missing =
            || RefusalKind::MissingField("game_ids").because("give it, or player, or all: true");
        read_selection(fields, max_games)?.ok_or_else(missing)
    };
    Ok(Some(match kind {
        "analyse" => Request::Order(Order::Analyse(required(MAX_GAMES)?, read_depth(fields)?)),
        "cancel_jobs" => Request::Order(Order::CancelJobs(required(MAX_GAMES)?)),
        "retry_jobs" => Request::Order(Order::RetryJobs),
        "export_games" => Request::Query(Query::Export(required(MAX_TEXT_GAMES)?)),
        "report" => Request::Query(Query::Report(required(MAX_TEXT_GAMES)?, read_format(fields)?)),
        "queue" => {
            let all = Selection::All { player: None, after: None };
            Request::Query(Query::Queue(read_selection(fields, MAX_GAMES)?.unwrap_or(all)))
        }
        _ => return Ok(None),
    }))
}

fn read_selection(fields: &Fields, max_games: usize) -> Result<Option<Selection>, Refusal> {
    if fields.has("game_ids") {
        let ids = fields.list("game_ids", max_games, "64-bit integers", Value::as_i64)?;
        return Ok(Some(Selection::Games(ids.into_iter().map(GameId).collect())));
    }
    let player = fields.optional("player", Fields::player_id)?;
    let after = fields.optional("after", Fields::game_id)?;
    let is_all = fields.optional("all", Fields::boolean)? == Some(true);
    Ok((is_all || player.is_some()).then_some(Selection::All { player, after }))
}

fn read_depth(fields: &Fields) -> Result<Depth, Refusal> {
    let read =
        |name, most: u32| match fields.optional(name, Fields::count)? {
            Some(count) if !(1..=most).contains(&count) => Err(RefusalKind::MissingField(name)
                .because(format_args!("it must be from 1 to {most}"))),
            count => Ok(count),
        };
    let nodes = read("nodes", MAX_NODES)?.and_then(NonZeroU32::new);
    let lines = read("multipv", MAX_LINES.into())?.and_then(|lines| NonZeroU8::new(lines as u8));
    let default = Depth::default();
    Ok(Depth { nodes: nodes.unwrap_or(default.nodes), lines: lines.unwrap_or(default.lines) })
}

fn read_format(fields: &Fields) -> Result<Format, Refusal> {
    let name = fields.optional("format", Fields::text)?.unwrap_or_default();
    name.trim().parse().map_err(|_| {
        RefusalKind::MissingField("format").because("it must be text, pgn, json or html")
    })
}

impl Selection {
    fn to_json(&self, kind: &str) -> Value {
        match self {
            Selection::Games(ids) => json!({ "kind": kind, "game_ids": ids }),
            Selection::All { player, after } => {
                json!({ "kind": kind, "all": true, "player": player, "after": after })
            }
        }
    }
}

impl Order {
    pub(crate) fn to_json(&self) -> Value {
        match self {
            Order::Analyse(selection, depth) => {
                let mut json = selection.to_json("analyse");
                json["nodes"] = depth.nodes.get().into();
                json["multipv"] = depth.lines.get().into();
                json
            }
            Order::CancelJobs(selection) => selection.to_json("cancel_jobs"),
            Order::RetryJobs => json!({ "kind": "retry_jobs" }),
        }
    }
}

impl Query {
    pub(crate) fn to_json(&self) -> Value {
        match self {
            Query::Export(selection) => selection.to_json("export_games"),
            Query::Queue(selection) => selection.to_json("queue"),
            Query::Report(selection, format) => {
                let mut json = selection.to_json("report");
                json["format"] = format.name().into();
                json
            }
        }
    }
}
