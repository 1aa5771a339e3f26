//! Where a package comes from.

use std::{fmt, path::PathBuf, str::FromStr};

use reqwest::Url;

/// An `http` or `https` address, or a file. It displays without a password or a query, where a
/// secret may be.
#[derive(Clone, PartialEq, Eq)]
pub struct Source(pub(super) Location);

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Location {
    Web(Url),
    File(PathBuf),
}

/// A text is not a [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a file, or an address that starts with http:// or https://")]
#[non_exhaustive]
pub struct InvalidSource;

impl Source {
    /// Where the pinned releases are published.
    #[expect(clippy::expect_used, reason = "the address is a constant, and a test reads it")]
    pub fn github() -> Source {
        "https://github.com".parse().expect("a valid address")
    }

    /// The file at `path` under this address or folder.
    pub(super) fn join(&self, path: &str) -> Source {
        Source(match &self.0 {
            Location::Web(base) => {
                let mut url = base.clone();
                url.set_path(&format!("{}/{path}", base.path().trim_end_matches('/')));
                Location::Web(url)
            }
            Location::File(folder) => {
                Location::File(folder.join(PathBuf::from_iter(path.split('/'))))
            }
        })
    }
}

impl FromStr for Source {
    type Err = InvalidSource;

    fn from_str(text: &str) -> Result<Source, InvalidSource> {
        if !text.contains("://") {
            return Ok(Source(Location::File(text.into())));
        }
        let url = Url::parse(text.trim()).map_err(|_| InvalidSource)?;
        match url.scheme() {
            "http" | "https" => Ok(Source(Location::Web(url))),
            "file" => Ok(Source(Location::File(url.to_file_path().map_err(|()| InvalidSource)?))),
            _ => Err(InvalidSource),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Location::Web(url) => write!(f, "{}{}", url.origin().ascii_serialization(), url.path()),
            Location::File(path) => path.display().fmt(f),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({self})")
    }
}
