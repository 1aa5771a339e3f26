//! Starts programs under test, and watches their processes.

use std::{
    env,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Output, Stdio},
    sync::{Arc, Mutex},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

pub use rustix::process::Signal;
use rustix::process::{Pid, kill_process, kill_process_group};

use crate::{WAIT_TIMEOUT, engine::installed};

/// Calls `probe` until it returns a value. After a timeout, fails with the text from `describe`.
pub fn eventually<T>(mut probe: impl FnMut() -> Option<T>, describe: impl FnOnce() -> String) -> T {
    let deadline = Instant::now() + WAIT_TIMEOUT;
    loop {
        if let Some(found) = probe() {
            return found;
        }
        if Instant::now() > deadline {
            panic!("gave up waiting for {}", describe());
        }
        thread::sleep(Duration::from_millis(10));
    }
}

/// Looks on `PATH`, in `/usr/games` and in `/usr/sbin`.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path)
        .chain(["/usr/games".into(), "/usr/sbin".into()])
        .map(|folder| folder.join(name))
        .find(|file| file.is_file())
}

/// A command for a program under test, which finds the real engines and inherits no variable.
pub fn isolated_command(program: &str, home: &Path) -> Command {
    let engines = [installed("stockfish"), installed("fairy-stockfish")];
    let folders = engines.iter().filter_map(|engine| engine.parent());
    let path = env::join_paths(folders.chain(["/usr/bin", "/bin"].map(AsRef::as_ref))).unwrap();
    let mut command = Command::new(program);
    command.env_clear().env("PATH", path).env("HOME", home).current_dir(home);
    // Nothing listens at this address, so a test cannot download an engine by mistake.
    for variable in ["FISHNET_ENGINE_MIRROR", "UCI_ENGINE_MIRROR", "GM_ENGINE_MIRROR"] {
        command.env(variable, "http://127.0.0.1:1");
    }
    // Tests share a home, and one must not get another's analysis.
    command.env("FISHNET_NO_CACHE", "yes");
    command
}

/// How a program ended, and what it wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finished {
    /// The exit code.
    pub code: i32,
    /// The standard output.
    pub output: String,
    /// The standard error, where the programs write their log.
    pub log: String,
}

/// Runs a command until it exits. Fails the test if a signal ends it.
pub fn run_to_end(command: &mut Command) -> Finished {
    let Output { status, stdout, stderr } = command.output().unwrap();
    Finished {
        code: status.code().unwrap(),
        output: String::from_utf8(stdout).unwrap(),
        log: String::from_utf8(stderr).unwrap(),
    }
}

/// Fails, showing the text, unless it contains `words`.
#[track_caller]
pub fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in:\n{text}");
}

/// Sends a signal to any process.
pub fn signal(pid: i32, signal: Signal) {
    kill_process(Pid::from_raw(pid).unwrap(), signal).unwrap();
}

/// One column of `ps` for a process; `None` if there is no such process.
pub fn ps(pid: i32, column: &str) -> Option<String> {
    let ps =
        Command::new("ps").args(["-o", &format!("{column}="), "-p", &pid.to_string()]).output();
    let ps = ps.expect("this test needs ps; `make test` installs it");
    ps.status.success().then(|| String::from_utf8_lossy(&ps.stdout).trim().to_owned())
}

/// Waits until none of these processes runs.
pub fn assert_all_end(pids: &[i32]) {
    assert!(!pids.is_empty(), "there are no processes to wait for");
    for &pid in pids {
        let has_ended = || ps(pid, "stat").is_none_or(|state| state.starts_with('Z')).then_some(());
        eventually(has_ended, || format!("process {pid} to end"));
    }
}

/// A running program whose output is collected. Dropping it kills it.
#[derive(Debug)]
pub struct RunningProgram {
    child: Child,
    log: Arc<Mutex<String>>,
    reader: Option<JoinHandle<()>>,
}

impl RunningProgram {
    /// Starts the program, with no input.
    pub fn start(command: &mut Command) -> RunningProgram {
        RunningProgram::start_with_input(command, Stdio::null())
    }

    /// Starts the program.
    pub fn start_with_input(command: &mut Command, input: Stdio) -> RunningProgram {
        command.stdin(input);
        let (reader, writer) = io::pipe().unwrap();
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        // The command has copies of the writer. The log ends only when they are closed too.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        RunningProgram::from_child(child, reader)
    }

    /// Collects `output`, which comes from `child`.
    pub(crate) fn from_child(child: Child, output: impl Read + Send + 'static) -> RunningProgram {
        let lines = BufReader::new(output).lines();
        let log = Arc::<Mutex<String>>::default();
        let shared_log = log.clone();
        let reader = thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                *shared_log.lock().unwrap() += &(line + "\n");
            }
        });
        RunningProgram { child, log, reader: Some(reader) }
    }

    /// Its process id.
    pub fn pid(&self) -> i32 {
        self.child.id().try_into().unwrap()
    }

    /// Its standard output and standard error so far.
    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// Waits for a line that contains `words`, and returns it.
    pub fn wait_for_log(&self, words: &str) -> String {
        let line = || {
            let has_ended = self.reader.as_ref().is_none_or(JoinHandle::is_finished);
            let found = self.log().lines().find(|line| line.contains(words)).map(String::from);
            assert!(found.is_some() || !has_ended, "the log has ended without {words:?}");
            found
        };
        eventually(line, || format!("{words:?} in the log"))
    }

    /// Sends it a signal.
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Sends a signal to the process group that it leads.
    pub fn signal_group(&self, signal: Signal) {
        kill_process_group(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Waits for it to exit, and for the rest of its log.
    pub fn wait(&mut self) -> ExitStatus {
        let status = eventually(|| self.child.try_wait().unwrap(), || "the program to exit".into());
        if let Some(reader) = self.reader.take() {
            reader.join().unwrap();
        }
        status
    }
}

impl Drop for RunningProgram {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if thread::panicking() {
            eprintln!("the program's log:\n{}", self.log());
        }
    }
}
