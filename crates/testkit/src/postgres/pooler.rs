//! PgBouncer in front of a temporary server.

use std::fs;

use super::{Postgres, free_port, query, url_for};
use crate::process::{RunningProgram, eventually};

/// A PgBouncer on a free loopback port, which is gone when this is dropped.
#[derive(Debug)]
pub struct Pooler {
    port: u16,
    _process: RunningProgram,
}

impl Pooler {
    /// `settings` are lines for the section `[pgbouncer]`. All else is as it comes.
    pub fn start(postgres: &Postgres, settings: &str) -> Pooler {
        eventually(|| Pooler::try_start(postgres, settings), || "a free port".into())
    }

    /// The URL to connect to.
    pub fn url(&self) -> String {
        url_for(self.port)
    }

    /// Like [`Postgres::query`], but through the pooler.
    pub fn query(&self, postgres: &Postgres, sql: &str) -> String {
        query(postgres.command("psql"), &self.url(), sql)
    }

    /// `None` if another program has taken the port first.
    fn try_start(postgres: &Postgres, settings: &str) -> Option<Pooler> {
        const READY: &str = "process up";
        const PORT_IN_USE: &str = "Address already in use";
        let (port, folder) = (free_port(), postgres.folder.path());
        let config = format!(
            "[databases]\npostgres = host=127.0.0.1 port={}\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n\
             auth_type = scram-sha-256\nauth_file = users.txt\n{settings}\n",
            postgres.port
        );
        fs::write(folder.join("pgbouncer.ini"), config).unwrap();
        fs::write(folder.join("users.txt"), "\"gm\" \"hunter2\"\n").unwrap();
        let process = RunningProgram::start(postgres.command("pgbouncer").arg("pgbouncer.ini"));
        let log = eventually(
            || Some(process.log()).filter(|log| log.contains(READY) || log.contains(PORT_IN_USE)),
            || process.log(),
        );
        if log.contains(PORT_IN_USE) { None } else { Some(Pooler { port, _process: process }) }
    }
}
