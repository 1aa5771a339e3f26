//! The rules of a fishnet server, for any store and any HTTP library.
//!
//! Read each request with [`Route::parse`]. Keep an [`Entry`] for each job, and hand out the
//! waiting one with the lowest [`Entry::rank`]. Store an entry after each of its methods that changes
//! it, and only then send the [`response`].

mod call;
mod entry;
mod evaluations;
mod report;
pub mod response;
mod rules;

pub use call::{Call, Message, Route};
pub use entry::{Admission, Effort, Entry, Holder, Lease, Priority, State, Task, Timestamp};
pub use evaluations::{Evaluations, Line, UnreadableEvaluations};
pub use report::{Report, ReportFault};
pub use rules::Rules;
