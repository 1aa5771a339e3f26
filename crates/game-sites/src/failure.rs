//! What a reply says that has another status than 200.

use serde_json::Value;

use crate::Site;

/// No real address is longer.
const MAX_PATH_BYTES: usize = 2000;

/// A reply whose status is not 200, for [`Download::handle_failure`](crate::Download::handle_failure).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Failure<'a> {
    /// The address that the request's path was appended to, such as `https://lichess.org`.
    pub server: &'a str,
    /// The status.
    pub status: u16,
    /// The header `Retry-After`.
    pub retry_after: Option<&'a str>,
    /// The header `Location`.
    pub location: Option<&'a str>,
    /// The body, or its first few kilobytes.
    pub body: &'a [u8],
}

impl Failure<'_> {
    /// The path under the same server that a redirect leads to. `asked` is that of the request.
    pub(crate) fn redirect_path(&self, site: Site, asked: &str) -> Option<String> {
        let location = self.location?.trim().split('#').next()?;
        let server = self.server.trim_end_matches('/');
        let (scheme, place) = server.split_once("://").unwrap_or(("https", server));
        let host = place.split('/').next()?;
        let address = if location.starts_with("//") {
            format!("{scheme}:{location}")
        } else if location.starts_with('/') {
            format!("{scheme}://{host}{location}")
        } else if location.split(['/', '?']).next()?.contains(':') {
            location.into()
        } else {
            let (folder, _) = asked.split('?').next()?.rsplit_once('/')?;
            format!("{server}{folder}/{location}")
        };
        // A mirror or a proxy may pass on the site's own address.
        let path = [server, site.address()]
            .into_iter()
            .find_map(|start| crate::source::strip_any_case(&address, start))?;
        is_plain(path).then(|| path.into())
    }

    /// Whether the body says that the user or the game does not exist. Lichess also sends a 404, in
    /// HTML, to what it takes for a crawler, and chess.com sends one for an error of its own.
    pub(crate) fn says_unknown(&self, site: Site) -> bool {
        let words = self.words();
        let says_none = ["not found", "no such"].iter().any(|phrase| words.contains(phrase));
        says_none && (site == Site::Lichess || words.contains("user") || words.contains("player"))
    }

    /// Whether the same request may work a little later.
    pub(crate) fn may_pass(&self) -> bool {
        matches!(self.status, 408 | 500..=599) || self.words().contains("internal error")
    }

    /// The message in a body of JSON, in lower case.
    fn words(&self) -> String {
        let json: Value = serde_json::from_slice(self.body).unwrap_or_default();
        json["error"].as_str().or(json["message"].as_str()).unwrap_or_default().to_lowercase()
    }
}

/// Whether a path, with any query, can lead nowhere but down from the server's address.
fn is_plain(path: &str) -> bool {
    let (folders, query) = path.split_once('?').unwrap_or((path, ""));
    let Some(names) = folders.strip_prefix('/') else { return false };
    let is_name = |name: &str| {
        name.contains(|c| c != '.')
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte))
    };
    path.len() <= MAX_PATH_BYTES
        && names.split_terminator('/').all(is_name)
        && query.bytes().all(|byte| byte.is_ascii_graphic())
}
