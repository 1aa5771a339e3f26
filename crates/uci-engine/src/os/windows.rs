//! The same for Windows.
#![allow(unsafe_code, reason = "the standard library has no jobs, priorities or code pages")]

use std::{
    ffi::OsStr,
    io,
    os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle},
    ptr,
};

use tokio::process::{Child, Command};
use windows_sys::{
    Win32::{
        Foundation::{HANDLE, NTSTATUS, STATUS_DLL_NOT_FOUND},
        Globalization::{CP_OEMCP, MultiByteToWideChar},
        System::{
            JobObjects::{
                AssignProcessToJobObject, CreateJobObjectW,
                JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
                JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
                SetInformationJobObject,
            },
            Threading::{
                CREATE_NEW_PROCESS_GROUP, CREATE_NO_WINDOW, CREATE_SUSPENDED, GetCurrentProcess,
                GetPriorityClass, IDLE_PRIORITY_CLASS, SetPriorityClass,
            },
        },
    },
    core::BOOL,
};

use crate::machine::CpuPriority;

/// The exit codes of `cmd` for an unknown command, and of a program that lacks a library.
pub(crate) const CANNOT_RUN: [i32; 2] = [9009, STATUS_DLL_NOT_FOUND];

#[link(name = "ntdll")]
unsafe extern "system" {
    /// The documented call needs the main thread, which the standard library does not give.
    fn NtResumeProcess(process: HANDLE) -> NTSTATUS;
}

/// `cmd` has its own rules for quotes. With `/S` it takes off the outer pair, and leaves the rest.
pub(crate) fn shell_command(line: &OsStr) -> Command {
    let mut command = Command::new("cmd");
    command.raw_arg(["/D /S /C \"".as_ref(), line, "\"".as_ref()].join(OsStr::new("")));
    command
}

/// `cmd` writes in the console's code page.
pub(crate) fn decode_message(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let (mut wide, len) = (vec![0; bytes.len()], i32::try_from(bytes.len()).unwrap_or(0));
    // SAFETY: both buffers have at least the stated length.
    let written =
        unsafe { MultiByteToWideChar(CP_OEMCP, 0, bytes.as_ptr(), len, wide.as_mut_ptr(), len) };
    wide.truncate(written.try_into().unwrap_or(0));
    String::from_utf16_lossy(&wide)
}

/// A job, whose processes are killed when its handle is closed. Windows does that however we die.
#[derive(Debug)]
pub(crate) struct Group(OwnedHandle);

impl Group {
    /// Starts `command` in a new job. It has no window, and Ctrl-C does not reach it.
    pub(crate) fn spawn(
        command: &mut Command,
        priority: CpuPriority,
    ) -> io::Result<(Group, Child)> {
        let group = Group::new()?;
        // It must start nothing before it is in the job.
        let child = command
            .creation_flags(CREATE_SUSPENDED | CREATE_NO_WINDOW | CREATE_NEW_PROCESS_GROUP)
            .spawn()?;
        let process = child.raw_handle().ok_or(io::ErrorKind::NotFound)?;
        // SAFETY: `group` and `child` keep their handles open, and that of this process is always valid.
        unsafe {
            check(AssignProcessToJobObject(group.0.as_raw_handle(), process))?;
            // Windows would pass our own low priority on by itself, but Wine does not.
            if priority == CpuPriority::Min
                || GetPriorityClass(GetCurrentProcess()) == IDLE_PRIORITY_CLASS
            {
                check(SetPriorityClass(process, IDLE_PRIORITY_CLASS))?;
            }
            if NtResumeProcess(process) < 0 {
                return Err(io::Error::other("Windows does not let it run"));
            }
        }
        Ok((group, child))
    }

    fn new() -> io::Result<Group> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // An engine that crashes would otherwise wait behind a dialog.
        limits.BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        // SAFETY: the job needs no name or attributes, and its handle is owned once it is known to be
        // valid. `limits` has the type and the size that are stated.
        unsafe {
            let job = CreateJobObjectW(ptr::null(), ptr::null());
            check((!job.is_null()).into())?;
            let group = Group(OwnedHandle::from_raw_handle(job));
            check(SetInformationJobObject(
                job,
                JobObjectExtendedLimitInformation,
                ptr::from_ref(&limits).cast(),
                size_of_val(&limits) as u32,
            ))?;
            Ok(group)
        }
    }

    pub(crate) async fn kill_and_wait(self) {}
}

pub(crate) fn lower_priority() -> io::Result<()> {
    // SAFETY: the handle of this process is always valid.
    check(unsafe { SetPriorityClass(GetCurrentProcess(), IDLE_PRIORITY_CLASS) })
}

fn check(is_done: BOOL) -> io::Result<()> {
    if is_done == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

#[cfg(feature = "install")]
pub(crate) fn make_executable(_: &std::path::Path) -> io::Result<()> {
    Ok(())
}

#[cfg(feature = "cli")]
pub(crate) fn is_in_foreground() -> bool {
    true
}

/// Gives up after a minute in which nobody has touched the window.
#[cfg(feature = "cli")]
pub(crate) fn wait_for_input() -> bool {
    use windows_sys::Win32::{Foundation::WAIT_TIMEOUT, System::Threading::WaitForSingleObject};

    // SAFETY: the standard input stays open.
    unsafe { WaitForSingleObject(io::stdin().as_raw_handle(), 60_000) != WAIT_TIMEOUT }
}
