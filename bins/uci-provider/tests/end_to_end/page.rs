//! The page at `/`. The screenshots are left in cargo's `target/tmp`.

use std::path::Path;

use testkit::{
    browser::Browser,
    http::{get, raw_request},
};

use crate::Provider;

fn open(provider: &Provider) -> Browser {
    Browser::open(&format!("http://{}/", provider.address))
}

#[test]
fn the_secret_is_shown_only_to_this_machines_own_browser() {
    let provider = Provider::start(&[]);
    for (head, is_shown) in [
        ("HTTP/1.1\nHost: localhost:9670", true),
        ("HTTP/1.1\nHost: [::1]:9670", true),
        ("HTTP/1.1\nHost: rebound.example", false),
        ("HTTP/1.1\nHost: localhost.example", false),
        ("HTTP/1.1\nHost: 127.0.0.1\nX-Forwarded-For: 192.0.2.1", false),
        ("HTTP/1.1\nHost: 127.0.0.1\nForwarded: for=192.0.2.1", false),
        ("HTTP/1.1\nHost: 127.0.0.1\nX-Real-IP: 192.0.2.1", false),
        ("HTTP/1.1\nHost: 127.0.0.1\nVia: 1.1 proxy", false),
        ("HTTP/1.0\nHost: 127.0.0.1", false),
        ("HTTP/1.1", false),
    ] {
        let page = raw_request(&provider.address, &format!("GET / {head}"));
        assert!(
            page.contains("Stockfish") && page.contains(&provider.secret) == is_shown,
            "{head}"
        );
    }
    for flags in [&["--publish-addr", "example.org"][..], &["--publish-addr-tls"]] {
        let published = Provider::start(flags);
        assert!(!get(&published.address, "/").contains(&published.secret));
    }
}

#[test]
fn moves_pasted_or_clicked_are_analysed_over_the_socket() {
    let provider = Provider::start(&["--max-hash", "1024"]);
    let mut browser = open(&provider);
    browser.paste("#text", "1. e4 e5 2. Nf3 Nc6 3. Bb5");
    browser.click("#toggle");
    browser.wait_for_text("#lines li:nth-child(3)", "3…");
    browser.wait_for("document.querySelectorAll('.arrow').length == 3");
    browser.wait_for_text("#sessions", "1 searching");
    for (name, width, scheme) in
        [("light", 1100, "light"), ("dark", 1100, "dark"), ("phone", 390, "light")]
    {
        browser.set_window(width, scheme);
        assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
        browser.screenshot(
            &Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("provider-{name}.png")),
        );
    }

    browser.paste("#text", "7k/p5pp/8/8/8/8/8/4K2R b K - 0 1");
    browser.wait_for("document.querySelectorAll('#board .piece').length == 6");
    for (from, to, san) in [("a7", "a6", "a6"), ("e1", "g1", "a6 O-O"), ("a6", "a5", "O-O a5")] {
        browser.click(&format!("[data-square={from}]"));
        browser.click(&format!("[data-square={to}]"));
        browser.wait_for(&format!(
            "text.value.endsWith('{san}') && document.querySelector('[data-on={from}].moved')"
        ));
    }
    browser.wait_for_text("#lines li", "#13.\u{a0}Rf8#");

    browser.paste("#text", "My game: 1.e4e5 2.Sf3 Sc6 3.Ke3");
    browser.wait_for_text("#problem", "Ke3 is not a legal move");
    browser.wait_for_text("#lines li", "3.\u{a0}");
    browser.set_window(1100, "light");
    browser.screenshot(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("provider-cut.png"));
    let foreign = "performance.getEntriesByType('resource').some(entry => !entry.name.startsWith(location.origin))";
    assert_eq!(browser.evaluate(foreign), false);
}

#[test]
fn a_pasted_game_is_stepped_through_and_a_side_line_leaves_it_whole() {
    let provider = Provider::start(&[]);
    let mut browser = open(&provider);
    let has_piece = |piece: &str| format!("document.querySelector('[data-piece={piece}]')");
    let square = |name: &str| format!("[data-square={name}]");
    let game = "1. e4 e5 2. Nf3 Nc6 3. Bb5";
    browser.paste("#text", game);
    browser.wait_for(&has_piece("Bb5"));
    browser.click("#toggle");
    browser.press("Home");
    browser.wait_for(&has_piece("Pe2"));
    browser.drag(&square("e2"), &square("e4"));
    browser.wait_for_text("#moves .current:not(.side)", "e4");
    browser.click("#flip");
    browser.drag(&square("c7"), &square("c5"));
    browser.wait_for_text("#moves .current.side", "c5");
    browser.wait_for_text("#lines li", "2.\u{a0}");
    browser.screenshot(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("provider-side-line.png"));
    browser.press("ArrowLeft");
    browser.wait_for(&has_piece("pc7"));
    browser.press("ArrowRight");
    browser.wait_for(&has_piece("pe5"));
    assert_eq!(browser.evaluate("text.value"), game);

    browser.paste("#text", "8/1P6/8/8/8/8/k7/7K");
    browser.wait_for(&has_piece("Pb7"));
    browser.drag(&square("b7"), &square("b8"));
    browser.click(&square("b6"));
    browser.wait_for(&format!("{} && text.value.endsWith(' b8=R')", has_piece("Rb8")));
}

#[test]
fn a_game_too_long_for_one_message_shows_why_the_connection_was_closed() {
    let provider = Provider::start(&[]);
    let mut browser = open(&provider);
    browser.paste("#text", &("Nf3 Nf6 Ng1 Ng8 ".repeat(900) + "e4"));
    browser.wait_for("document.querySelector('[data-on=e4].moved')");
    browser.click("#toggle");
    browser.wait_for_text("#problem", "closed the connection: a message is over 16 KiB.");
    browser.screenshot(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("provider-closed.png"));
}

#[test]
fn a_published_page_asks_for_the_secret_and_names_stay_text() {
    let name = "<img src=x onerror=alert(1)>";
    let provider = Provider::start(&[
        "--publish-addr",
        "example.org",
        "--name",
        name,
        "--engine",
        "fairy-stockfish",
    ]);
    let mut browser = open(&provider);
    browser.wait_for_text("h1", name);
    browser.click("#toggle");
    browser.wait_for_text("#problem", "is the secret right?");

    browser.paste("#secret", &provider.secret);
    browser.paste("#text", "[Variant \"Crazyhouse\"][FEN \"6rk/6pp/8/8/8/8/8/4K3[N] w - - 0 1\"]");
    browser.click("#toggle");
    browser.wait_for_text("#lines li", "N@f7#");
}
