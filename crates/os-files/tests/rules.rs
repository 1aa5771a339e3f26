//! These run on every system, since each has its own rules.
#![cfg(test)]

use std::{
    env, fs,
    io::{ErrorKind, Write},
    path::Path,
    process::{Command, Stdio},
    time::{Duration, SystemTime},
};

use os_files::*;

fn new_file(folder: &Path, text: &str) -> NewFile {
    let mut new = NewFile::create_in(folder).unwrap();
    new.file().write_all(text.as_bytes()).unwrap();
    new
}

#[test]
fn a_new_file_is_private_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("secret");
    new_file(folder.path(), "one").add_as(&path).unwrap();
    assert_eq!(
        new_file(folder.path(), "two").add_as(&path).unwrap_err().kind(),
        ErrorKind::AlreadyExists
    );
    new_file(folder.path(), "three").replace(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "three");
    assert!(make_private(&path).is_none());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!([remove(&path).unwrap(), remove(&path).unwrap()], [true, false]);
}

#[test]
fn a_file_is_cut_and_written_on_and_touched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    fs::write(&path, "whole, hal").unwrap();
    let mut file = open_cut_to(&path, 7).unwrap();
    file.write_all(b"next").unwrap();
    let long_ago = SystemTime::now() - Duration::from_secs(1000);
    file.set_modified(long_ago).unwrap();
    drop(file);
    touch(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "whole, next");
    assert!(fs::metadata(&path).unwrap().modified().unwrap() > long_ago + Duration::from_secs(500));
}

#[test]
fn the_only_writer_lets_others_read_and_can_delete() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report");
    let mut file = open_as_only_writer(&path).unwrap();
    file.write_all(b"so far").unwrap();
    assert_eq!(open_as_only_writer(&path).unwrap_err().kind(), ErrorKind::WouldBlock);
    assert_eq!(fs::read_to_string(&path).unwrap(), "so far");
    assert!(remove(&path).unwrap());
}

#[test]
fn under_the_lock_no_change_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("totals");
    let add_one = || {
        let _lock = lock_for_replacing(&path).unwrap();
        new_file(folder.path(), &(fs::read_to_string(&path).unwrap_or_default() + "1"))
            .replace(&path)
            .unwrap();
    };
    std::thread::scope(|threads| {
        for _ in 0..20 {
            threads.spawn(add_one);
        }
    });
    assert_eq!(fs::read(&path).unwrap().len(), 20);
}

#[test]
fn a_running_program_is_replaced_and_removed() {
    // The copy of this test that is started below runs until its input ends.
    if env::var_os("WAIT_FOR_INPUT").is_some() {
        std::io::stdin().read_line(&mut String::new()).unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let [program, new] = ["engine.exe", "new.exe"].map(|name| folder.path().join(name));
    for is_replaced in [true, false] {
        remove_program(&program).unwrap();
        fs::copy(env::current_exe().unwrap(), &program).unwrap();
        let mut command = Command::new(&program);
        command.arg("a_running_program").env("WAIT_FOR_INPUT", "yes");
        let mut running = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        if is_replaced {
            fs::write(&new, "newer").unwrap();
            replace_program(&new, &program).unwrap();
            assert_eq!(fs::read_to_string(&program).unwrap(), "newer");
        } else {
            assert!(remove_program(&program).unwrap() && !program.exists());
        }
        assert!(running.wait().unwrap().success());
    }
}

#[test]
fn the_null_device_is_no_file() {
    assert!(is_pipe_or_device(if cfg!(windows) { "nul" } else { "/dev/null" }.as_ref()));
    assert!(!is_pipe_or_device("null.pgn".as_ref()));
}

#[cfg(windows)]
#[test]
fn a_file_that_is_held_for_a_moment_is_replaced_afterwards() {
    use std::os::windows::fs::OpenOptionsExt;

    const SHARE_READING: u32 = 1;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("held");
    fs::write(&path, "old").unwrap();
    let held = fs::File::options().read(true).share_mode(SHARE_READING).open(&path).unwrap();
    assert!(new_file(folder.path(), "refused").replace(&path).is_err());
    let new = new_file(folder.path(), "new");
    std::thread::scope(|threads| {
        threads.spawn(|| new.replace(&path).unwrap());
        // A scanner holds a file for about so long.
        std::thread::sleep(Duration::from_millis(200));
        drop(held);
    });
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
}
