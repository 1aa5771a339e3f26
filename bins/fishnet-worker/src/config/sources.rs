//! Reading settings from files and from the Docker variables.

use std::{
    env,
    path::{self, Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, ensure};
use fishnet_proto::wire::Key;
use service::{Misconfigured, parse_address, parse_count, parse_duration, read_small_file};
use uci_filter::Setting;

use super::{EngineOption, Settings, ini, parse_backlog};

/// The variables of the official Docker image.
const DOCKER_VARIABLES: [&str; 8] = [
    "KEY_FILE",
    "KEY",
    "CORES",
    "ENDPOINT",
    "USER_BACKLOG",
    "SYSTEM_BACKLOG",
    "MAX_BACKOFF",
    "CPU_PRIORITY",
];

pub(super) fn read_key_file(path: &Path) -> Result<Key, Misconfigured> {
    let read = || {
        let text = read_small_file(path)?;
        ensure!(!text.trim().is_empty(), "it is empty");
        Ok(text.parse()?)
    };
    read().map_err(|cause| Misconfigured(format!("key file {}: {cause}", path.display())))
}

/// What has become of an entry.
#[derive(PartialEq)]
enum Outcome {
    Applied,
    UnknownName,
}

impl Settings {
    /// An error names the setting and never repeats its value, which may be the key.
    pub(super) fn read_file(&mut self, path: &Path) -> Result<(), Misconfigured> {
        let name = path.display();
        let text = read_small_file(path).map_err(|cause| {
            Misconfigured(format!("cannot read configuration file {name}: {cause}"))
        })?;
        let entries = ini::parse(&text).map_err(|ini::SyntaxError { line }| {
            Misconfigured(format!("{name}:{line}: expected `[Section]` or `Name = value`"))
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for entry in entries.iter().filter(|entry| !ini::unquoted(entry.value).is_empty()) {
            let place = format!("{name}:{}", entry.line);
            let outcome = match ini::canonical(entry.section).as_str() {
                "fishnet" => self.set(entry.name, entry.value, folder),
                "engine" | "stockfish" => {
                    self.set_engine_option(&place, entry.name, ini::unquoted(entry.value))
                }
                _ => Ok(Outcome::UnknownName),
            };
            let (setting, section) = (entry.name, entry.section);
            let outcome =
                outcome.map_err(|cause| Misconfigured(format!("{place}: {setting}: {cause}")))?;
            if outcome == Outcome::UnknownName {
                tracing::warn!("{place}: ignoring unknown setting {setting} in [{section}]");
            }
        }
        Ok(())
    }

    pub(super) fn read_docker_variables(&mut self) -> Result<(), Misconfigured> {
        for name in DOCKER_VARIABLES {
            if let Some(value) = env::var_os(name).filter(|value| !value.is_empty()) {
                self.set(name, value.to_string_lossy().trim(), Path::new(""))
                    .map_err(|cause| Misconfigured(format!("variable {name}: {cause}")))?;
            }
        }
        if let Some(path) = env::var_os("STATS_FILE") {
            self.stats_file = (!path.is_empty()).then(|| path.into());
        }
        Ok(())
    }

    /// A relative path starts from `folder`.
    fn set(&mut self, name: &str, raw: &str, folder: &Path) -> anyhow::Result<Outcome> {
        let (value, engines) = (ini::unquoted(raw), &mut self.engines);
        let program = || -> PathBuf {
            let is_bare_name = !value.contains(path::is_separator);
            if is_bare_name { value.into() } else { folder.join(value) }
        };
        match ini::canonical(name).as_str() {
            "key" | "apikey" => self.client.key = Some(value.parse()?),
            "keyfile" => self.client.key = Some(read_key_file(&folder.join(value))?),
            "protocol" => self.client.protocol = value.parse()?,
            "endpoint" => self.endpoint = value.parse()?,
            "userbacklog" => self.user_backlog = Some(parse_backlog(value)?),
            "systembacklog" => self.system_backlog = parse_backlog(value)?,
            "maxbackoff" | "fixedbackoff" => self.max_backoff = parse_duration(value)?,
            "maxjobsperhour" => self.max_jobs_per_hour = Some(parse_count(value)?),
            "metrics" => self.metrics = Some(parse_address(value)?),
            "movetime" => {
                let millis: std::num::NonZeroU32 = parse_count(value)?;
                self.movetime = Some(Duration::from_millis(millis.get().into()));
            }
            "cores" => engines.cores = value.parse()?,
            "cpupriority" => engines.priority = value.parse()?,
            "processes" => engines.max_processes = Some(parse_count(value)?),
            "memory" if value.eq_ignore_ascii_case("auto") => engines.total_hash_mib = None,
            "memory" => engines.total_hash_mib = Some(parse_count(value)?),
            "engine" => engines.main = Some(program()),
            "variantengine" => engines.variant = Some(program()),
            // The shell does its own unquoting.
            "enginecommand" | "stockfishcommand" => engines.shell_command = Some(raw.into()),
            "enginedir" => {
                // In the client of 2016, this path is relative to the current folder.
                let candidates = [PathBuf::from(value), folder.join(value)];
                let found = candidates.into_iter().find(|candidate| candidate.is_dir());
                engines.folder =
                    Some(found.with_context(|| format!("there is no folder {value}"))?);
            }
            // This old setting is accepted and ignored, since the waits always grow.
            "exponentialbackoff" => {}
            _ => return Ok(Outcome::UnknownName),
        }
        Ok(Outcome::Applied)
    }

    fn set_engine_option(
        &mut self,
        place: &str,
        name: &str,
        value: &str,
    ) -> anyhow::Result<Outcome> {
        // The Python client wrote True and False, but engines accept only lower case.
        let boolean = ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(value));
        let setting = Setting::new(name, boolean.unwrap_or(value));
        if setting.is_for("Threads") {
            self.engines.threads = parse_count(value)?;
        } else {
            self.engines.options.push(EngineOption { setting, place: place.into() });
        }
        Ok(Outcome::Applied)
    }
}
