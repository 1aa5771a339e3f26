//! A request, as the routes of a stand-in see it.

use std::net::SocketAddr;

use axum::{
    body::{Body, Bytes},
    extract::{self, ConnectInfo, FromRequest, rejection::BytesRejection},
    http::{HeaderName, Uri, header, request::Parts},
};

use super::{Routes, listener::LocalPort};

pub(crate) struct Request {
    head: Parts,
    /// The whole body, unless the route streams it.
    pub(crate) body: Bytes,
    /// The unread body, if the route streams it.
    pub(crate) body_stream: Body,
}

impl Request {
    /// Reads the body, unless the route streams it. Axum refuses a body of more than 2 MiB.
    pub(super) async fn read<S: Routes>(raw: extract::Request) -> Result<Request, BytesRejection> {
        let (head, body) = raw.into_parts();
        if S::streams_body(&head) {
            return Ok(Request { head, body: Bytes::new(), body_stream: body });
        }
        let body = Bytes::from_request(extract::Request::new(body), &()).await?;
        Ok(Request { head, body, body_stream: Body::empty() })
    }

    pub(crate) fn method(&self) -> &str {
        self.head.method.as_str()
    }

    pub(crate) fn uri(&self) -> &Uri {
        &self.head.uri
    }

    pub(crate) fn path(&self) -> &str {
        self.head.uri.path()
    }

    /// The parts of the path: `["api", "account"]` for `/api/account`.
    pub(crate) fn segments(&self) -> Vec<&str> {
        self.path().split('/').skip(1).collect()
    }

    /// The query without its `?`, or an empty string.
    pub(crate) fn query(&self) -> &str {
        self.head.uri.query().unwrap_or("")
    }

    pub(crate) fn has_header(&self, name: HeaderName) -> bool {
        self.head.headers.contains_key(name)
    }

    /// The value of a header, if it is there and is text.
    pub(crate) fn header(&self, name: HeaderName) -> Option<&str> {
        self.head.headers.get(name)?.to_str().ok()
    }

    pub(crate) fn bearer_token(&self) -> Option<&str> {
        self.header(header::AUTHORIZATION)?.strip_prefix("Bearer ")
    }

    pub(crate) fn has_content_type(&self, content_type: &str) -> bool {
        self.header(header::CONTENT_TYPE) == Some(content_type)
    }

    /// The body, if it is UTF-8.
    pub(crate) fn text(&self) -> Option<&str> {
        str::from_utf8(&self.body).ok()
    }

    /// The client's address, which differs for each connection.
    pub(crate) fn peer(&self) -> SocketAddr {
        self.head.extensions.get::<ConnectInfo<SocketAddr>>().unwrap().0
    }

    pub(crate) fn local_port(&self) -> u16 {
        self.head.extensions.get::<LocalPort>().unwrap().0
    }
}
