//! The user's token: from a flag, or asked for once on a terminal and then kept.

use std::{
    fs,
    io::{self, BufRead, IsTerminal, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use lichess_proto::{Secret, external_engine::NEW_TOKEN_PATH};
use service::{Misconfigured, client::Endpoint};

use crate::{cli::AccountFlags, secret};

/// Lichess alone decides whether a token is good.
const MIN_TOKEN_LEN: usize = 1;
const MAX_TYPED_BYTES: u64 = 4096;

pub(super) struct Token {
    pub(super) secret: Secret,
    /// The file, if it is this program that keeps it.
    kept_in: Option<PathBuf>,
}

impl Token {
    pub(super) fn find(flags: &AccountFlags) -> Result<Token> {
        let (secret, kept_in) = match (&flags.token_file, flags.token.as_deref()) {
            (Some(path), _) => (read(path)?, None),
            (None, Some(token)) if !token.is_empty() => {
                (secret::parse(token, "the token", MIN_TOKEN_LEN)?, None)
            }
            _ => match kept_file(&flags.lichess) {
                Ok(path) if path.exists() => (read(&path)?, Some(path)),
                _ => bail!(Misconfigured(format!(
                    "a token is needed: create one at {}{NEW_TOKEN_PATH} and pass it with --token, \
                     --token-file or LICHESS_API_TOKEN",
                    flags.lichess
                ))),
            },
        };
        Ok(Token { secret, kept_in })
    }

    /// Call this when the site has refused it.
    pub(super) fn forget(&self) {
        if self.kept_in.as_deref().is_some_and(|path| os_files::remove(path).is_ok()) {
            tracing::info!("the token is forgotten, and the next start asks for another");
        }
    }
}

/// Asks for a token and keeps it, if there is none and there is a terminal.
pub(super) fn ask_if_missing(flags: &AccountFlags, may_open: bool) -> Result<()> {
    let is_given =
        flags.token_file.is_some() || flags.token.as_ref().is_some_and(|token| !token.is_empty());
    let Ok(path) = kept_file(&flags.lichess) else { return Ok(()) };
    if is_given || path.exists() || !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return Ok(());
    }
    let page = format!("{}{NEW_TOKEN_PATH}", flags.lichess);
    writeln!(
        io::stderr(),
        "Lichess must first let this computer in. On this page, create a token and copy it:\n{page}"
    )?;
    if may_open {
        crate::browser::open(&page);
    }
    let token = loop {
        write!(io::stderr(), "Paste the token here, and press Enter: ")?;
        let mut line = Vec::new();
        if io::stdin().lock().take(MAX_TYPED_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(());
        }
        match secret::parse(&String::from_utf8_lossy(&line), "That is not a token", MIN_TOKEN_LEN) {
            Ok(token) => break token,
            Err(cause) => writeln!(io::stderr(), "{cause}")?,
        }
    };
    fs::create_dir_all(secret::state_folder()?)
        .and_then(|()| service::replace_file(&path, token.reveal().as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))?;
    tracing::info!("the token is kept in {}", path.display());
    Ok(())
}

/// Each site has its own, so that no site gets another's token.
fn kept_file(site: &Endpoint) -> Result<PathBuf> {
    let name = site
        .to_string()
        .replace("://", "-")
        .replace(|c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c), "_");
    Ok(secret::state_folder()?.join(format!("{name}.token")))
}

fn read(path: &Path) -> Result<Secret> {
    let source = format!("token file {}", path.display());
    let text = service::read_small_file(path)
        .map_err(|cause| Misconfigured(format!("{source}: {cause}")))?;
    secret::parse(&text, &source, MIN_TOKEN_LEN)
}
