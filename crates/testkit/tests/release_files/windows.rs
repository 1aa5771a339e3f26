//! The installer and the zip file, under Wine, with a real Stockfish.

use std::{
    fs::{self, File},
    io::{Cursor, Write},
    os::unix::fs::{MetadataExt, OpenOptionsExt},
    process::Stdio,
};

use testkit::{
    browser::Browser,
    external_engine::{Lichess, TOKEN},
    game_sites::{Game, GameSites, USER},
    github::GitHub,
    package::sha256,
    process::{Finished, assert_has, eventually},
};
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{
    GAME, VERDICT, VERSION, path_in, release_file,
    wine::{Wine, wait},
};

const INSTALLED: &str = r"C:\users\player\AppData\Local\Programs\Rookery";
const MENU: &str = "Roaming/Microsoft/Windows/Start Menu/Programs";
const STOCKFISH_PATH: &str =
    "/official-stockfish/Stockfish/releases/download/sf_19/stockfish-windows-x86-64-universal.zip";

fn stockfish() -> Vec<u8> {
    fs::read(path_in("ROOKERY_WINDOWS_STOCKFISH")).unwrap()
}

/// A stand-in with a release for Windows, and the hash of that.
fn github() -> (GitHub, String) {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    zip.start_file("stockfish/stockfish-windows-x86-64-universal.exe", options).unwrap();
    zip.write_all(&stockfish()).unwrap();
    let (archive, github) = (zip.finish().unwrap().into_inner(), GitHub::start(&[]));
    let hash = sha256(&archive);
    github.with(|state| state.files.insert(STOCKFISH_PATH.into(), archive));
    (github, hash)
}

#[test]
fn from_the_installer_to_a_solved_exercise_an_upgrade_and_the_removal() {
    let (wine, (github, hash)) = (Wine::boot(), github());
    let game = Game {
        id: "game0001".into(),
        time: 1_767_268_800,
        month: "2026/01",
        speed: "blitz",
        moves: "f3 e5 g4 Qh4#",
    };
    let sites = GameSites::start(vec![game]);
    let setup = release_file(&format!("rookery-{VERSION}-setup.exe"));
    let user_path = || {
        let text = wine.run(&["reg", "query", r"HKCU\Environment", "/v", "Path"]);
        text.split_once("REG_EXPAND_SZ").unwrap().1.trim().to_owned()
    };
    let long_path = format!(r"%USERPROFILE%\bin{}", r";C:\some\folder".repeat(200));
    wine.run(&[
        "reg",
        "add",
        r"HKCU\Environment",
        "/v",
        "Path",
        "/t",
        "REG_EXPAND_SZ",
        "/d",
        &long_path,
    ]);
    let install = || {
        wine.run(&[setup.to_str().unwrap(), "/S", "/PATH"]);
        assert_eq!(user_path(), format!("{long_path};{INSTALLED}"));
    };
    let double_click = |name: &str| {
        let shortcut = wine.app_data(&format!("{MENU}/{name}.lnk"));
        let mut command = wine.command(&["start", "/unix", shortcut.to_str().unwrap()]);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        command
    };
    let start_app = || {
        let mut command = double_click("Rookery");
        command.env("GM_LICHESS", sites.origin()).env("GM_ENGINE_MIRROR", github.origin());
        assert!(
            command
                .env("GM_ENGINE_SHA256", &hash)
                .env("GM_NODES", "20000")
                .status()
                .unwrap()
                .success()
        );
    };

    install();
    start_app();
    let mut browser = Browser::open(&wine.opened(1));
    browser.paste("#user-name", USER);
    browser.press("Enter");
    browser.wait_for_text("#tiles", "0 won, 0 drawn, 1 lost");
    browser.click("#status-step");
    browser.wait_for_text("#status", "all analysed");
    browser.click("#practise-tab");
    browser.wait_for_text("#played", "2. g4??");
    browser.play("b1c3");
    browser.wait_for(
        "/is good too|is the best move/.test(document.querySelector('#feedback').textContent)",
    );
    start_app();
    assert_eq!(wine.opened(2), wine.opened(1));

    let lichess = Lichess::start();
    let mut provider = double_click("External engine for Lichess");
    provider.env("UCI_LICHESS", lichess.origin()).env("UCI_BROKER", lichess.origin());
    assert!(provider.env("UCI_TOKEN", TOKEN).status().unwrap().success());
    assert_eq!(wine.opened(3), format!("{}/analysis", lichess.origin()));
    assert_eq!(lichess.with(|state| state.engines.len()), 1);

    // Both programs are still running.
    install();
    wine.wait_until_running("stockfish.exe", false);
    start_app();
    let mut browser = Browser::open(&wine.opened(4));
    browser.wait_for_text("#status", "1 game, all analysed");

    wine.run(&[&format!(r"{INSTALLED}\uninstall.exe"), "/S"]);
    let is_gone = || (!wine.app_data("Local/Programs/Rookery").exists()).then_some(());
    eventually(is_gone, || "the programs to be removed".into());
    assert_eq!(user_path(), long_path);
    assert!(!wine.app_data(&format!("{MENU}/Rookery.lnk")).exists());
    assert!(wine.app_data("Roaming/rookery/app.sqlite").exists());
}

