//! The page at `/`. The screenshots are left in cargo's `target/tmp`.

use testkit::{
    browser::{Brand, Browser, LAPTOP, PHONE, square},
    http::{get, raw_request},
    process::{RunningProgram, Signal},
};

use crate::{Provider, binary, send_and_read};

const GAME: &str = "1. e4 e5 2. Nf3 Nc6 3. Bb5";

testkit::in_both_browsers!(
    a_side_line_stays_and_all_is_there_after_a_reload,
    nothing_that_was_typed_is_lost,
    the_engine_stays_on_through_a_mate_a_takeover_and_a_restart,
);

fn open_in(brand: Brand, provider: &Provider) -> Browser {
    Browser::open_in(brand, &format!("http://{}/", provider.address))
}

fn open(provider: &Provider) -> Browser {
    open_in(Brand::Chromium, provider)
}

fn look_at(browser: &mut Browser, screen: &str) {
    browser.look_at(env!("CARGO_TARGET_TMPDIR"), screen);
}

/// Plays each move, such as `e2e4`, and waits until the board has it.
fn play(browser: &mut Browser, moves: &str) {
    for uci in moves.split(' ') {
        browser.play(uci);
        browser.wait_for_element(&format!(".moved[data-on={}]", &uci[..2]));
    }
}

fn paste(browser: &mut Browser, text: &str, piece: &str) {
    browser.paste("#text", text);
    browser.wait_for_element(&format!(".playable [data-piece={piece}]"));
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
    paste(&mut browser, GAME, "Bb5");
    browser.click("#toggle");
    browser.wait_for_text("#lines .line:nth-child(3)", "3…");
    browser.wait_for("document.querySelectorAll('.arrow').length == 3");
    browser.wait_for_text("#sessions", "1 searching");
    browser.wait_for_text("#opening", "Ruy Lopez");
    look_at(&mut browser, "provider");
    for size in [PHONE, LAPTOP] {
        browser.set_window(size, "light");
        assert!(
            ["#board", "#lines", "#forward"].iter().all(|part| browser.is_in_sight(part)),
            "{size:?}"
        );
    }
    browser.double_click("#lines .move:nth-of-type(2)");
    browser.wait_for_text("#lines .line", "4…");
    assert_eq!(browser.evaluate("location.hash"), "#7");

    paste(&mut browser, "7k/p5pp/8/8/8/8/8/4K2R b K - 0 1", "kh8");
    for (from, to) in [("a7", "a6"), ("e1", "h1"), ("a6", "a5")] {
        browser.wait_for_element(".playable");
        browser.click(&square(from));
        browser.click(&square(to));
        browser.wait_for_element(&format!(".moved[data-on={from}]"));
    }
    browser.wait_for_text("#lines .line", "#1 3. Rf8#");
    assert!(browser.property("#pgn", "value").as_str().unwrap().ends_with("1... a6 2. O-O a5 *\n"));

    paste(&mut browser, "8/1P6/8/8/8/8/k7/7K", "Pb7");
    browser.play("b7b8");
    browser.click(&square("b6"));
    browser.wait_for_text("#moves", "b8=R");

    paste(&mut browser, &("Nf3 Nf6 Ng1 Ng8 ".repeat(900) + "e4"), "Pe4");
    browser.wait_for_text("#lines .line", "1801…");
    let foreign = "performance.getEntriesByType('resource').some(entry => !entry.name.startsWith(location.origin))";
    assert_eq!(browser.evaluate(foreign), false);
}

fn a_side_line_stays_and_all_is_there_after_a_reload(brand: Brand) {
    let provider = Provider::start(&[]);
    let mut browser = open_in(brand, &provider);
    paste(&mut browser, GAME, "Bb5");
    browser.click("#first");
    play(&mut browser, "e2e4");
    browser.wait_for_text("#moves .main.current", "e4");
    browser.click("#flip");
    play(&mut browser, "c7c5 c2c3 d7d5");
    browser.press("ArrowLeft ArrowRight ArrowLeft");
    browser.wait_for_text("#moves .variation .current", "2. c3");
    play(&mut browser, "g8f6");
    browser.click("#toggle");

    browser.reload();
    browser.wait_for_text("#moves .variation", "1… c5 2. c3 d5 (2… Nf6)");
    browser.wait_for_text("#moves .current", "2… Nf6");
    browser.wait_for_element(".stage.flipped");
    browser.wait_for_text("#lines .line", "3. ");
    browser.click("#delete");
    browser.wait_for("!document.querySelector('#moves .inner')");
    browser.wait_for_text("#lines .line", "2…");
    browser.press("Space");
    browser.wait_for("!document.querySelector('#moves .current').textContent.includes('c3')");
    browser.wait_for_text("#lines .line", "3. ");
    browser.press("Home ArrowRight ArrowRight");
    browser.wait_for_element("[data-piece=pe5]");
    assert_eq!(browser.property("#text", "value"), GAME);
    if brand == Brand::Chromium {
        look_at(&mut browser, "provider-side-line");
    }
}

