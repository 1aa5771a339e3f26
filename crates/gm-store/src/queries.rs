//! The SQL, which is the same for both databases.

use gm_proto::{Batch, GameId, Listing, PlayerId, Players, Record, Summary, Termination};
use sqlx::{AnyConnection, AssertSqlSafe, Error, Result, Row, any::AnyRow};

use crate::database::Dialect;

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

pub(crate) struct Queries<'a> {
    pub(crate) connection: &'a mut AnyConnection,
    pub(crate) dialect: &'static Dialect,
}

impl Queries<'_> {
    pub(crate) async fn begin(&mut self) -> Result<()> {
        self.run(self.dialect.begin).await
    }

    /// Returns once the changes are on disk.
    pub(crate) async fn commit(&mut self) -> Result<()> {
        self.run("COMMIT").await
    }

    /// Shows that the database can be read.
    pub(crate) async fn probe_read(&mut self) -> Result<()> {
        self.run("SELECT probes FROM gm_store").await
    }

    /// Shows that the database can be written, without changing a game.
    pub(crate) async fn probe_write(&mut self) -> Result<()> {
        self.run("UPDATE gm_store SET probes = probes + 1").await
    }

    /// Call this before locking any game, so that two servers cannot wait for each other.
    pub(crate) async fn lock_store(&mut self) -> Result<StoreRow> {
        let sql = format!("SELECT next_id, log_digest FROM gm_store{}", self.dialect.lock);
        let row = sqlx::query(AssertSqlSafe(sql)).fetch_one(&mut *self.connection).await?;
        Ok(StoreRow { next_id: GameId(row.try_get(0)?), log_digest: row.try_get(1)? })
    }

    pub(crate) async fn set_next_id(&mut self, id: GameId) -> Result<()> {
        let query = sqlx::query("UPDATE gm_store SET next_id = $1").bind(id.0);
        query.execute(&mut *self.connection).await?;
        Ok(())
    }

    pub(crate) async fn set_log_digest(&mut self, digest: &str) -> Result<()> {
        let query = sqlx::query("UPDATE gm_store SET log_digest = $1").bind(digest);
        query.execute(&mut *self.connection).await?;
        Ok(())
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
            let (list, lock) = (self.parameters(0, count), self.dialect.lock);
            let sql = format!(
                "SELECT {SUMMARY_COLUMNS}, {GAME_COLUMNS} FROM gm_games WHERE id IN {list} ORDER BY id{lock}"
            );
            let mut query = sqlx::query(AssertSqlSafe(sql));
            for id in chunk.iter().cycle().take(count) {
                query = query.bind(id.0);
            }
            for row in query.fetch_all(&mut *self.connection).await? {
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
            let mut query = sqlx::query(AssertSqlSafe(format!(
                "INSERT INTO gm_games ({SUMMARY_COLUMNS}, {GAME_COLUMNS}) VALUES {} ON CONFLICT (id) DO UPDATE SET \
                 plies = excluded.plies, termination = excluded.termination, movetext = excluded.movetext, \
                 anchor_fen = excluded.anchor_fen, anchor_ply = excluded.anchor_ply",
                rows.join(",")
            )));
            for (id, record) in chunk {
                query = query
                    .bind(id.0)
                    .bind(record.players.white.0)
                    .bind(record.players.black.0)
                    .bind(i64::from(record.plies))
                    .bind(record.termination.name())
                    .bind(record.start_fen.as_str())
                    .bind(record.anchor_fen.as_str())
                    .bind(i64::from(record.anchor_ply))
                    .bind(record.movetext.as_str());
            }
            query.execute(&mut *self.connection).await?;
        }
        Ok(())
    }

    pub(crate) async fn game(&mut self, id: GameId) -> Result<Option<Record>> {
        let sql = format!("SELECT {SUMMARY_COLUMNS}, {GAME_COLUMNS} FROM gm_games WHERE id = $1");
        let row = sqlx::query(AssertSqlSafe(sql))
            .bind(id.0)
            .fetch_optional(&mut *self.connection)
            .await?;
        let Some(row) = row else { return Ok(None) };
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
        let mut query =
            sqlx::query(AssertSqlSafe(sql)).bind(after).bind(i64::from(listing.limit) + 1);
        if let Some(player) = listing.player {
            query = query.bind(player.0);
        }
        query.fetch_all(&mut *self.connection).await?.iter().map(read_summary).collect()
    }

    async fn run(&mut self, sql: &'static str) -> Result<()> {
        sqlx::query(sql).execute(&mut *self.connection).await?;
        Ok(())
    }

    /// Such as `($4,$5,$6)`.
    fn parameters(&self, before: usize, count: usize) -> String {
        let names: Vec<_> = (before + 1..=before + count)
            .map(|number| format!("{}{number}", self.dialect.parameter))
            .collect();
        format!("({})", names.join(","))
    }
}

fn read_count(row: &AnyRow, column: usize) -> Result<u32> {
    row.try_get::<i64, _>(column)?.try_into().map_err(Error::decode)
}

fn read_summary(row: &AnyRow) -> Result<Summary> {
    Ok(Summary {
        game_id: GameId(row.try_get(0)?),
        players: Players { white: PlayerId(row.try_get(1)?), black: PlayerId(row.try_get(2)?) },
        ply_index: read_count(row, 3)?,
        termination: row.try_get::<&str, _>(4)?.parse::<Termination>().map_err(Error::decode)?,
    })
}

fn read_record(row: &AnyRow) -> Result<(GameId, Record)> {
    let Summary { game_id, players, ply_index, termination } = read_summary(row)?;
    let record = Record {
        players,
        plies: ply_index,
        termination,
        start_fen: row.try_get(5)?,
        anchor_fen: row.try_get(6)?,
        anchor_ply: read_count(row, 7)?,
        movetext: row.try_get(8)?,
    };
    Ok((game_id, record))
}
