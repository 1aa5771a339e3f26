//! Responses, and the headers that all of them have.

use axum::{body::Body, response::Response};
use hyper::{
    StatusCode,
    header::{CONTENT_TYPE, HeaderName, HeaderValue},
};
use serde::Serialize;

use crate::problem::Result;

const GUARDS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("cache-control", "no-store"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-robots-tag", "noindex"),
];

pub(super) fn guarded(response: Response) -> Response {
    GUARDS.into_iter().fold(response, |response, (name, value)| {
        with_header(response, HeaderName::from_static(name), value)
    })
}

/// A value that no header can have is left out.
pub(super) fn with_header(mut response: Response, name: HeaderName, value: &str) -> Response {
    if let Ok(value) = HeaderValue::from_str(value) {
        response.headers_mut().insert(name, value);
    }
    response
}

pub(super) fn ok(kind: &str, body: impl Into<Body>) -> Response {
    with_header(Response::new(body.into()), CONTENT_TYPE, &format!("{kind}; charset=utf-8"))
}

pub(super) fn text(status: StatusCode, words: impl Into<Body>) -> Response {
    let mut response = ok("text/plain", words);
    *response.status_mut() = status;
    response
}

pub(super) fn json(value: &impl Serialize) -> Result<Response> {
    Ok(ok("application/json", serde_json::to_vec(value)?))
}
