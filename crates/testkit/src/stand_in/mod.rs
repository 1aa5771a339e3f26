//! What all the stand-in servers share: how a request is routed, and how a test injects a fault.
//!
//! Every request takes the same steps. The stand-in records it. If a [`Fault`] was injected for its
//! path, the fault replaces or changes the reply. Otherwise the stand-in's routes answer it.

mod fault;
mod listener;
mod request;

use std::{
    collections::VecDeque,
    future,
    pin::Pin,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use axum::{
    Router, extract,
    http::request::Parts,
    response::{IntoResponse, Response},
};
use serde_json::json;
use tokio::time::sleep;

pub use fault::{ANY_PATH, Fault};
use fault::{Faults, Repeat};
use listener::Listener;
pub(crate) use request::Request;

use crate::{
    http::{empty_reply, json_reply},
    process::eventually,
};

/// How many of the latest requests a failed wait shows.
const SHOWN_REQUESTS: usize = 100;
/// How often a held reply checks whether it may be sent.
const HOLD_CHECK_INTERVAL: Duration = Duration::from_millis(5);

/// Says how a client broke the protocol. The client gets 400, and the test fails.
pub(crate) type Violation = String;

/// The state of one kind of stand-in, and its routes.
pub(crate) trait Routes: Sized + Send + 'static {
    /// Whether a violation that no call of [`StandIn::with`] saw fails the test at its end.
    const CHECKS_ON_DROP: bool = false;

    /// Whether the route reads this request's body piece by piece, as the body arrives.
    fn streams_body(_head: &Parts) -> bool {
        false
    }

    /// Records a request, even one that then gets a fault. A violation does not stop the request.
    fn record(&mut self, request: &Request) -> Result<(), Violation>;

    /// Answers a request. `shared` is `self`, for a [`Reply::Later`] to lock.
    fn route(&mut self, request: Request, shared: &Arc<Mutex<Self>>) -> Result<Reply, Violation>;

    /// The reply for [`Fault::Status`].
    fn status_fault_reply(status: u16) -> Response {
        empty_reply(status)
    }
}

/// What a route answers.
pub(crate) enum Reply {
    Now(Response),
    /// For a route that must wait. The state is not locked while the future runs.
    Later(Pin<Box<dyn Future<Output = Result<Response, Violation>> + Send>>),
}

/// The part of the state that is the same for every kind of stand-in.
#[derive(Debug, Default)]
struct Common {
    faults: Faults,
    latency: Duration,
    violations: Vec<Violation>,
    latest_requests: VecDeque<String>,
}

/// What the test and the server's threads share. To lock both, lock `state` first.
#[derive(Debug)]
struct Shared<S> {
    state: Arc<Mutex<S>>,
    common: Mutex<Common>,
}

/// A running stand-in server on loopback, with the state `S`. Dropping it stops it.
#[derive(Debug)]
pub struct StandIn<S> {
    listener: Listener,
    other_listeners: Vec<Listener>,
    shared: Arc<Shared<S>>,
    checks_on_drop: bool,
}

impl<S> StandIn<S> {
    /// Starts on `port`, or on a free port if that is 0.
    pub(crate) fn serve(port: u16, state: S) -> StandIn<S>
    where
        S: Routes,
    {
        let state = Arc::new(Mutex::new(state));
        let shared = Arc::new(Shared { state, common: Mutex::default() });
        StandIn {
            listener: listen(port, &shared),
            other_listeners: Vec::new(),
            shared,
            checks_on_drop: S::CHECKS_ON_DROP,
        }
    }

    /// Serves the same routes on one more free port, and returns that port.
    pub(crate) fn add_port(&mut self) -> u16
    where
        S: Routes,
    {
        let listener = listen(0, &self.shared);
        let port = listener.port();
        self.other_listeners.push(listener);
        port
    }

    /// `http://127.0.0.1:PORT`.
    pub fn origin(&self) -> String {
        format!("http://127.0.0.1:{}", self.listener.port())
    }

    /// Closes the port and every connection to it. The state is kept.
    pub fn stop_listening(&mut self) {
        self.listener.close();
    }

    /// Listens again on the same port, after [`stop_listening`](Self::stop_listening).
    pub fn listen_again(&mut self) {
        self.listener.open();
    }

    /// Reads or changes the state. Fails the test if a client has broken the protocol.
    pub fn with<T>(&self, access: impl FnOnce(&mut S) -> T) -> T {
        let mut state = self.shared.state.lock().unwrap();
        self.assert_no_violations();
        access(&mut state)
    }

    /// Waits until `probe` finds something. `what` names it in the message of a failure.
    pub fn wait_for<T>(&self, what: &str, mut probe: impl FnMut(&mut S) -> Option<T>) -> T {
        let describe = || {
            let requests = self.shared.common.lock().unwrap().latest_requests.clone();
            format!("{what}, after {requests:#?}")
        };
        eventually(|| self.with(&mut probe), describe)
    }

