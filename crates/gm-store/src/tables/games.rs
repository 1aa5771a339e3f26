//! `gm_games`, and `gm_imports` with the PGN that they came from.

use std::collections::BTreeMap;

use gm_proto::{
    Batch, Game, GameId, Level, Levels, PlayerId, Players, Record, Refusal, Summary, Termination,
    bulk::{FileId, Selection},
};
use sqlx::{Error, Result};

use super::sorted_ids;
use crate::session::{
    Row, Session,
    Value::{self, Integer, Text},
};

pub(super) const SUMMARY_COLUMNS: &str = "id, white, black, plies, termination";
const GAME_COLUMNS: &str = "start_fen, anchor_fen, anchor_ply, movetext, level_white, level_black";

#[derive(Debug)]
pub(crate) struct StoredGame {
    pub(crate) record: Record,
    pub(crate) levels: Levels,
}

type Games = BTreeMap<GameId, StoredGame>;

/// The games of a [`Selection`], and the `after` of its next page.
pub(crate) struct SelectedGames {
    pub(crate) games: Vec<Summary>,
    pub(crate) next: Option<GameId>,
}

/// Without `next_id` the batch makes no games.
pub(crate) fn batch_of(next_id: Option<GameId>, games: Games) -> Batch {
    let levels: Vec<_> = games.iter().map(|(&id, game)| (id, game.levels)).collect();
    let records = games.into_iter().map(|(id, game)| (id, game.record));
    let mut batch = match next_id {
        Some(next_id) => Batch::new(next_id, records),
        None => Batch::without_new_games(records),
    };
    for (id, levels) in levels {
        batch.set_levels(id, levels);
    }
    batch
}

impl Session {
    pub(crate) async fn games(&mut self, ids: impl IntoIterator<Item = GameId>) -> Result<Games> {
        self.read_games(&sorted_ids(ids), "").await
    }

    pub(crate) async fn lock_games(
        &mut self,
        ids: impl IntoIterator<Item = GameId>,
    ) -> Result<Games> {
        self.read_games(&sorted_ids(ids), &format!("ORDER BY id{}", self.lock_clause())).await
    }

