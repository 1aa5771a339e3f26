//! The summary, and the table of games.

use serde_json::{Value, json};
use testkit::browser::{Brand, Browser};

use super::{ATTACK, look_at, open, open_in};

testkit::in_both_browsers!(filters_order_and_scroll_position_survive_a_reload_and_back);

/// The first ten are lost by a blunder, and the others won.
fn games(player: &str, count: usize) -> String {
    let game = |number: usize| {
        let moves = [
            "1. e4 {[%clk 0:01:00]} c5 {[%clk 0:01:00]} 2. Ba6 {[%clk 0:00:48]} 0-1",
            "1. d4 d5 1-0",
        ][usize::from(number > 10)];
        let (rival, day) = (99 - number, number.min(28));
        format!(
            "[White \"{player}\"]\n[Black \"Rivál {rival}\"]\n[Date \"2026.01.{day:02}\"]\n[TimeControl \"60+0\"]\n\n{moves}\n\n"
        )
    };
    (1..=count).map(game).collect()
}

fn shown_games(browser: &mut Browser) -> Value {
    browser.wait_for_element("#games");
    browser.evaluate("[...document.querySelectorAll('#games td:first-child')].map(cell => Number(cell.textContent))")
}

#[test]
fn the_summary_leads_to_its_games_and_the_table_sorts_and_filters() {
    let (_home, mut browser) = open(&games(ATTACK, 22), "--nodes 2000");
    browser.wait_for_text("#title", ATTACK);
    browser.wait_for_text("#tiles", "12 won, 0 drawn, 10 lost");
    browser.wait_for_text("#findings", "You scored 0% in the Sicilian Defense as White (10 games)");
    browser
        .wait_for("document.querySelectorAll('#periods a').length == 2 && !document.images.length");
    look_at(&mut browser, "summary");

    for link in
        ["#by-color .figure a", "#findings li:not([class]) a", "#findings .weakness a[href*=table]"]
    {
        if browser.evaluate("document.querySelector('#games') !== null") == true {
            browser.click("#summary-tab");
        }
        browser.click(link);
        assert_eq!(shown_games(&mut browser), json!(Vec::from_iter(1..=10)), "{link}");
    }
    browser.click("#games .to-error");
    browser.wait_for_text("#verdict", "2. Ba6?? is a blunder");
    browser.wait_for_text(".player:last-child", "12 s0:48");
    browser.wait_for_text("#times", "up to 12 s");

    browser.click("#games-tab");
    browser.wait_for_text("#count", "22 games");
    browser.click("#columns th:nth-child(4) button");
    assert_eq!(shown_games(&mut browser), json!(Vec::from_iter((1..=22).rev())));
    browser.paste("#search", "queen’s RIVAL 7");
    assert_eq!(shown_games(&mut browser), json!([22, 21, 20, 17, 12]));
    look_at(&mut browser, "table");
    browser.select("#result-filter", "loss");
    browser.wait_for_text("#count", "0 of 22 games");
}

fn filters_order_and_scroll_position_survive_a_reload_and_back(brand: Brand) {
    let (_home, mut browser) = open_in(brand, &games("Me", 60), "--nodes 500");
    browser.click("#games-tab");
    browser.paste("#search", "rival");
    browser.select("#result-filter", "win");
    browser.select("#side-filter", "white");
    browser.click("#columns th button");
    browser.click("#columns th button");
    let expected = json!(Vec::from_iter((11..=60).rev()));
    browser.evaluate("scrollTo(0, 500)");
    browser.reload();
    browser.wait_for("scrollY == 500");
    assert_eq!(
        (shown_games(&mut browser), browser.property("#search", "value")),
        (expected.clone(), json!("rival"))
    );

    for row in (14..=44).step_by(2) {
        let scrolled = browser.property(
            &format!("#games tr:nth-child({row})"),
            "scrollIntoView({ block: 'center' }), scrollY",
        );
        browser.click(&format!("#games tr:nth-child({row}) td"));
        browser.wait_for("document.querySelector('#board') && scrollY == 0");
        browser.back();
        assert_eq!(
            (shown_games(&mut browser), browser.evaluate("scrollY")),
            (expected.clone(), scrolled)
        );
    }
    browser.click("#games td");
    browser.wait_for_element("#board");
    browser.click("#games-tab");
    assert_eq!(shown_games(&mut browser), expected);
}
