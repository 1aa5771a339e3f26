//! Runs the gateway until a signal stops it.

mod event_loop;
mod lichess;
mod reporter;
mod seats;
mod tokens;
mod tunnel;

use anyhow::Result;
use event_loop::EventLoop;
use lch_session::{Config, Gateway};
use reporter::Reporter;
use seats::SeatsFile;
use service::{
    Signals, Status,
    client::{Remote, Reuse},
};
use tokio::time::Instant;
use tracing::{info, warn};

use crate::{
    cli::{DaemonFlags, Matchmaking, TunnelFlags},
    socket::Socket,
};

/// A console needs its connection, a game's stream and at times a request.
const FILES_PER_CONSOLE: usize = 3;

pub(crate) async fn run(tunnel: &TunnelFlags, flags: &DaemonFlags) -> Result<Status> {
    let mut config = gateway_config(flags)?;
    service::raise_file_limit(flags.max_consoles.get().saturating_mul(FILES_PER_CONSOLE));
    let remote = Remote::new(&flags.lichess, Reuse::Connections)?;
    let mut signals = Signals::listen()?;
    let socket = Socket::bind(&tunnel.socket).await?;
    let reporter = Reporter::start(flags.metrics).await?;
    let default_seats_path = tunnel.socket.with_added_extension("seats");
    let seats_file = SeatsFile::new(flags.seats_file.clone().unwrap_or(default_seats_path));
    let Some(seats) = signals.unless_stopped(seats_file.load()).await else {
        return Ok(Status::Success);
    };
    config.seats = seats;
    info!("listening on {}, for {}", tunnel.socket.display(), flags.lichess);

    let gateway = Gateway::new(Instant::now().into_std(), config);
    let mut event_loop = EventLoop::new(tunnel, flags, gateway, remote, seats_file, reporter);
    loop {
        tokio::select! {
            stream = socket.accept() => event_loop.add_console(stream),
            () = event_loop.step() => {}
            _ = signals.next() => break,
        }
    }
    drop(socket);
    event_loop.stop().await;
    Ok(Status::Success)
}

fn gateway_config(flags: &DaemonFlags) -> Result<Config> {
    let mut config = Config::default();
    config.shared_token = tokens::shared_token()?;
    config.starts_per_minute = flags.starts_per_minute;
    config.seed = fastrand::u64(..);
    config.matchmaking = match flags.matchmaking {
        Matchmaking::Seek => lch_session::Matchmaking::Seek,
        Matchmaking::Open => lch_session::Matchmaking::Open,
    };
    if config.shared_token.is_none() && !flags.users_dir.is_dir() {
        let folder = flags.users_dir.display();
        warn!("nobody can play: there is no folder {folder}, and no LICHESS_SHARED_TOKEN");
    }
    Ok(config)
}

/// Without a deadline, this sleeps for ever.
async fn sleep_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline).await,
        None => std::future::pending().await,
    }
}
