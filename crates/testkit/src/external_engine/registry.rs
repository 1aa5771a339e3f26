//! The registry's routes, which list, save and delete a user's engines.

use axum::response::Response;
use serde_json::{Value, json};

use super::{READ_ONLY_TOKEN, State, TOKEN};
use crate::{
    http::{empty_reply, json_reply},
    stand_in::{Request, Violation},
};

const VARIANTS: [&str; 8] = [
    "chess",
    "crazyhouse",
    "antichess",
    "atomic",
    "horde",
    "kingofthehill",
    "racingkings",
    "3check",
];

#[derive(Clone, Copy)]
enum Scope {
    Read,
    Write,
}

pub(super) fn without_secret(engine: &Value) -> Value {
    let mut engine = engine.clone();
    engine.as_object_mut().unwrap().remove("providerSecret");
    engine
}

pub(super) fn list(state: &State, request: &Request) -> Response {
    if let Some(refusal) = token_refusal(request, Scope::Read) {
        return refusal;
    }
    json_reply(200, &state.engines.iter().map(without_secret).collect())
}

/// Replaces the engine with this id, or registers a new engine if there is no id.
pub(super) fn save(
    state: &mut State,
    id: Option<String>,
    request: &Request,
) -> Result<Response, Violation> {
    if let Some(refusal) = token_refusal(request, Scope::Write) {
        return Ok(refusal);
    }
    let mut engine: Value = serde_json::from_slice(&request.body).unwrap_or_default();
    if !request.has_content_type("application/json") || !is_valid(&engine) {
        return Err(format!("a bad registration: {}", String::from_utf8_lossy(&request.body)));
    }
    if let Some(id) = &id
        && remove(state, id).is_none()
    {
        return Ok(empty_reply(404));
    }
    state.registrations += 1;
    engine["id"] = id.unwrap_or(format!("eei_{:012}", state.registrations)).into();
    engine["userId"] = "user".into();
    engine["clientSecret"] = "ees_0123456789abcdef".into();
    let response = json_reply(200, &without_secret(&engine));
    state.engines.push(engine);
    Ok(response)
}

pub(super) fn delete(state: &mut State, id: &str, request: &Request) -> Response {
    if let Some(refusal) = token_refusal(request, Scope::Write) {
        return refusal;
    }
    match remove(state, id) {
        Some(_) => json_reply(200, &json!({ "ok": true })),
        None => empty_reply(404),
    }
}

fn remove(state: &mut State, id: &str) -> Option<Value> {
    let index = state.engines.iter().position(|engine| engine["id"] == id)?;
    Some(state.engines.remove(index))
}

/// The reply to a request whose token is unknown or lacks `scope`.
fn token_refusal(request: &Request, scope: Scope) -> Option<Response> {
    match (request.bearer_token(), scope) {
        (Some(TOKEN), _) | (Some(READ_ONLY_TOKEN), Scope::Read) => None,
        (Some(READ_ONLY_TOKEN), Scope::Write) => {
            Some(json_reply(403, &json!({ "error": "Missing scope: engine:write" })))
        }
        _ => Some(json_reply(401, &json!({ "error": "No such token" }))),
    }
}

fn is_valid(engine: &Value) -> bool {
    let length = |field: &str| engine[field].as_str().map_or(0, |text| text.chars().count());
    let number = |field: &str| engine[field].as_u64().unwrap_or(0);
    let mut variants = engine["variants"].as_array().into_iter().flatten();
    (3..=200).contains(&length("name"))
        && (16..=1024).contains(&length("providerSecret"))
        && (1..=65_536).contains(&number("maxThreads"))
        && (1..=1_048_576).contains(&number("maxHash"))
        && variants.all(|name| VARIANTS.iter().any(|known| name == known))
}
