//! Checks whether a server accepts a key. That takes up to three requests.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Client, HttpResponse, Request, RequestError};

/// The state of a key check.
///
/// Start with `KeyCheck::default()`. Send its [`request`](KeyCheck::request), and pass the reply to
/// [`answer`](KeyCheck::answer). Repeat with the state that is returned, until there is a verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyCheck(Step);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Step {
    #[default]
    Header,
    Path,
    /// Both key routes answered 404. A server with a status route has a key route too, so if the
    /// status works, the 404 was about the key.
    Status,
}

/// The result of a key check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyVerdict {
    /// The server accepts the key.
    Good,
    /// The server refuses the key, for this reason.
    Refused(String),
    /// The server does not list the key. A lila in offline mode still accepts it.
    Unlisted,
    /// The server has neither a key check nor a status.
    Unsupported,
    /// The check failed.
    Unknown(RequestError),
}

impl KeyCheck {
    /// The request to send next.
    pub fn request(self) -> Request<'static> {
        match self.0 {
            Step::Header => Request::CheckKey,
            Step::Path => Request::CheckKeyInPath,
            Step::Status => Request::Status,
        }
    }

    /// Reads the reply to [`request`](KeyCheck::request). Returns `Break` with the verdict, or
    /// `Continue` with the next state.
    pub fn answer(
        self,
        client: &Client,
        reply: &HttpResponse,
    ) -> ControlFlow<KeyVerdict, KeyCheck> {
        let answer = match self.0 {
            Step::Status => reply.queues(client).map(drop),
            _ => reply.success(client),
        };
        match (self.0, answer) {
            (Step::Header, Err(RequestError::NotFound)) => Continue(KeyCheck(Step::Path)),
            (Step::Path, Err(RequestError::NotFound)) => Continue(KeyCheck(Step::Status)),
            (Step::Status, Err(RequestError::NotFound)) => Break(KeyVerdict::Unsupported),
            (Step::Status, Ok(())) => Break(KeyVerdict::Unlisted),
            (_, Ok(())) => Break(KeyVerdict::Good),
            (_, Err(RequestError::Rejected(reason))) if matches!(reply.status, 401 | 403) => {
                Break(KeyVerdict::Refused(reason))
            }
            (_, Err(cause)) => Break(KeyVerdict::Unknown(cause)),
        }
    }
}