/// One prefix serves all of these, since it takes long to make.
#[test]
fn the_programs_of_the_zip_file_keep_to_the_ways_of_windows() {
    let wine = Wine::boot();
    let archive =
        File::open(release_file(&format!("rookery-{VERSION}-windows-x86_64.zip"))).unwrap();
    ZipArchive::new(archive).unwrap().extract(wine.drive("")).unwrap();
    fs::rename(wine.drive(&format!("rookery-{VERSION}")), wine.drive("Sakk ő")).unwrap();
    for name in ["egy ű.pgn", "kettő.pgn"] {
        fs::write(wine.drive(name), GAME).unwrap();
    }
    finding_and_installing_an_engine(&wine);
    names_of_files(&wine);
    starting_and_ending_an_engine(&wine);
    a_resume_point_that_another_program_holds(&wine);
    secrets_and_backups(&wine);
    // Only `.ci/windows` builds these.
    if let Ok(tests) = std::env::var("ROOKERY_WINDOWS_TEST") {
        assert_has(&wine.run(&[&tests]), "test result: ok. 7 passed");
    }
}

const WORKER: &str = r"C:\Sakk ő\fishnet-worker.exe";

fn worker(wine: &Wine, words: &[&str]) -> Finished {
    wine.finish(wine.command(&[WORKER]).args(words).env("FISHNET_NODES", "3000"))
}

fn finding_and_installing_an_engine(wine: &Wine) {
    let advice =
        worker(wine, &["engine", "list"]).output + &worker(wine, &["analyse", "kettő.pgn"]).log;
    assert!(advice.contains("engine install") && !advice.contains("apt"), "{advice}");

    let name = "stockfish-windows-x86-64-avx2.exe";
    fs::write(wine.drive(&format!("Sakk ő/{name}")), stockfish()).unwrap();
    assert_has(&worker(wine, &["analyse", "kettő.pgn"]).output, VERDICT);
    let installed = worker(
        wine,
        &[
            "engine",
            "install",
            "--from",
            &format!(r"Sakk ő\{name}"),
            "--sha256",
            &sha256(&stockfish()),
        ],
    );
    assert_has(&installed.output, r"AppData\Roaming\rookery\engines\stockfish.exe");
    assert_has(&worker(wine, &["engine", "remove"]).output, "Removed");
}

fn names_of_files(wine: &Wine) {
    assert_eq!(worker(wine, &["analyse", "*.pgn"]).output.matches(VERDICT).count(), 2);
    assert_has(&worker(wine, &["analyse", "*.txt"]).log, "no file matches");
    assert_eq!(worker(wine, &["analyse", "kettő.pgn", "-o", "NUL", "--format", "text"]).code, 0);
    let twice = worker(wine, &["analyse", "kettő.pgn", "-o", "a.json", "--summary", "A.JSON"]);
    assert_has(&twice.log, "each need a file of their own");
    assert_has(&worker(wine, &["systemd"]).log, "systemd is for Linux");
}

