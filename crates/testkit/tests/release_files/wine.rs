//! A new Windows, as far as Wine is one.

use std::{
    fs::{self, File},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use tempfile::TempDir;
use testkit::process::{Finished, eventually};

use crate::{isolated, output_of};

const WINE: &str = "/usr/lib/wine/wine64";
/// Wine 8 lacks the library from which Rust takes random numbers.
const RANDOM_NUMBERS: &str = "#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T len) { return SystemFunction036(bytes, len); }";

pub(crate) struct Wine(TempDir);

impl Wine {
    pub(crate) fn boot() -> Wine {
        assert!(
            Path::new(WINE).exists(),
            "this test needs wine64; `.ci/setup release` installs it"
        );
        let wine = Wine(tempfile::tempdir().unwrap());
        // Wine opens an address with this program.
        let opener = wine.0.path().join("xdg-open");
        fs::write(&opener, "#!/bin/sh\necho \"$1\" >> \"$HOME/opened\"\n").unwrap();
        fs::set_permissions(opener, fs::Permissions::from_mode(0o755)).unwrap();
        fs::create_dir_all(wine.drive("")).unwrap();
        // Otherwise each command would wait for Wine's services to start.
        wine.server("--persistent");
        wine.run(&["wineboot", "--init"]);
        wine.compile(
            RANDOM_NUMBERS,
            "windows/system32/bcryptprimitives.dll",
            &["-shared", "-ladvapi32"],
        );
        wine
    }

    /// A path on drive C.
    pub(crate) fn drive(&self, path: &str) -> PathBuf {
        self.0.path().join("prefix/drive_c").join(path)
    }

    /// A path in the user's `AppData`.
    pub(crate) fn app_data(&self, path: &str) -> PathBuf {
        self.drive("users/player/AppData").join(path)
    }

    pub(crate) fn compile(&self, source: &str, program: &str, flags: &[&str]) {
        let file = self.0.path().join("source.c");
        fs::write(&file, source).unwrap();
        output_of(
            Command::new("x86_64-w64-mingw32-gcc")
                .arg(file)
                .arg("-o")
                .arg(self.drive(program))
                .args(flags),
        );
    }

    pub(crate) fn command(&self, words: &[&str]) -> Command {
        let mut command = self.with_variables(WINE);
        command.args(words).current_dir(self.drive("")).stdin(Stdio::null());
        command
    }

    /// The output goes through files, since Wine's services would keep a pipe open.
    pub(crate) fn finish(&self, command: &mut Command) -> Finished {
        let [output, log] = ["output", "log"].map(|name| self.0.path().join(name));
        let mut child = command
            .stdout(File::create(&output).unwrap())
            .stderr(File::create(&log).unwrap())
            .spawn()
            .unwrap();
        let code = wait(&mut child);
        let read = |path| String::from_utf8_lossy(&fs::read(path).unwrap()).into();
        Finished { code, output: read(output), log: read(log) }
    }

    #[track_caller]
    pub(crate) fn run(&self, words: &[&str]) -> String {
        let Finished { code, output, log } = self.finish(&mut self.command(words));
        assert_eq!(code, 0, "{words:?}: {output}{log}");
        output
    }

    /// Waits until the browser has been sent to so many addresses, and returns the last.
    pub(crate) fn opened(&self, count: usize) -> String {
        let address = || {
            Some(
                fs::read_to_string(self.0.path().join("opened"))
                    .ok()?
                    .lines()
                    .nth(count - 1)?
                    .to_owned(),
            )
        };
        eventually(address, || format!("address {count} in the browser"))
    }

    /// Waits until a program is running, or until it is not.
    pub(crate) fn wait_until_running(&self, name: &str, is_running: bool) {
        let list = || self.run(&["wmic", "process", "get", "name"]).replace('\0', "");
        eventually(|| (list().contains(name) == is_running).then_some(()), list);
    }

    fn server(&self, flag: &str) {
        let mut command = self.with_variables("/usr/lib/wine/wineserver64");
        command.arg(flag).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
    }

    fn with_variables(&self, program: &str) -> Command {
        let (mut command, home) = (isolated(program), self.0.path());
        command.env("WINEPREFIX", home.join("prefix")).env("HOME", home).env("PATH", home);
        command.envs([
            ("USER", "player"),
            ("LC_ALL", "C.UTF-8"),
            ("WINEDEBUG", "-all"),
            ("WINEDLLOVERRIDES", "mscoree,mshtml=;winemenubuilder.exe=d"),
        ]);
        command
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.server("--kill");
        self.server("--wait");
    }
}

/// Returns the exit code.
pub(crate) fn wait(child: &mut Child) -> i32 {
    eventually(|| child.try_wait().unwrap(), || "a program under Wine to end".into())
        .code()
        .unwrap_or(-1)
}
