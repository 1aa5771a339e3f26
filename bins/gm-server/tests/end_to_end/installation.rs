//! What these tests share.

use std::{
    fs::{self, File},
    process::Command,
};

use serde_json::Value;
use sqlx::{AnyConnection, Connection};
use tempfile::TempDir;
use testkit::{
    gm::Client,
    postgres::{Pooler, Postgres},
    process::{Finished, RunningProgram, run_to_end},
};
use tokio::runtime::{Builder, Runtime};

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_gm-server");
/// These moves can be repeated without end.
pub(crate) const KNIGHT_MOVES: [&str; 4] = ["Nf3", "Nf6", "Ng1", "Ng8"];

/// Makes a test of each function for SQLite, for PostgreSQL, and for PostgreSQL behind PgBouncer.
macro_rules! on_every_database {
    ($($test:ident,)*) => {
        mod sqlite { $(#[test] fn $test() { super::$test(&super::Installation::sqlite()) })* }
        mod postgres { $(#[test] fn $test() { super::$test(&super::Installation::postgres()) })* }
        mod pooled { $(#[test] fn $test() { super::$test(&super::Installation::pooled("transaction")) })* }
    };
}
pub(crate) use on_every_database;

/// A folder, and a database for any number of servers.
pub(crate) struct Installation {
    pub(crate) home: TempDir,
    pub(crate) postgres: Option<Postgres>,
    /// If there is one, the servers reach PostgreSQL through it.
    pub(crate) pooler: Option<Pooler>,
}

impl Installation {
    pub(crate) fn sqlite() -> Installation {
        Installation { home: TempDir::new().unwrap(), postgres: None, pooler: None }
    }

    pub(crate) fn postgres() -> Installation {
        Installation { postgres: Some(Postgres::start()), ..Installation::sqlite() }
    }

    /// The pooler changes backends at every chance, and the database would not sync by itself.
    pub(crate) fn pooled(mode: &str) -> Installation {
        let postgres = Postgres::start();
        postgres.configure("synchronous_commit", "off");
        postgres.configure("wal_writer_delay", "10s");
        let settings = format!(
            "pool_mode = {mode}\nserver_round_robin = 1\nmin_pool_size = 3\nserver_login_retry = 0"
        );
        let pooler = Some(Pooler::start(&postgres, &settings));
        Installation { postgres: Some(postgres), pooler, ..Installation::sqlite() }
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().current_dir(self.home.path()).env("GM_LISTEN", "127.0.0.1:0");
        command.envs(self.postgres.iter().map(|postgres| ("GM_DATABASE", postgres.url())));
        command.envs(self.pooler.iter().map(|pooler| ("GM_DATABASE", pooler.url())));
        command
    }

    pub(crate) fn start(&self, args: &[&str]) -> (RunningProgram, Client) {
        let server = RunningProgram::start(self.command(PROGRAM).args(args));
        let client = Client::wait_for_server(&server);
        (server, client)
    }

    /// Runs a client command. `input` is its standard input, and also the file `input`.
    pub(crate) fn run(&self, client: Client, args: &str, input: &[u8]) -> Finished {
        let path = self.home.path().join("input");
        fs::write(&path, input).unwrap();
        run_to_end(self.client_command(client, args).stdin(File::open(path).unwrap()))
    }

    pub(crate) fn client_command(&self, client: Client, args: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(args.split(' ')).args(["--connect", &client.address.to_string()]);
        command
    }

    pub(crate) fn count_rows(&self, table: &str) -> i64 {
        let mut open = self.execute("SELECT 1");
        let count =
            sqlx::query_scalar(sqlx::AssertSqlSafe(format!("SELECT count(*) FROM {table}")));
        open.runtime.block_on(count.fetch_one(open.connection.as_mut().unwrap())).unwrap()
    }

    /// Runs SQL on a new connection, which stays open until the result is dropped.
    pub(crate) fn execute(&self, sql: &'static str) -> OpenConnection {
        sqlx::any::install_default_drivers();
        let file = format!("sqlite://{}/gm.sqlite", self.home.path().display());
        let url = self.postgres.as_ref().map_or(file, Postgres::url);
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        let mut connection = runtime.block_on(AnyConnection::connect(&url)).unwrap();
        runtime.block_on(sqlx::raw_sql(sql).execute(&mut connection)).unwrap();
        OpenConnection { connection: Some(connection), runtime }
    }
}

pub(crate) struct OpenConnection {
    connection: Option<AnyConnection>,
    runtime: Runtime,
}

impl Drop for OpenConnection {
    fn drop(&mut self) {
        self.runtime.block_on(self.connection.take().unwrap().close()).unwrap();
    }
}

#[track_caller]
pub(crate) fn assert_refused(reply: &Value, start: &str) {
    assert!(reply["error"].as_str().is_some_and(|error| error.starts_with(start)), "{reply}");
}