fn starting_and_ending_an_engine(wine: &Wine) {
    let probe = r#"#include <stdio.h>
        #include <windows.h>
        int main(int count, char **words) {
            HWND window = GetConsoleWindow();
            fprintf(stderr, "%s, class %lx, window %d", words[count - 1], GetPriorityClass(GetCurrentProcess()), window && IsWindowVisible(window));
            return 1;
        }"#;
    wine.compile(probe, "Sakk ő/probe.exe", &[]);
    let report = |engine, priority| {
        worker(wine, &["analyse", "kettő.pgn", "--engine", engine, "--cpu-priority", priority]).log
    };
    assert_has(&report(r"C:\Sakk ő\probe.exe", "min"), "class 40, window 0");
    assert_has(
        &report(r#""C:\Sakk ő\probe.exe" "a b""#, "unchanged"),
        "it said: a b, class 20, window 0",
    );

    // This one ignores the end of its input, and `cmd` stands between.
    wine.compile("#include <windows.h>\nint main() { Sleep(INFINITE); }", "deaf.exe", &[]);
    let mut command =
        wine.command(&[WORKER, "analyse", "kettő.pgn", "--engine", r"C:\deaf.exe flag"]);
    let mut parent = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wine.wait_until_running("deaf.exe", true);
    parent.kill().unwrap();
    wait(&mut parent);
    wine.wait_until_running("deaf.exe", false);
}

fn a_resume_point_that_another_program_holds(wine: &Wine) {
    let holder = r#"#include <windows.h>
        int main() {
            while (CreateFileA("held.json.resume", GENERIC_READ, FILE_SHARE_READ, 0, OPEN_EXISTING, 0, 0) == INVALID_HANDLE_VALUE) Sleep(5);
            Sleep(INFINITE);
        }"#;
    wine.compile(holder, "holder.exe", &[]);
    let mut holder =
        wine.command(&["holder.exe"]).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wine.wait_until_running("holder.exe", true);
    let Finished { log, .. } =
        worker(wine, &["analyse", "*.pgn", "-o", "held.json", "--no-cache", "--movetime", "100ms"]);
    holder.kill().unwrap();
    wait(&mut holder);
    assert_has(&log, "held.json.resume: ");
    assert_eq!(fs::read_to_string(wine.drive("held.json")).unwrap().lines().count(), 2, "{log}");
}

/// Wine turns a list of rights into a mode.
fn secrets_and_backups(wine: &Wine) {
    let others_may_read = |path| fs::metadata(path).unwrap().mode() & 0o004 != 0;
    let link = |words: &[&str]| {
        wine.finish(wine.command(&[r"C:\Sakk ő\uci-provider.exe", "link"]).args(words)).log
    };
    assert!(
        !link(&[]).contains("others")
            && !others_may_read(wine.app_data("Roaming/uci-provider/secret"))
    );
    let mut shared = File::options()
        .write(true)
        .create_new(true)
        .mode(0o644)
        .open(wine.drive("shared"))
        .unwrap();
    shared.write_all(b"a-secret-of-my-own").unwrap();
    assert_has(&link(&["--secret-file", "shared"]), "now they cannot");
    assert!(!others_may_read(wine.drive("shared")));

    let server = |words: &[&str]| {
        wine.run(
            &[&[r"C:\Sakk ő\gm-server.exe", "--database", r"C:\Sakk ő\me@club.sqlite"], words]
                .concat(),
        )
    };
    server(&["key", "add", "club", "--key-file", "key.txt"]);
    assert!(!others_may_read(wine.drive("key.txt")));
    server(&["backup", "copy.sqlite"]);
    server(&["backup", "copy.sqlite", "--replace"]);
}
