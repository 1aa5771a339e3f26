//! Secrets that are made once and kept in a file that only their owner can read.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use lichess_proto::Secret;
use os_files::UserFolder;
use service::{Misconfigured, keep_private, read_small_file, replace_file};
use subtle::ConstantTimeEq;

/// 128 random bits, as hex digits.
pub(crate) fn random_hex() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).context("the system gives no random numbers")?;
    Ok(format!("{:032x}", u128::from_ne_bytes(bytes)))
}

/// The comparison compares in constant time, so that the time does not show how much of a guess is right.
pub(crate) fn matches(secret: &Secret, guess: &str) -> bool {
    secret.reveal().as_bytes().ct_eq(guess.as_bytes()).into()
}

/// `source` names where the text is from; an error never repeats the text.
pub(crate) fn parse(text: &str, source: &str, min_len: usize) -> Result<Secret> {
    let secret: Secret =
        text.parse().map_err(|cause| Misconfigured(format!("{source}: {cause}")))?;
    if secret.reveal().len() < min_len {
        bail!(Misconfigured(format!(
            "{source}: a secret of fewer than {min_len} characters is too weak"
        )));
    }
    Ok(secret)
}

/// Reads `file`, or else `default_name` in the state folder. A missing or empty file gets a new secret.
pub(crate) fn load(file: Option<&Path>, default_name: &str, min_len: usize) -> Result<Secret> {
    let path = match file {
        Some(path) => path.to_owned(),
        None => state_folder()?.join(default_name),
    };
    let source = format!("secret file {}", path.display());
    let text = match read_small_file(&path) {
        Ok(text) if !text.trim().is_empty() => text,
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            bail!(Misconfigured(format!("{source}: {cause}")))
        }
        _ => create(&path).with_context(|| format!("cannot create {source}"))?,
    };
    keep_private(&path);
    parse(&text, &source, min_len)
}

fn create(path: &Path) -> Result<String> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    keep_private(path);
    // No line break, since remote-uci would take it for part of the secret.
    let secret = random_hex()?;
    replace_file(path, secret.as_bytes())?;
    Ok(secret)
}

pub(crate) fn state_folder() -> Result<PathBuf, Misconfigured> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    // systemd sets this for a unit with `StateDirectory=`.
    variable("STATE_DIRECTORY")
        // Here a relative path counts too, so that secrets stay where earlier releases have put them.
        .or_else(|| Some(variable("XDG_STATE_HOME")?.join("uci-provider")))
        .or_else(|| UserFolder::State.of("uci-provider"))
        .ok_or_else(|| {
            Misconfigured("there is no home folder for the secret; pass --secret-file".into())
        })
}
