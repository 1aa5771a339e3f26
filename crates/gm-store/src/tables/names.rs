//! `gm_names`, which says whose each name is.

use std::collections::BTreeMap;

use chess_core::Color;
use game_review::Name;
use gm_proto::{
    GameId, Refusal, RefusalKind,
    bulk::{Alias, Person},
    facts::Key,
};
use sqlx::Result;

use super::sorted_ids;
use crate::{
    inbox::Outcome,
    session::{
        Row, Session,
        Value::{self, Integer, Text},
    },
};

const COLUMNS: &str = "id, person, spelling, accounts";
const TABLE: &str = "gm_names (id, person, spelling, accounts, is_given)";
/// A name that nobody has is compared with so many, for a hint.
const MAX_COMPARED: usize = 5000;

#[derive(Clone)]
pub(crate) struct NameRow {
    pub(crate) id: Key,
    /// The name by which its owner is called.
    pub(crate) person: Key,
    pub(crate) spelling: String,
    /// Such as `lichess:NAME`, with spaces between them.
    pub(crate) accounts: String,
}

fn values(keys: impl IntoIterator<Item = Key>) -> Vec<Value<'static>> {
    keys.into_iter().map(|key| Integer(key.0)).collect()
}

fn read_name(row: &Row) -> Result<NameRow> {
    let (id, person) = (Key(row.integer(0)?), Key(row.integer(1)?));
    Ok(NameRow { id, person, spelling: row.text(2)?.into(), accounts: row.text(3)?.into() })
}

impl Session {
    /// Each new name is a person.
    pub(super) async fn add_names(&mut self, names: &BTreeMap<Key, String>) -> Result<()> {
        let rows = names
            .iter()
            .map(|(key, name)| [Integer(key.0), Integer(key.0), Text(name), Text(""), Integer(0)]);
        self.insert(TABLE, &Vec::from_iter(rows), "ON CONFLICT DO NOTHING").await
    }

    /// They then stay, also without a game.
    pub(crate) async fn save_given_names(&mut self, names: &[NameRow]) -> Result<()> {
        let rows = names.iter().map(|name| {
            [
                Integer(name.id.0),
                Integer(name.person.0),
                Text(&name.spelling),
                Text(&name.accounts),
                Integer(1),
            ]
        });
        let update = "ON CONFLICT (id) DO UPDATE SET person = excluded.person, \
            spelling = excluded.spelling, accounts = excluded.accounts, is_given = 1";
        self.insert(TABLE, &Vec::from_iter(rows), update).await
    }

