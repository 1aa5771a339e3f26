//! The WebSocket provider and its page.

mod board;
mod page;
mod socket;

use std::{
    io::{self, IsTerminal, Write},
    net::SocketAddr,
    num::NonZeroUsize,
    sync::Arc,
};

use anyhow::{Context, Result};
use axum::{
    Router,
    extract::{ConnectInfo, DefaultBodyLimit},
    routing::{get, post},
};
use lichess_proto::{Secret, external_engine::websocket_link};
use service::{CpuThreads, Misconfigured, Signals, Status, client::Endpoint};
use tokio::net::TcpListener;
use tower_service::Service;
use uci_engine::shared::SharedEngine;
use uci_filter::Policy;

use crate::{
    browser,
    cli::{Cli, WebFlags},
    engine_setup,
    metrics::Metrics,
    secret,
};

const DEFAULT_ADDRESS: &str = "127.0.0.1:9670";
/// remote-uci has the same minimum. The secrets made here have 32 characters.
const MIN_SECRET_LEN: usize = 8;
const MAX_BODY_BYTES: usize = 64 << 10;
/// Room for a text as JSON, and for the moves made on the board.
const MAX_RULES_BYTES: usize = 4 * board_web::rules::MAX_TEXT_BYTES;

/// What every request needs.
struct Site {
    engine: SharedEngine,
    policy: Policy,
    secret: Secret,
    registration: String,
    /// Whether the owner has said that clients come from elsewhere.
    is_published: bool,
    board_threads: CpuThreads,
}

pub(crate) async fn serve(cli: &Cli) -> Result<Status> {
    let (flags, engine, lichess) = (&cli.web, &cli.engine, &cli.account.lichess);
    let secret = secret::load(flags.secret_file.as_deref(), "secret", MIN_SECRET_LEN)?;
    let listener = match listen(flags.bind.as_deref()).await {
        Err(_) if flags.open && browser::is_provider(&wanted_address(flags)).await => {
            writeln!(io::stdout(), "A provider is running already")?;
            browser::open(&format!("http://{}/", wanted_address(flags)));
            return Ok(Status::Success);
        }
        listener => listener?,
    };
    let address = listener.local_addr()?;
    let mut signals = Signals::listen()?;
    let starting = engine_setup::start_engine(engine, None);
    let Some(setup) = signals.unless_stopped(starting).await else { return Ok(Status::Success) };
    let setup = setup?;
    let metrics = Metrics::default();
    let health = metrics.serve(cli.metrics).await?.dependency("the engine");

    let policy = setup.policy.clone();
    let registration = registration_link(flags, &reachable(address), &policy, &secret, lichess);

    tracing::info!("lending {}", engine_setup::describe(&policy));
    let mut out = io::stdout();
    writeln!(out, "Listening on http://{}/", reachable(address))?;
    // The link holds the secret, and output that is not a terminal is probably a log.
    if out.is_terminal() {
        writeln!(out, "Registration link: {registration}")?;
        explain_link();
    }
    if flags.open {
        browser::open(&format!("http://{}/", reachable(address)));
    }

    let is_published = flags.publish_addr.is_some() || flags.publish_addr_tls;
    SharedEngine::run(
        setup,
        |notice| metrics.count(notice, &health),
        async |engine| {
            // One thread is enough for the page, and leaves the other cores to the engine.
            let board_threads = CpuThreads::new(NonZeroUsize::MIN);
            let site = Site { engine, policy, secret, registration, is_published, board_threads };
            signals.unless_stopped(serve_site(listener, site)).await
        },
    )
    .await;
    Ok(Status::Success)
}

async fn serve_site(listener: TcpListener, site: Site) {
    let router = Router::new()
        .route("/", get(page::index))
        .route("/sessions", get(page::sessions))
        .route("/board", post(board::view))
        .route("/rules", post(board::rules).layer(DefaultBodyLimit::max(MAX_RULES_BYTES)))
        .route("/socket", get(socket::upgrade))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(Arc::new(site));
    service::serve_http(listener, move |mut request, peer| {
        request.extensions_mut().insert(ConnectInfo(peer));
        let response = router.clone().call(request);
        async {
            let Ok(response) = response.await;
            response
        }
    })
    .await;
}

pub(crate) async fn print_link(cli: &Cli) -> Result<Status> {
    let (flags, engine, lichess) = (&cli.web, &cli.engine, &cli.account.lichess);
    let secret = secret::load(flags.secret_file.as_deref(), "secret", MIN_SECRET_LEN)?;
    let setup = engine_setup::start_engine(engine, None).await?;
    setup.engine.stop().await;
    let address = wanted_address(flags);
    if address.ends_with(":0") && flags.publish_addr.is_none() {
        anyhow::bail!(Misconfigured("a link needs a fixed port in --bind".into()));
    }
    writeln!(
        io::stdout(),
        "{}",
        registration_link(flags, &address, &setup.policy, &secret, lichess)
    )?;
    explain_link();
    Ok(Status::Success)
}

fn explain_link() {
    tracing::info!("the link is for boards of 2022; for lichess.org, run `uci-provider lichess`");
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

/// Where a browser finds a provider that has been started with these flags.
fn wanted_address(flags: &WebFlags) -> String {
    let address = flags.bind.as_deref().unwrap_or(DEFAULT_ADDRESS);
    address.parse().map_or(address.into(), reachable)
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
    let official = if flags.promise_official_stockfish { "&officialStockfish=true" } else { "" };
    format!("{lichess}{}{official}", websocket_link(&socket, policy, secret))
}
