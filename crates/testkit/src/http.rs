//! An HTTP client that sends exactly the given text, and simple replies for the stand-ins.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use serde_json::Value;

use crate::WAIT_TIMEOUT;

/// Sends `head`, the lines of a request without the final blank line, and returns the whole reply.
pub fn raw_request(address: &str, head: &str) -> String {
    request_with_body(address, head, "")
}

/// Sends a POST with further lines of `headers`, and returns the reply's status and body.
pub fn post(address: &str, path: &str, headers: &str, body: &str) -> (u16, String) {
    let head =
        format!("POST {path} HTTP/1.1\nHost: {address}\nContent-Length: {}\n{headers}", body.len());
    status_and_body(&request_with_body(address, head.trim_end(), body))
}

/// Takes a whole reply apart.
pub fn status_and_body(reply: &str) -> (u16, String) {
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}

fn request_with_body(address: &str, head: &str, body: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(WAIT_TIMEOUT)).unwrap();
    let request = format!("{}\r\n\r\n{body}", head.replace('\n', "\r\n"));
    stream.write_all(request.as_bytes()).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    reply
}

/// Sends a plain GET, and returns the whole reply.
pub fn get(address: &str, path: &str) -> String {
    raw_request(address, &format!("GET {path} HTTP/1.1\nHost: {address}"))
}

pub(crate) fn empty_reply(status: u16) -> Response {
    StatusCode::from_u16(status).unwrap().into_response()
}

pub(crate) fn json_reply(status: u16, json: &Value) -> Response {
    let status = StatusCode::from_u16(status).unwrap();
    (status, [(header::CONTENT_TYPE, "application/json")], json.to_string()).into_response()
}
