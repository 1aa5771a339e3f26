//! The WebSocket provider and its page.

mod board;
mod page;
mod socket;

use std::{
    io::{self, IsTerminal, Write},
    net::SocketAddr,
    num::NonZeroU32,
    sync::Arc,
};

use anyhow::{Context, Result};
use axum::{
    Router,
    extract::{ConnectInfo, DefaultBodyLimit},
    routing::{get, post},
};
use lichess_proto::{Secret, external_engine::websocket_link};
use service::{Misconfigured, Signals, Status, client::Endpoint};
use tokio::net::TcpListener;
use tower_service::Service;
use uci_filter::Policy;

use crate::{
    cli::{Cli, WebFlags},
    hub::Hub,
    machine,
    metrics::Metrics,
    secret,
};

const DEFAULT_ADDRESS: &str = "127.0.0.1:9670";
/// As in remote-uci. The secrets made here have 32 characters.
const MIN_SECRET_LEN: usize = 8;
const MAX_BODY_BYTES: usize = 64 << 10;

/// What every request needs.
struct Site {
    hub: Hub,
    policy: Policy,
    secret: Secret,
    registration: String,
    /// Whether the owner has said that clients come from elsewhere.
    is_published: bool,
}

pub(crate) async fn serve(cli: &Cli) -> Result<Status> {
    let (flags, engine, lichess) = (&cli.web, &cli.engine, &cli.account.lichess);
    let secret = secret::load(flags.secret_file.as_deref(), "secret", MIN_SECRET_LEN)?;
    let listener = listen(flags.bind.as_deref()).await?;
    let address = listener.local_addr()?;
    let mut signals = Signals::listen()?;
    let Some(loan) =
        signals.unless_stopped(machine::start_engine(engine, NonZeroU32::MAX)).await.transpose()?
    else {
        return Ok(Status::Success);
    };
    let metrics = Metrics::start(cli.metrics).await?;

    let policy = loan.policy.clone();
    let registration = registration_link(flags, &reachable(address), &policy, &secret, lichess);

    tracing::info!("lending {}", machine::describe(&policy));
    let mut out = io::stdout();
    writeln!(out, "Listening on http://{}/", reachable(address))?;
    // Anywhere else, standard output is likely a log.
    if out.is_terminal() {
        writeln!(out, "Registration link: {registration}")?;
    }

    let is_published = flags.publish_addr.is_some() || flags.publish_addr_tls;
    Hub::run(loan, metrics, async |hub| {
        let router = Router::new()
            .route("/", get(page::index))
            .route("/sessions", get(page::sessions))
            .route("/board", post(board::read))
            .route("/socket", get(socket::upgrade))
            .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
            .with_state(Arc::new(Site { hub, policy, secret, registration, is_published }));
        let serving = service::serve_http(listener, move |mut request, peer| {
            request.extensions_mut().insert(ConnectInfo(peer));
            let response = router.clone().call(request);
            async { response.await.unwrap_or_else(|never| match never {}) }
        });
        signals.unless_stopped(serving).await
    })
    .await;
    Ok(Status::Success)
}

pub(crate) async fn print_link(cli: &Cli) -> Result<Status> {
    let (flags, engine, lichess) = (&cli.web, &cli.engine, &cli.account.lichess);
    let secret = secret::load(flags.secret_file.as_deref(), "secret", MIN_SECRET_LEN)?;
    let loan = machine::start_engine(engine, NonZeroU32::MAX).await?;
    loan.engine.stop().await;
    let address = flags.bind.as_deref().unwrap_or(DEFAULT_ADDRESS);
    if address.ends_with(":0") && flags.publish_addr.is_none() {
        anyhow::bail!(Misconfigured("a link needs a fixed port in --bind".into()));
    }
    let address = address.parse().map_or(address.into(), reachable);
    writeln!(
        io::stdout(),
        "{}",
        registration_link(flags, &address, &loan.policy, &secret, lichess)
    )?;
    Ok(Status::Success)
}

async fn listen(bind: Option<&str>) -> Result<TcpListener> {
    if bind.is_none()
        && let Some(inherited) =
            listenfd::ListenFd::from_env().take_tcp_listener(0).context("systemd's socket")?
    {
        inherited.set_nonblocking(true)?;
        return Ok(TcpListener::from_std(inherited)?);
    }
    let address = bind.unwrap_or(DEFAULT_ADDRESS);
    TcpListener::bind(address).await.map_err(|cause| {
        anyhow::anyhow!("cannot listen on {address}: {cause}; choose another with --bind HOST:PORT")
    })
}

/// A browser cannot connect to `0.0.0.0`.
fn reachable(address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        format!("localhost:{}", address.port())
    } else {
        address.to_string()
    }
}

fn registration_link(
    flags: &WebFlags,
    bound: &str,
    policy: &Policy,
    secret: &Secret,
    lichess: &Endpoint,
) -> String {
    let scheme = if flags.publish_addr_tls { "wss" } else { "ws" };
    let host = flags.publish_addr.as_deref().unwrap_or(bound);
    let socket = format!("{scheme}://{host}/socket");
    let promise = if flags.promise_official_stockfish { "&officialStockfish=true" } else { "" };
    format!("{lichess}{}{promise}", websocket_link(&socket, policy, secret))
}
