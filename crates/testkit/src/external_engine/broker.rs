//! The broker's routes: a provider polls for a job, and uploads the engine's lines.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::{body::Body, http::header, response::Response};
use futures_util::StreamExt;
use serde_json::Value;
use tokio::time::{sleep, timeout};

use super::{State, Upload, upload_line};
use crate::{
    http::{empty_reply, json_reply},
    stand_in::{Reply, Request, Violation},
};

/// How long a poll waits for a job.
const POLL_DURATION: Duration = Duration::from_secs(10);
/// How often a waiting route looks at the state.
const CHECK_INTERVAL: Duration = Duration::from_millis(10);

fn provider_secret(request: &Request) -> Value {
    let body: Value = serde_json::from_slice(&request.body).unwrap_or_default();
    body["providerSecret"].clone()
}

pub(super) fn record_poll(state: &mut State, request: &Request) -> Result<(), Violation> {
    state.polls += 1;
    state.used_connections.insert(request.peer());
    if !provider_secret(request).is_string() || !request.has_content_type("application/json") {
        return Err("a malformed poll".into());
    }
    if request.has_header(header::AUTHORIZATION) {
        return Err("a poll that sends the token to the broker".into());
    }
    Ok(())
}

pub(super) fn poll(request: &Request, shared: Arc<Mutex<State>>) -> Reply {
    let secret = provider_secret(request);
    Reply::Later(Box::pin(async move { Ok(wait_for_job(&shared, &secret).await) }))
}

async fn wait_for_job(shared: &Mutex<State>, secret: &Value) -> Response {
    let started = Instant::now();
    while started.elapsed() < POLL_DURATION {
        sleep(CHECK_INTERVAL).await;
        let mut state = shared.lock().unwrap();
        let oldest = state.queue.iter().position(|queued| queued.provider_secret == *secret);
        if let Some(queued) = oldest.and_then(|index| state.queue.remove(index)) {
            let job = queued.job;
            state.assigned.insert(job["id"].as_str().unwrap().into(), job["work"].clone());
            return json_reply(200, &job);
        }
    }
    empty_reply(204)
}

pub(super) fn upload(
    state: &mut State,
    id: String,
    request: Request,
    shared: Arc<Mutex<State>>,
) -> Result<Reply, Violation> {
    if !state.used_connections.insert(request.peer()) {
        return Err(format!("job {id}: an upload on a used connection"));
    }
    state.uploads.insert(id.clone(), Upload::default());
    let Some(work) = state.assigned.remove(&id) else {
        return Err(format!("job {id}: an unknown or used job"));
    };
    Ok(Reply::Later(Box::pin(async move {
        match receive_lines(&shared, &id, &work, request.body_stream).await {
            Ok(()) => Ok(empty_reply(200)),
            Err(violation) => Err(format!("job {id}: {violation}")),
        }
    })))
}

/// Reads until `bestmove`, until the test cancels the upload, or until the connection breaks.
async fn receive_lines(
    shared: &Mutex<State>,
    id: &str,
    work: &Value,
    body: Body,
) -> Result<(), Violation> {
    let mut chunks = body.into_data_stream();
    let mut unread = String::new();
    loop {
        match timeout(CHECK_INTERVAL, chunks.next()).await {
            Ok(Some(Ok(chunk))) => unread += &String::from_utf8_lossy(&chunk),
            Ok(Some(Err(_broken_connection))) => return Ok(()),
            Ok(None) => return Err("an upload without bestmove".into()),
            Err(_timed_out) => {}
        }
        let mut state = shared.lock().unwrap();
        let upload = state.uploads.get_mut(id).unwrap();
        while let Some((line, rest)) = unread.split_once('\n') {
            if !upload_line::is_valid(line, work) {
                return Err(format!("a bad line: {line}"));
            }
            upload.is_complete |= line.starts_with("bestmove ");
            upload.lines.push(line.into());
            unread = rest.into();
        }
        if upload.is_complete || upload.is_cancelled {
            return Ok(());
        }
    }
}
