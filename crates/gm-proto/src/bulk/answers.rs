//! The answers to the requests about many games. Each field has its name in the protocol.

use std::collections::BTreeMap;

use game_report::review::Digest;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{FoundGames, People, Person};
use crate::{Game, GameId, ReplyError, client::malformed};

/// The body of a reply, without its `error`.
pub trait Answer: Serialize + DeserializeOwned {
    /// Reads the body of a reply's frame.
    fn parse(body: &[u8]) -> Result<Self, ReplyError> {
        #[derive(Deserialize)]
        struct Outcome {
            error: Option<String>,
        }
        match serde_json::from_slice::<Outcome>(body).map_err(malformed)?.error {
            Some(reason) => Err(ReplyError::Refused(reason)),
            None => serde_json::from_slice(body).map_err(malformed),
        }
    }
}

impl Answer for Imported {}
impl Answer for Admitted {}
impl Answer for Cancelled {}
impl Answer for Retried {}
impl Answer for TextPage {}
impl Answer for QueueState {}
impl Answer for Deleted {}
impl Answer for FoundGames {}
impl Answer for People {}
impl Answer for Person {}

/// The answer to `import_games` and to `merge_games`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Imported {
    /// What became of each game, in the order of the request.
    pub games: Vec<ImportedGame>,
}

/// What became of one game of `import_games`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ImportedGame {
    /// The game is stored.
    #[non_exhaustive]
    Stored {
        /// Its id.
        game_id: GameId,
        /// The fault at which it is cut, with `keep_cut`.
        #[serde(skip_serializing_if = "Option::is_none")]
        cut: Option<String>,
        /// How it relates to an earlier game, if the store had it already.
        #[serde(skip_serializing_if = "Option::is_none")]
        earlier: Option<Earlier>,
    },
    /// The game is refused.
    Refused {
        /// The refusal that `game_from_pgn` would give.
        error: String,
    },
}

impl ImportedGame {
    /// The entry for a game that has this id.
    pub fn stored(game_id: GameId, game: &Game, earlier: Option<Earlier>) -> ImportedGame {
        ImportedGame::Stored { game_id, cut: game.reading.cut.clone(), earlier }
    }
}

/// What an import has done about a game that the store had already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Earlier {
    /// `import_games` has stored it a second time, beside this game.
    DuplicateOf(GameId),
    /// `merge_games` has changed nothing.
    Unchanged,
    /// `merge_games` has replaced its tags, comments and result. Its analysis stays.
    TextReplaced,
    /// `merge_games` has replaced its moves, and has removed its analysis and its job.
    MovesReplaced,
}

/// The answer to `delete_games`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deleted {
    /// How many of the games were there.
    pub deleted: u64,
}

/// The answer to `analyse`: how many games had each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Admitted {
    /// These games have a new job, or a deeper one.
    pub queued: u64,
    /// Their job is as deep already.
    pub already_queued: u64,
    /// Their analysis is as deep already.
    pub already_analysed: u64,
    /// Of those, the ones whose exercises now get the second look that they lacked.
    #[serde(default)]
    pub second_looks: u64,
    /// No worker takes a game of their length.
    pub too_long: u64,
    /// The `after` of the next page, if there is one.
    pub next: Option<GameId>,
}

/// The answer to `cancel_jobs`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cancelled {
    /// How many of the games had a job.
    pub cancelled: u64,
    /// The `after` of the next page, if there is one.
    pub next: Option<GameId>,
}

/// The answer to `retry_jobs`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Retried {
    /// How many jobs wait again. If that is [`MAX_GAMES`](super::MAX_GAMES), there may be more.
    pub queued: u64,
}

/// The answer to `export_games` and to `report`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TextPage {
    /// What a file must begin with, before the text of its first page. Only HTML has that.
    pub preamble: String,
    /// The games or their reports, one after another.
    pub text: String,
    /// How many games the text has.
    pub games: u64,
    /// For a review of many games, one for each report.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub digests: Vec<Digest>,
    /// For each number of nodes, how many of the reports have it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub nodes: BTreeMap<u64, u64>,
    /// How many games are left out of a report, because they have no analysis of all their moves.
    pub not_analysed: u64,
    /// The `after` of the next page, if there is one.
    pub next: Option<GameId>,
}

/// The answer to `queue`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QueueState {
    /// The jobs for the computer's moves.
    pub moves: JobCounts,
    /// The analyses of games that were named by their ids.
    pub single: JobCounts,
    /// The other analyses.
    pub bulk: JobCounts,
    /// The first 20 of the failed jobs.
    pub failures: Vec<FailedJob>,
    /// The 100 workers that were seen last, whichever games they had.
    pub workers: Vec<WorkerTotals>,
    /// Up to 100 workers that have been paused, and have had no result since.
    #[serde(default)]
    pub failing_workers: Vec<FailingWorker>,
}

/// A worker that keeps failing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailingWorker {
    /// Its key and its address, such as `club at 10.0.0.7`.
    pub worker: String,
    /// How many of its jobs in a row have had no result.
    pub setbacks: u64,
    /// What went wrong with the last.
    pub cause: String,
    /// For how many more seconds it gets no job. At 0 it may try again.
    pub paused: u64,
}

/// The jobs of one priority.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JobCounts {
    /// No worker has them.
    pub waiting: u64,
    /// A worker has them.
    pub running: u64,
    /// Their tries are used up.
    pub failed: u64,
    /// The positions of the jobs that are waiting or running.
    pub positions: u64,
    /// How many seconds the oldest has waited.
    pub oldest: u64,
}

/// A job whose tries are used up.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailedJob {
    /// The game.
    pub game_id: GameId,
    /// `move` or `analysis`.
    pub kind: String,
    /// What went wrong with the last try.
    pub cause: String,
}

impl FailedJob {
    /// A failed job with these fields.
    pub fn new(game_id: GameId, kind: String, cause: String) -> FailedJob {
        FailedJob { game_id, kind, cause }
    }
}

/// What the workers with one key at one address have done.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorkerTotals {
    /// The name of the key. It is empty on a server without keys.
    pub key: String,
    /// The IP address.
    pub address: String,
    /// The jobs that they have now.
    pub running: u64,
    /// The jobs that they have done.
    pub done: u64,
    /// Their tries that brought no result.
    pub failed: u64,
    /// The speed of one of their engines, by their own reports.
    pub nodes_per_second: u64,
    /// How many seconds ago they last took or ended a job.
    pub last_seen: u64,
}
