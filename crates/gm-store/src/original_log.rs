//! Importing the original server's log: its accepted requests, each followed by a zero byte.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
    path::Path,
};

use gm_proto::{GameId, Logged, frame::MAX_BODY_LEN};
use sha2::{Digest, Sha256};
use tracing::{info, warn};

use crate::{
    DatabaseError, ImportError, connection::Connection, session::Session, tables::batch_of,
};

const RECORDS_PER_BATCH: usize = 1024;

struct Record {
    logged: Logged,
    /// Whether the file ends before the record's zero byte.
    is_cut_off: bool,
}

pub(crate) async fn import(connection: &mut Connection, path: &Path) -> Result<(), ImportError> {
    let mut log = match File::open(path) {
        // The original server creates the file, so this is what its first start looks like.
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            let (name, database) = (path.display(), connection.database());
            warn!(
                "there is no log {name}, so nothing is imported; the games are kept in {database}"
            );
            return Ok(());
        }
        file => BufReader::new(file?),
    };
    match log.fill_buf()?.trim_ascii_start().first() {
        None => return Ok(()),
        Some(b'{') => {}
        Some(_) => return Err(ImportError::NotALog),
    }
    connection.run_without_timeout(async |session| import_once(session, log, path).await).await
}

async fn import_once(
    session: &mut Session,
    mut log: BufReader<File>,
    path: &Path,
) -> Result<(), ImportError> {
    let digest = digest(&mut log)?;
    session.begin().await.map_err(DatabaseError::from_sqlx)?;
    let store = session.lock_store().await.map_err(DatabaseError::from_sqlx)?;
    if store.log_digest == digest {
        info!("{} has been imported already", path.display());
    } else if store.next_id == GameId::FIRST {
        replay(session, log, path).await?;
        session.set_log_digest(&digest).await.map_err(DatabaseError::from_sqlx)?;
    } else {
        return Err(ImportError::OtherGames);
    }
    session.commit().await.map_err(DatabaseError::from_sqlx)?;
    Ok(())
}

async fn replay(
    session: &mut Session,
    mut log: BufReader<File>,
    path: &Path,
) -> Result<(), ImportError> {
    let name = path.display();
    let (mut count, mut failures) = (0u64, 0u64);
    let mut next_id = GameId::FIRST;
    loop {
        let records = next_records(&mut log)?;
        if records.is_empty() {
            break;
        }
        let ids = records.iter().filter_map(|record| record.logged.game());
        let games = session.lock_games(ids).await.map_err(DatabaseError::from_sqlx)?;
        let mut batch = batch_of(Some(next_id), games);
        for record in records {
            count += 1;
            if let Err(refusal) = batch.replay(record.logged) {
                failures += 1;
                let problem = if record.is_cut_off { "is cut off" } else { "cannot be applied" };
                warn!("{name}: record {count} {problem}: {refusal}");
            }
        }
        session.save(&batch).await.map_err(DatabaseError::from_sqlx)?;
        next_id = batch.next_id();
    }
    session.set_next_id(next_id).await.map_err(DatabaseError::from_sqlx)?;
    info!(
        "imported {name}: {next_id} games from {count} records, of which {failures} could not be applied"
    );
    Ok(())
}

fn next_records(log: &mut BufReader<File>) -> io::Result<Vec<Record>> {
    let mut records = Vec::new();
    while records.len() < RECORDS_PER_BATCH
        && let Some(record) = next_record(log)?
    {
        records.push(record);
    }
    Ok(records)
}

fn next_record(log: &mut BufReader<File>) -> io::Result<Option<Record>> {
    let mut bytes = Vec::<u8>::new();
    // After a crash, a file can end in a run of zeros.
    while bytes.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()) {
        bytes.clear();
        if log.take(MAX_BODY_LEN as u64 + 1).read_until(0, &mut bytes)? == 0 {
            return Ok(None);
        }
    }
    let is_cut_off = bytes.last() != Some(&0);
    if is_cut_off && bytes.len() > MAX_BODY_LEN {
        // The record cannot be skipped: if it made a game, every later id would be wrong.
        return Err(io::Error::other(format!("a record is longer than {MAX_BODY_LEN} bytes")));
    }
    Ok(Some(Record { logged: Logged::parse(&bytes), is_cut_off }))
}

fn digest(log: &mut BufReader<File>) -> io::Result<String> {
    let mut hasher = Sha256::new();
    while let piece @ [_, ..] = log.fill_buf()? {
        let len = piece.len();
        hasher.update(piece);
        log.consume(len);
    }
    log.rewind()?;
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}
