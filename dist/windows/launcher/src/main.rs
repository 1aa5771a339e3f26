//! `Rookery.exe`: starts the app without a console, and shows an error in a dialog. The installer
//! also calls it, for what an NSIS script cannot do safely.
#![windows_subsystem = "windows"]

mod processes;
mod user_path;

use std::{
    env,
    ffi::OsString,
    io::{self, BufRead, BufReader},
    os::windows::process::CommandExt,
    path::Path,
    process::{Command, ExitCode, Stdio},
    ptr,
};

use windows_registry::HSTRING;
use windows_sys::{
    Win32::{
        System::Threading::CREATE_NO_WINDOW,
        UI::WindowsAndMessaging::{MB_ICONERROR, MB_SETFOREGROUND, MessageBoxW},
    },
    w,
};

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let outcome = match &arguments[..] {
        [flag, folder] if flag == "--end-programs-in" => processes::end_all_in(Path::new(folder)),
        [flag, folder] if flag == "--add-to-path" => user_path::add(folder),
        [flag, folder] if flag == "--remove-from-path" => user_path::remove(folder),
        sources => run_app(sources).inspect_err(show),
    };
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run_app(sources: &[OsString]) -> io::Result<()> {
    let program = env::current_exe()?.with_file_name("gm-server.exe");
    if !program.exists() {
        return Err(io::Error::other(
            "gm-server.exe is missing. If Rookery is in a zip file, extract all of that first.",
        ));
    }
    let mut command = Command::new(program);
    command.arg("app").args(sources).creation_flags(CREATE_NO_WINDOW);
    let mut app =
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let mut last_error = None;
    let log = BufReader::new(app.stderr.take().ok_or(io::ErrorKind::BrokenPipe)?);
    for line in log.split(b'\n').map_while(Result::ok) {
        if let Some((_, error)) = String::from_utf8_lossy(&line).split_once("error: ") {
            last_error = Some(error.to_owned());
        }
    }
    match app.wait()? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(
            last_error.unwrap_or(format!("It has ended unexpectedly, with {status}.")),
        )),
    }
}

fn show(error: &io::Error) {
    let text = HSTRING::from(format!("Rookery has stopped.\n\n{error}"));
    // SAFETY: both texts end in a zero, and the dialog needs no owner.
    unsafe {
        MessageBoxW(ptr::null_mut(), text.as_ptr(), w!("Rookery"), MB_ICONERROR | MB_SETFOREGROUND)
    };
}
