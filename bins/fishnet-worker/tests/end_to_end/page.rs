//! The page, in Chromium. The screenshots are left in cargo's `target/tmp`.

use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::browser::Browser;

use crate::{
    reports::{OPERA, analyse, folder},
    run_to_end,
};

const ATTACK: &str = "</script><script>document.title='x'</script><!--<img src=x onerror=y()>";
/// White leaves a queen hanging that both pawns could take. The moves after that give the game
/// enough positions for its further searches.
const FREE_QUEEN: &str = "[FEN \"6k1/5ppp/8/3q4/2P1P3/8/5PPP/R5K1 w - - 0 1\"]\n\n1. h3 Qd8 2. Rb1 h6 3. Ra1 Kh7 4. Rb1 Kg8 0-1\n\n";
/// Black misses the fork by a new knight.
const PROMOTION: &str =
    "[FEN \"7k/6pp/8/8/8/1Q6/2p1K3/8 b - - 0 1\"]\n\n1... c1=Q 2. Qb8+ Qc8 3. Qxc8# 1-0\n\n";

const STALEMATE: &str =
    "[White \"Queen\"]\n[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"]\n\n1. Qb6 1/2-1/2\n\n";
/// White gives a knight away where nearly any move would do, so most get only the shallow search.
const MANY_GOOD_MOVES: &str = "[White \"Knight\"]\n[FEN \"1n2k3/pppppppp/8/8/4N3/8/PPPPPPPP/4K3 w - - 0 1\"]\n\n1. Nf6+ *\n\n";

fn open(pgn: &str, flags: &str) -> (TempDir, Browser) {
    let home = folder(pgn);
    assert_eq!(
        run_to_end(&mut analyse(&home, &format!("games.pgn -o report.html {flags}"))).code,
        0
    );
    let browser = Browser::open(&format!("file://{}/report.html", home.path().display()));
    (home, browser)
}

