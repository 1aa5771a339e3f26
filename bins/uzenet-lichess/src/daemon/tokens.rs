//! Finds the shared token, and each user's own.

use std::{env, fs, io, path::Path};

use anyhow::{Result, bail};
use lch_session::files::parse_token;
use lch_wire::UserId;
use lichess_proto::Secret;
use service::Misconfigured;

const SHARED_TOKEN_VARIABLE: &str = "LICHESS_SHARED_TOKEN";

pub(super) fn shared_token() -> Result<Option<Secret>, Misconfigured> {
    let value = env::var_os(SHARED_TOKEN_VARIABLE).unwrap_or_default();
    let text = value.to_string_lossy();
    if text.trim().is_empty() {
        return Ok(None);
    }
    match text.parse() {
        Ok(token) => Ok(Some(token)),
        Err(cause) => Err(Misconfigured(format!("{SHARED_TOKEN_VARIABLE}: {cause}"))),
    }
}

/// Reads the user's token file, and logs a broken one. This blocks.
pub(super) fn user_token(users_dir: &Path, user: UserId) -> Option<Secret> {
    if user == UserId::GUEST {
        return None;
    }
    let path = users_dir.join(format!("{}.json", user.0));
    read_token_file(&path).unwrap_or_else(|cause| {
        tracing::warn!("ignoring token file {}: {cause}", path.display());
        None
    })
}

/// Returns `None` if there is no such file.
fn read_token_file(path: &Path) -> Result<Option<Secret>> {
    match fs::metadata(path) {
        Ok(file) if file.is_file() => Ok(Some(parse_token(&service::read_small_file(path)?)?)),
        // Reading a FIFO or a device may never end, and all logins share a limited set of threads.
        Ok(_) => bail!("it is not a regular file"),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(cause.into()),
    }
}
