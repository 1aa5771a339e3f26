//! `gm_facts`, by which imported games are found.

use std::collections::{BTreeMap, BTreeSet};

use chess_core::Color;
use gm_proto::{
    GameId, Summary,
    bulk::{FileId, Search},
    facts::{Catalogue, Facts, Key},
};
use sqlx::Result;

use super::{
    games::{SUMMARY_COLUMNS, read_summary},
    sorted_ids,
};
use crate::session::{
    Session,
    Value::{Integer, Optional, Text},
    json,
};

const TABLE: &str =
    "gm_facts (game_id, white, black, day, moves_key, occasion_key, text_key, file_id, facts)";

fn file_number(file: Option<FileId>) -> i64 {
    file.map_or(0, |file| file.0.get().into())
}

impl Session {
    /// The games must have no facts yet. It also adds the names that are new.
    pub(crate) async fn save_facts<'a>(
        &mut self,
        games: impl Iterator<Item = (GameId, &'a Facts)>,
        file: Option<FileId>,
    ) -> Result<()> {
        let games = Vec::from_iter(games.map(|(id, facts)| (id, facts, json(facts))));
        let (mut rows, mut names) = (Vec::new(), BTreeMap::new());
        for (id, facts, text) in &games {
            let [white, black] = Color::ALL.map(|side| {
                let name = facts.name(side)?;
                let key = Key::of_name(&name);
                names.entry(key).or_insert_with(|| name.to_string());
                Some(key.0)
            });
            let keys = facts.keys();
            rows.push([
                Integer(id.0),
                Optional(white),
                Optional(black),
                Optional(facts.day()),
                Integer(keys.moves.0),
                Integer(keys.occasion.0),
                Integer(keys.text.0),
                Integer(file_number(file)),
                Text(text),
            ]);
        }
        self.insert(TABLE, &rows, "").await?;
        self.add_names(&names).await
    }

    /// Returns the names in the games, for [`Session::forget_unused_names`].
    pub(crate) async fn delete_facts(&mut self, games: &[GameId]) -> Result<Vec<Key>> {
        let (delete, ids) =
            ("DELETE FROM gm_facts WHERE game_id", sorted_ids(games.iter().copied()));
        let mut names = Vec::new();
        for row in
            self.query_in(delete, &ids, "RETURNING coalesce(white, 0), coalesce(black, 0)").await?
        {
            names.extend([Key(row.integer(0)?), Key(row.integer(1)?)]);
        }
        Ok(names)
    }

    pub(crate) async fn facts(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, Facts>> {
        let select = "SELECT game_id, facts FROM gm_facts WHERE game_id";
        let rows = self.query_in(select, &sorted_ids(games), "").await?;
        rows.iter().map(|row| Ok((GameId(row.integer(0)?), row.json(1)?))).collect()
    }

    /// Notes that a file has had copies of these games.
    pub(crate) async fn claim_for_file(&mut self, games: Vec<GameId>, file: FileId) -> Result<()> {
        // The number is an argument, so that every file does not get a prepared statement of its own.
        for ids in sorted_ids(games).chunks(crate::statements::MAX_ROWS) {
            let list =
                Vec::from_iter((2..2 + ids.len()).map(|number| self.parameter(number))).join(",");
            let sql = format!(
                "UPDATE gm_facts SET file_id = {} WHERE game_id IN ({list})",
                self.parameter(1)
            );
            self.execute(&sql, &[&[Integer(file_number(Some(file)))], ids].concat()).await?;
        }
        Ok(())
    }

    /// The stored games of which the `new` ones may be copies or corrections, up to `limit` for each key.
    pub(crate) async fn catalogue(
        &mut self,
        new: &[&Facts],
        file: Option<FileId>,
        limit: usize,
    ) -> Result<Catalogue> {
        let mut keys = Vec::from_iter(new.iter().map(|facts| facts.keys()));
        let exact = BTreeSet::from_iter(keys.iter().map(|keys| [keys.occasion.0, keys.text.0]));
        let select = "SELECT game_id, text_key FROM gm_facts WHERE occasion_key = ? AND text_key = ? LIMIT 1";
        let mut rows = self.query_each(select, &Vec::from_iter(exact)).await?;
        let copied: BTreeSet<_> = rows.iter().map(|row| row.integer(1)).collect::<Result<_>>()?;
        keys.retain(|keys| !copied.contains(&keys.text.0));

        let moves = BTreeSet::from_iter(keys.iter().map(|keys| [keys.moves.0]));
        let select = format!(
            "SELECT game_id FROM gm_facts WHERE moves_key = ? ORDER BY game_id DESC LIMIT {limit}"
        );
        rows.append(&mut self.query_each(&select, &Vec::from_iter(moves)).await?);
        let occasions = BTreeSet::from_iter(keys.iter().map(|keys| [keys.occasion.0]));
        let select = format!("SELECT game_id FROM gm_facts WHERE occasion_key = ? LIMIT {limit}");
        rows.append(&mut self.query_each(&select, &Vec::from_iter(occasions)).await?);

        let ids: Vec<_> =
            rows.iter().map(|row| row.integer(0).map(GameId)).collect::<Result<_>>()?;
        let select = "SELECT game_id, facts, file_id FROM gm_facts WHERE game_id";
        let mut catalogue = Catalogue::default();
        for row in self.query_in(select, &sorted_ids(ids), "ORDER BY game_id").await? {
            let is_from_this_file = file.is_some() && row.integer(2)? == file_number(file);
            catalogue.insert(GameId(row.integer(0)?), row.json(1)?, is_from_this_file);
        }
        Ok(catalogue)
    }

    /// The first games of a search. `names` are those of its person, if it has one.
    pub(crate) async fn find_games(
        &mut self,
        search: &Search,
        names: &[Key],
        limit: usize,
    ) -> Result<Vec<Summary>> {
        let after = search.after.map_or(i64::MIN, |id| id.0);
        let mut values = vec![Integer(after), Integer(limit as i64)];
        let mut conditions = String::from("game_id > $1");
        if let Some(since) = &search.since {
            values.push(Integer(since.first_day()));
            conditions += &format!(" AND day >= ${}", values.len());
        }
        if let Some(player) = search.player {
            values.push(Integer(player.0));
            let number = values.len();
            conditions += &format!(
                " AND (SELECT ${number} IN (white, black) FROM gm_games WHERE id = game_id)"
            );
        }
        let page = |side: &str| {
            format!(
                "SELECT game_id FROM gm_facts WHERE {side}{conditions} ORDER BY game_id LIMIT $2"
            )
        };
        let mut rows = Vec::new();
        if search.of.is_none() {
            rows = self.query(&page(""), &values).await?;
        }
        // With OR, all of a person's games would be read and sorted for every page.
        for name in names {
            for side in ["white", "black"] {
                let sql = page(&format!("{side} = ${} AND ", values.len() + 1));
                rows.append(
                    &mut self.query(&sql, &[&values[..], &[Integer(name.0)]].concat()).await?,
                );
            }
        }
        let ids: BTreeSet<_> =
            rows.iter().map(|row| row.integer(0).map(GameId)).collect::<Result<_>>()?;
        let select = format!("SELECT {SUMMARY_COLUMNS} FROM gm_games WHERE id");
        let rows =
            self.query_in(&select, &sorted_ids(ids.into_iter().take(limit)), "ORDER BY id").await?;
        rows.iter().map(read_summary).collect()
    }
}
