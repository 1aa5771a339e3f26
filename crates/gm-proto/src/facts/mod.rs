//! What a store finds an imported game by: its names, its day, and the keys of its copies.

mod catalogue;
mod likeness;

pub use catalogue::{Catalogue, Match};
use chess_core::{Color, pgn};
use game_review::{Date, Name};
use game_sites::Source;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Record;

/// A longer value is cut.
pub(crate) const MAX_TAG_CHARS: usize = 200;
/// Many people play the same shorter game.
const RARE_PLIES: usize = 20;

/// A hash by which a store looks something up. It is the same in every release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(pub i64);

impl Key {
    fn of(parts: &[&str]) -> Key {
        let mut hasher = Sha256::new();
        for part in parts {
            hasher.update(part);
            hasher.update([0]);
        }
        let hash = hasher.finalize();
        Key(hash.first_chunk().copied().map_or(0, i64::from_be_bytes))
    }

    /// The same for names that are equal.
    pub fn of_name(name: &Name) -> Key {
        Key::of(&[&name.key()])
    }
}

/// The facts of a game as it was imported. Store them as JSON, which every later release reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Facts {
    names: [Option<String>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    event: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    round: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<String>,
    result: Option<String>,
    /// A letter for each ply, which mostly differs where the moves do.
    outline: String,
    moves: Key,
    text: Key,
}

/// The keys under which to store a game, and to look for its copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keys {
    /// A game with the same moves has it too.
    pub moves: Key,
    /// A game with the same address, or the same names, date and round, has it too.
    pub occasion: Key,
    /// Only an exact copy has it too.
    pub text: Key,
}

impl Facts {
    /// `imported` is the game's [`imported_pgn`](crate::Game::imported_pgn).
    pub fn of_stored(record: &Record, imported: Option<&str>) -> Facts {
        let (header, _) = header_and_body(imported);
        let game = crate::export::read(&format!("{header}\n\n*"));
        let no_tags = |_| pgn::Game::new(chess_core::Position::default().into());
        Facts::new(&game.unwrap_or_else(no_tags), record, imported)
    }

    /// Only the tags of `game` count.
    pub(crate) fn new(game: &pgn::Game, record: &Record, imported: Option<&str>) -> Facts {
        let tag = |name: &str| stated(name, game.tag(name)?);
        let name =
            |side: Color| tag(&side.to_string()).filter(|name| !Name::new(name).key().is_empty());
        let is_address =
            |text: &String| text.starts_with("https://") || text.starts_with("http://");
        let result = record.termination.outcome().map(|outcome| outcome.to_string());
        let moves = Key::of(&[&record.start_fen, &record.movetext]);
        Facts {
            names: Color::ALL.map(name),
            date: Date::of(game).map(|date| date.to_string()),
            time: ["UTCTime", "StartTime", "Time"].into_iter().find_map(tag),
            event: tag("Event").map(|event| event.to_lowercase()),
            round: tag("Round"),
            link: ["Link", "Site"].into_iter().filter_map(tag).find(is_address),
            outline: record.movetext.split_whitespace().map(letter_for).collect(),
            moves,
            text: text_key(game, header_and_body(imported).1, moves, result.as_deref()),
            result,
        }
    }

    /// `None` if the side has no name.
    pub fn name(&self, side: Color) -> Option<Name> {
        self.names[side as usize].as_deref().map(Name::new)
    }

    /// The days from 1970 to the earliest day on which it can have been played.
    pub fn day(&self) -> Option<i64> {
        Some(Date::read(self.date.as_deref()?)?.first_day())
    }

    /// The same in seconds, with the time of day if that is known.
    pub fn second(&self) -> Option<i64> {
        let parts = self.time.as_deref().unwrap_or("").split(':').map(str::parse::<u8>);
        let time = parts.zip([3600, 60, 1]).map(|(part, unit)| i64::from(part.unwrap_or(0)) * unit);
        Some(self.day()? * 86_400 + time.sum::<i64>())
    }

    /// The plies that it was imported with.
    pub fn plies(&self) -> usize {
        self.outline.len()
    }

    /// Its keys.
    pub fn keys(&self) -> Keys {
        let [white, black] = self.name_keys();
        let [date, time, event, round] = [&self.date, &self.time, &self.event, &self.round]
            .map(|tag| tag.as_deref().unwrap_or(""));
        let moves = if self.plies() < RARE_PLIES {
            Key::of(&[&self.moves.0.to_string(), &white, &black])
        } else {
            self.moves
        };
        let occasion = match self.own_address() {
            Some(address) => Key::of(&[&address]),
            None => Key::of(&[&white, &black, date, time, event, round]),
        };
        Keys { moves, occasion, text: self.text }
    }

    fn name_keys(&self) -> [String; 2] {
        Color::ALL.map(|side| self.name(side).map(|name| name.key()).unwrap_or_default())
    }

    /// An address that only this game has. That of a club or a broadcast is in many.
    fn own_address(&self) -> Option<String> {
        let link = self.link.as_deref()?;
        match Source::parse(link, "https://lichess.org") {
            Some(Ok(source)) if source.player().is_none() => Some(source.to_string()),
            _ => link.starts_with("https://www.chess.com/game/").then(|| link.into()),
        }
    }
}

fn header_and_body(imported: Option<&str>) -> (&str, &str) {
    let text = imported.unwrap_or("");
    text.split_once("\n\n").filter(|_| text.starts_with('[')).unwrap_or(("", text))
}

/// The order of the tags does not count, nor do those that an export adds.
fn text_key(game: &pgn::Game, body: &str, moves: Key, result: Option<&str>) -> Key {
    let mut tags =
        Vec::from_iter(game.tags.iter().map(|(name, value)| (name.to_lowercase(), value)));
    tags.retain(|(name, value)| {
        !["result", "setup", "fen", "variant"].contains(&name.as_str())
            && !is_placeholder(name, value)
    });
    tags.sort_unstable();
    let moves = moves.0.to_string();
    let mut parts = vec![moves.as_str(), result.unwrap_or("*")];
    parts.extend(tags.iter().flat_map(|(name, value)| [name.as_str(), value]));
    if body.contains(['{', '(', '$']) {
        parts.extend(body.split_whitespace());
    }
    Key::of(&parts)
}

/// An export has the player's number where there is no name, and makes up an event.
fn is_placeholder(name: &str, value: &str) -> bool {
    let is_name = name.eq_ignore_ascii_case("White") || name.eq_ignore_ascii_case("Black");
    value.chars().all(|c| matches!(c, '?' | '.' | '-' | ':' | ' '))
        || is_name && value.parse::<i64>().is_ok()
        || name.eq_ignore_ascii_case("Event") && value.starts_with("gm game ")
}

/// A tag's value, fit to be stored and shown.
fn stated(name: &str, value: &str) -> Option<String> {
    let value =
        String::from_iter(saved_text::printable_line(value).trim().chars().take(MAX_TAG_CHARS));
    (!is_placeholder(name, &value)).then_some(value)
}

/// The number of the move does not count.
fn letter_for(word: &str) -> char {
    let san = word.rsplit('.').next().unwrap_or(word);
    let hash = san.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    char::from(b'a' + (hash % 26) as u8)
}
