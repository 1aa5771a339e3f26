//! The database that the flags name.

use std::path::Path;

use anyhow::Result;
use gm_store::{Database, DatabaseError, OpenError};
use service::Misconfigured;
use tracing::warn;

use crate::cli::ServerFlags;

pub(crate) fn locate(flags: &ServerFlags) -> Result<Database> {
    locate_at(flags.database_or_default(), flags)
}

pub(crate) fn locate_at(place: &Path, flags: &ServerFlags) -> Result<Database> {
    let database =
        Database::locate(place).map_err(|cause| Misconfigured(format!("--database: {cause}")))?;
    if let Some(host) = database.unverified_host() {
        warn!(
            "the database at {host} is not verified, so anybody on the network could take its \
             place; put sslmode=verify-full in its URL"
        );
    }
    Ok(database.with_timeout(flags.database_timeout))
}

pub(crate) fn open_error(error: OpenError) -> anyhow::Error {
    match error {
        OpenError::NewerSchema { .. }
        | OpenError::NotUtf8(_)
        | OpenError::Migrate { cause: DatabaseError::StatementPooling, .. } => {
            Misconfigured(error.to_string()).into()
        }
        _ => error.into(),
    }
}
