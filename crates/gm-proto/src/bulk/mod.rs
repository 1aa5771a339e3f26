//! The requests about many games at once, and about the queue of jobs for fishnet workers.
//!
//! A server writes an [`Answer`] with [`Reply::of`](crate::Reply::of), and a client reads it with
//! [`Answer::parse`].

mod answers;
mod requests;
mod text_page;

pub use answers::{
    Admitted, Answer, Cancelled, FailedJob, Imported, ImportedGame, JobCounts, QueueState, Retried,
    TextPage, WorkerTotals,
};
pub use game_report::Format;
pub use requests::{
    DEFAULT_NODES, Depth, MAX_GAMES, MAX_LINES, MAX_NODES, MAX_TEXT_GAMES, Order, Query, Selection,
    import_request,
};
pub(crate) use requests::{import_json, read_request};
