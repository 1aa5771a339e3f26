//! A temporary PostgreSQL server, and what may stand in front of it.

mod pooler;
mod tls;

use std::{
    fs,
    net::TcpListener,
    os::unix::{fs::chown, process::CommandExt},
    path::{Path, PathBuf},
    process::Command,
};

pub use pooler::Pooler;
use tempfile::TempDir;

use crate::process::{Finished, RunningProgram, Signal, eventually, find_program, run_to_end};

/// The user and group `nobody`, because PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// A server on a free loopback port, which is gone when this is dropped.
#[derive(Debug)]
pub struct Postgres {
    server: Option<RunningProgram>,
    port: u16,
    folder: TempDir,
}

fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let in_debian_folders =
        versions.map(|version| version.path().join("bin").join(name)).filter(|path| path.exists());
    let found = in_debian_folders.max().or_else(|| find_program(name));
    found.unwrap_or_else(|| panic!("{name} is not installed; `make test` installs it"))
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

fn url_for(port: u16) -> String {
    format!("postgres://gm:hunter2@127.0.0.1:{port}/postgres")
}

/// Runs psql, and returns the rows as text.
fn query(mut psql: Command, url: &str, sql: &str) -> String {
    let Finished { code, output, log } = run_to_end(psql.args(["-qAt", "-c", sql, url]));
    assert_eq!(code, 0, "{log}");
    output.trim_end().into()
}

impl Postgres {
    /// Makes an empty cluster, and starts it.
    pub fn start() -> Postgres {
        let mut postgres = Postgres { server: None, port: 0, folder: TempDir::new().unwrap() };
        if rustix::process::geteuid().is_root() {
            chown(postgres.folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let flags = [
            "--no-sync",
            "--no-locale",
            "--encoding=UTF8",
            "--auth=trust",
            "--username=gm",
            "data",
        ];
        let Finished { code, log, .. } = run_to_end(postgres.command("initdb").args(flags));
        assert_eq!(code, 0, "{log}");
        postgres.port = free_port();
        postgres.restart();
        postgres
    }

    /// The URL to connect to. Its password is not checked; tests look for it in logs.
    pub fn url(&self) -> String {
        url_for(self.port)
    }

    /// Runs SQL on a connection of its own, and returns the rows as text.
    pub fn query(&self, sql: &str) -> String {
        query(self.command("psql"), &self.url(), sql)
    }

    /// Changes a setting of the server, and waits until new connections have it.
    pub fn configure(&self, name: &str, value: &str) {
        self.query(&format!("ALTER SYSTEM SET {name} = '{value}'"));
        self.query("SELECT pg_reload_conf()");
        let current = || self.query(&format!("SHOW {name}"));
        eventually(|| (current() == value).then_some(()), current);
    }

    /// The whole database as SQL.
    pub fn dump(&self) -> String {
        let Finished { code, output, log } =
            run_to_end(self.command("pg_dump").args(["--no-owner", &self.url()]));
        assert_eq!(code, 0, "{log}");
        // Older versions of psql do not know these commands.
        let is_new =
            |line: &&str| line.starts_with("\\restrict") || line.starts_with("\\unrestrict");
        output.split_inclusive('\n').filter(|line| !is_new(line)).collect()
    }

    /// Runs a file that [`Postgres::dump`] has made.
    pub fn restore(&self, dump: &Path) {
        let mut psql = self.command("psql");
        psql.args(["--set=ON_ERROR_STOP=1", &self.url()]).stdin(fs::File::open(dump).unwrap());
        let Finished { code, log, .. } = run_to_end(&mut psql);
        assert_eq!(code, 0, "{log}");
    }

    /// Stops it without a checkpoint, as a crash would.
    pub fn crash(&mut self) {
        if let Some(mut server) = self.server.take() {
            server.signal(Signal::QUIT);
            server.wait();
        }
    }

    /// Starts it again, on the same port.
    pub fn restart(&mut self) {
        // Another connection may use the port for a moment.
        let server = eventually(|| self.try_start(), || "PostgreSQL's port to be free".into());
        self.server = Some(server);
    }

    /// `None` if the port is in use.
    fn try_start(&self) -> Option<RunningProgram> {
        const READY: &str = "ready to accept";
        const PORT_IN_USE: &str = "could not create any TCP/IP sockets";
        let flags = ["-D", "data", "-h", "127.0.0.1", "-k", "", "-p", &self.port.to_string()];
        let server = RunningProgram::start(self.command("postgres").args(flags));
        let log = eventually(
            || Some(server.log()).filter(|log| log.contains(READY) || log.contains(PORT_IN_USE)),
            || server.log(),
        );
        if log.contains(PORT_IN_USE) { None } else { Some(server) }
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(name));
        command.env_clear().env("LC_ALL", "C").current_dir(self.folder.path());
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.crash();
    }
}
