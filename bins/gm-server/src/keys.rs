//! `key add`, `key list` and `key revoke`.

use std::io::{self, Write};

use anyhow::{Context, Result, ensure};
use gm_store::{Database, Keys};
use humantime::format_rfc3339_seconds;
use service::Status;
use tracing::{info, warn};

use crate::{
    cli::{KeyCommand, ServerFlags},
    database,
};

pub(crate) async fn run(flags: &ServerFlags, command: &KeyCommand) -> Result<Status> {
    let database = database::locate(flags)?;
    let existed = flags.database_or_default().exists();
    let mut keys = Keys::open(&database).await.map_err(database::open_error)?;
    if !existed && flags.database_or_default().exists() {
        warn!("{database} is a new database; for a server elsewhere, pass its --database");
    }
    let outcome = apply(&mut keys, &database, command).await;
    keys.close().await;
    outcome.map(|()| Status::Success)
}

async fn apply(keys: &mut Keys, database: &Database, command: &KeyCommand) -> Result<()> {
    match command {
        KeyCommand::Add { name } => {
            let key = keys.add(name).await?;
            let key = key.with_context(|| {
                format!("a key is called {name} already; revoke it, or choose another name")
            })?;
            writeln!(io::stdout(), "{}", key.reveal())?;
            info!(
                "added {name} to {database}; the key cannot be shown again, and no worker gets in without one"
            );
        }
        KeyCommand::Revoke { name } => {
            ensure!(keys.revoke(name).await?, "{database} has no valid key called {name}");
            info!("revoked {name}");
        }
        KeyCommand::List => {
            let keys = keys.list().await?;
            if keys.is_empty() {
                info!("{database} has no key");
            }
            let width = keys.iter().map(|key| key.name.chars().count()).max().unwrap_or(0);
            for key in keys {
                let revoked =
                    key.revoked.map(|time| format!("  revoked {}", format_rfc3339_seconds(time)));
                let added = format_rfc3339_seconds(key.added);
                writeln!(
                    io::stdout(),
                    "{:width$}  added {added}{}",
                    key.name,
                    revoked.unwrap_or_default()
                )?;
            }
        }
    }
    Ok(())
}
