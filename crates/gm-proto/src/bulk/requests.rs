//! Reads and writes the requests about many games.

use std::num::{NonZeroU8, NonZeroU32};

use game_report::Format;
use serde_json::{Value, json};

use super::{Naming, Search};
use crate::{
    Game, GameId, PlayerId, Players, Refusal, RefusalKind, Request, facts::Key, fields::Fields,
};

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
    /// The nodes for a quick look at each game that has no analysis. All of those come first.
    pub quick_nodes: Option<NonZeroU32>,
    /// Where the jobs go, if not where their selection would put them.
    pub place: Option<Place>,
}

/// A place in the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// Before every other analysis.
    Front,
    /// With the jobs for all games, although they are named by id.
    Bulk,
    /// After those, and the game that was played last comes first.
    Newest,
}

/// A random number that is the same in all requests for one file. Two games of one file are never
/// taken for corrections of each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(pub NonZeroU32);

impl Default for Depth {
    fn default() -> Depth {
        Depth { nodes: DEFAULT_NODES, lines: NonZeroU8::MIN, quick_nodes: None, place: None }
    }
}

/// A request that changes the queue of jobs, many games, or people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// `analyse`, whose answer is [`Admitted`](super::Admitted).
    Analyse(Selection, Depth),
    /// `cancel_jobs`, which removes the jobs for analyses. Its answer is [`Cancelled`](super::Cancelled).
    CancelJobs(Selection),
    /// `retry_jobs`, which queues failed jobs again. Its answer is [`Retried`](super::Retried).
    RetryJobs,
    /// `merge_games`, which adds only what is new. Its answer is [`Imported`](super::Imported).
    Merge(Vec<Result<Game, Refusal>>, Option<FileId>),
    /// `delete_games`, whose answer is [`Deleted`](super::Deleted). A missing game is no error.
    Delete(Vec<GameId>),
    /// A change to who is who.
    Name(Naming),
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
    /// `find_games`.
    Find(Search),
    /// `list_people`, whose answer is [`People`](super::People). It has the `next` of the page before.
    People(Option<Key>),
}

/// The body of an `import_games` request, whose answer is [`Imported`](super::Imported). Unlike
/// [`Request::to_json`], it leaves the reading of the games to the server. With `keep_cut`, a game
/// with a faulty move is stored up to that move.
pub fn import_request(players: Players, pgns: &[String], keep_cut: bool) -> Vec<u8> {
    let mut json = import_json(players, pgns);
    json["keep_cut"] = keep_cut.into();
    json.to_string().into()
}

/// The same for `merge_games`.
pub fn merge_request(players: Players, pgns: &[String], keep_cut: bool, file: FileId) -> Vec<u8> {
    let mut json = as_merge(import_json(players, pgns), Some(file));
    json["keep_cut"] = keep_cut.into();
    json.to_string().into()
}

fn as_merge(mut import: Value, file: Option<FileId>) -> Value {
    import["kind"] = "merge_games".into();
    import["file"] = file.map(|file| file.0.get()).into();
    import
}

pub(crate) fn games_json(games: &[Result<Game, Refusal>]) -> Value {
    let games: Vec<_> = games.iter().flatten().collect();
    let pgns: Vec<_> = games.iter().map(|game| game.to_request_text()).collect();
    let nobody = Players { white: PlayerId(0), black: PlayerId(0) };
    import_json(games.first().map_or(nobody, |game| game.record.players), &pgns)
}

fn import_json(players: Players, pgns: &[String]) -> Value {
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
        "delete_games" => Request::Order(Order::Delete(read_ids(fields, MAX_GAMES)?)),
        "join_people" | "rename_person" | "split_person" => {
            Request::Order(Order::Name(Naming::read(kind, fields)?))
        }
        "find_games" => Request::Query(Query::Find(Search::read(fields)?)),
        "list_people" => {
            Request::Query(Query::People(fields.optional("after", Fields::id)?.map(Key)))
        }
        "export_games" => Request::Query(Query::Export(required(MAX_TEXT_GAMES)?)),
        "report" => Request::Query(Query::Report(required(MAX_TEXT_GAMES)?, read_format(fields)?)),
        "queue" => {
            let all = Selection::All { player: None, after: None };
            Request::Query(Query::Queue(read_selection(fields, MAX_GAMES)?.unwrap_or(all)))
        }
        _ => return Ok(None),
    }))
}

fn read_ids(fields: &Fields, max_games: usize) -> Result<Vec<GameId>, Refusal> {
    fields.list("game_ids", max_games, "64-bit integers", |id| id.as_i64().map(GameId))
}

fn read_selection(fields: &Fields, max_games: usize) -> Result<Option<Selection>, Refusal> {
    // To ignore them would choose more games than were meant.
    if let Some(name) = ["of", "since"].into_iter().find(|name| fields.has(name)) {
        let cause = format!("{name} belongs to find_games, which gives the ids");
        return Err(RefusalKind::MissingField("game_ids").because(cause));
    }
    if fields.has("game_ids") {
        return Ok(Some(Selection::Games(read_ids(fields, max_games)?)));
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
    let quick_nodes = read("quick_nodes", MAX_NODES)?.and_then(NonZeroU32::new);
    let place = match fields.optional("place", Fields::text)? {
        None => None,
        Some("front") => Some(Place::Front),
        Some("bulk") => Some(Place::Bulk),
        Some("newest") => Some(Place::Newest),
        Some(_) => {
            return Err(
                RefusalKind::MissingField("place").because("it must be front, bulk or newest")
            );
        }
    };
    let (nodes, lines) = (nodes.unwrap_or(DEFAULT_NODES), lines.unwrap_or(NonZeroU8::MIN));
    Ok(Depth { nodes, lines, quick_nodes, place })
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
                json["quick_nodes"] = depth.quick_nodes.map(NonZeroU32::get).into();
                let name = |place| match place {
                    Place::Front => "front",
                    Place::Bulk => "bulk",
                    Place::Newest => "newest",
                };
                json["place"] = depth.place.map(name).into();
                json
            }
            Order::CancelJobs(selection) => selection.to_json("cancel_jobs"),
            Order::RetryJobs => json!({ "kind": "retry_jobs" }),
            Order::Merge(games, file) => as_merge(games_json(games), *file),
            Order::Delete(ids) => json!({ "kind": "delete_games", "game_ids": ids }),
            Order::Name(naming) => naming.to_json(),
        }
    }
}

impl Query {
    pub(crate) fn to_json(&self) -> Value {
        match self {
            Query::Export(selection) => selection.to_json("export_games"),
            Query::Queue(selection) => selection.to_json("queue"),
            Query::Find(search) => search.to_json(),
            Query::People(after) => json!({ "kind": "list_people", "after": after }),
            Query::Report(selection, format) => {
                let mut json = selection.to_json("report");
                json["format"] = format.name().into();
                json
            }
        }
    }
}
