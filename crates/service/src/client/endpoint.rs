//! The address of a server.

use std::{fmt, str::FromStr};

use reqwest::Url;

use crate::InvalidValue;

/// A server's address, to which the protocol's paths are appended.
#[derive(Clone, Debug, PartialEq)]
pub struct Endpoint {
    base: String,
    host: String,
}

impl Endpoint {
    /// A path at lichess.org.
    pub fn lichess(path: &str) -> Endpoint {
        Endpoint { base: format!("https://lichess.org{path}"), host: "lichess.org".into() }
    }

    /// Whether this is the real site.
    pub fn is_lichess(&self) -> bool {
        self.host == "lichess.org" || self.host.ends_with(".lichess.org")
    }

    pub(crate) fn is_loopback(&self) -> bool {
        crate::is_loopback_host(&self.host)
    }

    pub(crate) fn uses_tls(&self) -> bool {
        self.base.starts_with("https:")
    }
}

impl FromStr for Endpoint {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Endpoint, InvalidValue> {
        let url =
            Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url =
            url.ok_or(InvalidValue("expected an address that starts with http:// or https://"))?;
        let has_login = !url.username().is_empty() || url.password().is_some();
        if has_login || url.query().is_some() || url.fragment().is_some() {
            return Err(InvalidValue("an endpoint has no user name, password, query or fragment"));
        }
        let mut endpoint = Endpoint {
            base: url.as_str().trim_end_matches('/').into(),
            host: url.host_str().unwrap_or_default().trim_end_matches('.').into(),
        };
        if endpoint.is_lichess() && !endpoint.uses_tls() {
            // Old files say http, and a secret must not be sent unencrypted.
            endpoint.base.insert("http".len(), 's');
        }
        Ok(endpoint)
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.base)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_real_site_is_lichess() {
        let endpoint = |text: &str| text.parse::<Endpoint>().unwrap();
        assert_eq!(endpoint("http://LICHESS.org/fishnet/"), Endpoint::lichess("/fishnet"));
        assert!(endpoint("https://en.lichess.org./fishnet").is_lichess());
        assert!(!endpoint("https://notlichess.org/fishnet").is_lichess());
        assert!(!endpoint("http://127.0.0.1/lichess.org").is_lichess());
        for text in ["localhost:9663", "ftp://host", "http://user:secret@host", "http://host/?a"] {
            assert!(text.parse::<Endpoint>().is_err(), "{text}");
        }
    }
}
