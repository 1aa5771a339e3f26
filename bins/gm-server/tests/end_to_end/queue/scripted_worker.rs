//! A worker that sends only what a test tells it to.

use serde_json::{Value, json};
use testkit::http;

pub(crate) struct ScriptedWorker {
    address: String,
    key: String,
    instance: Option<&'static str>,
}

impl ScriptedWorker {
    pub(super) fn new(address: &str, key: &str) -> ScriptedWorker {
        ScriptedWorker { address: address.into(), key: key.into(), instance: None }
    }

    /// It is then told from others at its address, as Rookery's worker is.
    pub(crate) fn called(self, instance: &'static str) -> ScriptedWorker {
        ScriptedWorker { instance: Some(instance), ..self }
    }

    /// Returns the status, and the body or null.
    pub(crate) fn post(&self, route: &str, body: &Value) -> (u16, Value) {
        let mut body = body.clone();
        body["fishnet"]["instance"] = json!(self.instance);
        let (path, headers) =
            (format!("/fishnet/{route}"), format!("Authorization: Bearer {}", self.key));
        let (status, body) = http::post(&self.address, &path, &headers, &body.to_string());
        (status, body.parse().unwrap_or_default())
    }

    #[track_caller]
    pub(crate) fn acquire(&self) -> Option<Value> {
        match self.post("acquire?slow=true", &json!({})) {
            (202, job) => Some(job),
            (204, _) => None,
            refusal => panic!("{refusal:?}"),
        }
    }

    /// Gives each position of the job's game this score, and asks for no further job.
    pub(crate) fn report(&self, job: &Value, centipawns: i32) -> u16 {
        self.post(&format!("{}?stop=true", route("analysis", job)), &report_for(job, centipawns)).0
    }

    pub(crate) fn play(&self, job: &Value, uci: &str) -> (u16, Value) {
        self.post(&route("move", job), &json!({ "move": { "bestmove": uci } }))
    }
}

pub(super) fn route(name: &str, job: &Value) -> String {
    format!("{name}/{}", job["work"]["id"].as_str().unwrap())
}

pub(super) fn report_for(job: &Value, centipawns: i32) -> Value {
    let positions = job["moves"].as_str().unwrap().split_whitespace().count() + 1;
    let position = json!({ "score": { "cp": centipawns }, "depth": 9, "nodes": 7000, "time": 10 });
    json!({ "analysis": vec![position; positions] })
}
