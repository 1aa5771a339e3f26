//! The rules of a fishnet server, for any store and any HTTP library.
//!
//! Read each request with [`Route::parse`]. Keep an [`Entry`] for each job, and hand out the
//! waiting one with the lowest [`Entry::rank`]. Store an entry after each of its methods that changes
//! it, and only then send the [`response`].
//!
//! With workers that may be faulty, also keep a [`Standing`] for each, and use [`Entry::hand_out`],
//! [`Entry::claim`], [`Entry::overdue`] and [`Entry::set_back`]. For an analysis in stages, use [`Wish`].

mod attempts;
mod call;
mod entry;
mod evaluations;
mod report;
pub mod response;
mod rules;
mod stages;
mod standing;

pub use attempts::{Attempts, Claim};
pub use call::{Call, Message, Route};
pub use entry::{Admission, Effort, Entry, Holder, Lease, Priority, State, Task, Timestamp};
pub use evaluations::{Evaluations, Line, UnreadableEvaluations};
pub use report::{Report, ReportFault};
pub use rules::Rules;
pub use stages::{Further, Stage, Wish};
pub use standing::{Setback, Standing, WorkerId};
