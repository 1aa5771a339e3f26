//! One game on the analysis board.

use std::fs;

use serde_json::json;
use testkit::browser::{Brand, LAPTOP, PHONE};

use super::{ATTACK, look_at, open, open_in, show};
use crate::{
    reports::{OPERA, analyse, folder},
    run_to_end,
};

/// Black allows a mate, which White misses and gets later.
const BLUNDERS: &str = "[White \"Réti\"]\n[Black \"Rival\"]\n\n1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qg4 Nd4 5. Qf3 Ng4 6. Qxf7# 1-0\n\n";

testkit::in_both_browsers!(
    the_place_survives_a_reload_and_a_visit_to_the_exercises,
    the_better_line_and_the_reply_are_played_on_the_board,
    a_mistake_is_reached_by_button_key_count_and_graph,
);

#[test]
fn it_steps_through_games_and_keeps_text_as_text() {
    let hostile = format!(
        "[White \"{ATTACK}\"]\n[Site \"javascript:y()\"]\n1. f3 {{{ATTACK}}} e5 2. g4 Qh4#"
    );
    let (_home, mut browser) = open(&format!("{OPERA}\n{hostile}"), "--nodes 30000");
    browser.wait_for_text("#games", ATTACK);
    browser.click("#games tr:nth-child(2) td:nth-child(5)");
    browser.wait_for_text("#players", ATTACK);
    browser.wait_for_text("#moves", ATTACK);
    browser.press("End");
    browser.wait_for_element("[data-piece=qh4]");
    browser.wait_for_element(".check[data-on=e1]");
    browser.wait_for_text("#verdict", "Black won by checkmate.");
    browser.press("ArrowLeft");
    browser.wait_for_text("#verdict", "g4?? is a blunder");
    let foreign = "[document.scripts.length, document.images.length, document.querySelectorAll('a:not([href^=\"#\"])[href]').length]";
    assert_eq!(browser.evaluate(foreign), json!([3, 0, 0]));

    browser.click("#games-tab");
    browser.click("#games a");
    browser.wait_for_text("#opening", "C41 Philidor Defense");
    browser.wait_for_text("#phases", "OpeningMiddlegame");
    browser.wait_for_text("#figures", "in the middlegame");
    browser.click("#moves .sacrifice");
    browser.wait_for_text("#verdict", "is a sound sacrifice");
    browser.press("End");
    browser.wait_for_element(
        "[data-piece=Kc1] ~ [data-piece=Rd8], [data-piece=Rd8] ~ [data-piece=Kc1]",
    );
    browser.click("#next-mistake");
    browser.wait_for_text("#verdict", "Best was");
    look_at(&mut browser, "game");
    for size in [PHONE, LAPTOP] {
        browser.set_window(size, "light");
        browser.evaluate("scrollTo(0, 0)");
        browser.press("ArrowRight ArrowLeft");
        for part in ["#board", "#verdict", "#forward", "#next-mistake", "#moves .current"] {
            assert!(browser.is_in_sight(part), "{part} in {size:?}");
        }
    }
}

fn the_place_survives_a_reload_and_a_visit_to_the_exercises(brand: Brand) {
    let (_home, mut browser) = open_in(brand, BLUNDERS, "--nodes 20000");
    browser.click("#moves .blunder");
    browser.click("#flip");
    browser.reload();
    browser.wait_for_text("#verdict", "3… Nf6?? is a blunder");
    browser.wait_for_element(".stage.flipped");

    browser.click("#verdict .line.best");
    browser.press("ArrowRight");
    let place = browser.property("#verdict .current", "textContent");
    browser.reload();
    assert_eq!(browser.property("#verdict .current", "textContent"), place);
    for by_tab in [false, true] {
        browser.click("#practise-game");
        browser.wait_for_element("#task");
        if by_tab {
            browser.click("#games-tab")
        } else {
            browser.back()
        }
        assert_eq!(browser.property("#verdict .current", "textContent"), place);
    }

    // A key that is held changes the address more often than a browser allows.
    browser.evaluate("for (let i = 0; i < 120; i++) for (const key of ['End', 'Home']) dispatchEvent(new KeyboardEvent('keydown', { key }))");
    browser.press("ArrowRight");
    browser.reload();
    browser.wait_for_text("#verdict", "1. e4");
    browser.wait_for("location.hash == '#1/1?flip=yes'");
}

