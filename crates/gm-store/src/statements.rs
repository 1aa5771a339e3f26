//! Statements about many rows at once.

use sqlx::Result;

use crate::session::{Row, Session, Value};

/// The most rows, or items of a list, in one statement.
pub(crate) const MAX_ROWS: usize = 64;
/// Each number of rows needs its own prepared statement, for each table. A connection keeps all.
pub(crate) const PREPARED_STATEMENTS: usize = 14 * MAX_ROWS;

impl Session {
    /// Runs `{before} IN (items) {after}`, once for each [`MAX_ROWS`] items and in their order.
    pub(crate) async fn query_in(
        &mut self,
        before: &str,
        items: &[Value<'_>],
        after: &str,
    ) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for chunk in items.chunks(MAX_ROWS) {
            // Repeating items up to a power of two keeps the number of statements small.
            let count = chunk.len().next_power_of_two();
            let sql = format!("{before} IN {} {after}", self.parameters(0, count));
            let items: Vec<_> = chunk.iter().copied().cycle().take(count).collect();
            rows.append(&mut self.query(&sql, &items).await?);
        }
        Ok(rows)
    }

    /// Runs `INSERT INTO {table} VALUES rows {after}`. `table` includes the list of columns.
    pub(crate) async fn insert<const COLUMNS: usize>(
        &mut self,
        table: &str,
        rows: &[[Value<'_>; COLUMNS]],
        after: &str,
    ) -> Result<()> {
        for chunk in rows.chunks(MAX_ROWS) {
            let lists: Vec<_> =
                (0..chunk.len()).map(|row| self.parameters(row * COLUMNS, COLUMNS)).collect();
            let sql = format!("INSERT INTO {table} VALUES {} {after}", lists.join(","));
            self.execute(&sql, chunk.as_flattened()).await?;
        }
        Ok(())
    }

    /// Runs `select` for each of the `keys`, whose parts stand for each `?` in it. Unlike a query
    /// with `IN`, it may limit the rows for each key.
    pub(crate) async fn query_each<const PARTS: usize>(
        &mut self,
        select: &str,
        keys: &[[i64; PARTS]],
    ) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for chunk in keys.chunks(MAX_ROWS) {
            let count = chunk.len().next_power_of_two();
            let selects =
                vec![format!("SELECT * FROM ({select}) AS part"); count].join(" UNION ALL ");
            let mut sql = String::new();
            for (number, piece) in selects.split('?').enumerate() {
                sql.extend((number > 0).then(|| self.parameter(number)));
                sql += piece;
            }
            let parts = chunk.iter().cycle().take(count).flatten();
            rows.append(
                &mut self.query(&sql, &Vec::from_iter(parts.copied().map(Value::Integer))).await?,
            );
        }
        Ok(rows)
    }

    /// Such as `($4,$5,$6)`.
    fn parameters(&self, before: usize, count: usize) -> String {
        let names: Vec<_> =
            (before + 1..=before + count).map(|number| self.parameter(number)).collect();
        format!("({})", names.join(","))
    }
}
