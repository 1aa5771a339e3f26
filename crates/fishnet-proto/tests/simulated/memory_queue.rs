//! A server that follows the rules of `fishnet_proto::server`, and keeps its jobs in memory.

use std::{collections::BTreeMap, num::NonZeroU8, time::Duration};

use chess_core::{History, Position};
use fishnet_proto::{
    server::{
        Call, Effort, Entry, Holder, Message, Priority, Route, Rules, State, Task, Timestamp,
        response,
    },
    wire::{HttpRequest, HttpResponse, Level, Status, WorkId},
};
use serde_json::Value;

/// Changes the body of each request before it is read.
pub(crate) type Tamper = fn(&mut Value);

pub(crate) struct Job {
    pub game: History,
    pub entry: Entry,
}

#[derive(Default)]
pub(crate) struct MemoryQueue {
    pub rules: Rules,
    /// By the order in which they were added, from 0.
    pub jobs: BTreeMap<usize, Job>,
    /// The number of each job whose result was accepted, in order.
    pub done: Vec<usize>,
    /// The results and aborts that matched no lease.
    pub ignored: usize,
    pub tamper: Option<Tamper>,
    added: usize,
    leases: usize,
}

pub(crate) fn timestamp(now: Duration) -> Timestamp {
    Timestamp(0).plus(now)
}

impl MemoryQueue {
    pub(crate) fn add_analysis(&mut self, plies: u32, nodes: u32, lines: u8, priority: Priority) {
        let effort = Effort::new(plies, nodes.try_into().unwrap(), NonZeroU8::new(lines).unwrap());
        self.add(plies, Task::Analysis(effort), priority);
    }

    pub(crate) fn add_move(&mut self) {
        self.add(3, Task::Move(Level::new(8).unwrap()), Priority::Move);
    }

    fn add(&mut self, plies: u32, task: Task, priority: Priority) {
        let mut game = History::new(Position::default().into());
        for uci in ["g1f3", "g8f6", "f3g1", "f6g8"].iter().cycle().take(plies as usize) {
            game.play(uci.parse().unwrap()).unwrap();
        }
        let entry = Entry::new(Timestamp(self.added as i64), task, priority);
        self.jobs.insert(self.added, Job { game, entry });
        self.added += 1;
    }

    pub(crate) fn serve(&mut self, now: Duration, request: &HttpRequest) -> HttpResponse {
        let now = timestamp(now);
        for job in self.jobs.values_mut() {
            job.entry.expire(now, self.rules);
        }
        let call = match self.read(request) {
            Route::Status => return response::status(Status::default()),
            Route::Call(call) => call,
        };
        let key_name = call.key.as_ref().map_or("", |key| key.reveal()).into();
        let holder = Holder { key_name, address: "10.0.0.7".into() };
        if let Err(refusal) = self.end_try(now, &call.message, &holder) {
            return refusal;
        }
        self.hand_out(now, &call, holder).unwrap_or_else(|| response::without_job(&call.message))
    }

    fn read(&self, request: &HttpRequest) -> Route {
        let mut body: Value = request.body.as_deref().unwrap_or("null").parse().unwrap();
        if let Some(tamper) = self.tamper {
            tamper(&mut body);
        }
        let method = if request.body.is_some() { "POST" } else { "GET" };
        let authorization =
            request.headers.iter().find(|(name, _)| name.eq_ignore_ascii_case("authorization"));
        let authorization = authorization.map(|(_, value)| value.as_str());
        Route::parse(method, &request.path, authorization, body.to_string().as_bytes()).unwrap()
    }

    fn end_try(
        &mut self,
        now: Timestamp,
        message: &Message,
        sender: &Holder,
    ) -> Result<(), HttpResponse> {
        let held =
            self.jobs.iter_mut().find(|(_, job)| job.entry.is_ended_by(now, message, sender));
        let Some((&number, job)) = held else {
            self.ignored += usize::from(message.lease_id().is_some());
            return Ok(());
        };
        let fault = match message {
            Message::Analysis(_, report) => report
                .clone()
                .and_then(|report| report.check(&job.game))
                .err()
                .map(|f| f.to_string()),
            &Message::Move(_, Some(uci)) => job.game.play(uci).err().map(|f| f.to_string()),
            _ => {
                job.entry.give_back("aborted", self.rules);
                return Err(response::without_job(message));
            }
        };
        if let Some(fault) = fault {
            job.entry.give_back(&fault, self.rules);
            return Err(response::bad_result(fault));
        }
        self.jobs.remove(&number);
        self.done.push(number);
        Ok(())
    }

    fn hand_out(&mut self, now: Timestamp, call: &Call, holder: Holder) -> Option<HttpResponse> {
        let waiting = self.jobs.iter_mut().filter(|(_, job)| job.entry.state == State::Waiting);
        let (number, job) =
            waiting.min_by_key(|(_, job)| job.entry.rank()).filter(|_| call.wants_job)?;
        self.leases += 1;
        let id = WorkId::new(&format!("lease{}", self.leases)).unwrap();
        job.entry.lease(now, id.clone(), holder, self.rules);
        Some(response::job(&id, job.entry.task, number, &job.game, self.rules))
    }
}
