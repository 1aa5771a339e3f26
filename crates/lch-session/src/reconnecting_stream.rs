//! A stream from Lichess that is opened again when it fails.

use std::time::{Duration, Instant};

use backoff::{Backoff, Policy};
use lichess_proto::Request;

use crate::{
    CallId,
    context::{Context, Requester},
    limits::Quota,
};

const SHORTEST_WAIT: Duration = Duration::from_millis(250);
/// If a stream stayed open this long, the next wait is the shortest again.
const STABLE_AFTER: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Open { call: CallId, since: Instant },
    RetryAt(Instant),
}

#[derive(Debug)]
pub(crate) struct ReconnectingStream {
    quota: Quota,
    request: Request,
    state: State,
    backoff: Backoff,
}

impl ReconnectingStream {
    pub(crate) fn open(
        requester: &mut Requester<'_>,
        quota: Quota,
        request: Request,
        longest_wait: Duration,
    ) -> ReconnectingStream {
        ReconnectingStream {
            state: connect(requester, quota, &request),
            quota,
            request,
            backoff: Backoff::new(Policy::Double, SHORTEST_WAIT, longest_wait),
        }
    }

    /// Whether `call` is the stream's current connection.
    pub(crate) fn has_call(&self, call: CallId) -> bool {
        matches!(self.state, State::Open { call: current, .. } if current == call)
    }

    /// Closes the connection, and sets a timer for [`Self::reconnect_if_due`].
    pub(crate) fn schedule_reconnect(&mut self, requester: &mut Requester<'_>) {
        self.close(requester.context);
        if let State::Open { since, .. } = self.state
            && since + STABLE_AFTER <= requester.now()
        {
            self.backoff.reset();
        }
        let wait = self.backoff.next_wait().max(requester.remaining_pause(self.quota));
        self.state = State::RetryAt(requester.set_timer(wait));
    }

    pub(crate) fn reconnect_if_due(&mut self, requester: &mut Requester<'_>) {
        if let State::RetryAt(due) = self.state
            && due <= requester.now()
        {
            self.state = connect(requester, self.quota, &self.request);
        }
    }

    pub(crate) fn close(&self, context: &mut Context) {
        if let State::Open { call, .. } = self.state {
            context.close_stream(call);
        }
    }
}

fn connect(requester: &mut Requester<'_>, quota: Quota, request: &Request) -> State {
    State::Open { call: requester.stream(quota, request.clone()), since: requester.now() }
}
