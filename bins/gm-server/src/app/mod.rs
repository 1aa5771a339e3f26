//! `app`, for one person. A second start hands its sources over through the database.

pub(crate) mod club;
mod files;

use std::{
    fs::File,
    io::{self, IsTerminal, Write},
    net::Ipv4Addr,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use gm_store::{Event, Store, records::Secret};
use review_server::{App, Audience, Config, Problem, Start};
use service::{Misconfigured, Signals, Status, open_as_only_writer, read_small_file, replace_file};
use tokio::{
    net::TcpListener,
    time::{sleep, timeout},
};
use tracing::{info, warn};
use uci_engine::Program;

use crate::{
    cli::{AppFlags, ServerFlags},
    database,
};

/// A reply that is still being sent may keep the database open for so long.
const CLOSING_TIME: Duration = Duration::from_secs(3);
const TURN_INTERVAL: Duration = Duration::from_millis(50);

/// Which process serves the database.
enum Instance {
    /// It has the lock for as long as it keeps the file.
    This(File),
    Other {
        address: String,
    },
}

pub(crate) async fn run(server: &ServerFlags, flags: AppFlags) -> Result<Status> {
    let place = match &server.database {
        Some(place) => place.clone(),
        None => files::data_folder()?.join("app.sqlite"),
    };
    let database = database::locate_at(&place, server)?;
    let (store, mut driver) = Store::open(&database).await.map_err(database::open_error)?;
    review_server::serve_own_worker(&mut driver);
    let mut signals = Signals::listen()?;
    let storing = driver.run(|event| {
        if let Event::Failed(cause) = event {
            warn!("{database}: {cause}");
        }
    });
    let mut storing = Box::pin(storing);
    let outcome = tokio::select! {
        outcome = serve(store, &place, flags, &mut signals) => outcome,
        () = &mut storing => return Ok(Status::Failure),
    };
    let _ = timeout(CLOSING_TIME, storing).await;
    outcome
}

async fn serve(
    store: Store,
    place: &Path,
    flags: AppFlags,
    signals: &mut Signals,
) -> Result<Status> {
    let secret = Secret::random()?;
    let mut config = Config::new(Audience::OnePerson(secret.clone()), flags.sites);
    config.engine = flags.engine.as_deref().map(Program::path_or_shell);
    (config.priority, config.downloads) = (flags.cpu_priority, flags.downloads);
    let mut start = Start::default();
    (start.sources, start.names, start.pgn) = (flags.sources, flags.player, flags.pgn);
    (start.nodes, start.cores) = (flags.nodes, flags.cores);

    let (app, address_file) = (App::new(store, config), files::file_for(place, "app", "address")?);
    let starting = async {
        match app.prepare(start).await {
            // Whoever has opened a file from the desktop would otherwise see nothing happen.
            Err(problem)
                if problem.is_about_input() && !flags.no_open && !io::stderr().is_terminal() =>
            {
                warn!("{problem}");
                app.tell(problem.to_string()).await?;
            }
            outcome => outcome.map_err(start_error)?,
        }
        find_instance(&address_file).await
    };
    let _lock = match signals.unless_stopped(starting).await.transpose()? {
        None => return Ok(Status::Interrupted),
        Some(Instance::This(lock)) => lock,
        Some(Instance::Other { address }) => {
            info!("the app is running already");
            return show(&address, !flags.no_open).map(|()| Status::Success);
        }
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
        .await
        .context("cannot listen on this machine")?;
    let address = format!("http://{}/{}/", listener.local_addr()?, secret.reveal());
    replace_file(&address_file, address.as_bytes())
        .with_context(|| format!("cannot write {}", address_file.display()))?;
    show(&address, !flags.no_open)?;
    info!("the app runs until you choose Quit in its settings, or press Ctrl-C here");
    let stop = async { _ = signals.next().await };
    app.serve(listener, stop).await;
    // The next start removes it otherwise.
    let _ = os_files::remove(&address_file);
    Ok(Status::Success)
}

fn start_error(problem: Problem) -> anyhow::Error {
    if problem.is_about_input() {
        Misconfigured(problem.to_string()).into()
    } else {
        problem.into()
    }
}

/// The other process may be starting or ending just now.
async fn find_instance(address_file: &Path) -> Result<Instance> {
    let lock_file: PathBuf = address_file.with_extension("lock");
    loop {
        match open_as_only_writer(&lock_file) {
            Ok(lock) => {
                // It is left from a process that was killed.
                let _ = os_files::remove(address_file);
                return Ok(Instance::This(lock));
            }
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => sleep(TURN_INTERVAL).await,
            Err(cause) => {
                return Err(cause).with_context(|| format!("cannot write {}", lock_file.display()));
            }
        }
        if let Ok(address) = read_small_file(address_file) {
            return Ok(Instance::Other { address });
        }
    }
}

/// A desktop's launcher sends the output to the system's log, where the secret must not be.
fn show(address: &str, may_open: bool) -> Result<()> {
    if !(may_open && files::is_output_a_log()) {
        writeln!(io::stdout(), "{address}")?;
    }
    // The cause would repeat the address.
    if may_open && open::that_detached(address).is_err() {
        warn!("no browser has opened; go to the address above yourself");
    }
    Ok(())
}
