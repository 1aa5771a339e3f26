//! The page at `/`, and who may see the secret on it.

use std::{net::SocketAddr, sync::Arc};

use askama::Template;
use axum::{
    Json,
    extract::{ConnectInfo, State},
    http::{StatusCode, Version, header, request::Parts, uri::Authority},
    response::{Html, IntoResponse},
};
use board_web::PROVIDER;
use chess_core::Variant;
use uci_filter::arbiter::MAX_CLIENTS;

use super::Site;
use crate::secret;

/// Parts of the names of headers that proxies and tunnels add.
const PROXY_HEADER_PARTS: [&str; 5] =
    ["forwarded", "real-ip", "client-ip", "connecting-ip", "proxy"];

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    name: &'a str,
    max_threads: u32,
    max_hash: u32,
    max_clients: usize,
    variants: Vec<Variant>,
    /// The secret and the registration link.
    private: Option<(&'a str, &'a str)>,
    nonce: &'a str,
}

pub(super) async fn index(
    State(site): State<Arc<Site>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Parts,
) -> Result<impl IntoResponse, StatusCode> {
    let nonce = secret::random_hex().map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    let may_see_secret = !site.is_published && is_from_this_machine(peer, &request);
    let page = Page {
        name: &site.policy.engine().name,
        max_threads: site.policy.max_threads(),
        max_hash: site.policy.max_hash(),
        max_clients: MAX_CLIENTS,
        variants: site.policy.variants(),
        private: may_see_secret.then(|| (site.secret.reveal(), site.registration.as_str())),
        nonce: &nonce,
    };
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; img-src data:; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    );
    let headers = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::CACHE_CONTROL, "no-store".into()),
        (header::REFERRER_POLICY, "no-referrer".into()),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff".into()),
    ];
    Ok((headers, Html(page.render().map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?)))
}

pub(super) async fn sessions(State(site): State<Arc<Site>>) -> Json<Vec<&'static str>> {
    Json(site.engine.sessions().await)
}

/// The Host header guards against DNS rebinding, in which the peer is this machine's own browser.
fn is_from_this_machine(peer: SocketAddr, request: &Parts) -> bool {
    let host = request
        .headers
        .get(header::HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let is_proxy_header = |name: &header::HeaderName| {
        name == header::VIA || PROXY_HEADER_PARTS.iter().any(|mark| name.as_str().contains(mark))
    };
    peer.ip().to_canonical().is_loopback()
        && host.is_some_and(|host| !host.as_str().contains('@') && service::is_loopback_host(host.host()))
        && !request.headers.keys().any(is_proxy_header)
        // By default nginx adds no header, but it uses HTTP/1.0, which no browser does.
        && request.version == Version::HTTP_11
}

#[cfg(test)]
mod tests {
    use axum::http::Request;

    use super::*;

    #[test]
    fn a_loopback_host_header_is_not_enough_for_a_remote_peer() {
        let (request, ()) =
            Request::builder().header("Host", "localhost:9670").body(()).unwrap().into_parts();
        for (peer, is_local) in
            [("[::1]:5", true), ("[::ffff:127.0.0.1]:5", true), ("192.0.2.1:5", false)]
        {
            assert_eq!(is_from_this_machine(peer.parse().unwrap(), &request), is_local, "{peer}");
        }
    }
}
