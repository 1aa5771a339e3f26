//! A server, a network and engines around a worker, all on a simulated clock.

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use chess_core::CastlingNotation;
use fishnet_proto::{
    Action, CallId, Engines, Event, Exit, GiveUp, Notice, Worker, WorkerConfig,
    scheduler::{Order, SlotId},
    wire::{HttpRequest, HttpResponse},
};
use serde_json::{Value, json};
use uci_filter::{EngineProfile, Output, SearchRequest, Session};

use crate::memory_queue::MemoryQueue;

pub(crate) const NODES_PER_SECOND: f64 = 450_000.0;
/// lila's node limit for cheat screening. Only such jobs are given for `slow=true`.
pub(crate) const BULK_NODES: u64 = 300_000;

pub(crate) fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// A status in which the oldest job of each queue has waited this many seconds.
pub(crate) fn status(user_oldest: u64, system_oldest: u64) -> Option<Value> {
    let queue = |oldest| json!({ "acquired": 0, "queued": 1, "oldest": oldest });
    Some(json!({ "analysis": { "user": queue(user_oldest), "system": queue(system_oldest) } }))
}

/// An analysis job as a server of 2016 writes it.
pub(crate) fn analysis_of_2016(id: usize, plies: usize) -> Value {
    let mut job = analysis(id, plies, 0);
    job["work"] = json!({ "type": "analysis", "id": id.to_string() });
    job
}

pub(crate) fn analysis(id: usize, plies: usize, nodes: u64) -> Value {
    let moves: Vec<_> = ["g1f3", "g8f6", "f3g1", "f6g8"].into_iter().cycle().take(plies).collect();
    json!({
        "work": { "type": "analysis", "id": id.to_string(), "nodes": { "sf16": nodes }, "timeout": 7000 },
        "moves": moves.join(" "),
    })
}

pub(crate) fn move_job(id: usize) -> Value {
    json!({ "work": { "type": "move", "id": id.to_string(), "level": 8, "clock": null } })
}

pub(crate) fn config(slots: usize) -> WorkerConfig {
    let reply = ["id name Stockfish 17", "option name EvalFile type string default net"];
    let profile = reply.into_iter().map(Output::parse).collect();
    WorkerConfig::new(Engines::new(slots.try_into().unwrap(), profile, None))
}

pub(crate) struct HeldJob {
    since: Duration,
    job: Value,
}

pub(crate) struct Sent {
    pub at: Duration,
    pub path: String,
    /// This is null for a GET.
    pub body: Value,
    pub is_progress: bool,
}

pub(crate) struct Searched {
    pub at: Duration,
    pub slot: usize,
    pub request: SearchRequest,
}

/// Something that is on its way, and arrives at a later simulated time.
enum Delivery {
    ToServer(CallId, HttpRequest),
    ToWorker(Event),
}

/// When a delivery arrives. `sequence` keeps the order of those that arrive at the same time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    at: Duration,
    sequence: u64,
}

/// Decides from the time and the path whether the server answers with an error status.
type Outage = Box<dyn FnMut(Duration, &str) -> Option<u16>>;

pub(crate) struct Simulation {
    pub queue: VecDeque<Value>,
    pub status: Option<Value>,
    pub round_trip: Duration,
    pub outage: Outage,
    /// The chance that a search fails.
    pub engine_failures: f64,
    pub nodes_per_second: f64,
    /// The jobs whose final report is refused as lila does it: with 500, and the job released.
    pub refused: Vec<String>,
    /// If there is one, it answers in place of the imitation of lila.
    pub own_server: Option<MemoryQueue>,

    pub now: Duration,
    /// The jobs that the server has given to the worker.
    pub held: BTreeMap<String, HeldJob>,
    /// For each finished job, the time from its acquire to its result.
    pub results: BTreeMap<String, Duration>,
    pub aborted: Vec<String>,
    pub sent: Vec<Sent>,
    pub searched: Vec<Searched>,
    pub notices: Vec<Notice>,
    pub busy_time: Duration,
    pub exit: Option<Exit>,
    pub worker: Worker,

    epoch: Instant,
    scheduled: BTreeMap<Arrival, Delivery>,
    next_sequence: u64,
    /// For each busy slot, when its search ends.
    searching: BTreeMap<usize, Arrival>,
    rng: fastrand::Rng,
}

