//! A server, a network and engines around a worker, all on a simulated clock.

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use chess_core::CastlingNotation;
use fishnet_proto::{
    Action, CallId, Engines, Event, Exit, Notice, Worker, WorkerConfig,
    scheduler::{Order, SlotId},
    wire::{HttpRequest, HttpResponse},
};
use serde_json::{Value, json};
use uci_filter::{EngineProfile, Output, SearchRequest, Session};

pub(crate) const NODES_PER_SECOND: f64 = 450_000.0;
/// What lila asks for cheat screening. Only such jobs are given for `slow=true`.
pub(crate) const BULK_NODES: u64 = 300_000;

pub(crate) fn analysis(id: usize, plies: usize, nodes: u64) -> Value {
    let moves: Vec<_> = ["g1f3", "g8f6", "f3g1", "f6g8"].into_iter().cycle().take(plies).collect();
    json!({
        "work": { "type": "analysis", "id": id.to_string(), "nodes": { "sf16": nodes }, "timeout": 7000 },
        "moves": moves.join(" "),
    })
}

pub(crate) fn play(id: usize) -> Value {
    json!({ "work": { "type": "move", "id": id.to_string(), "level": 8, "clock": null } })
}

pub(crate) fn config(slots: usize) -> WorkerConfig {
    let reply = ["id name Stockfish 17", "option name EvalFile type string default net"];
    let profile = reply.into_iter().map(Output::parse).collect();
    WorkerConfig::new(Engines::new(slots.try_into().unwrap(), profile, None))
}

pub(crate) struct Sent {
    pub at: Duration,
    pub path: String,
    pub is_progress: bool,
}

pub(crate) struct Searched {
    pub at: Duration,
    pub slot: usize,
    pub request: SearchRequest,
}

enum Due {
    AtServer(CallId, HttpRequest),
    AtWorker(Event),
}

/// Decides from the time and the path whether the server answers with an error status.
type Outage = Box<dyn FnMut(Duration, &str) -> Option<u16>>;

pub(crate) struct World {
    pub queue: VecDeque<Value>,
    pub status: Option<Value>,
    pub round_trip: Duration,
    pub outage: Outage,
    /// The chance that a search fails.
    pub engine_failures: f64,
    pub nodes_per_second: f64,
    /// The jobs whose final report is refused as lila does it: with 500, and the job released.
    pub refused: Vec<String>,

    pub now: Duration,
    pub held: BTreeMap<String, (Duration, Value)>,
    /// By job, the time from its acquire to its result.
    pub results: BTreeMap<String, Duration>,
    pub aborted: Vec<String>,
    pub sent: Vec<Sent>,
    pub searched: Vec<Searched>,
    pub notices: Vec<Notice>,
    pub busy_time: Duration,
    pub exit: Option<Exit>,

    worker: Worker,
    epoch: Instant,
    agenda: BTreeMap<(Duration, u64), Due>,
    next_entry: u64,
    /// By slot, the agenda's entry for the end of its search.
    searching: BTreeMap<usize, (Duration, u64)>,
    rng: fastrand::Rng,
}

impl World {
    pub(crate) fn new(config: WorkerConfig, jobs: impl IntoIterator<Item = Value>) -> World {
        let epoch = Instant::now();
        World {
            queue: jobs.into_iter().collect(),
            status: None,
            round_trip: Duration::from_millis(100),
            outage: Box::new(|_, _| None),
            engine_failures: 0.0,
            nodes_per_second: NODES_PER_SECOND,
            refused: Vec::new(),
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
            agenda: BTreeMap::new(),
            next_entry: 0,
            searching: BTreeMap::new(),
        }
    }

    pub(crate) fn tell(&mut self, event: Event) {
        self.worker.handle(self.epoch + self.now, event);
    }

    /// Fails if the worker stalls, or a simulated day passes.
    pub(crate) fn run_until(&mut self, done: impl Fn(&World) -> bool) {
        loop {
            while let Some(action) = self.worker.poll_action() {
                self.perform(action);
            }
            if done(self) {
                return;
            }
            let timeout = self.worker.poll_timeout().map(|at| at - self.epoch);
            let next = self.agenda.keys().next().map(|&(at, _)| at);
            self.now = next.into_iter().chain(timeout).min().expect("the worker has stalled");
            assert!(self.now < Duration::from_secs(86_400), "it never happened");
            match self.agenda.first_entry().filter(|_| next == Some(self.now)).map(|e| e.remove()) {
                Some(Due::AtServer(call, request)) => {
                    let reply = Ok(self.serve(&request));
                    self.plan(self.round_trip / 2, Due::AtWorker(Event::Replied { call, reply }));
                }
                Some(Due::AtWorker(event)) => {
                    if let Event::SearchFinished { slot, .. } = &event {
                        self.searching.remove(&slot.0);
                    }
                    self.tell(event);
                }
                None => self.tell(Event::Timeout),
            }
        }
    }

