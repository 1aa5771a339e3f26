//! The user's `PATH`. NSIS would cut a long one short.

use std::{ffi::OsStr, io, ptr};

use windows_registry::CURRENT_USER;
use windows_sys::{
    Win32::UI::WindowsAndMessaging::{
        HWND_BROADCAST, SMTO_ABORTIFHUNG, SendMessageTimeoutW, WM_SETTINGCHANGE,
    },
    w,
};

const ANSWER_MILLIS: u32 = 1000;
/// ERROR_FILE_NOT_FOUND, as an HRESULT.
const NO_SUCH_VALUE: i32 = 0x8007_0002_u32.cast_signed();

pub(crate) fn add(folder: &OsStr) -> io::Result<()> {
    change(|entries| {
        if !entries.iter().any(|entry| is_same(entry, folder)) {
            entries.push(folder.to_string_lossy().into());
        }
    })
}

pub(crate) fn remove(folder: &OsStr) -> io::Result<()> {
    change(|entries| entries.retain(|entry| !is_same(entry, folder)))
}

fn is_same(entry: &str, folder: &OsStr) -> bool {
    folder.eq_ignore_ascii_case(entry.trim_end_matches('\\'))
}

fn change(edit: impl FnOnce(&mut Vec<String>)) -> io::Result<()> {
    let key = CURRENT_USER.create("Environment")?;
    let before = match key.get_string("Path") {
        Err(cause) if cause.code().0 == NO_SUCH_VALUE => String::new(),
        text => text?,
    };
    let mut entries =
        if before.is_empty() { Vec::new() } else { before.split(';').map(String::from).collect() };
    edit(&mut entries);
    let after = entries.join(";");
    if after != before {
        key.set_expand_string("Path", after)?;
        // This tells Explorer, so that new terminals get it.
        // SAFETY: the text is static and ends in a zero, and no answer is asked for.
        unsafe {
            SendMessageTimeoutW(
                HWND_BROADCAST,
                WM_SETTINGCHANGE,
                0,
                w!("Environment") as isize,
                SMTO_ABORTIFHUNG,
                ANSWER_MILLIS,
                ptr::null_mut(),
            )
        };
    }
    Ok(())
}
