//! `gm_jobs`, which has at most one move job and one analysis job for each game.

use fishnet_proto::{
    server::{Entry, Holder, Lease, Priority, State, Task, Timestamp},
    wire::{Level, WorkId, WorkKind},
};
use gm_proto::{Batch, GameId, Levels};
use sqlx::{Error, Result};

use super::{analyses::read_effort, sorted_ids};
use crate::{
    clock,
    session::{
        Row, Session,
        Value::{self, Integer, Text},
        json_unless_default,
    },
    statements::MAX_ROWS,
};

const COLUMNS: &str = "game_id, kind, priority, queued_at, plies, nodes, lines, level, tries, \
    state, lease_id, lease_key, lease_address, lease_end, cause, turn, due_at, stage, attempts, age";
const UPDATE: &str = "ON CONFLICT (game_id, kind) DO UPDATE SET priority = excluded.priority, \
    queued_at = excluded.queued_at, plies = excluded.plies, nodes = excluded.nodes, \
    lines = excluded.lines, level = excluded.level, tries = excluded.tries, state = excluded.state, \
    lease_id = excluded.lease_id, lease_key = excluded.lease_key, \
    lease_address = excluded.lease_address, lease_end = excluded.lease_end, cause = excluded.cause, \
    turn = excluded.turn, due_at = excluded.due_at, stage = excluded.stage, attempts = excluded.attempts, \
    age = excluded.age";

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) game: GameId,
    pub(crate) entry: Entry,
}

pub(crate) fn kind_name(kind: WorkKind) -> &'static str {
    if kind == WorkKind::Move { "move" } else { "analysis" }
}

impl Session {
    pub(crate) async fn save_jobs(&mut self, jobs: &[Job]) -> Result<()> {
        let to_json = |Job { entry, .. }: &Job| {
            [json_unless_default(&entry.stage), json_unless_default(&entry.attempts)]
        };
        let texts = Vec::from_iter(jobs.iter().map(to_json));
        let rows = Vec::from_iter(jobs.iter().zip(&texts).map(|(job, texts)| to_row(job, texts)));
        self.insert(&format!("gm_jobs ({COLUMNS})"), &rows, UPDATE).await
    }

    pub(crate) async fn delete_jobs(&mut self, kind: WorkKind, games: Vec<GameId>) -> Result<()> {
        let delete = format!("DELETE FROM gm_jobs WHERE kind = '{}' AND game_id", kind_name(kind));
        self.query_in(&delete, &sorted_ids(games), "").await?;
        Ok(())
    }

    /// Afterwards a changed game has a move job if, and only if, the computer must move in it.
    pub(super) async fn update_move_jobs(&mut self, batch: &Batch) -> Result<()> {
        let (mut jobs, mut games_without_job) = (Vec::new(), Vec::new());
        for (id, game) in batch.changed_games() {
            if let Some(level) = game.computer_to_move().and_then(|level| Level::new(level.get())) {
                let entry = Entry::new(clock::now(), Task::Move(level), Priority::Move);
                jobs.push(Job { game: id, entry });
            } else if game.levels() != Levels::default() {
                games_without_job.push(id);
            }
        }
        self.delete_jobs(WorkKind::Move, games_without_job).await?;
        self.save_jobs(&jobs).await
    }

