//! The engines that are registered with an account.

use std::io::{self, Write};

use anyhow::{Result, bail};
use lichess_proto::{
    ApiError, Secret,
    external_engine::{self, NEW_TOKEN_PATH, Registration},
};
use serde::de::IgnoredAny;
use service::Status;
use uci_filter::{Policy, Text};

use super::api::{Account, Retries};
use crate::cli::{AccountFlags, RegistrationCommand};

/// The `list` and `remove` commands.
pub(crate) async fn manage(command: &RegistrationCommand, flags: &AccountFlags) -> Result<Status> {
    let account = Account::new(flags)?;
    let engines: Vec<Registration> = match account.send(external_engine::list(), &[]).await {
        Ok(engines) => engines,
        Err(cause) => return report_refusal(&account, cause),
    };
    match command {
        RegistrationCommand::List => list(&engines),
        RegistrationCommand::Remove { which } => remove(&account, &engines, which).await,
    }
}

fn list(engines: &[Registration]) -> Result<Status> {
    if engines.is_empty() {
        tracing::info!("no engine is registered");
    }
    for Registration { id, name, max_threads, max_hash, variants, .. } in engines {
        let variants = variants.join(" ");
        let about = format!("{name}  ({max_threads} threads, {max_hash} MiB, {variants})");
        writeln!(io::stdout(), "{id}  {}", Text::lossy(&about))?;
    }
    Ok(Status::Success)
}

async fn remove(account: &Account, engines: &[Registration], which: &str) -> Result<Status> {
    let named: Vec<_> = engines
        .iter()
        .filter(|engine| engine.id.as_str() == which || engine.name == which)
        .collect();
    let [engine] = named[..] else {
        let count = named.len();
        bail!("{count} engines have the id or name {which:?}; `uci-provider list` shows the ids");
    };
    let removed = account.send::<IgnoredAny>(external_engine::remove(&engine.id), &[]).await;
    if let Err(cause) = removed {
        return report_refusal(account, cause);
    }
    writeln!(io::stdout(), "Removed {}  {}", engine.id, Text::lossy(&engine.name))?;
    Ok(Status::Success)
}

/// Registration tries until Lichess answers, since a machine that has just booted may have no network yet.
pub(super) async fn register(
    account: &Account,
    name: &str,
    policy: &Policy,
    secret: &Secret,
    retries: &mut Retries,
) -> Result<Registration, ApiError> {
    loop {
        match try_register(account, name, policy, secret).await {
            Err(cause) if cause.is_unavailable() || cause == ApiError::RateLimited => {
                retries.wait_after_failure(&account.site, &cause).await;
            }
            outcome => {
                retries.record_success();
                return outcome;
            }
        }
    }
}

async fn try_register(
    account: &Account,
    name: &str,
    policy: &Policy,
    secret: &Secret,
) -> Result<Registration, ApiError> {
    // Each try reads the list again, since a try whose reply was lost may have worked.
    let existing: Vec<Registration> = account.send(external_engine::list(), &[]).await?;
    account.send(external_engine::register(&existing, name, policy, secret), &[secret]).await
}

pub(super) fn report_refusal(account: &Account, cause: ApiError) -> Result<Status> {
    let site = &account.site;
    match cause {
        ApiError::Token(reason) => {
            tracing::error!(
                "{site} refuses the token ({reason}); create the right one at {site}{NEW_TOKEN_PATH}"
            );
            account.token.forget();
        }
        ApiError::Rejected(reason) => tracing::error!("{site} refuses the request: {reason}"),
        cause => bail!("the request to {site} has failed: {cause}"),
    }
    Ok(Status::Rejected)
}
