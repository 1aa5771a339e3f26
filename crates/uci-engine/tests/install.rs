//! Installing an engine from a stand-in for GitHub, and all that can go wrong with it.
#![cfg(test)]

use std::fs;

use tempfile::TempDir;
use testkit::{
    engine::altered_stockfish,
    github::{GitHub, stockfish_path},
    package::{
        PROGRAM_PATH, file_header, gzip, release_named, release_of, sha256, symlink, tar, zip,
    },
    process::assert_has,
    stand_in::{ANY_PATH, Fault},
};
use uci_engine::{
    KnownEngine::Stockfish,
    install::{EngineFolder, InstallError, Installed, Package, Release},
};

/// The pinned release of Stockfish, with the stand-in as its mirror.
fn pinned_package(github: &GitHub) -> Package {
    Release::pinned(Stockfish).unwrap().package(&github.origin().parse().unwrap())
}

/// The pinned package, but with the hash of `archive`.
fn package(github: &GitHub, archive: &[u8]) -> Package {
    let mut package = pinned_package(github);
    package.sha256 = sha256(archive).parse().unwrap();
    package
}

async fn install(folder: &TempDir, archive: &[u8]) -> Result<Installed, InstallError> {
    let github = GitHub::start(archive);
    EngineFolder::at(folder.path()).install(&package(&github, archive), |_| {}).await
}

/// The name and the text of each file in the folder, except the lock file.
fn contents(folder: &TempDir) -> Vec<(String, String)> {
    let describe = |entry: fs::DirEntry| {
        let text = fs::read_to_string(entry.path()).unwrap_or("a folder".into());
        (entry.file_name().into_string().unwrap(), text)
    };
    let mut all: Vec<_> = fs::read_dir(folder).unwrap().flatten().map(describe).collect();
    all.retain(|(name, _)| name != ".lock");
    all.sort();
    all
}

#[tokio::test]
async fn only_the_program_and_its_licence_are_installed_and_removed() {
    let (folder, archive) = (tempfile::tempdir().unwrap(), release_named("Stockfish 19"));
    let (github, engines) = (GitHub::start(&archive), EngineFolder::at(folder.path()));
    let mut last = None;
    let installed =
        engines.install(&package(&github, &archive), |progress| last = Some(progress)).await;
    let installed = installed.unwrap();

    assert_eq!(github.with(|state| state.requests.clone()), [stockfish_path()]);
    let size = archive.len() as u64;
    assert_eq!(last.map(|last| (last.received, last.total)), Some((size, Some(size))));
    assert_eq!(installed.profile.stockfish_version(), Some(19));
    assert!(installed.nodes_per_second.is_some());
    let program = altered_stockfish("Stockfish 19", "", "");
    let expected = [("stockfish", program.as_str()), ("stockfish-licence.txt", "the licence")];
    assert_eq!(contents(&folder), expected.map(|(name, text)| (name.into(), text.into())));

    assert_eq!(engines.remove(Stockfish).unwrap(), Some(installed.path));
    assert_eq!(contents(&folder), []);
    assert_eq!(engines.remove(Stockfish).unwrap(), None);
}

#[tokio::test]
async fn a_plain_archive_and_a_bare_program_replace_the_earlier_engine() {
    let folder = tempfile::tempdir().unwrap();
    let program = |name| altered_stockfish(name, "", "");
    let plain = tar(&[("./stockfish", &program("Stockfish 17")), ("./LICENSE", "terms")]);
    for (file, name, file_count) in [
        ([symlink("docs/link", "../LICENSE"), plain].concat(), "Stockfish 17", 2),
        (
            zip(&[
                ("sf/src/LICENSE", ""),
                ("sf\\Stockfish-x86.exe", &program("Stockfish 16")),
                ("sf/Copying.txt", "terms"),
            ]),
            "Stockfish 16",
            2,
        ),
        (program("Stockfish 18").into(), "Stockfish 18", 1),
        (gzip(program("Stockfish 20").as_bytes()), "Stockfish 20", 1),
    ] {
        assert_eq!(&*install(&folder, &file).await.unwrap().profile.name, name);
        let files = contents(&folder);
        assert_eq!(files[0], ("stockfish".into(), program(name)));
        assert_eq!(files.len(), file_count);
    }
}