impl Simulation {
    pub(crate) fn new(config: WorkerConfig, jobs: impl IntoIterator<Item = Value>) -> Simulation {
        let epoch = Instant::now();
        Simulation {
            queue: jobs.into_iter().collect(),
            status: None,
            round_trip: Duration::from_millis(100),
            outage: Box::new(|_, _| None),
            engine_failures: 0.0,
            nodes_per_second: NODES_PER_SECOND,
            refused: Vec::new(),
            own_server: None,
            now: Duration::ZERO,
            held: BTreeMap::new(),
            results: BTreeMap::new(),
            aborted: Vec::new(),
            sent: Vec::new(),
            searched: Vec::new(),
            notices: Vec::new(),
            busy_time: Duration::ZERO,
            exit: None,
            rng: fastrand::Rng::with_seed(config.seed),
            worker: Worker::new(epoch, config),
            epoch,
            scheduled: BTreeMap::new(),
            next_sequence: 0,
            searching: BTreeMap::new(),
        }
    }

    pub(crate) fn handle(&mut self, event: Event) {
        self.worker.handle(self.epoch + self.now, event);
    }

    /// Panics if nothing more can happen, or if a simulated day passes.
    pub(crate) fn run_until(&mut self, done: impl Fn(&Simulation) -> bool) {
        loop {
            while let Some(action) = self.worker.poll_action() {
                self.perform(action);
            }
            if done(self) {
                return;
            }
            let timeout = self.worker.poll_timeout().map(|at| at - self.epoch);
            let next = self.scheduled.keys().next().map(|arrival| arrival.at);
            self.now = next.into_iter().chain(timeout).min().expect("the worker has stalled");
            assert!(self.now < Duration::from_secs(86_400), "the condition was not met in a day");
            if next != Some(self.now) {
                self.handle(Event::Timeout);
                continue;
            }
            let (_, delivery) = self.scheduled.pop_first().unwrap();
            match delivery {
                Delivery::ToServer(call, request) => {
                    let reply = Ok(self.serve(&request));
                    self.schedule(
                        self.round_trip / 2,
                        Delivery::ToWorker(Event::Replied { call, reply }),
                    );
                }
                Delivery::ToWorker(event) => {
                    if let Event::SearchFinished { slot, .. } = &event {
                        self.searching.remove(&slot.0);
                    }
                    self.handle(event);
                }
            }
        }
    }

    pub(crate) fn run_until_all_jobs_end(&mut self) {
        self.run_until(|sim| sim.queue.is_empty() && sim.held.is_empty());
    }

    pub(crate) fn times_of(&self, route: &str) -> Vec<Duration> {
        self.sent.iter().filter(|sent| sent.path.starts_with(route)).map(|sent| sent.at).collect()
    }

    /// Why each job was given up, in order.
    pub(crate) fn given_up(&self) -> Vec<GiveUp> {
        let causes = self.notices.iter().filter_map(|notice| match notice {
            Notice::GivenUp { cause, .. } => Some(cause.clone()),
            _ => None,
        });
        causes.collect()
    }

    /// How many jobs the worker has reported as finished.
    pub(crate) fn finished(&self) -> usize {
        self.notices.iter().filter(|notice| matches!(notice, Notice::Finished(_))).count()
    }

    fn schedule(&mut self, delay: Duration, delivery: Delivery) -> Arrival {
        self.next_sequence += 1;
        let arrival = Arrival { at: self.now + delay, sequence: self.next_sequence };
        self.scheduled.insert(arrival, delivery);
        arrival
    }

    fn perform(&mut self, action: Action) {
        assert!(self.exit.is_none(), "an action after the exit");
        match action {
            Action::Send { call, request } => {
                let body = body_of(&request);
                let is_progress = body["analysis"].get(0) == Some(&Value::Null);
                let path = request.path.clone();
                self.sent.push(Sent { at: self.now, path, body, is_progress });
                self.schedule(self.round_trip / 2, Delivery::ToServer(call, request));
            }
            Action::Engine(slot, Order::Search { request, .. }) => self.search(slot, *request),
            Action::Engine(slot, Order::Cancel) => {
                self.scheduled.remove(&self.searching[&slot.0]);
                let event = Event::SearchFinished { slot, result: Err("cancelled".into()) };
                let end = self.schedule(Duration::ZERO, Delivery::ToWorker(event));
                self.searching.insert(slot.0, end);
            }
            Action::Notify(notice) => self.notices.push(notice),
            Action::Exit(exit) => self.exit = Some(exit),
        }
    }

