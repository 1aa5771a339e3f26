//! The calls and timers that the gateway waits for, and when it must keep quiet.

use std::{
    collections::{BTreeMap, HashMap, VecDeque},
    time::{Duration, Instant},
};

use lch_wire::{ErrorCode, GatewayMessage};
use lichess_proto::{ApiError, RATE_LIMIT_PAUSE, Request, Secret};

use crate::{Action, CallId, ConsoleId, Notice, throttle::slow_down};

/// Whom a reply or a timer wakes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Console(ConsoleId),
    Lobby(Secret),
}

/// What becomes of a call.
#[derive(Clone, Debug)]
pub(crate) enum Reply {
    Opened,
    Line(Vec<u8>),
    Ended(Result<Vec<u8>, ApiError>),
}

/// Which limit a 429 for a request stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quota {
    /// The token's. Other players' games go on.
    Account,
    /// Starting games, which all who share the gateway's address share.
    NewGames,
}

#[derive(Debug)]
struct Pending {
    owner: Owner,
    token: Secret,
    quota: Quota,
    name: String,
}

#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) now: Instant,
    pub(crate) actions: VecDeque<Action>,
    /// Calls that a pause kept from being sent, to be answered as if with a 429.
    pub(crate) withheld: VecDeque<(Owner, CallId)>,
    pending: HashMap<CallId, Pending>,
    /// Each is only a hint: its owner checks its own deadlines.
    timers: BTreeMap<(Instant, u64), Owner>,
    paused_accounts: HashMap<Secret, Instant>,
    new_games_paused_until: Instant,
    serial: u64,
}

impl Context {
    pub(crate) fn new(now: Instant) -> Context {
        Context {
            now,
            actions: VecDeque::new(),
            withheld: VecDeque::new(),
            pending: HashMap::new(),
            timers: BTreeMap::new(),
            paused_accounts: HashMap::new(),
            new_games_paused_until: now,
            serial: 0,
        }
    }

    pub(crate) fn serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    /// What `owner` can do with one token.
    pub(crate) fn line<'a>(&'a mut self, owner: Owner, token: &'a Secret) -> Line<'a> {
        Line { context: self, owner, token }
    }

    pub(crate) fn notify(&mut self, notice: Notice) {
        self.actions.push_back(Action::Notify(notice));
    }

    pub(crate) fn close(&mut self, call: CallId) {
        if self.pending.remove(&call).is_some() {
            self.actions.push_back(Action::Close(call));
        }
    }

    pub(crate) fn next_timer(&self) -> Option<Instant> {
        self.timers.keys().next().map(|&(at, _)| at)
    }

    pub(crate) fn pop_due_timer(&mut self) -> Option<Owner> {
        self.timers
            .first_entry()
            .filter(|timer| timer.key().0 <= self.now)
            .map(|timer| timer.remove())
    }

    /// Whose reply this is, unless its call was closed.
    pub(crate) fn route(&mut self, call: CallId, reply: &Reply) -> Option<Owner> {
        let Reply::Ended(outcome) = reply else {
            return self.pending.get(&call).map(|pending| pending.owner.clone());
        };
        let Pending { owner, token, quota, name } = self.pending.remove(&call)?;
        if let Err(cause) = outcome {
            self.notify(Notice::RequestFailed { request: name, cause: cause.clone() });
        }
        if *outcome == Err(ApiError::RateLimited) {
            let (now, until) = (self.now, self.now + RATE_LIMIT_PAUSE);
            self.paused_accounts.retain(|_, until| *until > now);
            match quota {
                Quota::Account => _ = self.paused_accounts.insert(token, until),
                Quota::NewGames => self.new_games_paused_until = until,
            }
        }
        Some(owner)
    }
}

/// One owner's use of one token.
pub(crate) struct Line<'a> {
    pub(crate) context: &'a mut Context,
    owner: Owner,
    token: &'a Secret,
}

impl Line<'_> {
    pub(crate) fn now(&self) -> Instant {
        self.context.now
    }

    pub(crate) fn call(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(quota, request, |call, token, request| Action::Call {
            call,
            token: Some(token),
            request,
        })
    }

    pub(crate) fn call_without_token(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(quota, request, |call, _, request| Action::Call { call, token: None, request })
    }

    pub(crate) fn stream(&mut self, quota: Quota, request: Request) -> CallId {
        self.start(quota, request, |call, token, request| Action::Stream { call, token, request })
    }

    fn start(
        &mut self,
        quota: Quota,
        request: Request,
        action: fn(CallId, Secret, Request) -> Action,
    ) -> CallId {
        let (call, owner, token) =
            (CallId(self.context.serial()), self.owner.clone(), self.token.clone());
        if self.pause(quota).is_zero() {
            let name = format!("{request:?}");
            self.context.pending.insert(call, Pending { owner, token: token.clone(), quota, name });
            self.context.actions.push_back(action(call, token, request));
        } else {
            self.context.withheld.push_back((owner, call));
        }
        call
    }

    /// Wakes the owner after `delay`, and returns when that is.
    pub(crate) fn wake_in(&mut self, delay: Duration) -> Instant {
        let key = (self.now() + delay, self.context.serial());
        self.context.timers.insert(key, self.owner.clone());
        key.0
    }

    /// How much longer such requests must wait.
    pub(crate) fn pause(&self, quota: Quota) -> Duration {
        let for_all = (quota == Quota::NewGames).then_some(self.context.new_games_paused_until);
        let until = self.context.paused_accounts.get(self.token).copied().max(for_all);
        until.map_or(Duration::ZERO, |until| until.saturating_duration_since(self.now()))
    }

    /// How a failed request is put to a console.
    pub(crate) fn complaint(&self, quota: Quota, cause: &ApiError) -> GatewayMessage {
        let arguments = match cause {
            ApiError::Token(_) => [2, 0],
            ApiError::RateLimited => return slow_down(self.pause(quota)),
            ApiError::Rejected(_) => [4, 0],
            _ => [1, 0],
        };
        GatewayMessage::Error { code: ErrorCode::LichessHttp, arguments }
    }
}
