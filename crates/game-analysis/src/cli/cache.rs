//! Finished analyses, kept from one run to the next. Each is a file that begins with its own checksum.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::PathBuf,
};

use chess_core::{CastlingNotation, pgn::Game};
use fishnet_proto::{EngineKind, Engines};
use game_review::Report;
use os_files::{NewFile, UserFolder};
use sha2::{Digest, Sha256};
use uci_filter::Go;

use super::engine_identity;
use crate::PoolConfig;

/// That is about 25,000 games.
const MAX_BYTES: u64 = 256 << 20;
/// A file takes a whole number of these on most disks.
const BLOCK_BYTES: u64 = 4096;
/// The longest game with twenty lines for each position has less.
const MAX_FILE_BYTES: u64 = 8 << 20;
/// Raise it when the form of an entry, or the way a game is searched, changes.
const VERSION: u32 = 3;

pub(super) struct Cache {
    folder: PathBuf,
    engines: Engines,
    main_identity: String,
    variant_identity: Option<String>,
    /// The limits and the number of lines.
    effort: String,
    max_bytes: u64,
    /// What has been written since the size was last checked. `None` before the first check.
    unchecked_bytes: Option<u64>,
    has_failed: bool,
}

impl Cache {
    /// `None` if the user has no folder for it, or an engine cannot be told from another.
    pub(super) fn open(
        config: &PoolConfig,
        engines: Engines,
        limits: &Go,
        lines: u8,
    ) -> Option<Cache> {
        let identify = |program, profile| {
            let identity = engine_identity::of(program, profile);
            identity
                .inspect_err(|cause| {
                    tracing::warn!("not using the cache, since {program} cannot be read: {cause}")
                })
                .ok()
        };
        let variant = config.variant_engine.as_ref().zip(engines.variant.as_ref());
        Some(Cache {
            main_identity: identify(&config.engine, &engines.main)?,
            variant_identity: variant
                .and_then(|(variant, profile)| identify(&variant.program, profile)),
            folder: UserFolder::Cache.of("rookery")?.join("analyses"),
            engines,
            effort: format!("{limits} multipv {lines}"),
            max_bytes: MAX_BYTES,
            unchecked_bytes: None,
            has_failed: false,
        })
    }

    /// The report, and the nodes of its main searches. A damaged entry counts as missing, and is replaced when its game has been analysed.
    pub(super) fn find(&self, game: &Game) -> Option<(Report, u64)> {
        let key = self.key_of(game)?;
        let (path, mut bytes) = (self.folder.join(&key), Vec::new());
        File::open(&path).ok()?.take(MAX_FILE_BYTES).read_to_end(&mut bytes).ok()?;
        let entry = str::from_utf8(&bytes).ok().and_then(|text| text.split_once('\n'));
        let entry = entry.filter(|&(stated, analysis)| stated == checksum(&key, analysis));
        let report = entry.and_then(|(_, analysis)| {
            let (nodes, lines) = analysis.split_once('\n')?;
            Some((Report::restore(game, lines)?, nodes.parse().ok()?))
        });
        match report {
            // The entries that were used last are removed last.
            Some(_) => _ = os_files::touch(&path),
            None => tracing::warn!("an analysis in the cache is damaged, and is made again"),
        }
        report
    }

    /// A failure costs only the cache, and is reported once.
    pub(super) fn store(&mut self, report: &Report, nodes: u64) {
        if !self.has_failed
            && let Err(cause) = self.write(report, nodes)
        {
            tracing::warn!("cannot write to the cache in {}: {cause}", self.folder.display());
            self.has_failed = true;
        }
    }

