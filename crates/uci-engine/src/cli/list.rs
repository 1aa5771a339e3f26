//! What `engine list` prints.

use std::time::Duration;

use uci_filter::EngineProfile;

use super::{describe_speed, explain};
use crate::{Engine, EngineConfig, Error, Found, KnownEngine, Program, install::Release};

/// What a program does with one of the usual engines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Role {
    /// The engine that is looked for.
    pub engine: KnownEngine,
    /// The program that a flag or a setting names in its place.
    pub named: Option<Program>,
    /// Says what an engine is used for in this role. `None` if the role is left empty.
    pub purpose: Option<fn(&EngineProfile) -> String>,
}

impl Role {
    /// A role for which nothing is named and no engine is used.
    pub fn unused(engine: KnownEngine) -> Role {
        Role { engine, named: None, purpose: None }
    }

    /// A role that `named` fills, or else the best copy of `engine`.
    pub fn new(
        engine: KnownEngine,
        named: Option<Program>,
        purpose: fn(&EngineProfile) -> String,
    ) -> Role {
        Role { engine, named, purpose: Some(purpose) }
    }
}

/// An engine to list, with the functions that say what it is used for.
struct Entry {
    program: Program,
    purposes: Vec<fn(&EngineProfile) -> String>,
}

pub(super) async fn describe(roles: &[Role], timeout: Duration) -> String {
    let mut entries = Vec::new();
    let mut advice = Vec::new();
    for role in roles {
        if let Some(purpose) = role.purpose {
            let mut chosen = role.named.clone();
            if chosen.is_none() {
                let found = role.engine.choose(timeout).await.ok();
                advice.extend(advise(role.engine, found.as_ref()));
                chosen = found.map(|found| found.program);
            }
            if let Some(program) = chosen {
                entry_for(&mut entries, program).purposes.push(purpose);
            }
        }
        for path in role.engine.copies() {
            entry_for(&mut entries, Program::path(path));
        }
    }
    let mut paragraphs = Vec::new();
    for entry in &entries {
        paragraphs.push(describe_entry(entry, timeout).await);
    }
    paragraphs.extend(advice);
    paragraphs.join("\n\n")
}

/// Adds the entry if the program has none yet.
fn entry_for(entries: &mut Vec<Entry>, program: Program) -> &mut Entry {
    match entries.iter().position(|entry| entry.program == program) {
        Some(index) => &mut entries[index],
        None => entries.push_mut(Entry { program, purposes: Vec::new() }),
    }
}

async fn describe_entry(Entry { program, purposes }: &Entry, timeout: Duration) -> String {
    let (profile, speed) = match measure(program, timeout).await {
        Ok(measured) => measured,
        Err(cause) => {
            let cause = explain(&cause);
            return format!("(does not run)\n  path      {program}\n  cause     {cause}");
        }
    };
    let purposes: Vec<_> = purposes.iter().map(|purpose| purpose(&profile)).collect();
    let purpose = if purposes.is_empty() { "nothing".into() } else { purposes.join("; ") };
    let (name, speed) = (&profile.name, describe_speed(speed));
    format!("{name}\n  path      {program}\n  speed     {speed} on one core\n  used for  {purpose}")
}

async fn measure(
    program: &Program,
    timeout: Duration,
) -> Result<(EngineProfile, Option<u64>), Error> {
    let mut config = EngineConfig::new(program.clone()).with_timeout(timeout);
    config.settings.push(uci_filter::Setting::new("Threads", 1));
    let mut engine = Engine::start(&config).await?;
    engine.learn_limits(&config).await?;
    let measured = (engine.profile().clone(), engine.measure_speed().await?);
    engine.stop().await;
    Ok(measured)
}

fn advise(engine: KnownEngine, found: Option<&Found>) -> Option<String> {
    let Some(release) = Release::pinned(engine) else {
        return found.is_none().then(|| format!("{}.", Error::NotInstalled(engine)));
    };
    let is_older =
        |found: &Found| found.version().is_some_and(|version| version < release.version());
    let advice = format!("`engine install {}` downloads {release}.", engine.file_name());
    found.is_none_or(is_older).then_some(advice)
}
