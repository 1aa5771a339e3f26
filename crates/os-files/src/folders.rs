//! Where a user's files belong.

use std::{env, path::PathBuf};

use etcetera::{BaseStrategy, base_strategy::choose_native_strategy, choose_base_strategy};

/// A kind of folder. Its `XDG_` variable counts on every system, even without a home folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UserFolder {
    /// `~/.local/share`, `%APPDATA%` or `~/Library/Application Support`.
    Data,
    /// `~/.local/state`, or else as for data.
    State,
    /// `~/.cache`, `%LOCALAPPDATA%` or `~/Library/Caches`.
    Cache,
}

impl UserFolder {
    /// A program's folder of this kind, which may not exist yet. It is `None` without a home folder.
    pub fn of(self, program: &str) -> Option<PathBuf> {
        let variable = match self {
            UserFolder::Data => "XDG_DATA_HOME",
            UserFolder::State => "XDG_STATE_HOME",
            UserFolder::Cache => "XDG_CACHE_HOME",
        };
        if let Some(named) =
            env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
        {
            return Some(named.join(program));
        }
        // On macOS, release 0.2 has used the folders of Linux.
        let earlier = self.under(choose_base_strategy().ok()?).join(program);
        Some(if earlier.exists() {
            earlier
        } else {
            self.under(choose_native_strategy().ok()?).join(program)
        })
    }

    fn under(self, base: impl BaseStrategy) -> PathBuf {
        match self {
            UserFolder::Data => base.data_dir(),
            UserFolder::State => base.state_dir().unwrap_or_else(|| base.data_dir()),
            UserFolder::Cache => base.cache_dir(),
        }
    }
}
