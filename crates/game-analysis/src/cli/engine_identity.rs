//! What really runs as an engine, so that the cache never serves another's analysis.
//!
//! A wrapper script may give any name and options, and still change the search. So the contents of
//! the program count, and for a script or a command also what it names.

use std::{
    collections::BTreeSet,
    env,
    fs::{self, File},
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};
use uci_engine::Program;
use uci_filter::EngineProfile;

/// A larger file is no script.
const MAX_SCRIPT_BYTES: u64 = 64 << 10;
/// A wrapper names a handful.
const MAX_FILES: usize = 100;
/// Beside programs, a script's files of these kinds count. Others may be its logs, which change.
const READ_EXTENSIONS: [&str; 18] = [
    "bat", "cfg", "cmd", "conf", "config", "env", "exe", "gz", "ini", "jar", "js", "nnue", "onnx",
    "pb", "ps1", "py", "sh", "wasm",
];
/// These options change the speed, and not what a search of so many nodes is worth.
const SIZE_OPTIONS: [&str; 2] = ["Threads", "Hash"];

/// A hash of the program, of what it says that it is, and of its settings.
pub(super) fn of(program: &Program, profile: &EngineProfile) -> io::Result<String> {
    let folder = program.folder().unwrap_or(".".as_ref());
    let mut identity = Identity { hash: Sha256::new(), seen: BTreeSet::new(), folder };
    identity.add_text(&folder.to_string_lossy());
    let path = Path::new(program.as_os_str());
    if path.is_file() {
        identity.add_file(path)?;
    } else {
        let command = path.to_string_lossy();
        identity.add_text(&command);
        identity.add_what_is_named(&command, folder)?;
    }
    identity.add_text(&profile.name);
    for option in &profile.options {
        identity.add_text(&option.to_string());
    }
    for setting in &profile.settings {
        if !SIZE_OPTIONS.iter().any(|name| setting.is_for(name)) {
            identity.add_text(&setting.to_string());
            // A log is the only file that an engine is told to write.
            if !setting.name.to_lowercase().contains("log") {
                identity.add_paths(setting.value.as_deref().unwrap_or_default())?;
            }
        }
    }
    Ok(super::cache::hex(&identity.hash.finalize()))
}

struct Identity<'a> {
    hash: Sha256,
    seen: BTreeSet<PathBuf>,
    /// Where the engine runs.
    folder: &'a Path,
}

impl Identity<'_> {
    fn add_text(&mut self, text: &str) {
        self.hash.update(text);
        self.hash.update([0]);
    }

    fn add_file(&mut self, path: &Path) -> io::Result<()> {
        let path = fs::canonicalize(path)?;
        if self.seen.len() >= MAX_FILES || !self.seen.insert(path.clone()) {
            return Ok(());
        }
        let mut file = BufReader::with_capacity(1 << 20, File::open(&path)?);
        let mut start = Vec::new();
        file.by_ref().take(MAX_SCRIPT_BYTES + 1).read_to_end(&mut start)?;
        self.hash.update(&start);
        while let piece = file.fill_buf()?
            && !piece.is_empty()
        {
            self.hash.update(piece);
            let len = piece.len();
            file.consume(len);
        }
        if start.len() as u64 <= MAX_SCRIPT_BYTES && !start.contains(&0) {
            self.add_what_is_named(
                &String::from_utf8_lossy(&start),
                path.parent().unwrap_or(&path),
            )?;
        }
        Ok(())
    }

    /// The variables and the programs in a script, which lies in `own_folder`.
    fn add_what_is_named(&mut self, script: &str, own_folder: &Path) -> io::Result<()> {
        let is_separator = |c: char| c.is_whitespace() || "\"'`|&;<>(){}[]=,$%".contains(c);
        // A path in quotes may have spaces.
        for word in script.split(is_separator).chain(script.split(['"', '\''])) {
            if word.is_empty() || word.contains(['=', '\0', '\n']) {
                continue;
            }
            let value = env::var(word).ok();
            if let Some(value) = &value {
                self.add_text(value);
            }
            let word = value.as_deref().unwrap_or(word);
            // As in `$(dirname "$0")/engine` and `$HOME/engine`.
            let relative = word.trim_start_matches(['~', '/', '\\']);
            let places = [
                self.folder.join(word),
                own_folder.join(relative),
                env::home_dir().unwrap_or_default().join(relative),
                Program::path(word).as_os_str().into(),
            ];
            for place in places.iter().filter(|place| is_program_or_its_data(place)) {
                self.add_file(place)?;
            }
        }
        Ok(())
    }

    /// The network, or the folders of tablebases, that an option's value may name.
    fn add_paths(&mut self, value: &str) -> io::Result<()> {
        for path in env::split_paths(value).filter(|path| !path.as_os_str().is_empty()) {
            let path = self.folder.join(path);
            if path.is_file() {
                self.add_file(&path)?;
            } else if let Ok(entries) = fs::read_dir(&path) {
                for name in BTreeSet::from_iter(entries.flatten().map(|entry| entry.file_name())) {
                    self.add_text(&name.to_string_lossy());
                }
            }
        }
        Ok(())
    }
}

fn is_program_or_its_data(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    path.is_file() && (READ_EXTENSIONS.contains(&extension.as_str()) || which::which(path).is_ok())
}