    pub(crate) async fn lock_analysis_jobs(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<Vec<Job>> {
        let select = format!("SELECT {COLUMNS} FROM gm_jobs WHERE kind = 'analysis' AND game_id");
        let order = format!("ORDER BY game_id{}", self.lock_clause());
        self.query_in(&select, &sorted_ids(games), &order).await?.iter().map(read_job).collect()
    }

    pub(crate) async fn leased_jobs(&mut self, ids: &[&WorkId]) -> Result<Vec<Job>> {
        self.read_leased_jobs(ids, "").await
    }

    /// The locks are in order only for up to [`MAX_ROWS`] ids.
    pub(crate) async fn lock_leased_jobs(&mut self, ids: &[&WorkId]) -> Result<Vec<Job>> {
        // Without the sum, a plan that was made for an empty table could walk the primary key.
        self.read_leased_jobs(ids, &format!("ORDER BY game_id + 0, kind{}", self.lock_clause()))
            .await
    }

    async fn read_leased_jobs(&mut self, ids: &[&WorkId], after: &str) -> Result<Vec<Job>> {
        let select = format!("SELECT {COLUMNS} FROM gm_jobs WHERE lease_id <> '' AND lease_id");
        let ids: Vec<_> = ids.iter().map(|id| Text(id.as_str())).collect();
        self.query_in(&select, &ids, after).await?.iter().map(read_job).collect()
    }

    /// The waiting jobs that come first.
    pub(crate) async fn lock_next_jobs(&mut self, count: usize) -> Result<Vec<Job>> {
        let clauses = "state = 'waiting' ORDER BY priority, turn, queued_at, game_id LIMIT $1";
        self.lock_free_jobs(clauses, &[Integer(count as i64)]).await
    }

    pub(crate) async fn lock_overdue_jobs(&mut self, now: Timestamp) -> Result<Vec<Job>> {
        let clauses = "state = 'leased' AND due_at < $1 LIMIT $2";
        self.lock_free_jobs(clauses, &[Integer(now.0), Integer(16 * MAX_ROWS as i64)]).await
    }

    pub(crate) async fn lock_failed_jobs(&mut self, count: usize) -> Result<Vec<Job>> {
        let clauses = "state = 'failed' ORDER BY queued_at, game_id LIMIT $1";
        self.lock_free_jobs(clauses, &[Integer(count as i64)]).await
    }

    async fn lock_free_jobs(&mut self, clauses: &str, values: &[Value<'_>]) -> Result<Vec<Job>> {
        let sql =
            format!("SELECT {COLUMNS} FROM gm_jobs WHERE {clauses}{}", self.skip_locked_clause());
        self.query(&sql, values).await?.iter().map(read_job).collect()
    }
}

fn to_row<'a>(Job { game, entry }: &'a Job, [stage, attempts]: &'a [String; 2]) -> [Value<'a>; 20] {
    let priority = match entry.priority {
        Priority::Move => 0,
        Priority::Single => 1,
        Priority::Bulk => 2,
    };
    let (plies, nodes, lines, level) = match entry.task {
        Task::Move(level) => (0, 0, 0, level.get()),
        Task::Analysis(effort) => (effort.plies, effort.nodes.get(), effort.lines.get(), 0),
    };
    let (state, lease, cause) = match &entry.state {
        State::Waiting => ("waiting", None, ""),
        State::Leased(lease) => ("leased", Some(lease), ""),
        State::Failed(cause) => ("failed", None, cause.as_str()),
    };
    [
        Integer(game.0),
        Text(kind_name(entry.task.kind())),
        Integer(priority),
        Integer(entry.queued_at.0),
        Integer(plies.into()),
        Integer(nodes.into()),
        Integer(lines.into()),
        Integer(level.into()),
        Integer(entry.tries.into()),
        Text(state),
        Text(entry.work_id().unwrap_or("")),
        Text(lease.map_or("", |lease| &lease.holder.key_name)),
        Text(lease.map_or("", |lease| &lease.holder.address)),
        Integer(lease.map_or(0, |lease| lease.end.0)),
        Text(cause),
        Integer(entry.turn()),
        Integer(entry.due_at().map_or(0, |time| time.0)),
        Text(stage),
        Text(attempts),
        Integer(entry.age.into()),
    ]
}

pub(super) fn read_priority(row: &Row, column: usize) -> Result<Priority> {
    Ok(match row.integer(column)? {
        0 => Priority::Move,
        1 => Priority::Single,
        _ => Priority::Bulk,
    })
}

fn read_job(row: &Row) -> Result<Job> {
    let damaged = |column: &str| Error::decode(format!("a job has a damaged {column}"));
    let task = match row.text(1)? {
        "move" => Task::Move(Level::new(row.number(7)?).ok_or_else(|| damaged("level"))?),
        _ => Task::Analysis(read_effort(row, 4)?),
    };
    let mut entry = Entry::new(Timestamp(row.integer(3)?), task, read_priority(row, 2)?);
    entry.tries = row.number(8)?;
    entry.age = row.number(19)?;
    entry.set_turn(row.integer(15)?);
    (entry.stage, entry.attempts) = (row.json_or_default(17)?, row.json_or_default(18)?);
    entry.state = match row.text(9)? {
        "waiting" => State::Waiting,
        "leased" => State::Leased(Lease {
            id: WorkId::new(row.text(10)?).ok_or_else(|| damaged("lease_id"))?,
            holder: Holder { key_name: row.text(11)?.into(), address: row.text(12)?.into() },
            end: Timestamp(row.integer(13)?),
        }),
        _ => State::Failed(row.text(14)?.into()),
    };
    Ok(Job { game: GameId(row.integer(0)?), entry })
}
