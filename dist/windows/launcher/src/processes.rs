//! Ending the installed programs, whose files cannot change while they run.

use std::{
    ffi::OsString,
    fs, io,
    os::windows::{
        ffi::OsStringExt,
        io::{AsRawHandle, FromRawHandle, OwnedHandle},
    },
    path::{Path, PathBuf},
    process,
};

use windows_sys::Win32::System::{
    ProcessStatus::K32EnumProcesses,
    Threading::{
        OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION, PROCESS_SYNCHRONIZE, PROCESS_TERMINATE,
        QueryFullProcessImageNameW, TerminateProcess, WaitForSingleObject,
    },
};

/// The launcher is first, or it would report the end of the app.
const PROGRAMS: [&str; 4] =
    ["Rookery.exe", "gm-server.exe", "fishnet-worker.exe", "uci-provider.exe"];
const MAX_PROCESSES: usize = 1 << 16;
const MAX_PATH_LEN: usize = 1 << 15;
const EXIT_MILLIS: u32 = 10_000;

/// Each program goes on where it was after being killed, and its engines end with it.
pub(crate) fn end_all_in(folder: &Path) -> io::Result<()> {
    let others = all_ids()?.into_iter().filter(|&id| id != process::id());
    let running: Vec<_> = others.filter_map(open).collect();
    for program in PROGRAMS.iter().filter_map(|name| fs::canonicalize(folder.join(name)).ok()) {
        for (process, _) in running.iter().filter(|(_, path)| *path == program) {
            // SAFETY: the handle is open, with the rights for both calls.
            unsafe {
                TerminateProcess(process.as_raw_handle(), 1);
                WaitForSingleObject(process.as_raw_handle(), EXIT_MILLIS);
            }
        }
    }
    Ok(())
}

fn all_ids() -> io::Result<Vec<u32>> {
    let (mut ids, mut bytes) = (vec![0; MAX_PROCESSES], 0);
    // SAFETY: the list has the stated size.
    if unsafe { K32EnumProcesses(ids.as_mut_ptr(), size_of_val(&ids[..]) as u32, &mut bytes) } == 0
    {
        return Err(io::Error::last_os_error());
    }
    ids.truncate(bytes as usize / size_of::<u32>());
    Ok(ids)
}

/// A process and its file, unless it is another user's.
fn open(id: u32) -> Option<(OwnedHandle, PathBuf)> {
    let (mut name, mut len) = (vec![0; MAX_PATH_LEN], MAX_PATH_LEN as u32);
    // SAFETY: the handle is owned once it is known to be valid, and `name` has the stated length.
    let process = unsafe {
        let raw = OpenProcess(
            PROCESS_QUERY_LIMITED_INFORMATION | PROCESS_SYNCHRONIZE | PROCESS_TERMINATE,
            0,
            id,
        );
        let process = (!raw.is_null()).then(|| OwnedHandle::from_raw_handle(raw))?;
        (QueryFullProcessImageNameW(raw, 0, name.as_mut_ptr(), &mut len) != 0).then_some(process)?
    };
    Some((process, fs::canonicalize(OsString::from_wide(&name[..len as usize])).ok()?))
}