    /// For each game in which only one side has such a name, that side.
    pub(crate) async fn given_sides(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, Color>> {
        let is_given =
            |side| format!("coalesce((SELECT is_given FROM gm_names WHERE id = {side}), 0)");
        let select = format!(
            "SELECT game_id, {}, {} FROM gm_facts WHERE game_id",
            is_given("white"),
            is_given("black")
        );
        let mut sides = BTreeMap::new();
        for row in self.query_in(&select, &sorted_ids(games), "").await? {
            let (white, black) = (row.integer(1)?, row.integer(2)?);
            if white != black {
                sides.insert(
                    GameId(row.integer(0)?),
                    if white > black { Color::White } else { Color::Black },
                );
            }
        }
        Ok(sides)
    }

    /// From now on the name stays only while it has a game.
    pub(crate) async fn release_name(&mut self, id: Key) -> Result<()> {
        let sql = "UPDATE gm_names SET person = id, accounts = '', is_given = 0 WHERE id = $1";
        self.execute(sql, &[Integer(id.0)]).await?;
        self.forget_unused_names(vec![id]).await
    }

    pub(crate) async fn forget_unused_names(&mut self, ids: Vec<Key>) -> Result<()> {
        let unused = "AND is_given = 0 \
            AND NOT EXISTS (SELECT 1 FROM gm_facts WHERE white = gm_names.id) \
            AND NOT EXISTS (SELECT 1 FROM gm_facts WHERE black = gm_names.id)";
        self.query_in("DELETE FROM gm_names WHERE id", &values(ids), unused).await?;
        Ok(())
    }

    /// All names of whoever has this one, with the one that they are called by first.
    pub(crate) async fn names_of_owner(&mut self, name: Key) -> Result<Vec<NameRow>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM gm_names WHERE id = (SELECT person FROM gm_names WHERE id = $1)"
        );
        let Some(row) = self.query(&sql, &[Integer(name.0)]).await?.pop() else {
            return Ok(Vec::new());
        };
        Ok(self.with_aliases(vec![read_name(&row)?]).await?.concat())
    }

    /// Like `names_of_owner`, but it refuses a name that nobody has.
    pub(crate) async fn names_of_known_owner(
        &mut self,
        alias: &Alias,
    ) -> Result<Outcome<Vec<NameRow>>> {
        let names = self.names_of_owner(alias.key()).await?;
        Ok(if names.is_empty() {
            Err(self.nobody_is_called(alias.name()).await?)
        } else {
            Ok(names)
        })
    }

    async fn nobody_is_called(&mut self, name: &Name) -> Result<Refusal> {
        let rows =
            self.query(&format!("SELECT spelling FROM gm_names LIMIT {MAX_COMPARED}"), &[]).await?;
        let similar =
            rows.iter().flat_map(|row| row.text(0)).find(|other| Name::new(other).resembles(name));
        let hint = similar.map_or(String::new(), |other| format!("; did you mean {other:?}?"));
        Ok(RefusalKind::Name.because(format_args!("nobody is called {:?}{hint}", name.to_string())))
    }

    /// For each of the next persons, their names.
    pub(crate) async fn names_by_person(
        &mut self,
        after: Option<Key>,
        limit: usize,
    ) -> Result<Vec<Vec<NameRow>>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM gm_names WHERE id > $1 AND person = id ORDER BY id LIMIT $2"
        );
        let rows = self
            .query(&sql, &[Integer(after.map_or(i64::MIN, |key| key.0)), Integer(limit as i64)])
            .await?;
        self.with_aliases(rows.iter().map(read_name).collect::<Result<_>>()?).await
    }

    async fn with_aliases(&mut self, persons: Vec<NameRow>) -> Result<Vec<Vec<NameRow>>> {
        let mut all = BTreeMap::from_iter(persons.into_iter().map(|name| (name.id, vec![name])));
        let select = format!("SELECT {COLUMNS} FROM gm_names WHERE person <> id AND person");
        for row in self.query_in(&select, &values(all.keys().copied()), "ORDER BY spelling").await?
        {
            let name = read_name(&row)?;
            all.entry(name.person).or_default().push(name);
        }
        Ok(all.into_values().collect())
    }

    /// Counts the games of each list of names.
    pub(crate) async fn describe_people(&mut self, people: &[Vec<NameRow>]) -> Result<Vec<Person>> {
        let select = "SELECT id, (SELECT count(*) FROM gm_facts WHERE white = gm_names.id) \
            + (SELECT count(*) FROM gm_facts WHERE black = gm_names.id) FROM gm_names WHERE id";
        let mut games = BTreeMap::new();
        for row in
            self.query_in(select, &values(people.iter().flatten().map(|name| name.id)), "").await?
        {
            games.insert(Key(row.integer(0)?), row.number::<u64>(1)?);
        }
        let describe = |names: &Vec<NameRow>| {
            let (mut person, mut spellings) =
                (Person::default(), names.iter().map(|name| name.spelling.clone()));
            person.name = spellings.next().unwrap_or_default();
            person.aliases = spellings.collect();
            person.accounts = names
                .iter()
                .flat_map(|name| name.accounts.split_whitespace())
                .map(String::from)
                .collect();
            person.games = names.iter().filter_map(|name| games.get(&name.id)).sum();
            person
        };
        Ok(people.iter().map(describe).collect())
    }
}
