//! A stream that is opened again when it is lost.

use std::time::{Duration, Instant};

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
    failures: u32,
}

impl Lasting {
    /// A stream that lived this long was sound, and the waits start afresh.
    const SOUND: Duration = Duration::from_secs(30);
    const FIRST_WAIT: Duration = Duration::from_millis(250);

    pub(crate) fn open(line: &mut Line<'_>, request: Request) -> Lasting {
        Lasting {
            state: Ok(line.stream(Quota::Account, request)),
            opened_at: line.now(),
            failures: 0,
        }
    }

    pub(crate) fn is(&self, call: CallId) -> bool {
        self.state == Ok(call)
    }

    /// Plans the next try, after a wait that doubles up to `longest`.
    pub(crate) fn lose(&mut self, line: &mut Line<'_>, longest: Duration) {
        self.close(line.context);
        if self.opened_at + Lasting::SOUND <= line.now() {
            self.failures = 0;
        }
        let wait = (Lasting::FIRST_WAIT * (1 << self.failures.min(10))).min(longest);
        self.failures = self.failures.saturating_add(1);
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
