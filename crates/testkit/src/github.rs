//! A stand-in for GitHub's release downloads.
//!
//! Like GitHub, it redirects each download to a signed address on another server. It also answers
//! as an HTTP proxy for itself, under any host name.

use std::{
    collections::BTreeMap,
    env::consts,
    sync::{Arc, Mutex},
};

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::{
    http::empty_reply,
    stand_in::{Reply, Request, Routes, StandIn, Violation},
};

/// The running stand-in. Its origin stands for `https://github.com`.
pub type GitHub = StandIn<State>;

/// What the stand-in holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// The files to download, by path.
    pub files: BTreeMap<String, Vec<u8>>,
    /// The target of each request to the main site. Through a proxy, that is a whole URL.
    pub requests: Vec<String>,
    /// The port of the server that the main site redirects to.
    file_server_port: u16,
    /// Each signature allows one download.
    signatures: Vec<String>,
}

/// The path of Stockfish 19 for this machine.
pub fn stockfish_path() -> String {
    let system = match (consts::OS, consts::ARCH) {
        ("macos", _) => "macos",
        (_, "aarch64") => "linux-arm64",
        (_, "riscv64") => "linux-riscv64",
        _ => "linux-x86-64",
    };
    format!(
        "/official-stockfish/Stockfish/releases/download/sf_19/stockfish-{system}-universal.tar.gz"
    )
}

impl GitHub {
    /// Starts on free ports, with `archive` as Stockfish 19 for this machine.
    pub fn start(archive: &[u8]) -> GitHub {
        let files = BTreeMap::from([(stockfish_path(), archive.to_vec())]);
        let mut github = StandIn::serve(0, State { files, ..State::default() });
        let port = github.add_port();
        github.with(|state| state.file_server_port = port);
        github
    }
}

impl Routes for State {
    fn record(&mut self, request: &Request) -> Result<(), Violation> {
        if request.local_port() != self.file_server_port {
            self.requests.push(request.uri().to_string());
        }
        Ok(())
    }

    fn route(&mut self, request: Request, _: &Arc<Mutex<State>>) -> Result<Reply, Violation> {
        if request.local_port() == self.file_server_port {
            Ok(Reply::Now(self.send_file(&request)))
        } else {
            Ok(Reply::Now(self.redirect(&request)))
        }
    }
}

impl State {
    fn redirect(&mut self, request: &Request) -> Response {
        if !request.has_header(header::USER_AGENT) {
            return empty_reply(403);
        }
        let path = request.path();
        if !self.files.contains_key(path) {
            return empty_reply(404);
        }
        let signature = format!("sig=s3cret%2B{}", self.requests.len());
        let location = format!("http://127.0.0.1:{}{path}?{signature}", self.file_server_port);
        self.signatures.push(signature);
        (StatusCode::FOUND, [(header::LOCATION, location)]).into_response()
    }

    fn send_file(&mut self, request: &Request) -> Response {
        let Some(index) = self.signatures.iter().position(|known| known == request.query()) else {
            return empty_reply(403);
        };
        self.signatures.remove(index);
        self.files[request.path()].clone().into_response()
    }
}