    /// Waits until `condition` holds. `what` names it in the message of a failure.
    pub fn wait_until(&self, what: &str, condition: impl Fn(&S) -> bool) {
        self.wait_for(what, |state| condition(state).then_some(()));
    }

    /// Gives `fault` to the next request for `path`, in which `*` stands for any one segment.
    /// Faults for the same path are used in the order in which they were injected.
    pub fn inject_once(&self, path: &str, fault: Fault) {
        self.shared.common.lock().unwrap().faults.add(path, fault, Repeat::Once);
    }

    /// Gives `fault` to every request for `path`, until [`clear_faults`](Self::clear_faults).
    pub fn inject_always(&self, path: &str, fault: Fault) {
        self.shared.common.lock().unwrap().faults.add(path, fault, Repeat::Always);
    }

    /// Removes every fault, and sends the replies that [`Fault::HoldReply`] has held.
    pub fn clear_faults(&self) {
        self.shared.common.lock().unwrap().faults.clear();
    }

    /// Waits until requests have used every fault from [`inject_once`](Self::inject_once).
    pub fn wait_until_faults_are_used(&self) {
        let are_used = |_: &S| !self.shared.common.lock().unwrap().faults.has_unused();
        self.wait_until("a request for each fault", are_used);
    }

    /// Delays every request. Half of the time passes before it is handled, and half after.
    pub fn set_latency(&self, round_trip: Duration) {
        self.shared.common.lock().unwrap().latency = round_trip;
    }

    fn assert_no_violations(&self) {
        let violations = self.shared.common.lock().unwrap().violations.clone();
        assert!(violations.is_empty(), "the client broke the protocol: {violations:#?}");
    }
}

impl<S> Drop for StandIn<S> {
    fn drop(&mut self) {
        self.listener.close();
        if self.checks_on_drop && !thread::panicking() {
            self.assert_no_violations();
        }
    }
}

fn listen<S: Routes>(port: u16, shared: &Arc<Shared<S>>) -> Listener {
    let shared = shared.clone();
    let handler = async move |raw: extract::Request| match Request::read::<S>(raw).await {
        Ok(request) => shared.respond_with_latency(request).await,
        Err(rejection) => rejection.into_response(),
    };
    Listener::start(port, Router::new().fallback(handler))
}

impl<S: Routes> Shared<S> {
    async fn respond_with_latency(&self, request: Request) -> Response {
        let one_way = self.common.lock().unwrap().latency / 2;
        if one_way.is_zero() {
            return self.respond(request).await;
        }
        sleep(one_way).await;
        let response = self.respond(request).await;
        sleep(one_way).await;
        response
    }

    async fn respond(&self, request: Request) -> Response {
        let path = request.path().to_owned();
        let (reply, fault) = self.record_and_route(request);
        let response = match reply {
            Reply::Now(response) => response,
            Reply::Later(future) => match future.await {
                Ok(response) => response,
                Err(violation) => self.refuse(violation),
            },
        };
        match fault {
            None => response,
            Some(Fault::HoldReply) => {
                while self.common.lock().unwrap().faults.holds_replies(&path) {
                    sleep(HOLD_CHECK_INTERVAL).await;
                }
                response
            }
            Some(fault) => fault.damage(response, &path).await,
        }
    }

    /// Holds the lock throughout, so a test never sees a request that is recorded but not routed.
    fn record_and_route(&self, request: Request) -> (Reply, Option<Fault>) {
        let mut state = self.state.lock().unwrap();
        let recorded = state.record(&request);
        let fault = {
            let mut common = self.common.lock().unwrap();
            if let Err(violation) = recorded {
                common.violations.push(violation);
            }
            if common.latest_requests.len() == SHOWN_REQUESTS {
                common.latest_requests.pop_front();
            }
            common.latest_requests.push_back(format!("{} {}", request.method(), request.uri()));
            common.faults.take(request.path())
        };
        let reply = match fault {
            Some(Fault::Status(status)) => Reply::Now(S::status_fault_reply(status)),
            Some(Fault::NoReply) => Reply::Later(Box::pin(future::pending())),
            Some(Fault::HtmlPage) => Reply::Now(fault::html_page()),
            Some(Fault::CutJson) => Reply::Now(fault::cut_json()),
            Some(Fault::OversizedJson) => Reply::Now(fault::oversized_json()),
            _ => match state.route(request, &self.state) {
                Ok(reply) => reply,
                Err(violation) => Reply::Now(self.refuse(violation)),
            },
        };
        (reply, fault)
    }

    fn refuse(&self, violation: Violation) -> Response {
        let response = json_reply(400, &json!({ "error": violation }));
        self.common.lock().unwrap().violations.push(violation);
        response
    }
}
