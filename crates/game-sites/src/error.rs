//! Why a download has ended early.

use crate::Site;

/// Why a download has ended early. The games that it gave before are whole.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The site says that there is no such user.
    #[error("{0} has no user of that name")]
    UnknownUser(Site),
    /// The site says that there is no such game.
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
    /// The answer was 404 or 410, but did not say what is missing.
    #[error(
        "{0} has answered HTTP {1} and does not say why; check the spelling, or try again later"
    )]
    Unexplained(Site, u16),
    /// A redirect leads to another site, or there are too many.
    #[error("{0} redirects to another site, or in a circle, and that is not followed")]
    Redirect(Site),
    /// The stream of PGN has ended inside a game.
    #[error("the download was cut off inside a game")]
    CutOff,
}
