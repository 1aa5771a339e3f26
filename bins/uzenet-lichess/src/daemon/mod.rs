//! The gateway, from its start to a signal.

mod lichess;
mod pump;
mod reporter;
mod seats;
mod socket;
mod tokens;
mod tunnel;

use anyhow::Result;
use lch_session::Config;
use pump::Pump;
use reporter::Reporter;
use service::{
    Signals, Status,
    client::{Remote, Reuse},
};
use socket::Socket;
use tracing::{info, warn};
use tunnel::Logins;

use crate::cli::{DaemonFlags, Matchmaking, TunnelFlags};

pub(crate) async fn run(tunnel: &TunnelFlags, flags: &DaemonFlags) -> Result<Status> {
    let mut config = Config::default();
    config.shared_token = tokens::shared()?;
    config.seed = fastrand::u64(..);
    config.matchmaking = match flags.matchmaking {
        Matchmaking::Seek => lch_session::Matchmaking::Seek,
        Matchmaking::Open => lch_session::Matchmaking::Open,
    };
    if config.shared_token.is_none() && !flags.users_dir.is_dir() {
        warn!(
            "nobody can play: there is no folder {}, and no LICHESS_SHARED_TOKEN",
            flags.users_dir.display()
        );
    }
    // Each console takes its tunnel, a stream and at times a request.
    service::raise_file_limit(flags.max_consoles.get().saturating_mul(3));
    let remote = Remote::new(&flags.lichess, Reuse::Connections)?;
    let mut signals = Signals::listen()?;
    let socket = Socket::bind(&tunnel.socket).await?;
    let reporter = Reporter::start(flags.metrics).await?;
    let seats_file =
        flags.seats_file.clone().unwrap_or_else(|| tunnel.socket.with_added_extension("seats"));
    config.seats = seats::load(&seats_file);
    info!("listening on {}, for {}", tunnel.socket.display(), flags.lichess);

    let (users, id_order) = (flags.users_dir.as_path().into(), tunnel.id_order());
    let mut pump = Pump::new(config, remote, Logins { users, id_order }, seats_file, reporter);
    loop {
        tokio::select! {
            (stream, _) = service::accept(|| socket.listener.accept()) => pump.admit(stream, flags.max_consoles),
            () = pump.turn() => {}
            _ = signals.next() => break,
        }
    }
    drop(socket);
    pump.stop().await;
    Ok(Status::Success)
}
