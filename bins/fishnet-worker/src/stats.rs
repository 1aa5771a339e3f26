//! The totals kept across runs, in the official client's file.

use std::{
    collections::BTreeMap,
    fs, io, iter,
    path::{Path, PathBuf},
    sync::mpsc,
    thread::{self, JoinHandle},
    time::Duration,
};

use chess_core::Variant;
use fishnet_proto::Finished;
use serde::{Deserialize, Serialize};
use service::read_small_file;

/// Jobs that finish sooner than this after a write share the next one.
const WRITE_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Totals {
    #[serde(rename = "total_batches")]
    pub(crate) jobs: u64,
    #[serde(rename = "total_positions")]
    pub(crate) positions: u64,
    #[serde(rename = "total_nodes")]
    pub(crate) nodes: u64,
}

impl Totals {
    pub(crate) fn of(job: &Finished) -> Totals {
        Totals { jobs: 1, positions: job.positions, nodes: job.nodes }
    }

    pub(crate) fn add(&mut self, more: Totals) {
        self.jobs = self.jobs.saturating_add(more.jobs);
        self.positions = self.positions.saturating_add(more.positions);
        self.nodes = self.nodes.saturating_add(more.nodes);
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stats {
    #[serde(flatten)]
    pub(crate) all: Totals,
    /// By Lichess's key. The official client ignores this, and drops it when it writes the file.
    #[serde(default)]
    pub(crate) variants: BTreeMap<String, Totals>,
    /// Whatever another client keeps here.
    #[serde(flatten)]
    other: serde_json::Map<String, serde_json::Value>,
}

impl Stats {
    /// A missing or empty file has totals of zero. A corrupt one is `InvalidData`.
    pub(crate) fn read(path: &Path) -> io::Result<Stats> {
        match read_small_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Stats::default()),
            Ok(text) if text.trim().is_empty() => Ok(Stats::default()),
            text => serde_json::from_str(&text?)
                .map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause)),
        }
    }

    fn add(&mut self, variant: &str, more: Totals) {
        self.all.add(more);
        self.variants.entry(variant.into()).or_default().add(more);
    }
}

/// Adds finished jobs to the file from a thread of its own, so that a slow disk stalls no engine.
pub(crate) struct Recorder {
    sender: mpsc::Sender<(Variant, Totals)>,
    thread: JoinHandle<()>,
}

impl Recorder {
    pub(crate) fn start(path: PathBuf) -> Recorder {
        let (sender, receiver) = mpsc::channel();
        Recorder { sender, thread: thread::spawn(move || write_totals(&path, &receiver)) }
    }

    pub(crate) fn record(&self, job: &Finished) {
        // This cannot fail, since the thread runs for as long as the sender exists.
        let _ = self.sender.send((job.job.variant, Totals::of(job)));
    }

    /// Returns once everything is written.
    pub(crate) fn finish(self) {
        drop(self.sender);
        self.thread.thread().unpark();
        let _ = self.thread.join();
    }
}

/// Runs until the channel is closed. After a failed write, the totals stay for the next one.
fn write_totals(path: &Path, jobs: &mpsc::Receiver<(Variant, Totals)>) {
    let mut unsaved = Stats::default();
    let mut has_warned = false;
    while let Ok(first) = jobs.recv() {
        for (variant, totals) in iter::once(first).chain(jobs.try_iter()) {
            unsaved.add(variant.key(), totals);
        }
        match merge(path, &unsaved) {
            Ok(()) => {
                unsaved = Stats::default();
                has_warned = false;
            }
            Err(_) if has_warned => {}
            Err(cause) => {
                let name = path.display();
                tracing::warn!("cannot write {name}: {cause}; trying again after each job");
                has_warned = true;
            }
        }
        thread::park_timeout(WRITE_INTERVAL);
    }
}

/// Reads the file again under a lock, so that several workers can share it.
fn merge(path: &Path, unsaved: &Stats) -> io::Result<()> {
    let _lock = os_files::lock_for_replacing(path);
    let mut stats = match Stats::read(path) {
        Err(cause) if cause.kind() == io::ErrorKind::InvalidData => {
            let copy = path.with_added_extension("corrupt");
            fs::copy(path, &copy)?;
            tracing::warn!(
                "{}: {cause}; kept as {}, and counting from zero",
                path.display(),
                copy.display()
            );
            Stats::default()
        }
        stats => stats?,
    };
    for (variant, &totals) in &unsaved.variants {
        stats.add(variant, totals);
    }
    service::replace_file(path, (serde_json::to_string_pretty(&stats)? + "\n").as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_job() -> Stats {
        let mut stats = Stats::default();
        stats.add("horde", Totals { jobs: 1, positions: 2, nodes: 3 });
        stats
    }

    #[test]
    fn workers_that_share_a_file_lose_nothing_of_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("stats");
        fs::write(&path, r#"{"total_batches":7,"total_positions":8,"total_nodes":9,"more":1}"#)
            .unwrap();
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..5).for_each(|_| merge(&path, &one_job()).unwrap()));
            }
        });
        let expected = serde_json::json!({
            "total_batches": 27, "total_positions": 48, "total_nodes": 69, "more": 1,
            "variants": { "horde": { "total_batches": 20, "total_positions": 40, "total_nodes": 60 } },
        });
        assert_eq!(
            serde_json::from_slice::<serde_json::Value>(&fs::read(&path).unwrap()).unwrap(),
            expected
        );
    }

    #[test]
    fn a_corrupt_file_is_kept_under_another_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("stats");
        fs::write(&path, r#"{"total_batches":7"#).unwrap();
        merge(&path, &one_job()).unwrap();
        assert_eq!(Stats::read(&path).unwrap().all.jobs, 1);
        assert_eq!(
            fs::read(folder.path().join("stats.corrupt")).unwrap(),
            br#"{"total_batches":7"#
        );
    }
}
