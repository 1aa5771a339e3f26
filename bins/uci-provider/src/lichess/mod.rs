//! The `lichess`, `list` and `remove` commands.

mod api;
mod broker;
mod registrations;
mod token;

use std::{num::NonZeroU32, time::Duration};

use anyhow::{Result, bail};
use api::{Account, Retries};
use broker::Broker;
use lichess_proto::{
    Secret,
    external_engine::{MIN_SECRET_LEN, NAME_LEN, secret_for_engine},
};
pub(crate) use registrations::manage;
use registrations::{register, report_refusal};
use service::{Misconfigured, Signals, Status};
use uci_engine::shared::SharedEngine;
use uci_filter::Policy;

use crate::{
    cli::{BrokerFlags, Cli, EngineFlags},
    engine_setup,
    metrics::Metrics,
    secret,
};

// Lichess's example provider has the same defaults.
const DEFAULT_HASH_MIB: Option<NonZeroU32> = NonZeroU32::new(512);
const DEFAULT_KEEP_ALIVE: Duration = Duration::from_secs(300);

pub(crate) async fn provide(flags: &BrokerFlags, cli: &Cli) -> Result<Status> {
    token::ask_if_missing(&cli.account, flags.open)?;
    let account = Account::new(&cli.account)?;
    let secret = ProviderSecret::load(flags)?;
    let mut signals = Signals::listen()?;
    let starting = engine_setup::start_engine(&cli.engine, DEFAULT_HASH_MIB);
    let Some(setup) = signals.unless_stopped(starting).await else { return Ok(Status::Success) };
    let mut setup = setup?;
    setup.timeouts.idle.get_or_insert(DEFAULT_KEEP_ALIVE);
    let policy = setup.policy.clone();
    let name = registered_name(&cli.engine, &policy)?;
    let secret = secret.for_engine(&name);
    let broker = Broker::new(&flags.broker, secret.clone(), policy.clone())?;
    let metrics = Metrics::default();
    let monitor = metrics.serve(cli.metrics).await?;
    let engine_health = monitor.dependency("the engine");
    let mut retries = Retries::new(metrics.clone(), monitor.dependency("Lichess"));

    let serve = async |engine| {
        let registered = match register(&account, &name, &policy, &secret, &mut retries).await {
            Ok(registered) => registered,
            Err(cause) => return report_refusal(&account, cause),
        };
        tracing::info!("lending {}", engine_setup::describe(&policy));
        tracing::info!(
            "registered as {name:?} ({}); choose it in the engine list at {}/analysis",
            registered.id,
            account.site
        );
        if flags.open {
            tracing::info!("the engine is lent for as long as this window stays open");
            crate::browser::open(&format!("{}/analysis", account.site));
        }
        match broker.serve(&registered, engine, retries).await {}
    };
    let until_stopped = async |engine| signals.unless_stopped(serve(engine)).await;
    let outcome =
        SharedEngine::run(setup, |notice| metrics.count(notice, &engine_health), until_stopped)
            .await;
    outcome.unwrap_or(Ok(Status::Success))
}

enum ProviderSecret {
    /// The user has given it, or has named its file.
    Given(Secret),
    /// The secret is from the default file, which all of the user's providers on this machine read.
    Shared(Secret),
}

impl ProviderSecret {
    fn load(flags: &BrokerFlags) -> Result<ProviderSecret> {
        if let Some(text) = flags.provider_secret.as_deref().filter(|text| !text.is_empty()) {
            let secret = secret::parse(text, "the provider secret", MIN_SECRET_LEN)?;
            return Ok(ProviderSecret::Given(secret));
        }
        let file = flags.provider_secret_file.as_deref();
        let secret = secret::load(file, "provider-secret", MIN_SECRET_LEN)?;
        Ok(match file {
            Some(_) => ProviderSecret::Given(secret),
            None => ProviderSecret::Shared(secret),
        })
    }

    fn for_engine(self, name: &str) -> Secret {
        match self {
            ProviderSecret::Given(secret) => secret,
            ProviderSecret::Shared(secret) => secret_for_engine(&secret, name),
        }
    }
}

fn registered_name(flags: &EngineFlags, policy: &Policy) -> Result<String> {
    let name =
        if flags.name.is_some() { policy.engine().name.to_string() } else { default_name(policy) };
    if !NAME_LEN.contains(&name.chars().count()) {
        let (shortest, longest) = (NAME_LEN.start(), NAME_LEN.end());
        bail!(Misconfigured(format!("--name needs {shortest} to {longest} characters")));
    }
    Ok(name)
}

/// The name has the host's name, so that two machines do not replace each other's registration. It has
/// no version, so that it stays the same when the engine is updated.
fn default_name(policy: &Policy) -> String {
    let engine =
        policy.engine().name.split(' ').next().filter(|name| !name.is_empty()).unwrap_or("Engine");
    format!("{engine} on {}", sysinfo::System::host_name().unwrap_or("my computer".into()))
}
