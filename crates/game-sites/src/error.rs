//! Why a download has ended early.

use crate::Site;

/// Why a download has ended early. The games that it gave before are whole.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The answer was 404 or 410.
    #[error("{0} has no user of that name")]
    UnknownUser(Site),
    /// The answer was 404 or 410.
    #[error("Lichess has no such game")]
    UnknownGame,
    /// The player has no game that the filter lets through.
    #[error("{0} has no finished game that fits")]
    NoGames(Site),
    /// The answer was 401 or 403.
    #[error("{0} refuses the request (HTTP {1})")]
    Refused(Site, u16),
    /// The answer was 429, also after several pauses.
    #[error("{0} keeps answering that there are too many requests; try again later")]
    RateLimited(Site),
    /// Any other status but 200.
    #[error("{0} has answered HTTP {1}")]
    Status(Site, u16),
    /// The reply is not of the expected form, as when a proxy sends a page of its own.
    #[error("the reply is not {0}; is the server's address right?")]
    Unexpected(&'static str),
    /// A reply is over its limit, in MiB.
    #[error("a reply has more than {0} MiB")]
    TooLarge(usize),
}
