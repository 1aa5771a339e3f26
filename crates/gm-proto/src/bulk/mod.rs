//! The requests about many games at once, and about the queue of jobs for fishnet workers.
//!
//! A server writes an [`Answer`] with [`Reply::of`](crate::Reply::of), and a client reads it with
//! [`Answer::parse`].

mod answers;
mod people;
mod requests;
mod text_page;

pub use answers::{
    Admitted, Answer, Cancelled, Deleted, Earlier, FailedJob, FailingWorker, Imported,
    ImportedGame, JobCounts, QueueState, Retried, TextPage, WorkerTotals,
};
pub use game_report::Format;
pub use people::{Alias, FoundGames, MAX_NAMES, Naming, People, Person, Search};
pub use requests::{
    DEFAULT_NODES, Depth, FileId, MAX_GAMES, MAX_LINES, MAX_NODES, MAX_TEXT_GAMES, Order, Place,
    Query, Selection, import_request, merge_request,
};
pub(crate) use requests::{games_json, read_request};
