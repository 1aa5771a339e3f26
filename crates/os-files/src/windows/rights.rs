//! A file's list of rights, read and written as SDDL text.
#![allow(unsafe_code, reason = "the standard library has no access to these lists")]

use std::{
    ffi::{OsStr, c_void},
    fs, io,
    os::windows::{
        ffi::OsStrExt,
        io::{AsRawHandle, FromRawHandle, OwnedHandle},
    },
    path::Path,
    ptr::null_mut,
    slice,
};

use windows_sys::{
    Win32::{
        Foundation::LocalFree,
        Security::{
            Authorization::{
                ConvertSecurityDescriptorToStringSecurityDescriptorW, ConvertSidToStringSidW,
                ConvertStringSecurityDescriptorToSecurityDescriptorW, GetNamedSecurityInfoW,
                SDDL_REVISION_1, SE_FILE_OBJECT,
            },
            DACL_SECURITY_INFORMATION, GetTokenInformation, PROTECTED_DACL_SECURITY_INFORMATION,
            SetFileSecurityW, TOKEN_QUERY, TOKEN_USER, TokenUser,
        },
        System::Threading::{GetCurrentProcess, OpenProcessToken},
    },
    core::{BOOL, PWSTR},
};

/// The administrators and the file's owner. They, and the system, can read every file anyway.
const TRUSTED: [&str; 2] = ["BA", "OW"];

/// Whether the list lets in anybody but this user and the system.
pub(crate) fn is_shared(path: &Path) -> bool {
    let texts =
        || Ok::<_, io::Error>((Descriptor::of(path)?.text()?, Descriptor::private()?.text()?));
    // Both texts come from Windows, which has short names for some users.
    let Ok((found, private)) = texts() else { return false };
    let is_other =
        |user| !TRUSTED.contains(&user) && !admitted(&private).any(|known| known == user);
    admitted(&found).any(is_other)
}

pub(crate) fn make_private(path: &Path) -> io::Result<()> {
    let (path, private) = (wide_path(path)?, Descriptor::private()?);
    let what = DACL_SECURITY_INFORMATION | PROTECTED_DACL_SECURITY_INFORMATION;
    // SAFETY: the path ends in a zero, and the descriptor is valid.
    check(unsafe { SetFileSecurityW(path.as_ptr(), what, private.0) })
}

/// The users of entries such as `(A;;FA;;;SY)`.
fn admitted(sddl: &str) -> impl Iterator<Item = &str> {
    sddl.split(['(', ')']).filter_map(|entry| entry.strip_prefix("A;")?.rsplit(';').next())
}

/// A valid security descriptor, which Windows has allocated.
struct Descriptor(*mut c_void);

impl Descriptor {
    /// All rights for this user and the system, and none from the folder.
    fn private() -> io::Result<Descriptor> {
        let text = wide(format!("D:P(A;;FA;;;SY)(A;;FA;;;{})", this_user()?).as_ref());
        let mut made = null_mut();
        // SAFETY: the text ends in a zero, and the size need not be asked for.
        check(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(
                text.as_ptr(),
                SDDL_REVISION_1,
                &mut made,
                null_mut(),
            )
        })?;
        Ok(Descriptor(made))
    }

    fn of(path: &Path) -> io::Result<Descriptor> {
        let (path, mut found) = (wide_path(path)?, null_mut());
        // SAFETY: the path ends in a zero, and the single parts need not be asked for.
        let code = unsafe {
            GetNamedSecurityInfoW(
                path.as_ptr(),
                SE_FILE_OBJECT,
                DACL_SECURITY_INFORMATION,
                null_mut(),
                null_mut(),
                null_mut(),
                null_mut(),
                &mut found,
            )
        };
        if code == 0 {
            Ok(Descriptor(found))
        } else {
            Err(io::Error::from_raw_os_error(code.cast_signed()))
        }
    }

    fn text(&self) -> io::Result<String> {
        let mut text = null_mut();
        // SAFETY: the descriptor is valid. After a success, `text` is Windows's and ends in a zero.
        unsafe {
            check(ConvertSecurityDescriptorToStringSecurityDescriptorW(
                self.0,
                SDDL_REVISION_1,
                DACL_SECURITY_INFORMATION,
                &mut text,
                null_mut(),
            ))?;
            Ok(take_text(text))
        }
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: it is from `LocalAlloc`, and nothing else points to it.
        unsafe { LocalFree(self.0) };
    }
}

/// Such as `S-1-5-21-1-2-3-1001`.
fn this_user() -> io::Result<String> {
    let (mut token, mut text, mut len) = (null_mut(), null_mut(), 0);
    // The user's id, of up to 68 bytes, is put behind the structure.
    let mut user = [TOKEN_USER::default(); 16];
    // SAFETY: each result is used only after its call has succeeded. `user` has the stated size, and
    // does not move while its pointer into itself is read.
    unsafe {
        check(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let (token, size) = (OwnedHandle::from_raw_handle(token), size_of_val(&user) as u32);
        check(GetTokenInformation(
            token.as_raw_handle(),
            TokenUser,
            user.as_mut_ptr().cast(),
            size,
            &mut len,
        ))?;
        check(ConvertSidToStringSidW(user[0].User.Sid, &mut text))?;
        Ok(take_text(text))
    }
}

/// # Safety
/// `text` must be from `LocalAlloc` and end in a zero. It is freed.
unsafe fn take_text(text: PWSTR) -> String {
    // SAFETY: as the caller promises.
    unsafe {
        let len = (0..).take_while(|&at| *text.add(at) != 0).count();
        let copy = String::from_utf16_lossy(slice::from_raw_parts(text, len));
        LocalFree(text.cast());
        copy
    }
}

/// The canonical form may be longer than 260 characters.
fn wide_path(path: &Path) -> io::Result<Vec<u16>> {
    Ok(wide(fs::canonicalize(path)?.as_os_str()))
}

fn wide(text: &OsStr) -> Vec<u16> {
    text.encode_wide().chain([0]).collect()
}

fn check(is_done: BOOL) -> io::Result<()> {
    if is_done == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
