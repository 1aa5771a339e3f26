//! A request for analysis.

use std::time::Duration;

use serde::Deserialize;
use uci_filter::{Command, Go, Setting, Text};

use super::{ENGINES_PATH, Registration, upload::MAX_MULTI_PV};
use crate::{Id, Method, Request};

const MAX_SESSION_BYTES: usize = 100;

/// A browser's request to analyse a position. Its fields are not checked, so pass its commands
/// through an [`Arbiter`](uci_filter::arbiter::Arbiter).
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Job {
    id: Id,
    engine: Option<Engine>,
    work: Work,
}

/// The registration that the user has chosen. Its `clientSecret` is not kept.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
struct Engine {
    id: Option<String>,
    name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Work {
    session_id: String,
    threads: u32,
    hash: u32,
    multi_pv: u32,
    variant: String,
    initial_fen: String,
    moves: Vec<String>,
    movetime: Option<u32>,
    depth: Option<u32>,
    nodes: Option<u64>,
}

impl Job {
    /// The job's id at the broker.
    pub fn id(&self) -> &Id {
        &self.id
    }

    /// The name of the engine that the user has chosen, if that is not `registration`. The broker
    /// sends such a job when both were registered with one provider secret.
    pub fn other_engine(&self, registration: &Registration) -> Option<&str> {
        let engine = self.engine.as_ref()?;
        let id = engine.id.as_deref()?;
        if id == registration.id.as_str() {
            return None;
        }
        Some(engine.name.as_deref().unwrap_or(id))
    }

    /// The session id, cut to 100 bytes. Jobs of one session come from one browser tab, and may
    /// share the engine's hash table.
    pub fn session(&self) -> &str {
        &self.work.session_id[..self.work.session_id.floor_char_boundary(MAX_SESSION_BYTES)]
    }

    /// The request that streams the analysis to the broker. Send it on a new connection.
    pub fn upload(&self) -> Request {
        Request::new(Method::Post, format!("{ENGINES_PATH}/work/{}", self.id))
    }

    /// The UCI commands that start this analysis. `has_option` says whether the engine has an
    /// option. Those that it lacks are not set, except for `UCI_Variant`.
    pub fn messages(&self, has_option: impl Fn(&str) -> bool) -> Vec<String> {
        let work = &self.work;
        let settings = [
            // The broker writes castling as the king taking the rook.
            Setting::new("UCI_Chess960", true),
            Setting::new("UCI_AnalyseMode", true),
            Setting::new("Threads", work.threads),
            Setting::new("Hash", work.hash),
            Setting::new("MultiPV", work.multi_pv.min(MAX_MULTI_PV)),
        ];
        let mut commands = Vec::new();
        for setting in settings {
            if has_option(&setting.name) {
                commands.push(Command::SetOption(setting).to_string());
            }
        }
        commands.push(Command::SetOption(Setting::new("UCI_Variant", &work.variant)).to_string());

        let position = format!("position fen {} moves {}", work.initial_fen, work.moves.join(" "));
        commands.push(Text::lossy(&position).to_string());

        let mut go = Go::default();
        go.movetime = work.movetime.map(|millis| Duration::from_millis(millis.into()));
        go.depth = work.depth;
        go.nodes = work.nodes;
        commands.push(go.to_string());
        commands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_names_its_engine_only_if_that_is_another_one() {
        let mine = r#"{"id":"eei_1","name":"Mine","maxThreads":1,"maxHash":16}"#;
        let mine: Registration = serde_json::from_str(mine).unwrap();
        let work = r#"{"sessionId":"s","threads":1,"hash":16,"multiPv":1,"variant":"chess","initialFen":"","moves":[]}"#;
        for (engine, other) in [
            (r#"{"id":"eei_1","name":"Renamed"}"#, None),
            (r#"{"id":"eei_2","name":"Lc0","clientSecret":"ees_x"}"#, Some("Lc0")),
            (r#"{"id":"eei_2"}"#, Some("eei_2")),
            ("null", None),
        ] {
            let job = format!(r#"{{"id":"k3Jd","engine":{engine},"work":{work}}}"#);
            let job: Job = serde_json::from_str(&job).unwrap();
            assert_eq!(job.other_engine(&mine), other);
            assert!(!format!("{job:?}").contains("ees_"));
        }
    }

    #[test]
    fn a_job_becomes_one_line_for_each_command() {
        let job: Job = serde_json::from_str(
            r#"{"id":"k3Jd","engine":{"clientSecret":"ees_x"},"work":{"sessionId":"s1","threads":4,"hash":256,
            "multiPv":9,"variant":"3check","initialFen":"FEN\nquit","moves":["e1h1","e7e5"],"movetime":8000}}"#,
        )
        .unwrap();
        assert_eq!((job.id().as_str(), job.session()), ("k3Jd", "s1"));
        assert_eq!(job.upload().path, "/api/external-engine/work/k3Jd");
        assert_eq!(
            job.messages(|name| name != "UCI_AnalyseMode"),
            [
                "setoption name UCI_Chess960 value true",
                "setoption name Threads value 4",
                "setoption name Hash value 256",
                "setoption name MultiPV value 5",
                "setoption name UCI_Variant value 3check",
                "position fen FEN quit moves e1h1 e7e5",
                "go movetime 8000",
            ]
        );
    }
}