fn the_better_line_and_the_reply_are_played_on_the_board(brand: Brand) {
    let (_home, mut browser) = open_in(brand, BLUNDERS, "--nodes 20000");
    browser.click("#moves .blunder");
    browser.wait_for_element(".arrow.wrong[data-move=h5f7]");
    assert_eq!(browser.evaluate("document.querySelectorAll('.arrow:not(.concerned)').length"), 1);
    browser.click("#verdict .line.blunder .label");
    browser.wait_for_element("[data-piece=Qf7]");
    browser.press("Escape ArrowLeft");
    browser.wait_for_element(".arrow.best[data-move=g7g6], .arrow.best[data-move=d8e7]");

    browser.press("ArrowRight");
    browser.click("#verdict .line.best .label");
    browser.wait_for_element("[data-piece=ng8]");
    browser.press("ArrowRight ArrowRight ArrowLeft ArrowRight");
    browser.wait_for_element("#verdict .line.best .move:nth-of-type(3).current");
    browser.wait_for_text("#verdict", "3… Nf6?? is a blunder");
    browser.click("#to-game");
    browser.wait_for_element("[data-piece=nf6]");

    browser.play("a2a3");
    browser.wait_for_text(".announcement", "This page has no engine");
    if brand == Brand::Chromium {
        look_at(&mut browser, "no-engine");
    }
    browser.play("h5g4");
    browser.wait_for_text("#verdict", "4. Qg4?? is a blunder");
}

fn a_mistake_is_reached_by_button_key_count_and_graph(brand: Brand) {
    let shuffle = "Rh2 Rh7 Rh1 Rh8 ".repeat(19);
    let long = format!("h3 h6 a3 a6 {shuffle} e4 e5 Qh5 Nc6 Bc4 Nf6 Qg4 Nd4 *");
    let (_home, mut browser) = open_in(brand, &long, "--nodes 3000");
    browser.click("#figures .blunder td:nth-child(3) button");
    browser.wait_for_text("#verdict", "43… Nf6?? is a blunder");
    browser.click("#next-mistake");
    browser.wait_for_text("#verdict", "44. Qg4?? is a blunder");
    browser.press("p");
    browser.wait_for_text("#verdict", "43… Nf6??");
    browser.press("n");
    browser.wait_for_text("#verdict", "44. Qg4??");

    browser.press("Home");
    browser.click_beside("#graph .dot.blunder", -5.0);
    browser.wait_for_text("#verdict", "43… Nf6??");

    // The move is at the list's edge, so a list that follows it would scroll.
    browser.press("Home");
    browser.double_click("#moves .main:nth-of-type(41)");
    browser.wait_for_text("#verdict", "21. Rh2");
    browser.wait_for("location.hash == '#1/41'");
}

#[test]
fn it_shows_the_variant_the_pockets_the_checks_the_clocks_and_the_end() {
    let games = [
        "[Variant \"Crazyhouse\"]\n\n1. e4 d5 2. exd5 Qxd5 3. P@e4 *",
        "[Variant \"Three-check\"]\n\n1. e4 d5 2. Bb5+ c6 3. Bxc6+ *",
        "[TimeControl \"5400+30\"]\n[Termination \"Time forfeit\"]\n\n1. e4 {[%clk 1:30:18]} e5 {[%clk 1:28:05]} 0-1",
    ];
    let (_home, mut browser) = open(&games.join("\n\n"), "--nodes 3000");
    browser.wait_for_text("#games", "Crazyhouse");
    browser.evaluate("location.hash = '1/4'");
    browser.wait_for_text("#variant", "Crazyhouse");
    browser.wait_for_element("[data-man=p] .piece.black");
    look_at(&mut browser, "crazyhouse");
    browser.drag("[data-man=P]", "[data-square=e4]");
    browser.wait_for(
        "document.querySelector('[data-piece=Pe4]') && !document.querySelector('[data-man=P]')",
    );

    browser.evaluate("location.hash = '2/5'");
    browser.wait_for_text(".player:last-child", "2 checks");
    browser.wait_for_text(".player:first-child", "0 checks");

    browser.evaluate("location.hash = '3/1'");
    browser.wait_for_text(".player:last-child", "12 s1:30:18");
    browser.wait_for_text(".player:first-child", "1:30:00");
    browser.wait_for_text("#result", "Black won on time.");
}

#[test]
fn a_game_without_an_analysis_says_why_and_a_damaged_file_says_so() {
    let home = folder(format!("{} *\n\n1. e4 *\n\n1. d4 *", "Nf3 Nf6 Ng1 Ng8 ".repeat(501)));
    assert_eq!(run_to_end(&mut analyse(&home, "games.pgn -o report.html --nodes 100")).code, 1);
    let mut browser = show(Brand::Chromium, &home);
    browser.wait_for_text("#games", "no analysis");
    browser.click("#games a");
    browser.wait_for_text("#verdict", "There is no analysis: the game has more than 2000 plies.");
    assert_eq!(browser.evaluate("document.querySelector('#graph, #figures')"), json!(null));
    look_at(&mut browser, "no-analysis");

    let path = home.path().join("report.html");
    let page =
        fs::read_to_string(&path).unwrap().replacen("\"details\":\"", "\"details\":\"AAAA", 1);
    fs::write(&path, &page[..page.rfind("\"details\"").unwrap()]).unwrap();
    browser.reload();
    browser.wait_for_text("main", "This game is damaged in the file.");
    browser.click("#games-tab");
    browser.wait_for_text("#count", "2 games");
}
