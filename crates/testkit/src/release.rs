//! The files that the programs of a release have stored. Every later release must open them.
//!
//! The example `store_files` writes them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;

/// A released commit.
#[derive(Clone, Copy, Debug)]
pub struct Release(&'static str);

/// Every release, the oldest first.
pub const RELEASES: [Release; 1] = [Release("c2ce427")];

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
