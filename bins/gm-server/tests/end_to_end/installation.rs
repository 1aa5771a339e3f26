//! What these tests share.

use std::process::Command;

use serde_json::Value;
use sqlx::{AnyConnection, Connection};
use tempfile::TempDir;
use testkit::{gm::Client, postgres::Postgres, process::RunningProgram};

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_gm-server");
/// They can be repeated without end.
pub(crate) const KNIGHT_MOVES: [&str; 4] = ["Nf3", "Nf6", "Ng1", "Ng8"];

/// A folder, and a database for any number of servers.
pub(crate) struct Installation {
    pub(crate) home: TempDir,
    pub(crate) postgres: Option<Postgres>,
}

impl Installation {
    pub(crate) fn sqlite() -> Installation {
        Installation { home: TempDir::new().unwrap(), postgres: None }
    }

    pub(crate) fn postgres() -> Installation {
        Installation { postgres: Some(Postgres::start()), ..Installation::sqlite() }
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().current_dir(self.home.path()).env("GM_LISTEN", "127.0.0.1:0");
        command.envs(self.postgres.iter().map(|postgres| ("GM_DATABASE", postgres.url())));
        command
    }

    pub(crate) fn start(&self, args: &[&str]) -> (RunningProgram, Client) {
        let server = RunningProgram::start(self.command(PROGRAM).args(args));
        let client = Client::wait_for_server(&server);
        (server, client)
    }

    pub(crate) fn execute(&self, sql: &'static str) {
        sqlx::any::install_default_drivers();
        let file = format!("sqlite://{}/gm.sqlite", self.home.path().display());
        let url = self.postgres.as_ref().map_or(file, Postgres::url);
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(
            async {
                let mut connection = AnyConnection::connect(&url).await.unwrap();
                sqlx::raw_sql(sql).execute(&mut connection).await.unwrap();
                connection.close().await.unwrap();
            },
        );
    }
}

#[track_caller]
pub(crate) fn assert_refused(reply: &Value, start: &str) {
    assert!(reply["error"].as_str().is_some_and(|error| error.starts_with(start)), "{reply}");
}
