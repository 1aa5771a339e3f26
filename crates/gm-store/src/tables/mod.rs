//! The SQL for each table, which is the same for both databases.
//!
//! So that two servers cannot wait for each other, a transaction takes its locks in this order: the
//! row of `gm_store`, games by rising id, jobs by rising game id, jobs that are skipped if locked,
//! standings, and workers by key and address. Facts and names change only under the first lock.

mod analyses;
mod facts;
mod games;
mod job_counts;
mod jobs;
mod keys;
mod names;
mod standings;
mod store_row;
mod workers;

pub(crate) use analyses::read_progress;
pub(crate) use games::{StoredGame, batch_of};
use gm_proto::GameId;
pub(crate) use jobs::{Job, kind_name};
pub(crate) use keys::digest;
pub(crate) use names::NameRow;
pub(crate) use workers::Activity;

use crate::session::Value;

/// The ids in rising order, each once.
pub(crate) fn sorted_ids(ids: impl IntoIterator<Item = GameId>) -> Vec<Value<'static>> {
    let mut ids: Vec<_> = ids.into_iter().collect();
    ids.sort_unstable();
    ids.dedup();
    ids.into_iter().map(|id| Value::Integer(id.0)).collect()
}
