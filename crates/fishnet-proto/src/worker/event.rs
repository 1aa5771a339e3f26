//! What goes into a worker, and what comes out.

use uci_filter::SearchResult;

use super::Notice;
use crate::{
    scheduler::{Order, SlotId},
    wire::{HttpRequest, HttpResponse},
};

/// Pairs a request with its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(super) u64);

/// Something that happened. An error is its cause in words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The answer to an [`Action::Send`].
    Replied {
        /// Which request.
        call: CallId,
        /// Any status counts as a reply; an error means that none came.
        reply: Result<HttpResponse, String>,
    },
    /// The answer to an [`Order::Search`].
    SearchFinished {
        /// Whose search.
        slot: SlotId,
        /// What it found.
        result: Result<SearchResult, String>,
    },
    /// The time from [`Worker::poll_timeout`](super::Worker::poll_timeout) has come.
    Timeout,
    /// Finish the jobs held and those already asked for, ask for no more, and exit.
    Drain,
    /// Give the jobs held back to the server, and exit.
    Abort,
}

/// Something to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// Send this, and answer with exactly one [`Event::Replied`].
    Send {
        /// To be named in the reply.
        call: CallId,
        /// What to send.
        request: HttpRequest,
    },
    /// Pass this order to a slot.
    Engine(SlotId, Order),
    /// Tell the user.
    Notify(Notice),
    /// The last action.
    Exit(Exit),
}

/// Why a worker ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// It was told to.
    Stopped,
    /// The server wants another key or version, and gave this reason. A restart will not help.
    Rejected(String),
}
