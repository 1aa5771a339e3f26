//! The files that the programs of a release have stored. Every later release must open them.
//!
//! The example `store_files` writes them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;

use crate::game_sites::Game;

/// A released commit.
#[derive(Clone, Copy, Debug)]
pub struct Release(&'static str);

/// Every release, the oldest first.
pub const RELEASES: [Release; 2] = [Release("c2ce427"), Release("f8d1172")];
/// The releases that have the queue, the review of a player and `engine install`.
pub const SINCE_0_2: &[Release] = RELEASES.split_at(1).1;
/// The flags with which those have analysed `player.pgn` and the [`site_games`].
pub const REVIEW_FLAGS: &str = "--cores 1 --nodes 20000";

/// The games of which a release has downloaded only the newest.
pub fn site_games() -> Vec<Game> {
    let game = |number: u64| Game {
        id: format!("game{number:04}"),
        time: 1_740_787_200 + number,
        month: "2025/03",
        speed: "blitz",
        moves: "f3 e5 g4 Qh4#",
    };
    (0..6).map(game).collect()
}

impl Release {
    /// One of its files. A test that would change it must work on a copy.
    pub fn path(self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("releases").join(self.0).join(name)
    }

    /// The text of one of its files.
    pub fn read(self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The values in a file that has one on each line.
    pub fn read_json_lines(self, name: &str) -> Vec<Value> {
        self.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Copies one of its files to `destination`, and makes the folders on the way.
    pub fn copy(self, name: &str, destination: &Path) {
        fs::create_dir_all(destination.parent().unwrap()).unwrap();
        fs::copy(self.path(name), destination).unwrap();
    }

    /// Copies an unfinished output into `folder`, with the files from which it is resumed.
    pub fn copy_unfinished(self, name: &str, folder: &Path) {
        for ending in ["", ".resume", ".resume-games"] {
            let name = format!("{name}{ending}");
            // The first release has no `.resume-games`.
            if self.path(&name).exists() {
                self.copy(&name, &folder.join(&name));
            }
        }
    }
}

/// Fails unless `new` holds all that `old` does. Its objects may have more fields.
#[track_caller]
pub fn assert_keeps_fields(new: &Value, old: &Value) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (name, old) in old {
                let new = new.get(name).unwrap_or_else(|| panic!("the field {name} is gone"));
                assert_keeps_fields(new, old);
            }
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            for (new, old) in new.iter().zip(old) {
                assert_keeps_fields(new, old);
            }
        }
        _ => assert_eq!(new, old),
    }
}
