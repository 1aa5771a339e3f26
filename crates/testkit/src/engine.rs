//! The real engines, and one that misbehaves.

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use crate::process::find_program;

/// The path of `stockfish` or `fairy-stockfish`. Fails the test if it is not installed.
pub fn installed(name: &str) -> PathBuf {
    find_program(name).unwrap_or_else(|| panic!("this test needs {name}; `make test` installs it"))
}

/// A file or folder that `make conformance` has taken from a package, such as `stockfish-19`.
pub fn from_packages(name: &str) -> PathBuf {
    let folder = env::var_os("ROOKERY_TEST_ENGINES").map(PathBuf::from);
    let path = folder.map(|folder| folder.join(name)).filter(|path| path.exists());
    path.unwrap_or_else(|| panic!("this test needs {name}; `make conformance` fetches it"))
}

/// A shell script that runs the real Stockfish under another `id name`. Commands reach it through
/// the sed script `input`, and its lines come back through `output`.
pub fn altered_stockfish(name: &str, input: &str, output: &str) -> String {
    let real = installed("stockfish").display().to_string();
    format!(
        "#!/bin/sh\nsed -u '{input}' | '{real}' | sed -u -e 's/^id name .*/id name {name}/' -e '{output}'\n"
    )
}

/// What a [`BadEngine`] does on `go`.
#[derive(Clone, Copy, Debug)]
pub enum Behaviour {
    /// The engine writes to its standard error and kills itself.
    Crash,
    /// The engine exits as Stockfish 19 does on a position that it refuses.
    Refuse,
    /// The engine stops reading, and leaves a child process.
    Hang,
    /// The engine never gives a move, but still answers `isready`.
    SearchForever,
    /// The engine prints `lowerbound` scores without end.
    FloodBounds,
    /// The engine prints lines that are not UTF-8 without end.
    FloodGarbage,
    /// The engine prints one line that never ends.
    EndlessLine,
    /// The engine answers with an illegal move.
    IllegalMove,
}

impl Behaviour {
    /// Every behaviour, with words that the error for it must contain.
    pub const ALL: [(Behaviour, &str); 8] = [
        (Behaviour::Crash, "out of luck"),
        (Behaviour::Refuse, "CRITICAL ERROR: Unsupported position."),
        (Behaviour::Hang, "did not answer `isready`"),
        (Behaviour::SearchForever, "still searching"),
        (Behaviour::FloodBounds, "without a new exact score"),
        (Behaviour::FloodGarbage, "without a new exact score"),
        (Behaviour::EndlessLine, "a line of more than"),
        (Behaviour::IllegalMove, "illegal move a1h7"),
    ];
}

/// An engine program that misbehaves the first few times it is started, and is then Stockfish.
#[derive(Debug)]
pub struct BadEngine {
    folder: TempDir,
}

impl BadEngine {
    /// Makes the program, but does not start it. It misbehaves in its first `bad_starts` starts.
    pub fn new(behaviour: Behaviour, bad_starts: u32) -> BadEngine {
        let folder = tempfile::tempdir().unwrap();
        let file = |name| folder.path().join(name);
        // A link, not a copy. A new file can be "busy" if another thread forks while it is written.
        symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("bad-engine.sh"), file("engine"))
            .unwrap();
        symlink(installed("stockfish"), file("real")).unwrap();
        fs::write(file("behaviour"), format!("{behaviour:?}")).unwrap();
        fs::write(file("bad-starts"), bad_starts.to_string()).unwrap();
        BadEngine { folder }
    }

    /// The program.
    pub fn path(&self) -> PathBuf {
        self.folder.path().join("engine")
    }

    /// The process id of each start so far.
    pub fn starts(&self) -> Vec<i32> {
        self.pids("pids")
    }

    /// The process ids of the children that [`Behaviour::Hang`] has started.
    pub fn children(&self) -> Vec<i32> {
        self.pids("children")
    }

    fn pids(&self, file: &str) -> Vec<i32> {
        let text = fs::read_to_string(self.folder.path().join(file)).unwrap_or_default();
        text.lines().map(|pid| pid.parse().unwrap()).collect()
    }
}
