//! A stream that is opened again when it is lost.

use std::time::{Duration, Instant};

use backoff::{Backoff, Policy};
use lichess_proto::Request;

use crate::{
    CallId,
    context::{Context, Line, Quota},
};

#[derive(Debug)]
pub(crate) struct Lasting {
    /// The open stream, or when to try again.
    state: Result<CallId, Instant>,
    opened_at: Instant,
    backoff: Backoff,
}

impl Lasting {
    /// A stream that lived this long was sound, and the waits start afresh.
    const SOUND: Duration = Duration::from_secs(30);
    const FIRST_WAIT: Duration = Duration::from_millis(250);

    pub(crate) fn open(line: &mut Line<'_>, request: Request, longest_wait: Duration) -> Lasting {
        Lasting {
            state: Ok(line.stream(Quota::Account, request)),
            opened_at: line.now(),
            backoff: Backoff::new(Policy::Double, Lasting::FIRST_WAIT, longest_wait),
        }
    }

    pub(crate) fn is(&self, call: CallId) -> bool {
        self.state == Ok(call)
    }

    /// Plans the next try, after a wait that doubles each time.
    pub(crate) fn lose(&mut self, line: &mut Line<'_>) {
        self.close(line.context);
        if self.opened_at + Lasting::SOUND <= line.now() {
            self.backoff.reset();
        }
        let wait = self.backoff.next_wait();
        self.state = Err(line.wake_in(wait.max(line.pause(Quota::Account))));
    }

    pub(crate) fn reopen_if_due(&mut self, line: &mut Line<'_>, request: Request) {
        if self.state.is_err_and(|due| due <= line.now()) {
            (self.state, self.opened_at) = (Ok(line.stream(Quota::Account, request)), line.now());
        }
    }

    pub(crate) fn close(&self, context: &mut Context) {
        if let Ok(call) = self.state {
            context.close(call);
        }
    }
}
