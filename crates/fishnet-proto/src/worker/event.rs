//! The events that a worker handles, and the actions that it asks for.

use uci_filter::SearchResult;

use super::Notice;
use crate::{
    scheduler::{Order, SlotId},
    wire::{HttpRequest, HttpResponse},
};

/// Pairs a request with its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(super) u64);

/// An input for [`Worker::handle`](super::Worker::handle). An `Err` holds a message for the log.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The answer to an [`Action::Send`].
    Replied {
        /// The id from that action.
        call: CallId,
        /// The reply, whatever its status. An `Err` means that no complete reply came.
        reply: Result<HttpResponse, String>,
    },
    /// The answer to an [`Order::Search`].
    SearchFinished {
        /// The slot that ran the search.
        slot: SlotId,
        /// The result, or why the search failed.
        result: Result<SearchResult, String>,
    },
    /// The time from [`Worker::poll_timeout`](super::Worker::poll_timeout) has come.
    Timeout,
    /// The worker must finish the jobs that it holds or has asked for, and then exit.
    Drain,
    /// The worker must give its jobs back to the server, and then exit.
    Abort,
}

/// Something that the caller must do, from [`Worker::poll_action`](super::Worker::poll_action).
#[derive(Clone, Debug)]
pub enum Action {
    /// Send this request, and answer with exactly one [`Event::Replied`].
    Send {
        /// The id to put in that event.
        call: CallId,
        /// What to send.
        request: HttpRequest,
    },
    /// Pass this order to a slot.
    Engine(SlotId, Order),
    /// Log this notice. The worker needs no answer.
    Notify(Notice),
    /// The worker has ended. No action follows this one.
    Exit(Exit),
}

/// Why a worker ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// The worker got [`Event::Drain`] or [`Event::Abort`].
    Stopped,
    /// The server wants another key or version, and gave this reason. A restart will not help.
    Rejected(String),
}
