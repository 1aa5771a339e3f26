//! People, who are known by the names in their games.

use std::{fmt, str::FromStr};

use game_review::{Date, Name};
use game_sites::Source;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    GameId, PlayerId, Refusal, RefusalKind, Summary,
    facts::{Key, MAX_TAG_CHARS},
    fields::Fields,
};

/// The most names of one person.
pub const MAX_NAMES: usize = 64;

/// A name, or an account such as `lichess:NAME`, which stands for the name that its games have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    name: Name,
    account: Option<Source>,
}

impl Alias {
    /// The name in the games.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The account, if it is one.
    pub fn account(&self) -> Option<&Source> {
        self.account.as_ref()
    }

    /// What a store finds the name by.
    pub fn key(&self) -> Key {
        Key::of_name(&self.name)
    }
}

impl FromStr for Alias {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Alias, Refusal> {
        let text = saved_text::printable_line(text);
        let account = Source::parse(&text, "https://lichess.org").transpose();
        let account = account.map_err(|cause| RefusalKind::Name.because(cause))?;
        let name = Name::new(
            account.as_ref().map_or(text.trim(), |account| account.player().unwrap_or("")),
        );
        if name.key().is_empty() || text.chars().count() > MAX_TAG_CHARS {
            let cause = format!(
                "expected a name of up to {MAX_TAG_CHARS} characters, lichess:NAME or chess.com:NAME"
            );
            return Err(RefusalKind::Name.because(cause));
        }
        Ok(Alias { name, account })
    }
}

impl fmt::Display for Alias {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.account {
            Some(account) => account.fmt(f),
            None => self.name.fmt(f),
        }
    }
}

/// A change to who is who. Its answer is the [`Person`] as they are afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// `join_people`: all these are the person who has the first. A name may be new.
    Join(Vec<Alias>),
    /// `rename_person`: the person who has the first name is called by the second, and keeps both.
    Rename(Alias, Alias),
    /// `split_person`: this name is a person of its own again, without accounts. The answer is who
    /// is left, and has an empty name if there was no other.
    Split(Alias),
}

/// `find_games`, whose answer is [`FoundGames`]. Each field that is set narrows it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// Any name of the person whose games are wanted.
    pub of: Option<Alias>,
    /// The first day. A game without a date is left out.
    pub since: Option<Date>,
    /// A player's id.
    pub player: Option<PlayerId>,
    /// The `next` of the page before.
    pub after: Option<GameId>,
}

/// The answer to `find_games`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoundGames {
    /// Up to [`MAX_GAMES`](super::MAX_GAMES), by rising id.
    pub games: Vec<Summary>,
    /// All names of the person, with the one that they are called by first.
    pub names: Vec<String>,
    /// The `after` of the next page, if there is one.
    pub next: Option<GameId>,
}

/// Somebody who has a game, or a name that was given by hand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Person {
    /// What they are called.
    pub name: String,
    /// Their other names.
    pub aliases: Vec<String>,
    /// Such as `lichess:NAME`.
    pub accounts: Vec<String>,
    /// The games under all their names.
    pub games: u64,
}

/// The answer to `list_people`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct People {
    /// Up to 1,000, in no order.
    pub people: Vec<Person>,
    /// The `after` of the next page, if there is one.
    pub next: Option<Key>,
}

impl Naming {
    pub(super) fn read(kind: &str, fields: &Fields) -> Result<Naming, Refusal> {
        Ok(match kind {
            "rename_person" => Naming::Rename(fields.alias("name")?, fields.alias("new_name")?),
            "split_person" => Naming::Split(fields.alias("name")?),
            _ => {
                let names = fields.list("names", MAX_NAMES, "strings", Value::as_str)?;
                Naming::Join(names.into_iter().map(str::parse).collect::<Result<_, _>>()?)
            }
        })
    }

    pub(super) fn to_json(&self) -> Value {
        match self {
            Naming::Join(names) => {
                json!({ "kind": "join_people", "names": Vec::from_iter(names.iter().map(Alias::to_string)) })
            }
            Naming::Rename(old, new) => {
                json!({ "kind": "rename_person", "name": old.to_string(), "new_name": new.to_string() })
            }
            Naming::Split(name) => json!({ "kind": "split_person", "name": name.to_string() }),
        }
    }
}

impl Search {
    pub(super) fn read(fields: &Fields) -> Result<Search, Refusal> {
        let read_date = |text| {
            let cause = "it must be a day such as 2026-03-01";
            Date::read(text).ok_or_else(|| RefusalKind::MissingField("since").because(cause))
        };
        Ok(Search {
            of: fields.optional("of", Fields::alias)?,
            since: fields.optional("since", Fields::text)?.map(read_date).transpose()?,
            player: fields.optional("player", Fields::player_id)?,
            after: fields.optional("after", Fields::game_id)?,
        })
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "kind": "find_games",
            "of": self.of.as_ref().map(Alias::to_string),
            "since": self.since.as_ref().map(Date::to_string),
            "player": self.player,
            "after": self.after,
        })
    }
}
