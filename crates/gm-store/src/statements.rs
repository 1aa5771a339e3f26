//! Statements about many rows at once.

use sqlx::Result;

use crate::session::{Row, Session, Value};

/// The most rows, or items of a list, in one statement.
pub(crate) const MAX_ROWS: usize = 64;
/// Each number of rows needs its own prepared statement, for each table. A connection keeps all.
pub(crate) const PREPARED_STATEMENTS: usize = 8 * MAX_ROWS;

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

    /// Such as `($4,$5,$6)`.
    fn parameters(&self, before: usize, count: usize) -> String {
        let names: Vec<_> =
            (before + 1..=before + count).map(|number| self.parameter(number)).collect();
        format!("({})", names.join(","))
    }
}
