//! `key add`, `key list` and `key revoke`.

use std::{
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use fishnet_proto::wire::Key;
use gm_store::{Database, Keys, records::Secret};
use humantime::format_rfc3339_seconds;
use service::{Misconfigured, Status, read_small_file, replace_file};
use tracing::{info, warn};

use crate::{
    cli::{KeyCommand, ServerFlags},
    database,
};

/// In hexadecimal digits, that is 128 bits.
const MIN_KEY_LEN: usize = 32;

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
        KeyCommand::Add { name, key_file: Some(file) } => {
            let key = read_or_make(file).with_context(|| file.display().to_string())?;
            ensure!(
                keys.add_given(name, &key).await?,
                "another key is called {name} already, or the one in {} is revoked or has another name",
                file.display()
            );
            info!("{name} in {database} is the key in {}", file.display());
        }
        KeyCommand::Add { name, key_file: None } => {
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

/// A new key is on disk before the database knows it, so it cannot be lost.
fn read_or_make(file: &Path) -> Result<Key> {
    let text = match read_small_file(file) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            let text = Secret::random()?.reveal().to_owned();
            replace_file(file, text.as_bytes())?;
            text
        }
        text => text?,
    };
    let key = text.parse::<Key>().ok().filter(|key| key.reveal().len() >= MIN_KEY_LEN);
    Ok(key.ok_or_else(|| {
        Misconfigured(format!("a key needs at least {MIN_KEY_LEN} letters and digits"))
    })?)
}
