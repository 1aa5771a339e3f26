//! What a user types in place of a file.

use std::fmt;

const MAX_NAME_LEN: usize = 50;
const GAME_ID_LEN: usize = 8;
/// A player's own address for a game has four more characters.
const PLAYER_ID_LEN: usize = 12;

/// A site that has games.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Site {
    /// lichess.org, or a server like it.
    Lichess,
    /// api.chess.com, or a server like it.
    ChessCom,
}

impl Site {
    pub(crate) fn address(self) -> &'static str {
        match self {
            Site::Lichess => "https://lichess.org",
            Site::ChessCom => "https://api.chess.com",
        }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Site::Lichess => "Lichess",
            Site::ChessCom => "chess.com",
        })
    }
}

/// A player's games, or one game. It displays in a form that [`Source::parse`] reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source(pub(crate) Kind);

/// Each text is safe in a URL's path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    LichessPlayer(String),
    LichessGame(String),
    ChessComPlayer(String),
}

/// A text begins like a [`Source`], but is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BadSource {
    /// What follows the site is no user name.
    #[error("a user name has 1 to {MAX_NAME_LEN} letters, digits, - and _")]
    Name,
    /// The text is an address, but not one with games.
    #[error("expected a file, lichess:NAME, chess.com:NAME or the address of a Lichess game")]
    Address,
}

impl Source {
    /// Reads `lichess:NAME`, `chess.com:NAME`, or the address of a profile or of a Lichess game. The
    /// addresses under `lichess_origin` count as Lichess's. It returns `None` for the name of a file.
    pub fn parse(text: &str, lichess_origin: &str) -> Option<Result<Source, BadSource>> {
        let text = text.trim();
        let after =
            |prefixes: &[&str]| prefixes.iter().find_map(|prefix| strip_any_case(text, prefix));
        let kind = if let Some(path) = after(&[&format!("{lichess_origin}/")]) {
            at_lichess(path)
        } else if let Some(name) = after(&["lichess:", "lichess.org:"]) {
            read_name(name).map(Kind::LichessPlayer)
        } else if let Some(name) = after(&["chess.com:", "chesscom:"]) {
            read_name(name).map(Kind::ChessComPlayer)
        } else {
            let address = after(&["https://", "http://"]);
            let place = address.unwrap_or(text);
            let place = strip_any_case(place, "www.").unwrap_or(place);
            if let Some(path) = strip_any_case(place, "lichess.org/") {
                at_lichess(path)
            } else if let Some(path) = strip_any_case(place, "chess.com/member/") {
                read_name(first_segment(path)).map(Kind::ChessComPlayer)
            } else {
                address?;
                Err(BadSource::Address)
            }
        };
        Some(kind.map(Source))
    }

    /// Where the games are.
    pub fn site(&self) -> Site {
        match self.0 {
            Kind::LichessPlayer(_) | Kind::LichessGame(_) => Site::Lichess,
            Kind::ChessComPlayer(_) => Site::ChessCom,
        }
    }

    /// The user name, unless it is a single game.
    pub fn player(&self) -> Option<&str> {
        match &self.0 {
            Kind::LichessPlayer(name) | Kind::ChessComPlayer(name) => Some(name),
            Kind::LichessGame(_) => None,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::LichessPlayer(name) => write!(f, "lichess:{name}"),
            Kind::LichessGame(id) => write!(f, "lichess.org/{id}"),
            Kind::ChessComPlayer(name) => write!(f, "chess.com:{name}"),
        }
    }
}

fn at_lichess(path: &str) -> Result<Kind, BadSource> {
    if let Some(profile) = path.strip_prefix("@/") {
        return read_name(first_segment(profile)).map(Kind::LichessPlayer);
    }
    let id = first_segment(path);
    let has_id_form = [GAME_ID_LEN, PLAYER_ID_LEN].contains(&id.len())
        && id.bytes().take(GAME_ID_LEN).all(|byte| byte.is_ascii_alphanumeric());
    // These pages have names of the same form.
    let is_page = ["analysis", "training", "practice", "streamer"].contains(&id);
    if has_id_form && !is_page {
        Ok(Kind::LichessGame(id[..GAME_ID_LEN].into()))
    } else {
        Err(BadSource::Address)
    }
}

fn read_name(text: &str) -> Result<String, BadSource> {
    let name = text.trim().trim_start_matches('@');
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    if is_plain && (1..=MAX_NAME_LEN).contains(&name.len()) {
        Ok(name.into())
    } else {
        Err(BadSource::Name)
    }
}

fn first_segment(path: &str) -> &str {
    path.split(['/', '?', '#']).next().unwrap_or(path)
}

pub(crate) fn strip_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}
