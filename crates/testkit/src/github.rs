//! GitHub's release downloads on loopback: a redirect to a signed address on another server.

use std::{
    collections::BTreeMap,
    env::consts,
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    body::Body,
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use futures_util::stream;

use crate::http::{Background, cut_off, empty};

/// What goes wrong with every download, until it is taken away.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// Half of the file comes.
    Cut,
    /// Half of the file comes, and then nothing, with the connection open.
    Stall,
    /// The file is said to have a terabyte.
    Huge,
    /// The redirects never end.
    RedirectLoop,
}

/// What the stand-in holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// By path.
    pub files: BTreeMap<String, Vec<u8>>,
    /// The target of each request to the site, which through a proxy is a whole address.
    pub requests: Vec<String>,
    /// What goes wrong.
    pub fault: Option<Fault>,
    /// Each is good for one download.
    signatures: Vec<String>,
}

/// The running stand-in. It also answers as an HTTP proxy for itself, under any host name.
#[derive(Debug)]
pub struct GitHub {
    site: Background,
    _assets: Background,
    state: Arc<Mutex<State>>,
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
        let state = Arc::new(Mutex::new(State { files, ..State::default() }));
        let shared = state.clone();
        let assets = Background::start(
            Router::new()
                .fallback(async move |uri: Uri| send_file(&mut shared.lock().unwrap(), &uri)),
        );
        let (shared, assets_origin) = (state.clone(), assets.origin());
        let site =
            Background::start(Router::new().fallback(async move |uri: Uri, headers: HeaderMap| {
                redirect(&mut shared.lock().unwrap(), &assets_origin, &uri, &headers)
            }));
        GitHub { site, _assets: assets, state }
    }

    /// The address that stands for `https://github.com`.
    pub fn origin(&self) -> String {
        self.site.origin()
    }

    /// Looks at the state or changes it.
    pub fn with<T>(&self, access: impl FnOnce(&mut State) -> T) -> T {
        access(&mut self.state.lock().unwrap())
    }
}

fn redirect(state: &mut State, assets: &str, uri: &Uri, headers: &HeaderMap) -> Response {
    state.requests.push(uri.to_string());
    if !headers.contains_key(header::USER_AGENT) {
        return empty(403);
    }
    if !state.files.contains_key(uri.path()) {
        return empty(404);
    }
    let signature = format!("sig=s3cret%2B{}", state.requests.len());
    let location = match state.fault {
        Some(Fault::RedirectLoop) => uri.path().into(),
        _ => format!("{assets}{}?{signature}", uri.path()),
    };
    state.signatures.push(signature);
    (StatusCode::FOUND, [(header::LOCATION, location)]).into_response()
}

fn send_file(state: &mut State, uri: &Uri) -> Response {
    let signed = state.signatures.iter().position(|signature| uri.query() == Some(signature));
    let Some(index) = signed else { return empty(403) };
    state.signatures.remove(index);
    let file = state.files[uri.path()].clone();
    let half = file[..file.len() / 2].to_vec();
    let stalled = |len: u64| {
        let pieces = stream::iter([Ok::<_, std::io::Error>(half.clone())]);
        let body = Body::from_stream(futures_util::StreamExt::chain(pieces, stream::pending()));
        ([(header::CONTENT_LENGTH, len)], body).into_response()
    };
    match state.fault {
        Some(Fault::Cut) => cut_off(half.clone(), file.len()),
        Some(Fault::Stall) => stalled(file.len() as u64),
        Some(Fault::Huge) => stalled(1 << 40),
        Some(Fault::RedirectLoop) | None => file.into_response(),
    }
}
