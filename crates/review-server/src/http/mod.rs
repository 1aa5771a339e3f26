//! The routes. Every address is `/SECRET/`, perhaps `players/ID/`, and then the route's own part.

mod board;
mod commands;
mod guard;
mod reply;
mod review;
mod state;
mod training;
mod upload;

use std::{
    sync::{Arc, Weak},
    time::Duration,
};

use axum::response::Response;
use board_web::APP;
use gm_proto::bulk::{Query, QueueState, Selection};
use gm_store::records::Secret;
pub(crate) use guard::Visitors;
use guard::{Visitor, check_host_and_origin};
use hyper::{Request, StatusCode, body::Incoming, header::LOCATION};
use serde::de::DeserializeOwned;
use service::BodyError;
use tokio::net::TcpListener;

use crate::{App, Problem, problem::Result, reviews::Subject};

/// An upload or a saved review over a slow line can take minutes.
const CONNECTION_LIFE: Duration = Duration::from_secs(600);
const MAX_BODY_BYTES: usize = 256 << 10;

/// A request that has been let in.
struct Call {
    app: Arc<App>,
    secret: Secret,
    visitor: Visitor,
    subject: Subject,
    /// Whether the address names its subject.
    is_named: bool,
}

type HttpRequest = Request<Incoming>;

/// The reference is weak, so that a silent connection does not keep a stopping server alive.
pub(crate) async fn serve(listener: TcpListener, app: Weak<App>) {
    let respond = move |request, _| {
        let app = app.clone();
        async move {
            let stopping = || Problem::new(StatusCode::SERVICE_UNAVAILABLE, "The app is closing.");
            let outcome =
                async { answer(app.upgrade().ok_or_else(stopping)?, request).await }.await;
            reply::guarded(
                outcome.unwrap_or_else(|problem| reply::text(problem.status, problem.words)),
            )
        }
    };
    service::serve_http_within(CONNECTION_LIFE, listener, respond).await;
}

/// The path is never logged, since it has the secret.
async fn answer(app: Arc<App>, request: HttpRequest) -> Result<Response> {
    check_host_and_origin(&app.config.audience, request.headers())?;
    let path = request.uri().path().to_owned();
    let segments = Vec::from_iter(path.split('/').skip(1));
    let (secret, visitor) = app.admit(segments.first().unwrap_or(&"")).await?;
    let _request = app.visitors.begin_request(visitor)?;
    let (named, route) = match segments[1..] {
        ["players", id, ref route @ ..] => (Some(id.parse().map_err(|_| no_such_route())?), route),
        ref route => (None, route),
    };
    let subject = match (visitor, named) {
        (Visitor::Pupil(_), Some(_)) => return Err(Problem::forbidden()),
        (Visitor::Pupil(name), None) => Subject::Person(name),
        (_, Some(subject)) => subject,
        (Visitor::Coach, None) => Subject::Everybody,
        (Visitor::Owner, None) => app.settings().await?.player(),
    };
    if route.is_empty() {
        // The page's own addresses are relative, so its path must end in a slash.
        let location = format!("{}/", segments.last().unwrap_or(&""));
        return Ok(reply::with_header(
            reply::text(StatusCode::TEMPORARY_REDIRECT, ""),
            LOCATION,
            &location,
        ));
    }
    match (Call { app, secret, visitor, subject, is_named: named.is_some() })
        .route(route, request)
        .await
    {
        Err(problem) if visitor.may_manage() => {
            Ok(reply::text(problem.status, problem.to_string()))
        }
        outcome => outcome,
    }
}

impl Call {
    async fn route(self, route: &[&str], request: HttpRequest) -> Result<Response> {
        let method = request.method().clone();
        match (method.as_str(), route) {
            ("GET", [""]) => Ok(reply::ok("text/html", include_str!("page.html"))),
            ("GET", ["app.js"]) => Ok(reply::ok("text/javascript", APP.script)),
            ("GET", ["app.css"]) => Ok(reply::ok("text/css", APP.style)),
            ("GET", ["state"]) => self.state(parameter(&request, "game").parse().ok()).await,
            ("GET", ["review"]) => self.review().await,
            ("GET", ["narrowed"]) => self.narrowed(parameter(&request, "choice")).await,
            ("GET", ["summary.json"]) => self.summary().await,
            ("GET", ["review.html"]) => self.file().await,
            ("GET", ["games", id]) => self.game(id).await,
            ("POST", ["games", id, "front"]) => self.move_to_front(id).await,
            ("POST", ["games", id, "judge"]) => {
                self.judge(id, read_json(request, MAX_BODY_BYTES).await?).await
            }
            ("GET", ["training"]) => self.training().await,
            ("POST", ["training"]) => self.save_training(request).await,
            ("POST", ["visit"]) => self.note_visit(read_json(request, MAX_BODY_BYTES).await?).await,
            ("POST", ["rules"]) => self.rules(read_json(request, MAX_BODY_BYTES).await?).await,
            ("GET", ["sessions"]) => self.sessions().await,
            ("GET", ["socket"]) => self.socket(request).await,
            _ if !self.visitor.may_manage() => Err(Problem::forbidden()),
            ("POST", ["games"]) => self.upload(request).await,
            ("POST", ["command"]) => self.command(read_json(request, MAX_BODY_BYTES).await?).await,
            ("GET", ["people"]) => {
                reply::json(&self.app.list_people(parameter(&request, "search")).await?)
            }
            ("GET", ["overview"]) => reply::json(&self.app.overview(self.subject).await?),
            ("GET", ["queue"]) => {
                let all = Query::Queue(Selection::All { player: None, after: None });
                reply::json(&self.app.query::<QueueState>(all).await?)
            }
            _ => Err(no_such_route()),
        }
    }
}

fn no_such_route() -> Problem {
    Problem::missing("There is no such page.")
}

/// It is empty if the query lacks it.
fn parameter(request: &HttpRequest, name: &str) -> String {
    let mut pairs = form_urlencoded::parse(request.uri().query().unwrap_or("").as_bytes());
    pairs.find(|(key, _)| key == name).map(|(_, value)| value.into()).unwrap_or_default()
}

async fn read_body(request: HttpRequest, max_bytes: usize) -> Result<Vec<u8>> {
    match service::read_body(request, max_bytes).await {
        Ok((_, body)) => Ok(body),
        Err(BodyError::TooLong(_)) => {
            let words =
                format!("That is more than {} KiB. Send it in several parts.", max_bytes >> 10);
            Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, words))
        }
        Err(_) => {
            Err(Problem::new(StatusCode::BAD_REQUEST, "It has not all arrived. Send it again."))
        }
    }
}

async fn read_json<T: DeserializeOwned>(request: HttpRequest, max_bytes: usize) -> Result<T> {
    let malformed =
        |cause| Problem::new(StatusCode::BAD_REQUEST, format!("The request is malformed: {cause}"));
    serde_json::from_slice(&read_body(request, max_bytes).await?).map_err(malformed)
}
