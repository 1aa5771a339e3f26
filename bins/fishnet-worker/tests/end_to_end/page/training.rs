//! Rounds of practice over several days.

use std::fs;

use testkit::browser::{Brand, Browser};

use super::{look_at, open, open_in, practice::answer};
use crate::{reports::analyse, run_to_end};

testkit::in_both_browsers!(a_tactic_is_played_out_to_its_gain_and_ends_with_its_reason);

const FORK: &str = "[FEN \"q3k3/5ppp/8/3N4/4P3/5P2/6PP/6K1 w - - 0 1\"]\n\n1. h3 *\n\n";

/// In each, `Me` leaves a queen alone that the pawn could take. The last is the newest.
fn free_queens(count: usize) -> String {
    let game = |index: usize| {
        let pawn = format!("{}p{}", index % 4, 7 - index % 4).replace('0', "");
        let played = ["h3", "g3", "f3", "h4"][index / 4];
        format!(
            "[White \"Me\"]\n[Date \"{}.01.01\"]\n[FEN \"6k1/{pawn}/6pp/3q4/2P5/8/5PPP/4R1K1 w - - 0 1\"]\n\n1. {played} *\n\n",
            2010 + index
        )
    };
    (0..count).map(game).collect()
}

fn let_days_pass(browser: &mut Browser, days: u32) {
    browser.click("#summary-tab");
    browser.wait_for_element("#work-on");
    browser.evaluate(&format!(
        "for (const key of Object.keys(localStorage))
           localStorage[key] = localStorage[key].replace(/(\"(?:day|due)\":)(\\d+)/g, (_, name, day) => name + (day - {days}));
         sessionStorage.clear()"
    ));
    browser.reload();
}

fn a_tactic_is_played_out_to_its_gain_and_ends_with_its_reason(brand: Brand) {
    let (_home, mut browser) = open_in(brand, FORK, "--nodes 50000");
    browser.evaluate("location.hash = '1/1'");
    browser.wait_for_text("#verdict .why", "It misses Nc7+, which forks king and queen.");
    browser.wait_for("document.querySelectorAll('.arrow.concerned').length == 3");
    look_at(&mut browser, "why");
    browser.click("#show-why");
    browser.wait_for_element("[data-piece=Na8]");

    browser.click("#practise-tab");
    answer(&mut browser, "Nc7", "Nc7+ is right.The reply is K");
    browser.wait_for_text("#solved", "New.");
    browser.wait_for_element(".board.playable");
    browser.play("c7a8");
    browser.wait_for_text("#feedback", "Nxa8 completes it.");
    browser
        .wait_for_text("#feedback .why", "Why not h3? It misses Nc7+, which forks king and queen.");
    browser.wait_for_text("#solved", "It comes back in 3 days.");

    browser.reload();
    answer(&mut browser, "Nc7", "Nc7+ is right.");
    answer(&mut browser, "Nd5", "is not it.There is a stronger move.");
    browser.wait_for_text("#solved", "It comes back tomorrow.");
}

#[test]
fn a_round_has_what_is_due_and_then_the_newest_and_the_page_says_what_is_new() {
    let (home, mut browser) = open(&free_queens(12), "--nodes 8000");
    browser.wait_for("document.querySelector('#work-on') && !document.querySelector('#news')");
    browser.click("#practise-tab");
    browser.wait_for_text("#solved", "1 of 10. New.");
    browser.wait_for_text("#source", "2021");
    answer(&mut browser, "cxd5", "cxd5 is the best move.");
    browser.click("#next");
    browser.wait_for_text("#source", "2020");
    browser.click("#hint");
    answer(&mut browser, "cxd5", "cxd5 is the best move.");
    browser.wait_for_text("#solved", "It comes back tomorrow.");

    fs::write(home.path().join("games.pgn"), free_queens(14)).unwrap();
    assert_eq!(run_to_end(&mut analyse(&home, "games.pgn -o report.html --nodes 8000")).code, 0);
    let_days_pass(&mut browser, 1);
    let news = "Since your last visit, yesterday: 2 new games, with 2 positions to practise. 1 position is due again.";
    browser.wait_for_text("#news", news);
    browser.reload();
    browser.click("#news a");
    browser.wait_for_text("#count", "2 games");
    browser.click("#practise-tab");
    browser.wait_for_text("#solved", "1 of 10. Due again.");
    browser.wait_for_text("#source", "2020");
    browser.click("#next");
    browser.wait_for_text("#source", "2023");

    let_days_pass(&mut browser, 2);
    browser.wait_for_text(
        "#news",
        "No games have been added since your last visit, 2 days ago. 2 positions are due",
    );
    browser.click("#news a");
    browser.click("#exercises button:nth-child(2)");
    browser.wait_for_text("#source", "2021");
    answer(&mut browser, "cxd5", "cxd5 is the best move.");
    browser.wait_for_text("#solved", "It comes back in 7 days.");
}

#[test]
fn progress_goes_to_another_device_as_a_file_and_a_wrong_file_changes_nothing() {
    let (home, mut browser) = open(&free_queens(1), "--nodes 8000");
    browser.click("#practise-tab");
    answer(&mut browser, "cxd5", "cxd5 is the best move.");
    browser.evaluate("URL.createObjectURL = (blob) => (blob.text().then((text) => (window.saved = text)), '#none'), null");
    browser.evaluate(
        "addEventListener('click', (event) => event.target.download && event.preventDefault())",
    );
    browser.click("#save-progress");
    browser.wait_for("window.saved");
    let saved = browser.evaluate("saved");

    let mut browser = super::show(Brand::Chromium, &home);
    browser.click("#practise-tab");
    browser.wait_for_text("#solved", "New.");
    let utf16 = format!(
        "new Uint16Array([...'\\ufeff' + {saved} + '\\r\\n'].map((char) => char.charCodeAt(0)))"
    );
    for (bytes, words, state) in [
        ("'[Event \"?\"]'".into(), "not a file of saved progress", "New."),
        (format!("{saved}.replace('\"version\":1', '\"version\":2')"), "A later release", "New."),
        (format!("{saved}.replace('\"step\":1', '\"step\":null')"), "damaged", "New."),
        (utf16, "has been added", "It comes back in 3 days."),
    ] {
        browser.evaluate(&format!(
            "{{ const [input, files] = [document.querySelector('#progress-file'), new DataTransfer()];
               files.items.add(new File([{bytes}], 'progress.json'));
               input.files = files.files;
               input.dispatchEvent(new Event('change')) }}"
        ));
        browser.wait_for_text("#transfer-status", words);
        browser.wait_for_text("#solved", state);
    }
    browser.evaluate("location.hash = 'practise'");
    browser.wait_for_text("#rest", "Nothing is due today");
    browser.click("#another-round");
    browser.wait_for_text("#solved", "1 of 1.");
}
