//! Copying a SQLite database while servers write to it.

use std::{fs, io::ErrorKind, path::Path};

use os_files::NewFile;
use sqlx::{ConnectOptions, Connection, sqlite::SqliteConnectOptions};

use crate::{BackupError, Database, DatabaseError, database::Kind};

/// What a backup does if its file exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfExists {
    /// It fails.
    Refuse,
    /// It takes the file's place, once it is whole.
    Replace,
}

impl Database {
    /// Writes the database as it is at one moment to one file, which is a database itself. It returns
    /// the number of games. No server has to wait for it, and the schema is left as it is.
    pub async fn back_up(&self, file: &Path, if_exists: IfExists) -> Result<u64, BackupError> {
        let Kind::Sqlite(sqlite) = &self.kind else { return Err(BackupError::Postgres) };
        let file = std::path::absolute(file)?;
        let real = |path| fs::canonicalize(path).ok();
        let source =
            real(&sqlite.path).ok_or_else(|| BackupError::NoDatabase(sqlite.path.clone()))?;
        // SQLite would apply another database's log to the copy.
        let mut log = file.clone().into_os_string();
        log.push("-wal");
        if real(&file) == Some(source) || Path::new(&log).exists() {
            return Err(BackupError::InUse);
        }
        if if_exists == IfExists::Refuse && file.exists() {
            return Err(BackupError::Exists);
        }
        let folder = file.parent().unwrap_or(&file);
        let mut copy = NewFile::create_in(folder)?;
        let games = self.copy(&sqlite.path, copy.path()).await.map_err(|cause| {
            match DatabaseError::from_sqlx(cause) {
                DatabaseError::Failed(message) if message.contains("no such table") => {
                    BackupError::NoDatabase(sqlite.path.clone())
                }
                cause => cause.into(),
            }
        })?;
        copy.file().sync_all()?;
        let kept = match if_exists {
            IfExists::Refuse => copy.add_as(&file),
            IfExists::Replace => copy.replace(&file),
        };
        kept.map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => BackupError::Exists,
            _ => cause.into(),
        })?;
        // Not every system can sync a folder.
        let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
        Ok(games)
    }

    /// `VACUUM INTO` reads one snapshot. SQLite's own backup begins anew after every write.
    async fn copy(&self, from: &Path, to: &Path) -> sqlx::Result<u64> {
        let open =
            |path| SqliteConnectOptions::new().filename(path).busy_timeout(self.timeouts.lock);
        let mut source = open(from).connect().await?;
        let vacuum = sqlx::query("VACUUM INTO ?").bind(to.to_string_lossy().into_owned());
        let outcome = vacuum.execute(&mut source).await;
        source.close().await?;
        outcome?;
        let mut copy = open(to).connect().await?;
        let games = sqlx::query_scalar("SELECT count(*) FROM gm_games").fetch_one(&mut copy).await;
        copy.close().await?;
        games
    }
}