    /// A search takes from 60% to 140% of what its nodes suggest.
    fn search(&mut self, slot: SlotId, request: SearchRequest) {
        let nodes = request.limits.nodes.unwrap_or(100_000);
        let took = Duration::from_secs_f64(
            nodes as f64 / self.nodes_per_second * (0.6 + 0.8 * self.rng.f64()),
        );
        let (_, mut search) = Session::new(EngineProfile::default()).begin(&request).unwrap();
        let played = request
            .game
            .moves()
            .get(request.ply)
            .map(|mv| mv.to_uci(CastlingNotation::KingTakesRook));
        let best = played.unwrap_or_else(|| request.game.current().legal_moves()[0]);
        let info =
            format!("info depth 9 score cp 1 nodes {nodes} time {} pv {best}", took.as_millis());
        search.handle(Output::parse(&info)).unwrap();
        let result = search.handle(Output::parse(&format!("bestmove {best}"))).unwrap();
        let has_crashed = self.rng.f64() < self.engine_failures;
        let result = if has_crashed { Err("crashed".into()) } else { Ok(result.unwrap()) };

        let end = self.schedule(took, Delivery::ToWorker(Event::SearchFinished { slot, result }));
        assert!(self.searching.insert(slot.0, end).is_none(), "two searches in one slot");
        self.busy_time += took;
        self.searched.push(Searched { at: self.now, slot: slot.0, request });
    }

    fn serve(&mut self, request: &HttpRequest) -> HttpResponse {
        let empty = |status| HttpResponse::new(status, "");
        let json = |status, json: &Value| HttpResponse::new(status, json.to_string());
        if let Some(status) = (self.outage)(self.now, &request.path) {
            return empty(status);
        }
        if let Some(server) = &mut self.own_server {
            return server.serve(self.now, request);
        }
        let mut segments = request.path.split(['/', '?']).skip(1);
        let route = segments.next().unwrap();
        let id = segments.next().unwrap_or("").to_owned();
        let body = body_of(request);
        match route {
            "status" => return self.status.as_ref().map_or(empty(404), |status| json(200, status)),
            "key" => return empty(404),
            "abort" => {
                if self.held.remove(&id).is_some() {
                    self.aborted.push(id);
                }
                return empty(204);
            }
            "analysis" if body["analysis"][0].is_null() => return empty(204),
            "analysis" if self.refused.contains(&id) => {
                return empty(if self.held.remove(&id).is_some() { 500 } else { 204 });
            }
            "analysis" | "move" => {
                let HeldJob { since, job } =
                    self.held.remove(&id).expect("a result for a job not held");
                if let Some(parts) = body["analysis"].as_array() {
                    assert_eq!(
                        parts.len(),
                        job["moves"].as_str().unwrap().split_whitespace().count() + 1
                    );
                    assert!(parts.iter().all(|part| part["score"].is_object()), "a partial result");
                }
                self.results.insert(id, self.now - since);
            }
            _ => {}
        }
        // As at lila-fishnet, a move always brings the next job.
        if request.path.ends_with("stop=true") && route != "move" {
            return empty(204);
        }
        let is_slow = request.path.ends_with("slow=true");
        let is_offered = |job: &Value| !is_slow || job["work"]["nodes"]["sf16"] == BULK_NODES;
        let Some(index) = self.queue.iter().position(is_offered) else { return empty(204) };
        let job = self.queue.remove(index).unwrap();
        let id = job["work"]["id"].as_str().unwrap().to_owned();
        self.held.insert(id, HeldJob { since: self.now, job: job.clone() });
        json(202, &job)
    }
}

fn body_of(request: &HttpRequest) -> Value {
    serde_json::from_str(request.body.as_deref().unwrap_or("null")).unwrap()
}
