//! `--web`: the app for a club, and the coach's link.

use std::{
    io::{self, Write},
    net::SocketAddr,
    path::Path,
};

use anyhow::{Result, bail};
use gm_store::{
    Store,
    records::{Role, Secret},
};
use review_server::{App, Audience, Config};
use service::{Misconfigured, Status, client::Endpoint, read_small_file, replace_file};
use tokio::net::TcpListener;
use tracing::{info, warn};
use uci_engine::Program;

use super::files;
use crate::{cli::ServerFlags, database};

/// `serve_http` has up to 256 open, and as many that are closing. The others are boards'.
pub(crate) const MAX_SOCKETS: usize = 512 + 64;

pub(crate) async fn serve(
    listener: TcpListener,
    store: Store,
    flags: &ServerFlags,
    stop: impl Future<Output = ()>,
) -> Result<()> {
    let (bound, web) = (listener.local_addr()?, &flags.web);
    let base =
        web.web_url.as_ref().map_or(format!("http://{}", reachable(bound)), ToString::to_string);
    let is_local = |base: &str| {
        base.parse::<hyper::Uri>()
            .is_ok_and(|url| url.host().is_some_and(service::is_loopback_host))
    };
    if !bound.ip().to_canonical().is_loopback() || !(base.starts_with("https:") || is_local(&base))
    {
        warn!(
            "the app on {bound} speaks plain HTTP, so whoever is on the network can read the links; \
             let only a proxy with TLS reach it, and name that in --web-url"
        );
    }
    if flags.fishnet.is_none() {
        warn!(
            "no game is analysed unless this server or another on its database has --fishnet, and a worker"
        );
    }
    if web.no_coach_link {
        info!("the app is on {bound}; `gm-server coach-link` makes a link for the coach");
    } else {
        announce_link(&store, flags, &base, bound).await?;
    }
    let mut config = Config::new(Audience::Club(web.web_url.clone()), web.sites.clone());
    config.engine = web.engine.as_deref().map(Program::path_or_shell);
    App::new(store, config).serve(listener, stop).await;
    Ok(())
}

async fn announce_link(
    store: &Store,
    flags: &ServerFlags,
    base: &str,
    bound: SocketAddr,
) -> Result<()> {
    let file = files::file_for(flags.database_or_default(), "coach", "link");
    let link = format!("{base}/{}/", coach_secret(store, file.as_deref().ok()).await?.reveal());
    match file.and_then(|file| Ok(replace_file(&file, link.as_bytes()).map(|()| file)?)) {
        Ok(file) => info!("the app is on {bound}, and the coach's link is in {}", file.display()),
        Err(cause) => warn!(
            "the app is on {bound}; the next start makes another link for the coach: {cause:#}"
        ),
    }
    if !files::is_output_a_log() {
        writeln!(io::stdout(), "{link}")?;
    }
    Ok(())
}

/// The `coach-link` command.
pub(crate) async fn print_new_link(flags: &ServerFlags, base: Option<Endpoint>) -> Result<Status> {
    // clap would not take a required flag from its variable.
    let Some(base) = base else {
        bail!(Misconfigured(
            "name the app's address, as in --web-url http://127.0.0.1:8080".into()
        ));
    };
    let (database, place) = (database::locate(flags)?, flags.database_or_default());
    if !place.exists() && !place.to_string_lossy().contains("://") {
        bail!(Misconfigured(format!(
            "there is no database {database}; run this in the server's folder, or pass its --database"
        )));
    }
    let (store, driver) = Store::open(&database).await.map_err(database::open_error)?;
    // The driver ends once the store is dropped.
    let adding = async move { store.records().add_link(Role::Coach).await };
    let (secret, ()) = tokio::join!(adding, driver.run(|_| {}));
    writeln!(io::stdout(), "{base}/{}/", secret?.reveal())?;
    info!(
        "added a link to {database}; earlier ones stay valid until the coach replaces one in the settings"
    );
    Ok(Status::Success)
}

/// The database has only hashes, so the link of the last start is known only from its file.
async fn coach_secret(store: &Store, file: Option<&Path>) -> Result<Secret> {
    let link = file.and_then(|file| read_small_file(file).ok()).unwrap_or_default();
    if let Some(secret) = link.trim().rsplit('/').nth(1).and_then(Secret::parse)
        && store.records().role(&secret).await? == Some(Role::Coach)
    {
        return Ok(secret);
    }
    Ok(store.records().add_link(Role::Coach).await?)
}

/// A browser cannot connect to `0.0.0.0`.
fn reachable(address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        format!("localhost:{}", address.port())
    } else {
        address.to_string()
    }
}
