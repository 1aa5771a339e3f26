//! Why something was not done, in words for the user.

use std::{error::Error, fmt};

use gm_proto::{Refusal, RefusalKind, ReplyError};
use gm_store::DatabaseError;
use hyper::StatusCode;
use tokio::task::JoinError;

const FAILURE: &str = "The server cannot read or store the games just now. Try again in a moment.";

pub(crate) type Result<T> = std::result::Result<T, Problem>;

/// Why something was not done. It displays as sentences that say what to do next.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) status: StatusCode,
    pub(crate) words: String,
    /// It may name a host or a path, so a pupil is not shown it.
    cause: Option<String>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, words: impl Into<String>) -> Problem {
        Problem { status, words: words.into(), cause: None }
    }

    /// The user can mend it.
    pub(crate) fn input(words: impl Into<String>) -> Problem {
        Problem::new(StatusCode::UNPROCESSABLE_ENTITY, words)
    }

    pub(crate) fn missing(words: &str) -> Problem {
        Problem::new(StatusCode::NOT_FOUND, words)
    }

    pub(crate) fn forbidden() -> Problem {
        Problem::new(StatusCode::FORBIDDEN, "This link does not allow that.")
    }

    pub(crate) fn failure(cause: impl fmt::Display) -> Problem {
        Problem {
            cause: Some(cause.to_string()),
            ..Problem::new(StatusCode::SERVICE_UNAVAILABLE, FAILURE)
        }
    }

    /// Whether the input was at fault, and not the server.
    pub fn is_about_input(&self) -> bool {
        self.status.is_client_error()
    }
}

/// A message of a library, as a sentence.
pub(crate) fn sentence(message: impl fmt::Display) -> String {
    let message = saved_text::printable_line(&message.to_string());
    let (first, rest) = message.split_at(message.ceil_char_boundary(1));
    format!("{}{rest}{}", first.to_uppercase(), if rest.ends_with(['.', '?']) { "" } else { "." })
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Some(cause) => write!(f, "{} The cause: {cause}", self.words),
            None => f.write_str(&self.words),
        }
    }
}

impl Error for Problem {}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Problem {
        match refusal.kind() {
            RefusalKind::Storage => Problem::failure(refusal),
            _ => Problem::input(sentence(cause_of(&refusal.to_string()))),
        }
    }
}

/// The text of a refusal, without the protocol's word for its kind.
pub(crate) fn cause_of(refusal: &str) -> &str {
    refusal.split_once(": ").map_or(refusal, |(_, cause)| cause)
}

macro_rules! failures {
    ($($error:ty),*) => {$(
        impl From<$error> for Problem {
            fn from(cause: $error) -> Problem {
                Problem::failure(cause)
            }
        }
    )*};
}

failures!(DatabaseError, JoinError, ReplyError, serde_json::Error);