fn look_at(browser: &mut Browser, part: &str) {
    for (width, scheme, name) in
        [(1100, "dark", "dark"), (360, "dark", "phone"), (1100, "light", "light")]
    {
        browser.set_window(width, scheme);
        browser.wait_for(&format!(
            "innerWidth == {width} && document.documentElement.scrollWidth <= {width}"
        ));
        browser
            .screenshot(&Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{part}-{name}.png")));
    }
}

fn exists(selector: &str) -> String {
    format!("document.querySelector({})", json!(selector))
}

fn square(name: &str) -> String {
    format!("#practice-board [data-square={name}]")
}

fn shown_games(browser: &mut Browser) -> Value {
    browser.evaluate("[...document.querySelectorAll('#games td:first-child')].map(cell => Number(cell.textContent))")
}

#[test]
fn it_steps_through_games_and_keeps_text_as_text() {
    let hostile = format!(
        "[White \"{ATTACK}\"]\n[Site \"javascript:y()\"]\n1. f3 {{{ATTACK}}} e5 2. g4 Qh4#"
    );
    let (_home, mut browser) = open(&format!("{OPERA}\n{hostile}"), "--nodes 30000");
    browser.wait_for_text("#games", ATTACK);
    browser.click("#games tr:nth-child(2) td:nth-child(5)");
    browser.wait_for_text("#players", ATTACK);
    browser.click("#board");
    browser.wait_for_text("#verdict", ATTACK);
    browser.press("End");
    browser.wait_for(&exists("[data-piece=qh4]"));
    browser.press("ArrowLeft");
    browser.wait_for_text("#verdict", "g4?? is a blunder");
    browser.wait_for(&format!("{} && {}", exists("[data-piece=qd8]"), exists(".arrow.best")));
    let foreign = "[document.scripts.length, document.images.length, document.querySelectorAll('a:not([href^=\"#\"])[href]').length]";
    assert_eq!(browser.evaluate(foreign), json!([3, 0, 0]));

    browser.click("#games-tab");
    browser.click("#games a");
    browser.wait_for_text("#opening", "C41 Philidor Defense");
    browser.wait_for_text("#phases", "OpeningMiddlegame");
    browser.wait_for_text("#figures", "in the middlegame");
    browser.click("#graph");
    browser.wait_for_text("#verdict", "9");
    browser.click("#moves .sacrifice");
    browser.wait_for_text("#verdict", "is a sound sacrifice");
    browser.press("End");
    browser.wait_for(&format!("{} && {}", exists("[data-piece=Kc1]"), exists("[data-piece=Rd8]")));
    browser.click("#moves .inaccuracy, #moves .mistake, #moves .blunder");
    browser.wait_for_text("#verdict", "Best was");
    look_at(&mut browser, "game");
}

#[test]
fn the_summary_leads_to_its_games_and_the_table_sorts_and_filters() {
    let game = |number: usize| {
        let moves = [
            "1. e4 {[%clk 0:01:00]} c5 {[%clk 0:01:00]} 2. Ba6 {[%clk 0:00:48]} 0-1",
            "1. d4 d5 1-0",
        ][usize::from(number > 10)];
        format!(
            "[White \"{ATTACK}\"]\n[Black \"Rival {}\"]\n[Date \"2026.01.{number:02}\"]\n[TimeControl \"60+0\"]\n\n{moves}\n\n",
            99 - number
        )
    };
    let (_home, mut browser) = open(&(1..=22).map(game).collect::<String>(), "--nodes 2000");
    browser.wait_for_text("#title", ATTACK);
    browser.wait_for_text("#tiles", "12 won, 0 drawn, 10 lost");
    browser.wait_for_text("#findings", "You scored 0% in the Sicilian Defense as White (10 games)");
    browser
        .wait_for("document.querySelectorAll('#periods a').length == 2 && !document.images.length");
    look_at(&mut browser, "summary");

    browser.click("#findings .weakness a");
    browser.wait_for_text("#count", "10 games");
    assert_eq!(shown_games(&mut browser), json!(Vec::from_iter(1..=10)));
    browser.click("#games tr");
    browser.press("End");
    browser.wait_for_text("#verdict", "12 s, 0:48 left");
    browser.wait_for_text("#times:not([hidden])", "up to 12 s");

    browser.click("#games-tab");
    browser.wait_for_text("#count", "22 games");
    browser.click("#columns th:nth-child(4) button");
    assert_eq!(shown_games(&mut browser), json!(Vec::from_iter((1..=22).rev())));
    browser.paste("#search", "queen's RIVAL 7");
    assert_eq!(shown_games(&mut browser), json!([22, 21, 20, 17, 12]));
    look_at(&mut browser, "table");
    browser.evaluate("{ const filter = document.getElementById('result-filter'); filter.value = 'loss'; filter.oninput() }");
    browser.wait_for_text("#count", "0 of 22 games");
}

#[test]
fn an_exercise_answers_a_wrong_move_accepts_a_good_one_and_is_remembered() {
    let (_home, mut browser) = open(FREE_QUEEN, "--nodes 100000");
    browser.click("#practise-game");
    browser.wait_for_text("#played", "1.\u{a0}h3?? was played");
    browser.drag(&square("g2"), &square("g5"));
    browser.wait_for(&format!(
        "{} && !{}",
        exists("#practice-board [data-piece=Pg2]"),
        exists(".selected")
    ));
    browser.drag(&square("a1"), &square("a8"));
    browser.wait_for_text("#feedback", "Ra8+ is not it.After Qxa8 the chance to win falls from ");
    browser.wait_for(&exists(".arrow.wrong[data-move=a1a8]"));
    look_at(&mut browser, "exercise");
    browser.click(&square("h2"));
    browser.click(&square("h3"));
    browser.wait_for_text("#feedback", "h3 is the move of the game.");
    browser.click("#hint");
    browser.wait_for_text("#feedback", "Move the pawn on ");
    browser.wait_for_text("#solved", " 0 solved");

    browser.set_window(360, "light");
    browser.swipe(&square("c4"), &square("d5"));
    browser.wait_for_text("#feedback .best", "cxd5 is ");
    browser.wait_for(&exists("#practice-board [data-piece=Pd5]"));
    browser.reload();
    browser.wait_for("document.getElementById('progress').value == 1");

    browser.evaluate("window.confirm = () => true");
    browser.click("#restart");
    browser.paste("#typed", "Ke9");
    browser.press("Enter");
    browser.wait_for_text("#feedback", "Ke9 is not a legal move here.");
    browser.paste("#typed", "1. ED5!");
    browser.press("Enter");
    browser.wait_for_text("#feedback .best", "exd5 is ");
}

#[test]
fn the_keyboard_alone_moves_and_promotes_on_a_flipped_board() {
    let (_home, mut browser) = open(PROMOTION, "--nodes 100000");
    browser.click("#practise-tab");
    browser.wait_for_text("#task", "Black to move");
    browser.click("#solution");
    browser.wait_for_text("#feedback", "c1=N+ is the solution");
    browser.wait_for_text("#solved", " 0 solved");
    browser.reload();
    browser.evaluate("document.getElementById('practice-board').focus()");
    // The cursor begins on e4, and the knight is the second choice.
    for key in "ArrowRight ArrowRight ArrowUp ArrowUp Enter ArrowUp Enter ArrowDown".split(' ') {
        browser.press(key);
    }
    browser.wait_for("document.querySelectorAll('.choice').length == 4");
    look_at(&mut browser, "promotion");
    browser.press("Enter");
    browser.wait_for_text("#feedback", "c1=N+ is the best move.");
    browser.wait_for(&exists("#practice-board [data-piece=nc1]"));
}

#[test]
fn an_exercise_says_which_answers_it_cannot_call_and_which_end_the_game() {
    let (_home, mut browser) = open(&format!("{STALEMATE}{MANY_GOOD_MOVES}"), "--nodes 30000");
    let mut answer = |game: u8, typed: &str, words: &str| {
        browser.evaluate(&format!("location.hash = 'practise/{game}'"));
        browser.wait_for_text("#source", ["Queen", "Knight"][usize::from(game) - 1]);
        browser.paste("#typed", typed);
        browser.press("Enter");
        browser.wait_for_text("#feedback", words);
    };
    answer(1, "Qc7", "Qc7 is not it.It ends the game in a draw.");
    answer(1, "Kb2", "Kb2 is ");
    answer(2, "a4", "a4 is too close to call.");
    browser.wait_for_text("#solved", " 0 solved");
    look_at(&mut browser, "too-close");
}