    async fn read_games(&mut self, ids: &[Value<'_>], after: &str) -> Result<Games> {
        let select = format!("SELECT {SUMMARY_COLUMNS}, {GAME_COLUMNS} FROM gm_games WHERE id");
        self.query_in(&select, ids, after).await?.iter().map(read_game).collect()
    }

    /// Stores the changed games, and gives the computer a job in each where it must move.
    pub(crate) async fn save(&mut self, batch: &Batch) -> Result<()> {
        let (mut changed, first_new_id) =
            (Vec::from_iter(batch.changed_games()), batch.first_new_id());
        if let Session::Postgres(session) = self {
            let old =
                changed.extract_if(.., |(id, _)| first_new_id.is_none_or(|first| *id < first));
            session
                .update_games(&Vec::from_iter(old.map(|(id, game)| (id, game.record()))))
                .await?;
        }
        self.save_games(&changed, None).await?;
        self.update_move_jobs(batch).await
    }

    /// A game that was just imported must have no PGN and no facts in the store.
    pub(crate) async fn save_games(
        &mut self,
        changed: &[(GameId, &Game)],
        file: Option<FileId>,
    ) -> Result<()> {
        let (mut games, mut imports) = (Vec::new(), Vec::new());
        let level = |level: Option<Level>| Integer(level.map_or(0, Level::get).into());
        for (id, game) in changed {
            let record = game.record();
            games.push([
                Integer(id.0),
                Integer(record.players.white.0),
                Integer(record.players.black.0),
                Integer(record.plies.into()),
                Text(record.termination.name()),
                Text(&record.start_fen),
                Text(&record.anchor_fen),
                Integer(record.anchor_ply.into()),
                Text(&record.movetext),
                level(game.levels().white),
                level(game.levels().black),
            ]);
            if let Some(pgn) = game.imported_pgn() {
                imports.push([Integer(id.0), Text(pgn)]);
            }
        }
        let update = "ON CONFLICT (id) DO UPDATE SET \
            plies = excluded.plies, termination = excluded.termination, movetext = excluded.movetext, \
            anchor_fen = excluded.anchor_fen, anchor_ply = excluded.anchor_ply";
        self.insert(&format!("gm_games ({SUMMARY_COLUMNS}, {GAME_COLUMNS})"), &games, update)
            .await?;
        self.insert("gm_imports (game_id, pgn)", &imports, "").await?;
        self.save_facts(changed.iter().filter_map(|&(id, game)| Some((id, game.facts()?))), file)
            .await
    }

    /// Removes the games with their PGN, but not their facts, jobs and analyses. They must be locked.
    pub(crate) async fn delete_games(&mut self, ids: &[GameId]) -> Result<()> {
        let ids = sorted_ids(ids.iter().copied());
        self.query_in("DELETE FROM gm_imports WHERE game_id", &ids, "").await?;
        self.query_in("DELETE FROM gm_outlines WHERE game_id", &ids, "").await?;
        self.query_in("DELETE FROM gm_games WHERE id", &ids, "").await?;
        Ok(())
    }

    /// A game that was imported with nothing but its moves has no entry.
    pub(crate) async fn imported_pgns(
        &mut self,
        ids: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, String>> {
        let select = "SELECT game_id, pgn FROM gm_imports WHERE game_id";
        let rows = self.query_in(select, &sorted_ids(ids), "").await?;
        rows.iter().map(|row| Ok((GameId(row.integer(0)?), row.text(1)?.into()))).collect()
    }

    /// The query refuses a selection that names a missing game.
    pub(crate) async fn select_games(
        &mut self,
        selection: &Selection,
        page_len: usize,
    ) -> Result<Result<SelectedGames, Refusal>> {
        match *selection {
            Selection::Games(ref ids) => self.named_games(ids).await,
            Selection::All { player, after } => {
                let mut games = self.list(player, after, page_len + 1).await?;
                let has_more = games.len() > page_len;
                games.truncate(page_len);
                let next = games.last().filter(|_| has_more).map(|game| game.game_id);
                Ok(Ok(SelectedGames { games, next }))
            }
        }
    }

    async fn named_games(&mut self, ids: &[GameId]) -> Result<Result<SelectedGames, Refusal>> {
        let select = format!("SELECT {SUMMARY_COLUMNS} FROM gm_games WHERE id");
        let mut found = BTreeMap::new();
        for row in self.query_in(&select, &sorted_ids(ids.iter().copied()), "").await? {
            let game = read_summary(&row)?;
            found.insert(game.game_id, game);
        }
        let games: Result<_, _> = ids
            .iter()
            .map(|id| found.get(id).copied().ok_or_else(|| Refusal::no_game(*id)))
            .collect();
        Ok(games.map(|games| SelectedGames { games, next: None }))
    }

    pub(crate) async fn list(
        &mut self,
        player: Option<PlayerId>,
        after: Option<GameId>,
        limit: usize,
    ) -> Result<Vec<Summary>> {
        let page = |filter| {
            format!(
                "SELECT {SUMMARY_COLUMNS} FROM gm_games WHERE {filter}id > $1 ORDER BY id LIMIT $2"
            )
        };
        // With OR, all of a player's games would be read and sorted for every page.
        let sql = match player {
            None => page(""),
            Some(_) => format!(
                "SELECT * FROM ({}) AS w UNION SELECT * FROM ({}) AS b ORDER BY id LIMIT $2",
                page("white = $3 AND "),
                page("black = $3 AND ")
            ),
        };
        let mut values = vec![Integer(after.map_or(i64::MIN, |id| id.0)), Integer(limit as i64)];
        if let Some(player) = player {
            values.push(Integer(player.0));
        }
        self.query(&sql, &values).await?.iter().map(read_summary).collect()
    }
}

pub(super) fn read_summary(row: &Row) -> Result<Summary> {
    Ok(Summary {
        game_id: GameId(row.integer(0)?),
        players: Players { white: PlayerId(row.integer(1)?), black: PlayerId(row.integer(2)?) },
        ply_index: row.number(3)?,
        termination: row.text(4)?.parse::<Termination>().map_err(Error::decode)?,
    })
}

fn read_game(row: &Row) -> Result<(GameId, StoredGame)> {
    let Summary { game_id, players, ply_index, termination } = read_summary(row)?;
    let record = Record {
        players,
        plies: ply_index,
        termination,
        start_fen: row.text(5)?.into(),
        anchor_fen: row.text(6)?.into(),
        anchor_ply: row.number(7)?,
        movetext: row.text(8)?.into(),
    };
    let levels = Levels { white: Level::new(row.number(9)?), black: Level::new(row.number(10)?) };
    Ok((game_id, StoredGame { record, levels }))
}
