//! `backup`.

use std::path::Path;

use anyhow::{Result, bail};
use gm_store::{BackupError, IfExists};
use service::{Misconfigured, Signals, Status};
use tracing::{info, warn};

use crate::{cli::ServerFlags, database};

pub(crate) async fn run(flags: &ServerFlags, file: &Path, replace: bool) -> Result<Status> {
    let (database, name) = (database::locate(flags)?, file.display());
    let if_exists = if replace { IfExists::Replace } else { IfExists::Refuse };
    // A backup that is dropped removes its unfinished file.
    let Some(outcome) = Signals::listen()?.unless_stopped(database.back_up(file, if_exists)).await
    else {
        warn!("interrupted, so there is no backup");
        return Ok(Status::Interrupted);
    };
    let (cause, advice) = match outcome {
        Ok(games) => {
            info!("copied {database} to {name}; games: {games}");
            return Ok(Status::Success);
        }
        Err(cause @ BackupError::Exists) => (cause, "; choose another name, or give --replace"),
        Err(cause @ BackupError::NoDatabase(_)) => (cause, "; pass the server's --database"),
        Err(cause @ (BackupError::Postgres | BackupError::InUse)) => (cause, ""),
        Err(cause) => bail!("cannot back up to {name}: {cause}"),
    };
    bail!(Misconfigured(format!("cannot back up to {name}: {cause}{advice}")))
}