    fn write(&mut self, report: &Report, nodes: u64) -> io::Result<()> {
        let Some(key) = self.key_of(report.game()) else { return Ok(()) };
        let analysis = format!("{nodes}\n{}", report.save_analysis());
        let text = format!("{}\n{analysis}", checksum(&key, &analysis));
        // A game from the cache has changed only if it has had further searches, which add lines.
        let path = self.folder.join(key);
        let has_same_len = fs::metadata(&path).is_ok_and(|file| file.len() == text.len() as u64);
        if has_same_len && fs::read(&path).is_ok_and(|stored| stored == text.as_bytes()) {
            return Ok(());
        }
        fs::create_dir_all(&self.folder)?;
        // A tenth is kept free, so that the folder is seldom listed.
        let room = self.max_bytes / 10;
        let size = (text.len() as u64).next_multiple_of(BLOCK_BYTES);
        let unchecked = match self.unchecked_bytes {
            Some(bytes) if bytes + size <= room => bytes,
            _ => self.shrink_to(self.max_bytes - room).map(|()| 0)?,
        };
        self.unchecked_bytes = Some(unchecked + size);
        // Another run must never see half a file. After a crash the checksum tells, so nothing is synced.
        let mut new = NewFile::create_in(&self.folder)?;
        new.file().write_all(text.as_bytes())?;
        new.replace(&path)
    }

    fn shrink_to(&self, most_bytes: u64) -> io::Result<()> {
        let mut files = Vec::new();
        // Another run may remove a file at any moment.
        for entry in fs::read_dir(&self.folder)?.flatten() {
            if let Ok(file) = entry.metadata() {
                files.push((
                    file.modified()?,
                    file.len().next_multiple_of(BLOCK_BYTES),
                    entry.path(),
                ));
            }
        }
        files.sort_unstable();
        let mut total: u64 = files.iter().map(|(_, size, _)| size).sum();
        for (_, size, path) in files {
            if total > most_bytes {
                let _ = os_files::remove(&path);
                total -= size;
            }
        }
        Ok(())
    }

    /// Tags and comments do not count.
    fn key_of(&self, game: &Game) -> Option<String> {
        let engine = match self.engines.for_analysis(&game.start).ok()? {
            EngineKind::Variant => self.variant_identity.as_ref()?,
            _ => &self.main_identity,
        };
        let moves = game
            .mainline
            .nodes
            .iter()
            .map(|node| node.played.to_uci(CastlingNotation::KingTakesRook));
        let moves = Vec::from_iter(moves.map(|uci| uci.to_string())).join(" ");
        let (variant, start) = (game.start.variant(), &game.start);
        Some(hash(&format!("{VERSION}\n{engine}\n{}\n{variant} {start} {moves}", self.effort)))
    }
}

/// The checksum covers the key, so that a file under another's name counts as damaged.
fn checksum(key: &str, analysis: &str) -> String {
    hash(&format!("{key}\n{analysis}"))
}

fn hash(text: &str) -> String {
    hex(&Sha256::digest(text))
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;

    #[test]
    fn a_full_cache_drops_the_games_that_were_used_longest_ago() {
        let folder = tempfile::tempdir().unwrap();
        let engines = Engines::new(NonZeroUsize::MIN, Default::default(), None);
        let config = PoolConfig::new(uci_engine::Program::shell("engine"));
        let mut cache = Cache::open(&config, engines, &Go::nodes(1), 1).unwrap();
        (cache.folder, cache.max_bytes) = (folder.path().into(), 20 * BLOCK_BYTES);
        let game =
            |length: usize| crate::read_pgn(&"Nf3 Nf6 Ng1 Ng8 ".repeat(length)).unwrap().remove(0);
        for length in 1..=50 {
            // Files that are written one after another may get the same time.
            for file in fs::read_dir(&cache.folder).unwrap() {
                let file = os_files::open_for_writing(&file.unwrap().path()).unwrap();
                let earlier = file.metadata().unwrap().modified().unwrap()
                    - std::time::Duration::from_secs(1);
                file.set_modified(earlier).unwrap();
            }
            assert!(length == 1 || cache.find(&game(1)).is_some(), "{length}");
            cache.store(&Report::new(game(length), Vec::new()), 0);
            assert!(fs::read_dir(&cache.folder).unwrap().count() <= 20);
        }
        assert_eq!(
            [2, 30, 40, 50].map(|length| cache.find(&game(length)).is_some()),
            [false, false, true, true]
        );
    }
}
