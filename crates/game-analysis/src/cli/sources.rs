//! Which arguments name a site.

use std::path::PathBuf;

use game_sites::Source;
use service::{Misconfigured, sites::SiteFlags};

/// The arguments of a run, in order.
pub(super) struct Sources(pub(super) Vec<Origin>);

pub(super) enum Origin {
    File(PathBuf),
    Site(Source),
}

impl Sources {
    pub(super) fn read(arguments: &[PathBuf], flags: &SiteFlags) -> Result<Sources, Misconfigured> {
        let mut origins = Vec::new();
        for argument in arguments {
            origins.push(match flags.source_named(argument) {
                None => Origin::File(argument.clone()),
                Some(source) => Origin::Site(source?),
            });
        }
        let sources = Sources(origins);
        if sources.players().is_empty()
            && sources.files().is_empty()
            && !flags.describe_filter().is_empty()
        {
            tracing::warn!("--max, --since and --speed do not apply to the address of a game");
        }
        Ok(sources)
    }

    pub(super) fn sites(&self) -> impl Iterator<Item = &Source> {
        self.0.iter().filter_map(|origin| {
            if let Origin::Site(source) = origin { Some(source) } else { None }
        })
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let path = |origin: &Origin| {
            if let Origin::File(path) = origin { Some(path.clone()) } else { None }
        };
        self.0.iter().filter_map(path).collect()
    }

    /// The user names, each once.
    pub(super) fn players(&self) -> Vec<String> {
        let mut names = Vec::<String>::new();
        for name in self.sites().filter_map(Source::player) {
            if !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                names.push(name.into());
            }
        }
        names
    }
}
