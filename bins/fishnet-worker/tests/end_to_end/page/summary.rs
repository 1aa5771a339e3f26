//! What to work on, the filters, and the openings.

use testkit::browser::Brand;

use super::{look_at, open_in, practice::answer};

testkit::in_both_browsers!(each_claim_leads_to_its_positions_and_the_openings_can_be_walked);

fn games() -> String {
    let games = [
        ("White", "60+0", "01.01", "1. e4 e5 2. Ba6 Nxa6 0-1"),
        ("White", "300+0", "03.01", "1. d4 d5 2. Nf3 Nf6 3. Bh6 gxh6 0-1"),
        ("White", "300+0", "03.02", "1. Nf3 d5 2. d4 Nf6 3. c4 e6 1-0"),
        ("Black", "300+0", "03.03", "1. d4 e5 2. dxe5 Nc6 1-0"),
        ("Black", "300+0", "03.04", "1. d4 e5 2. dxe5 d6 1-0"),
    ];
    let game = |(rating, (side, control, date, moves))| {
        format!(
            "[{side} \"Me\"]\n[{side}Elo \"{rating}\"]\n[TimeControl \"{control}\"]\n[Date \"2026.{date}\"]\n\n{moves}\n\n"
        )
    };
    (1500..).zip(games).map(game).collect()
}

fn each_claim_leads_to_its_positions_and_the_openings_can_be_walked(brand: Brand) {
    let (_home, mut browser) = open_in(brand, &games(), "--nodes 20000");
    browser.wait_for_text("#work-on .card", "Pieces left hanging2 times (your opponents: 0)");
    browser.wait_for_text("#rating", "Blitz from 1501 to 1504");
    look_at(&mut browser, "work-on");
    browser.click("#work-on .primary");
    browser.wait_for_text("#solved", "Pieces left hanging: 1 of 2.");
    browser.back();

    browser.select("#speed-filter", "bullet");
    browser.wait_for_text("#work-on .card", "Pieces left hangingOnce");
    browser.click("#work-on .button");
    browser.wait_for_element("#positions");
    browser.reload();
    browser.wait_for_text(".heading", "1 position · Bullet");
    look_at(&mut browser, "positions");
    browser.click(".position");
    browser.wait_for_text("#verdict", "which takes the undefended bishop on a6.");
    browser.click("#summary-tab");
    browser.select("#speed-filter", "bullet");
    browser.wait_for_text("#tiles", "in 1 game");
    browser.select("#period-filter", "7");
    browser.wait_for_text("main", "No game fits these filters.");
    browser.select("#speed-filter", "");
    browser.wait_for_text("#tiles", "in 4 games");
    browser.click("#tiles a");
    browser.wait_for_text("#count", "4 games");

    browser.click("#openings-tab");
    browser.wait_for_text("#repeated", "1. d4 e52 games, ");
    for uci in ["g1f3", "d7d5", "d2d4"] {
        browser.play(uci);
    }
    browser.reload();
    browser.wait_for_text("#branches", "Nf6250%");
    look_at(&mut browser, "openings");
    browser.click("#branches a");
    browser.wait_for_text("#count", "2 games");
    browser.back();
    browser.click("#repeated .link");
    browser.wait_for_text("#branches", "e5?");
    browser.click("#repeated .button");
    browser.wait_for_text(".progress", "1 of 1. New.1Played in 2 games");
    answer(&mut browser, "d5", "d5 is ");
    browser.wait_for_element("#exercises .solved");
}