#[tokio::test]
async fn a_bad_package_gives_its_cause_and_keeps_the_earlier_engine() {
    let folder = tempfile::tempdir().unwrap();
    let good = release_named("Stockfish 19");
    install(&folder, &good).await.unwrap();
    let before = contents(&folder);

    let program = altered_stockfish("Stockfish 20", "", "");
    let with_extra_file = |path| tar(&[(PROGRAM_PATH, &program), (path, &program)]);
    // This byte is in the checksum at the end of a gzip file.
    let mut wrong_checksum = good.clone();
    wrong_checksum[good.len() - 6] ^= 1;
    let mut damaged_header_with_line_break = tar(&[("two\nlines", "")]);
    damaged_header_with_line_break[148..156].fill(b'x');
    let zip_with = |path, contents| zip(&[("a/stockfish", &program), (path, contents)]);
    // The checksum and the size are at these places in an entry of a zip file's directory.
    let zip_stating = |place: usize, value: u32| {
        let mut file = zip(&[("stockfish", &program)]);
        let entry = file.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
        file[entry + place..][..4].copy_from_slice(&value.to_le_bytes());
        file
    };
    for (file, expected) in [
        (zip_with("..\\outside", ""), "a path that leaves it"),
        (zip_with("/outside", ""), "a path that leaves it"),
        (zip_with("C:outside", ""), "a path that leaves it"),
        (zip_with("a/link", "-> ../.."), "a path that leaves it"),
        (zip_with("a/stockfish-other", "MZ"), "more than one program"),
        (zip(&[("stockfish.txt", "")]), "no program whose name starts with stockfish"),
        (zip_stating(16, 1), "the archive is damaged"),
        (zip_stating(24, 10), "the archive is damaged"),
        (zip_stating(24, 2 << 30), "unpacks to more than 1024 MiB"),
        (b"PK\x03\x04".into(), "the archive is damaged"),
        (with_extra_file("../outside"), r#"a path that leaves it: "../outside""#),
        (with_extra_file("stockfish/../../outside"), "a path that leaves it"),
        (with_extra_file("/tmp/outside"), "a path that leaves it"),
        (
            [symlink("stockfish/link", "../.."), with_extra_file("a")].concat(),
            "a path that leaves it",
        ),
        ([symlink(PROGRAM_PATH, "/bin/sh"), tar(&[])].concat(), "a path that leaves it"),
        (gzip(&file_header(PROGRAM_PATH, 5 << 30)), "unpacks to more than 1024 MiB"),
        (with_extra_file("stockfish/stockfish-other"), "more than one program"),
        (tar(&[("stockfish/README", "")]), "no program whose name starts with stockfish"),
        (good[..good.len() - 40].to_vec(), "the archive is damaged"),
        (wrong_checksum, "the archive is damaged"),
        (with_extra_file("a")[..530].to_vec(), "the archive is damaged"),
        (damaged_header_with_line_break, "for two lines"),
        (b"7z\xbc\xaf".into(), "neither a tar archive nor a program"),
        (Vec::new(), "neither a tar archive nor a program"),
        (
            release_of("\x7fELF for another processor"),
            "does not run as a UCI engine on this system",
        ),
        (release_of("#!/bin/sh\necho GLIBC_2.99 not found >&2; exit 1"), "GLIBC_2.99 not found"),
        (release_of(&altered_stockfish("Stockfish 20", "", "/^bestmove/s/ .*/ a1h7/")), "illegal"),
        (release_named("Ethereal 12"), "the program is Ethereal 12, not Stockfish"),
    ] {
        assert_has(&install(&folder, &file).await.unwrap_err().to_string(), expected);
        assert_eq!(contents(&folder), before, "{expected}");
    }
}

#[tokio::test]
async fn many_small_files_cannot_unpack_beyond_the_limit() {
    let one_file = [gzip(&file_header("zeros", 4 << 20)), gzip(&vec![0; 4 << 20])].concat();
    let failure = install(&tempfile::tempdir().unwrap(), &one_file.repeat(300)).await;
    assert!(matches!(failure, Err(InstallError::UnpacksTooLarge)), "{failure:?}");
}

#[tokio::test]
async fn a_bad_download_gives_its_cause_and_keeps_the_earlier_engine() {
    let folder = tempfile::tempdir().unwrap();
    install(&folder, &release_named("Stockfish 18")).await.unwrap();
    let (before, engines) = (contents(&folder), EngineFolder::at(folder.path()));
    let archive = release_named("Stockfish 19");
    let github = GitHub::start(&archive);
    let right = package(&github, &archive);
    let wrong_hash = pinned_package(&github);
    let from_source =
        |source: String| Package::new(Stockfish, source.parse().unwrap(), right.sha256);
    for (package, fault, expected) in [
        (wrong_hash, None, format!("the file has the SHA-256 {}, but", sha256(&archive))),
        (right.clone(), Some(Fault::CutBody), format!("cut off after {} bytes", archive.len() / 2)),
        (right.clone(), Some(Fault::HugeBody), "larger than 512 MiB".into()),
        (right.clone(), Some(Fault::RedirectLoop), "more than 10 redirects".into()),
        (from_source(format!("{}/missing", github.origin())), None, "HTTP 404".into()),
        (from_source("http://127.0.0.1:1/".into()), None, "no reply from 127.0.0.1".into()),
        (from_source("/no/such/file".into()), None, "there is no such file".into()),
    ] {
        github.clear_faults();
        if let Some(fault) = fault {
            github.inject_always(ANY_PATH, fault);
        }
        assert_has(&engines.install(&package, |_| {}).await.unwrap_err().to_string(), &expected);
        assert_eq!(contents(&folder), before, "{expected}");
    }
}

#[tokio::test]
async fn an_install_that_is_dropped_leaves_nothing() {
    let (folder, archive) = (tempfile::tempdir().unwrap(), release_named("Stockfish 19"));
    let github = GitHub::start(&archive);
    github.inject_always(ANY_PATH, Fault::StallBody);
    let (engines, package) = (EngineFolder::at(folder.path()), package(&github, &archive));
    let has_begun = tokio::sync::Notify::new();
    tokio::select! {
        ended = engines.install(&package, |_| has_begun.notify_one()) => panic!("{ended:?}"),
        () = has_begun.notified() => {}
    }
    assert_eq!(contents(&folder), []);
}

#[tokio::test]
async fn two_installs_at_once_both_succeed_and_remove_the_files_of_a_killed_one() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join(".partial")).unwrap();
    fs::write(folder.path().join(".partial/download"), "half").unwrap();
    let (one, other) = (release_named("Stockfish 19"), release_named("Stockfish 20"));
    let both = async { tokio::join!(install(&folder, &one), install(&folder, &other)) };
    let (one, other) = tokio::time::timeout(testkit::WAIT_TIMEOUT, both).await.unwrap();
    assert_eq!(
        [&*one.unwrap().profile.name, &*other.unwrap().profile.name],
        ["Stockfish 19", "Stockfish 20"]
    );
    assert_eq!(contents(&folder).len(), 2);
}
