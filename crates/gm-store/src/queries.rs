//! The SQL, which is the same for both databases.

use gm_proto::{Batch, GameId, Listing, PlayerId, Players, Record, Summary, Termination};
use sqlx::{Error, Result};

use crate::session::{
    Row, Session,
    Value::{Integer, Text},
};

const SUMMARY_COLUMNS: &str = "id, white, black, plies, termination";
const GAME_COLUMNS: &str = "start_fen, anchor_fen, anchor_ply, movetext";
const COLUMN_COUNT: usize = 9;
/// Each number of rows needs its own prepared statement, and sqlx keeps only a hundred.
const MAX_ROWS: usize = 64;

/// The one row of `gm_store`.
pub(crate) struct StoreRow {
    pub(crate) next_id: GameId,
    /// The SHA-256 of the original server's log, if one has been imported. Otherwise it is empty.
    pub(crate) log_digest: String,
}

impl Session {
    /// Shows that the database can be read.
    pub(crate) async fn probe_read(&mut self) -> Result<()> {
        self.execute("SELECT probes FROM gm_store", &[]).await
    }

    /// Shows that the database can be written, without changing a game.
    pub(crate) async fn probe_write(&mut self) -> Result<()> {
        self.execute("UPDATE gm_store SET probes = probes + 1", &[]).await
    }

    /// Call this before locking any game, so that two servers cannot wait for each other.
    pub(crate) async fn lock_store(&mut self) -> Result<StoreRow> {
        let sql = format!("SELECT next_id, log_digest FROM gm_store{}", self.lock_clause());
        let row = self.query(&sql, &[]).await?.pop().ok_or(Error::RowNotFound)?;
        Ok(StoreRow { next_id: GameId(row.integer(0)?), log_digest: row.text(1)?.into() })
    }

    pub(crate) async fn set_next_id(&mut self, id: GameId) -> Result<()> {
        self.execute("UPDATE gm_store SET next_id = $1", &[Integer(id.0)]).await
    }

    pub(crate) async fn set_log_digest(&mut self, digest: &str) -> Result<()> {
        self.execute("UPDATE gm_store SET log_digest = $1", &[Text(digest)]).await
    }

    /// Locks in the order of the ids, so that two servers cannot wait for each other.
    pub(crate) async fn lock_games(
        &mut self,
        mut ids: Vec<GameId>,
    ) -> Result<Vec<(GameId, Record)>> {
        ids.sort_unstable();
        ids.dedup();
        let mut games = Vec::with_capacity(ids.len());
        for chunk in ids.chunks(MAX_ROWS) {
            // Repeating ids up to a power of two keeps the number of statements small.
            let count = chunk.len().next_power_of_two();
            let (list, lock) = (self.parameters(0, count), self.lock_clause());
            let sql = format!(
                "SELECT {SUMMARY_COLUMNS}, {GAME_COLUMNS} FROM gm_games WHERE id IN {list} ORDER BY id{lock}"
            );
            let ids: Vec<_> = chunk.iter().cycle().take(count).map(|id| Integer(id.0)).collect();
            for row in self.query(&sql, &ids).await? {
                games.push(read_record(&row)?);
            }
        }
        Ok(games)
    }

    pub(crate) async fn save(&mut self, batch: &Batch) -> Result<()> {
        for chunk in batch.changed().collect::<Vec<_>>().chunks(MAX_ROWS) {
            let rows: Vec<_> = (0..chunk.len())
                .map(|row| self.parameters(row * COLUMN_COUNT, COLUMN_COUNT))
                .collect();
            let sql = format!(
                "INSERT INTO gm_games ({SUMMARY_COLUMNS}, {GAME_COLUMNS}) VALUES {} ON CONFLICT (id) DO UPDATE SET \
                 plies = excluded.plies, termination = excluded.termination, movetext = excluded.movetext, \
                 anchor_fen = excluded.anchor_fen, anchor_ply = excluded.anchor_ply",
                rows.join(",")
            );
            let mut values = Vec::with_capacity(chunk.len() * COLUMN_COUNT);
            for (id, record) in chunk {
                values.extend([
                    Integer(id.0),
                    Integer(record.players.white.0),
                    Integer(record.players.black.0),
                    Integer(record.plies.into()),
                    Text(record.termination.name()),
                    Text(&record.start_fen),
                    Text(&record.anchor_fen),
                    Integer(record.anchor_ply.into()),
                    Text(&record.movetext),
                ]);
            }
            self.execute(&sql, &values).await?;
        }
        Ok(())
    }

    pub(crate) async fn game(&mut self, id: GameId) -> Result<Option<Record>> {
        let sql = format!("SELECT {SUMMARY_COLUMNS}, {GAME_COLUMNS} FROM gm_games WHERE id = $1");
        let Some(row) = self.query(&sql, &[Integer(id.0)]).await?.pop() else { return Ok(None) };
        let (_, record) = read_record(&row)?;
        Ok(Some(record))
    }

    /// It fetches one game more than the limit, which shows whether there is another page.
    pub(crate) async fn list(&mut self, listing: Listing) -> Result<Vec<Summary>> {
        let page = |filter| {
            format!(
                "SELECT {SUMMARY_COLUMNS} FROM gm_games WHERE {filter}id > $1 ORDER BY id LIMIT $2"
            )
        };
        // With OR, all of a player's games would be read and sorted for every page.
        let sql = match listing.player {
            None => page(""),
            Some(_) => format!(
                "SELECT * FROM ({}) AS w UNION SELECT * FROM ({}) AS b ORDER BY id LIMIT $2",
                page("white = $3 AND "),
                page("black = $3 AND ")
            ),
        };
        let after = listing.after.map_or(i64::MIN, |id| id.0);
        let mut values = vec![Integer(after), Integer(i64::from(listing.limit) + 1)];
        if let Some(player) = listing.player {
            values.push(Integer(player.0));
        }
        self.query(&sql, &values).await?.iter().map(read_summary).collect()
    }

    /// Such as `($4,$5,$6)`.
    fn parameters(&self, before: usize, count: usize) -> String {
        let names: Vec<_> = (before + 1..=before + count)
            .map(|number| format!("{}{number}", self.parameter_sign()))
            .collect();
        format!("({})", names.join(","))
    }
}

fn read_count(row: &Row, column: usize) -> Result<u32> {
    row.integer(column)?.try_into().map_err(Error::decode)
}

fn read_summary(row: &Row) -> Result<Summary> {
    Ok(Summary {
        game_id: GameId(row.integer(0)?),
        players: Players { white: PlayerId(row.integer(1)?), black: PlayerId(row.integer(2)?) },
        ply_index: read_count(row, 3)?,
        termination: row.text(4)?.parse::<Termination>().map_err(Error::decode)?,
    })
}

fn read_record(row: &Row) -> Result<(GameId, Record)> {
    let Summary { game_id, players, ply_index, termination } = read_summary(row)?;
    let record = Record {
        players,
        plies: ply_index,
        termination,
        start_fen: row.text(5)?.into(),
        anchor_fen: row.text(6)?.into(),
        anchor_ply: read_count(row, 7)?,
        movetext: row.text(8)?.into(),
    };
    Ok((game_id, record))
}
