//! Finds the lines of a fetched chat history that the gateway has not seen yet.
//!
//! A line has no id and no time. The history lacks old lines, deleted lines and some notices, and
//! the same text may occur often. So the two lists are compared as a diff compares two files.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::ChatLine;

/// Lichess stores 150 lines. Of a longer history, only the newest lines are used.
const MAX_HISTORY_LINES: usize = 256;
const MAX_SEEN_LINES: usize = 2 * MAX_HISTORY_LINES;

/// A hash of a line's sender and text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LineKey(u64);

impl LineKey {
    pub(super) fn of(line: &ChatLine) -> LineKey {
        let mut hasher = DefaultHasher::new();
        (line.user.to_ascii_lowercase(), &line.text).hash(&mut hasher);
        LineKey(hasher.finish())
    }
}

#[derive(Debug, Default)]
pub(super) struct SeenLines {
    /// Oldest first.
    keys: Vec<LineKey>,
    /// How many lines have been added since the history was requested.
    added_since_request: usize,
}

impl SeenLines {
    pub(super) fn add(&mut self, line: &ChatLine) {
        if self.keys.len() >= MAX_SEEN_LINES {
            self.keys.remove(0);
        }
        self.keys.push(LineKey::of(line));
        self.added_since_request += 1;
    }

    /// Call this whenever the history is requested.
    pub(super) fn note_request(&mut self) {
        self.added_since_request = 0;
    }

    /// Returns the lines of `history` that are new, and counts them as seen from now on.
    pub(super) fn merge(&mut self, mut history: Vec<ChatLine>) -> Vec<ChatLine> {
        history.drain(..history.len().saturating_sub(MAX_HISTORY_LINES));
        let mut keys: Vec<_> = history.iter().map(LineKey::of).collect();
        let mut is_seen = vec![false; history.len()];
        // Lines that came after the request may be newer than the history, and must be kept.
        let mut first_newer = self.keys.len().saturating_sub(self.added_since_request);
        for (seen_index, history_index) in longest_common_subsequence(&self.keys, &keys) {
            is_seen[history_index] = true;
            first_newer = first_newer.max(seen_index + 1);
        }
        keys.extend(self.keys[first_newer..].iter().take(MAX_SEEN_LINES - keys.len()));
        self.keys = keys;
        history
            .into_iter()
            .zip(is_seen)
            .filter(|(_, is_seen)| !is_seen)
            .map(|(line, _)| line)
            .collect()
    }
}

/// Pairs of indices of equal lines. Among equal lines of the history, it takes the earliest.
fn longest_common_subsequence(seen: &[LineKey], history: &[LineKey]) -> Vec<(usize, usize)> {
    // `lengths[i][j]` is the number of pairs for `seen[i..]` and `history[j..]`.
    let mut lengths = vec![vec![0u16; history.len() + 1]; seen.len() + 1];
    for i in (0..seen.len()).rev() {
        for j in (0..history.len()).rev() {
            lengths[i][j] = if seen[i] == history[j] {
                lengths[i + 1][j + 1] + 1
            } else {
                lengths[i + 1][j].max(lengths[i][j + 1])
            };
        }
    }
    let mut pairs = Vec::new();
    let (mut i, mut j) = (0, 0);
    while i < seen.len() && j < history.len() {
        if seen[i] == history[j] {
            pairs.push((i, j));
            i += 1;
            j += 1;
        } else if lengths[i + 1][j] >= lengths[i][j + 1] {
            i += 1;
        } else {
            j += 1;
        }
    }
    pairs
}
