//! The settings. Flags override files and variables, and those override the defaults.

pub(crate) mod ini;
mod sources;
mod values;

use std::{
    env,
    net::SocketAddr,
    num::{NonZeroU32, NonZeroUsize},
    path::{Path, PathBuf},
    time::Duration,
};

use fishnet_proto::wire::Client;
use service::{Misconfigured, client::Endpoint};
use uci_engine::machine::CpuPriority;
use uci_engine::{cli::DownloadFlags, machine::Cores};
use uci_filter::Setting;
pub(crate) use values::parse_backlog;

use crate::cli::Options;

#[derive(Debug)]
pub(crate) struct Settings {
    pub(crate) client: Client,
    pub(crate) endpoint: Endpoint,
    pub(crate) max_backoff: Duration,
    /// On a private server, an explicit zero also makes a slow worker take users' jobs.
    pub(crate) user_backlog: Option<Duration>,
    pub(crate) system_backlog: Duration,
    pub(crate) max_jobs_per_hour: Option<NonZeroU32>,
    /// For jobs that state no node limit.
    pub(crate) movetime: Option<Duration>,
    pub(crate) metrics: Option<SocketAddr>,
    pub(crate) stats_file: Option<PathBuf>,
    pub(crate) engines: EngineSettings,
}

#[derive(Debug)]
pub(crate) struct EngineSettings {
    pub(crate) cores: Cores,
    pub(crate) priority: CpuPriority,
    pub(crate) main: Option<PathBuf>,
    pub(crate) variant: Option<PathBuf>,
    /// The main engine as a shell command. It is used only if `main` is not set.
    pub(crate) shell_command: Option<String>,
    pub(crate) folder: Option<PathBuf>,
    pub(crate) options: Vec<EngineOption>,
    /// The threads of each engine process.
    pub(crate) threads: NonZeroUsize,
    pub(crate) max_processes: Option<NonZeroUsize>,
    pub(crate) total_hash_mib: Option<NonZeroUsize>,
    pub(crate) timeout: Duration,
    pub(crate) downloads: DownloadFlags,
}

#[derive(Debug)]
pub(crate) struct EngineOption {
    pub(crate) setting: Setting,
    /// The file and line, or the flag, that sets it.
    pub(crate) place: String,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            client: Client::default(),
            endpoint: Endpoint::lichess("/fishnet"),
            max_backoff: Duration::from_secs(30),
            user_backlog: None,
            system_backlog: Duration::ZERO,
            max_jobs_per_hour: None,
            movetime: None,
            metrics: None,
            stats_file: env::home_dir().map(|home| home.join(".fishnet-stats")),
            engines: EngineSettings {
                cores: Cores::default(),
                priority: CpuPriority::default(),
                main: None,
                variant: None,
                shell_command: None,
                folder: None,
                options: Vec::new(),
                threads: NonZeroUsize::MIN,
                max_processes: None,
                total_hash_mib: None,
                timeout: Duration::from_secs(10),
                downloads: DownloadFlags::default(),
            },
        }
    }
}

impl Settings {
    /// `files` are read in place of the usual one. Only the default file may be missing.
    pub(crate) fn load(options: &Options, files: &[PathBuf]) -> Result<Settings, Misconfigured> {
        let mut settings = Settings::default();
        if options.no_conf {
            settings.read_docker_variables()?;
        } else if !files.is_empty() {
            for file in files {
                let with_hint = |cause| Misconfigured(format!("{cause}{}", hint_for(file)));
                settings.read_file(file).map_err(with_hint)?;
            }
        } else if options.conf.is_some() || options.conf_path().exists() {
            settings.read_file(options.conf_path())?;
        }
        settings.with_flags(options)
    }

    /// `analyse` reads a file only if `--conf` names one, so that a worker's fishnet.ini in the same folder
    /// does not change an analysis.
    pub(crate) fn load_for_analysis(options: &Options) -> Result<Settings, Misconfigured> {
        match options.conf {
            Some(_) => Settings::load(options, &[]),
            None => Settings::default().with_flags(options),
        }
    }

    pub(crate) fn with_flags(mut self, flags: &Options) -> Result<Settings, Misconfigured> {
        if let Some(key) = &flags.key {
            let key = key.parse().map_err(|cause| Misconfigured(format!("--key: {cause}")))?;
            self.client.key = Some(key);
        } else if let Some(path) = &flags.key_file {
            self.client.key = Some(sources::read_key_file(path)?);
        }
        if let Some(tablebases) = &flags.syzygy {
            self.engines
                .options
                .push(EngineOption { setting: tablebases.setting(), place: "--syzygy".into() });
        }
        let Settings { mut client, engines, .. } = self;
        client.protocol = flags.protocol.unwrap_or(client.protocol);
        let stats_file =
            if flags.no_stats_file { None } else { flags.stats_file.clone().or(self.stats_file) };
        Ok(Settings {
            client,
            endpoint: flags.endpoint.clone().unwrap_or(self.endpoint),
            max_backoff: flags.max_backoff.unwrap_or(self.max_backoff),
            user_backlog: flags.user_backlog.or(self.user_backlog),
            system_backlog: flags.system_backlog.unwrap_or(self.system_backlog),
            max_jobs_per_hour: flags.max_jobs_per_hour.or(self.max_jobs_per_hour),
            movetime: self.movetime,
            metrics: flags.metrics.or(self.metrics),
            stats_file,
            engines: EngineSettings {
                cores: flags.cores.unwrap_or(engines.cores),
                priority: flags.cpu_priority.unwrap_or(engines.priority),
                main: flags.engine.clone().or(engines.main),
                variant: flags.variant_engine.clone().or(engines.variant),
                timeout: flags.engine_timeout.unwrap_or(engines.timeout),
                downloads: flags.downloads.clone(),
                ..engines
            },
        })
    }
}

/// Advice for an argument that was probably not meant as a configuration file.
fn hint_for(file: &Path) -> &'static str {
    match file.extension() {
        None if !file.exists() => "; if you meant a command, see --help",
        Some(kind) if kind.eq_ignore_ascii_case("pgn") => {
            "; for games, use `fishnet-worker analyse`"
        }
        _ => "",
    }
}
