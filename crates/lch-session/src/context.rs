//! What all parts of the gateway share: the time, the outgoing actions, the open calls, the timers,
//! and the limits.

use std::{
    collections::{BTreeMap, HashMap, VecDeque},
    time::{Duration, Instant},
};

use lch_wire::{GatewayError, GatewayMessage, UserId};
use lichess_proto::{ApiError, Request, Secret};

use crate::{
    Action, CallId, ConsoleId, Notice,
    limits::{Limits, Quota, rate_limited},
};

/// The part of the gateway that made a call or set a timer, and that gets the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Console(ConsoleId),
    /// The lobby of this token.
    Lobby(Secret),
}

/// What Lichess sends for a call. Only a stream has `Opened` and `Line`.
#[derive(Clone, Debug)]
pub(crate) enum Reply {
    Opened,
    Line(Vec<u8>),
    Ended(Result<Vec<u8>, ApiError>),
}

/// Whether sending the same request again would fail in the same way.
pub(crate) fn is_permanent(cause: &ApiError) -> bool {
    matches!(cause, ApiError::Token(_) | ApiError::Rejected(_))
}

#[derive(Debug)]
struct OpenCall {
    owner: Owner,
    token: Secret,
    quota: Quota,
    /// The method and the path, for the log.
    description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Timer {
    due: Instant,
    /// Keeps two timers with the same time apart.
    id: u64,
}

#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) now: Instant,
    pub(crate) actions: VecDeque<Action>,
    /// Calls that were not sent because of a pause. The gateway answers each as if with a 429.
    pub(crate) unsent_calls: VecDeque<(Owner, CallId)>,
    pub(crate) limits: Limits,
    open_calls: HashMap<CallId, OpenCall>,
    /// A timer cannot be cancelled, so its owner checks what is really due.
    timers: BTreeMap<Timer, Owner>,
    last_id: u64,
}

impl Context {
    pub(crate) fn new(now: Instant, limits: Limits) -> Context {
        Context {
            now,
            actions: VecDeque::new(),
            unsent_calls: VecDeque::new(),
            limits,
            open_calls: HashMap::new(),
            timers: BTreeMap::new(),
            last_id: 0,
        }
    }

    /// A new number for a console, a call or a timer.
    pub(crate) fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub(crate) fn requester<'a>(&'a mut self, owner: Owner, token: &'a Secret) -> Requester<'a> {
        Requester { context: self, owner, token }
    }

    pub(crate) fn send(&mut self, console: ConsoleId, message: impl Into<GatewayMessage>) {
        self.actions.push_back(Action::Send(console, message.into()));
    }

    pub(crate) fn notify(&mut self, notice: Notice) {
        self.actions.push_back(Action::Notify(notice));
    }

    /// Does nothing if the stream has already ended.
    pub(crate) fn close_stream(&mut self, call: CallId) {
        if self.open_calls.remove(&call).is_some() {
            self.actions.push_back(Action::Close(call));
        }
    }

    pub(crate) fn next_timer(&self) -> Option<Instant> {
        self.timers.keys().next().map(|timer| timer.due)
    }

    pub(crate) fn pop_due_timer(&mut self) -> Option<Owner> {
        let first = self.timers.first_entry()?;
        if first.key().due <= self.now { Some(first.remove()) } else { None }
    }

    /// Records a reply, and returns who must get it. Returns `None` if the call was closed.
    pub(crate) fn record_reply(&mut self, call: CallId, reply: &Reply) -> Option<Owner> {
        let Reply::Ended(outcome) = reply else {
            return self.open_calls.get(&call).map(|open| open.owner.clone());
        };
        let OpenCall { owner, token, quota, description } = self.open_calls.remove(&call)?;
        if let Err(cause) = outcome {
            self.notify(Notice::RequestFailed { request: description, cause: cause.clone() });
            self.limits.pauses.record_failure(self.now, quota, &token, cause);
        }
        Some(owner)
    }
}

enum CallKind {
    WithToken,
    WithoutToken,
    Stream,
}

/// Makes requests with one token, and sets timers. The results go to one owner.
pub(crate) struct Requester<'a> {
    pub(crate) context: &'a mut Context,
    owner: Owner,
    token: &'a Secret,
}

impl Requester<'_> {
    pub(crate) fn now(&self) -> Instant {
        self.context.now
    }

    pub(crate) fn call(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(CallKind::WithToken, quota, request)
    }

    pub(crate) fn call_without_token(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(CallKind::WithoutToken, quota, request)
    }

    pub(crate) fn stream(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(CallKind::Stream, quota, request)
    }

    fn start(&mut self, kind: CallKind, quota: Quota, request: Request) -> CallId {
        let call = CallId(self.context.next_id());
        let owner = self.owner.clone();
        if self.check_pause(quota).is_err() {
            self.context.unsent_calls.push_back((owner, call));
            return call;
        }
        let token = self.token.clone();
        let description = format!("{request:?}");
        let open_call = OpenCall { owner, token: token.clone(), quota, description };
        self.context.open_calls.insert(call, open_call);
        self.context.actions.push_back(match kind {
            CallKind::WithToken => Action::Call { call, token: Some(token), request },
            CallKind::WithoutToken => Action::Call { call, token: None, request },
            CallKind::Stream => Action::Stream { call, token, request },
        });
        call
    }

    /// Makes the gateway call the owner's `advance` after `delay`. Returns when that will be.
    pub(crate) fn set_timer(&mut self, delay: Duration) -> Instant {
        let timer = Timer { due: self.now() + delay, id: self.context.next_id() };
        self.context.timers.insert(timer, self.owner.clone());
        timer.due
    }

    /// Returns an error while requests of this kind are paused.
    pub(crate) fn check_pause(&self, quota: Quota) -> Result<(), GatewayError> {
        let pause = self.remaining_pause(quota);
        if pause.is_zero() { Ok(()) } else { Err(rate_limited(pause)) }
    }

    /// How much longer a request of this kind must wait.
    pub(crate) fn remaining_pause(&self, quota: Quota) -> Duration {
        self.context.limits.pauses.remaining(self.now(), quota, self.token)
    }

    pub(crate) fn cancel_pause(&mut self, quota: Quota) {
        self.context.limits.pauses.cancel(quota, self.token);
    }

    /// Returns an error if `user` must wait for a seek or a computer game.
    pub(crate) fn check_start(&mut self, user: UserId) -> Result<(), GatewayError> {
        let pause = self.remaining_pause(Quota::Starts);
        self.context.limits.starts.check(self.context.now, pause, user)
    }

    /// Call this before sending a seek or a challenge of the computer. Send nothing after an error.
    pub(crate) fn take_start(&mut self, user: UserId) -> Result<(), GatewayError> {
        self.check_start(user)?;
        self.context.limits.starts.record(self.context.now, user);
        Ok(())
    }

    /// The error that a console gets for a failed request.
    pub(crate) fn console_error(&self, quota: Quota, cause: &ApiError) -> GatewayError {
        match cause {
            ApiError::Token(_) => GatewayError::TokenRefused,
            ApiError::RateLimited | ApiError::TooManyAtOnce => {
                rate_limited(self.remaining_pause(quota))
            }
            ApiError::Rejected(_) => GatewayError::RequestRefused,
            _ => GatewayError::LichessUnavailable,
        }
    }
}
