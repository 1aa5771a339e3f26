//! A limit on the memory of the games that have been read and not yet written.

use std::sync::Arc;

use chess_core::pgn::{Game, Line, Node};
use tokio::{
    runtime::Handle,
    sync::{OwnedSemaphorePermit, Semaphore},
};

/// That is over a thousand usual games. A larger game is let in alone.
const MAX_BYTES: u32 = 32 << 20;
/// What the allocator takes for each block, about.
const BLOCK_OVERHEAD: usize = 16;
/// A report has a position and its lines for each move of the main line.
const REPORT_BYTES_PER_MOVE: usize = 400;

pub(super) struct ReadAhead {
    bytes: Arc<Semaphore>,
    runtime: Handle,
}

/// One game's share of the limit, until this is dropped.
pub(super) struct Room {
    _bytes: Option<OwnedSemaphorePermit>,
}

impl ReadAhead {
    /// Call this on the runtime.
    pub(super) fn new() -> ReadAhead {
        ReadAhead {
            bytes: Arc::new(Semaphore::new(MAX_BYTES as usize)),
            runtime: Handle::current(),
        }
    }

    /// Blocks the reading thread until there is room for the game.
    pub(super) fn wait_for_room(&self, game: &Game) -> Room {
        let bytes = memory_of(game).min(MAX_BYTES as usize) as u32;
        Room { _bytes: self.runtime.block_on(self.bytes.clone().acquire_many_owned(bytes)).ok() }
    }
}

fn memory_of(game: &Game) -> usize {
    let tags = game.tags.iter().map(|(name, value)| memory_of_text(name) + memory_of_text(value));
    let report = REPORT_BYTES_PER_MOVE * game.mainline.nodes.len();
    size_of::<Game>() + tags.sum::<usize>() + memory_of_line(&game.mainline) + report
}

fn memory_of_line(line: &Line) -> usize {
    let of_comments =
        |comments: &[String]| comments.iter().map(|text| memory_of_text(text)).sum::<usize>();
    let mut bytes = size_of::<Line>() + BLOCK_OVERHEAD + of_comments(&line.comments);
    for node in &line.nodes {
        bytes += size_of::<Node>() + node.nags.len() + of_comments(&node.comments);
        bytes += node.variations.iter().map(memory_of_line).sum::<usize>();
    }
    bytes
}

fn memory_of_text(text: &str) -> usize {
    size_of::<String>() + 2 * BLOCK_OVERHEAD + text.len()
}