    pub(crate) fn run_until_served(&mut self) {
        self.run_until(|world| world.queue.is_empty() && world.held.is_empty());
    }

    pub(crate) fn times_of(&self, route: &str) -> Vec<Duration> {
        self.sent.iter().filter(|sent| sent.path.starts_with(route)).map(|sent| sent.at).collect()
    }

    fn plan(&mut self, delay: Duration, due: Due) -> (Duration, u64) {
        self.next_entry += 1;
        self.agenda.insert((self.now + delay, self.next_entry), due);
        (self.now + delay, self.next_entry)
    }

    fn perform(&mut self, action: Action) {
        assert!(self.exit.is_none(), "an action after the exit");
        match action {
            Action::Send { call, request } => {
                let is_progress =
                    request.body.as_ref().is_some_and(|body| body.contains(r#""analysis":[null"#));
                self.sent.push(Sent { at: self.now, path: request.path.clone(), is_progress });
                self.plan(self.round_trip / 2, Due::AtServer(call, request));
            }
            Action::Engine(slot, Order::Search { request, .. }) => self.search(slot, *request),
            Action::Engine(slot, Order::Cancel) => {
                self.agenda.remove(&self.searching[&slot.0]);
                let event = Event::SearchFinished { slot, result: Err("cancelled".into()) };
                let entry = self.plan(Duration::ZERO, Due::AtWorker(event));
                self.searching.insert(slot.0, entry);
            }
            Action::Notify(notice) => self.notices.push(notice),
            Action::Exit(exit) => self.exit = Some(exit),
            _ => unreachable!(),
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
        let result =
            result.filter(|_| self.rng.f64() >= self.engine_failures).ok_or("crashed".into());

        let entry = self.plan(took, Due::AtWorker(Event::SearchFinished { slot, result }));
        assert!(self.searching.insert(slot.0, entry).is_none(), "two searches in one slot");
        self.busy_time += took;
        self.searched.push(Searched { at: self.now, slot: slot.0, request });
    }

    fn serve(&mut self, request: &HttpRequest) -> HttpResponse {
        let empty = |status| HttpResponse::new(status, "");
        let json = |status, json: &Value| HttpResponse::new(status, json.to_string());
        if let Some(status) = (self.outage)(self.now, &request.path) {
            return empty(status);
        }
        let mut segments = request.path.split(['/', '?']).skip(1);
        let (route, id) = (segments.next().unwrap(), segments.next().unwrap_or("").to_owned());
        let body: Value = serde_json::from_str(request.body.as_deref().unwrap_or("null")).unwrap();
        match route {
            "status" => return self.status.as_ref().map_or(empty(404), |status| json(200, status)),
            "key" => return empty(404),
            "abort" => {
                self.aborted.extend(self.held.remove(&id).map(|_| id));
                return empty(204);
            }
            "analysis" if body["analysis"][0].is_null() => return empty(204),
            "analysis" if self.refused.contains(&id) => {
                return empty(if self.held.remove(&id).is_some() { 500 } else { 204 });
            }
            "analysis" | "move" => {
                let (acquired, job) = self.held.remove(&id).expect("a result for a job not held");
                if let Some(parts) = body["analysis"].as_array() {
                    assert_eq!(
                        parts.len(),
                        job["moves"].as_str().unwrap().split_whitespace().count() + 1
                    );
                    assert!(parts.iter().all(|part| part["score"].is_object()), "a partial result");
                }
                self.results.insert(id, self.now - acquired);
            }
            _ => {}
        }
        // As at lila-fishnet, a move always brings the next job.
        let is_stopped = request.path.ends_with("stop=true") && route != "move";
        let is_slow = request.path.ends_with("slow=true");
        let is_offered = |job: &Value| !is_slow || job["work"]["nodes"]["sf16"] == BULK_NODES;
        let index = self.queue.iter().position(is_offered).filter(|_| !is_stopped);
        let Some(job) = index.and_then(|index| self.queue.remove(index)) else { return empty(204) };
        self.held.insert(job["work"]["id"].as_str().unwrap().into(), (self.now, job.clone()));
        json(202, &job)
    }
}