fn nothing_that_was_typed_is_lost(brand: Brand) {
    let provider = Provider::start(&[]);
    let mut browser = open_in(brand, &provider);
    let text = "[White \"Réti\"]\n\n1. e4 e5 2. Nf3 Nc6 3. Bb5 a6 4. Ba5 Nf6 5. O-O 1-0";
    paste(&mut browser, text, "pa6");
    browser.wait_for_text("#problem", "4. Ba5 is not a legal move");
    play(&mut browser, "b5a4");
    browser.wait_for_text("#moves", "O-O");
    browser.wait_for_text("#problem", "Ba4 is played in place of Ba5");
    assert_eq!(browser.property("#text", "value"), text);

    browser.click("#reset");
    browser.wait_for_element("#moves:empty");
    browser.reload();
    browser.click("#undo");
    browser.wait_for_text("#moves .current", "Ba4");
    assert_eq!(browser.property("#text", "value"), text);

    for (fields, cause) in [("x KQkq - 0 1", "side to move"), ("w KQxq - 0 1", "castling")] {
        browser.paste("#text", &format!("rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR {fields}"));
        browser.wait_for_text("#problem", cause);
    }
    browser.click("#toggle");
    browser.wait_for_text("#sessions", "1 connected");
    browser.wait_for_text("#notice", "nothing is analysed");
    browser.wait_for_text("#problem", "castling");
    if brand == Brand::Chromium {
        look_at(&mut browser, "provider-refused");
    }
    browser.click("#undo");
    browser.click("#undo");
    browser.wait_for_text("#lines .line", "4…");
}

fn the_engine_stays_on_through_a_mate_a_takeover_and_a_restart(brand: Brand) {
    let mut provider = Provider::start(&[]);
    let mut browser = open_in(brand, &provider);
    paste(&mut browser, "f3 e5 g4", "Pg4");
    browser.click("#toggle");
    play(&mut browser, "d8h4");
    browser.wait_for_text("#notice", "Black won by checkmate.");
    browser.press("ArrowLeft ArrowLeft");
    browser.wait_for_text("#lines .line", "2. ");

    let mut other = provider.connect("other");
    send_and_read(&mut other, "go infinite", "info depth");
    browser.wait_for_text("#notice", "Another board has taken the engine");
    browser.click("#take-back");
    other.receive_until("bestmove");
    send_and_read(&mut other, "go infinite", "info depth");
    browser.wait_for_text("#notice", "Another board has taken the engine");
    send_and_read(&mut other, "stop", "bestmove");
    browser.wait_for_element("#lines:not([hidden]) .line");

    provider.process.signal(Signal::TERM);
    provider.process.wait();
    browser.wait_for_text("#notice", "The provider does not answer");
    browser.press("ArrowLeft");
    browser.wait_for_element("[data-piece=pe7]");
    let _restarted =
        RunningProgram::start(binary(&provider.home).args(["--bind", &provider.address]));
    browser.wait_for_text("#lines:not([hidden]) .line", "1…");
}

#[test]
fn the_route_of_the_earlier_page_still_answers() {
    let provider = Provider::start(&[]);
    let mut browser = open(&provider);
    browser.evaluate(
        "fetch('board', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{\"variant\": \"chess\", \"text\": \"e4\"}' })
            .then((reply) => reply.json()).then((view) => (window.view = view)), null",
    );
    browser.wait_for("window.view?.moves[0] == 'e2e4'");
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
    browser.wait_for_text("#notice", "is the secret right?");

    browser.paste("#secret", &provider.secret);
    browser.paste("#text", "[Variant \"Crazyhouse\"][FEN \"6rk/6pp/8/8/8/8/8/4K3[N] w - - 0 1\"]");
    browser.wait_for_text("#lines .line", "N@f7#");
    assert_eq!(browser.property("#variant", "value"), "crazyhouse");
    browser.click("[data-man=N]");
    browser.click(&square("f7"));
    browser.wait_for_text("#notice", "White won by checkmate.");
}
