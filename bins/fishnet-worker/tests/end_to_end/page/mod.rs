//! The page, in a browser. The screenshots are left in cargo's `target/tmp`.

mod game;
mod practice;
mod summary;
mod table;
mod training;

use tempfile::TempDir;
use testkit::browser::{Brand, Browser};

use crate::{
    reports::{analyse, folder},
    run_to_end,
};

const ATTACK: &str = "</script><script>document.title='x'</script><!--<img src=x onerror=y()>";

fn open_in(brand: Brand, pgn: &str, flags: &str) -> (TempDir, Browser) {
    let home = folder(pgn);
    let run = run_to_end(&mut analyse(&home, &format!("games.pgn -o report.html {flags}")));
    assert_eq!(run.code, 0, "{}", run.log);
    let browser = show(brand, &home);
    (home, browser)
}

fn open(pgn: &str, flags: &str) -> (TempDir, Browser) {
    open_in(Brand::Chromium, pgn, flags)
}

fn show(brand: Brand, home: &TempDir) -> Browser {
    Browser::open_in(brand, &format!("file://{}/report.html", home.path().display()))
}

fn look_at(browser: &mut Browser, screen: &str) {
    browser.look_at(env!("CARGO_TARGET_TMPDIR"), screen);
}
