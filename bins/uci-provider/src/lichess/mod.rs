//! The `lichess`, `list` and `remove` commands.

mod api;
mod broker;

use std::{
    io::{self, Write},
    num::NonZeroU32,
    time::Duration,
};

use anyhow::{Result, bail};
use api::{Account, Outage};
use broker::Broker;
use lichess_proto::{
    ApiError, Secret,
    external_engine::{self, MIN_SECRET_LEN, NAME_LEN, NEW_TOKEN_PATH, Registration},
};
use serde::de::IgnoredAny;
use service::{Misconfigured, Signals, Status};
use uci_filter::{Policy, Text};

use crate::{
    cli::{AccountFlags, BrokerFlags, Chore, Cli},
    hub::Hub,
    machine,
    metrics::Metrics,
    secret,
};

/// As in Lichess's example provider.
const DEFAULT_HASH: NonZeroU32 = NonZeroU32::new(512).unwrap();
const DEFAULT_KEEP_ALIVE: Duration = Duration::from_secs(300);

pub(crate) async fn provide(flags: &BrokerFlags, cli: &Cli) -> Result<Status> {
    let (account, engine) = (Account::new(&cli.account)?, &cli.engine);
    let secret = match flags.provider_secret.as_deref().filter(|secret| !secret.is_empty()) {
        Some(secret) => secret::parse(secret, "the provider secret", MIN_SECRET_LEN)?,
        None => {
            secret::load(flags.provider_secret_file.as_deref(), "provider-secret", MIN_SECRET_LEN)?
        }
    };
    let mut signals = Signals::listen()?;
    let Some(mut loan) =
        signals.unless_stopped(machine::start_engine(engine, DEFAULT_HASH)).await.transpose()?
    else {
        return Ok(Status::Success);
    };
    loan.timeouts.idle.get_or_insert(DEFAULT_KEEP_ALIVE);
    let policy = loan.policy.clone();
    let name = if engine.name.is_some() {
        policy.engine().name.to_string()
    } else {
        default_name(&policy)
    };
    if !NAME_LEN.contains(&name.chars().count()) {
        bail!(Misconfigured(format!(
            "--name needs {} to {} characters",
            NAME_LEN.start(),
            NAME_LEN.end()
        )));
    }
    let broker = Broker::new(&flags.broker, secret.clone(), policy.clone())?;
    let metrics = Metrics::start(cli.metrics).await?;
    let mut outage = Outage::new(metrics.clone());

    Hub::run(loan, metrics, async |hub| {
        let working = async {
            let registered = match register(&account, &name, &policy, &secret, &mut outage).await {
                Ok(registered) => registered,
                Err(cause) => return refused(&account, cause),
            };
            tracing::info!("lending {}", machine::describe(&policy));
            tracing::info!(
                "registered as {name:?} ({}); choose it in the engine list at {}/analysis",
                registered.id,
                account.site
            );
            match broker.serve(hub, outage).await {}
        };
        signals.unless_stopped(working).await.unwrap_or(Ok(Status::Success))
    })
    .await
}

pub(crate) async fn manage(chore: &Chore, account: &AccountFlags) -> Result<Status> {
    let account = Account::new(account)?;
    let engines: Vec<Registration> = match account.send(external_engine::list(), &[]).await {
        Ok(engines) => engines,
        Err(cause) => return refused(&account, cause),
    };
    let mut out = io::stdout();
    match chore {
        Chore::List if engines.is_empty() => tracing::info!("no engine is registered"),
        Chore::List => {
            for Registration { id, name, max_threads, max_hash, variants, .. } in engines {
                let about = format!(
                    "{name}  ({max_threads} threads, {max_hash} MiB, {})",
                    variants.join(" ")
                );
                writeln!(out, "{id}  {}", Text::lossy(&about))?;
            }
        }
        Chore::Remove { which } => {
            let named: Vec<_> =
                engines.iter().filter(|e| e.id.as_str() == which || e.name == *which).collect();
            let [engine] = named[..] else {
                bail!(
                    "{} engines have the id or name {which:?}; `uci-provider list` shows the ids",
                    named.len()
                );
            };
            if let Err(cause) =
                account.send::<IgnoredAny>(external_engine::remove(&engine.id), &[]).await
            {
                return refused(&account, cause);
            }
            writeln!(out, "Removed {}  {}", engine.id, Text::lossy(&engine.name))?;
        }
    }
    Ok(Status::Success)
}

/// It tells machines apart, which would otherwise overwrite each other's secret, and stays the
/// same when the engine is updated.
fn default_name(policy: &Policy) -> String {
    let engine =
        policy.engine().name.split(' ').next().filter(|name| !name.is_empty()).unwrap_or("Engine");
    format!("{engine} on {}", sysinfo::System::host_name().unwrap_or("my computer".into()))
}

/// Waits for the network, which a machine that has just booted may lack.
async fn register(
    account: &Account,
    name: &str,
    policy: &Policy,
    secret: &Secret,
    outage: &mut Outage,
) -> Result<Registration, ApiError> {
    loop {
        // Each try lists again, in case the last one got through after all.
        let attempt = async {
            let existing: Vec<Registration> = account.send(external_engine::list(), &[]).await?;
            account
                .send(external_engine::register(&existing, name, policy, secret), &[secret])
                .await
        };
        match attempt.await {
            Err(cause @ (ApiError::Trouble(_) | ApiError::RateLimited)) => {
                outage.wait(&account.site, &cause).await
            }
            outcome => {
                outage.end(&account.site);
                return outcome;
            }
        }
    }
}

fn refused(account: &Account, cause: ApiError) -> Result<Status> {
    let site = &account.site;
    match cause {
        ApiError::Token(reason) => {
            tracing::error!(
                "{site} refuses the token ({reason}); create the right one at {site}{NEW_TOKEN_PATH}"
            );
        }
        ApiError::Rejected(reason) => tracing::error!("{site} refuses the request: {reason}"),
        cause => bail!("no luck with {site}: {cause}"),
    }
    Ok(Status::Rejected)
}
