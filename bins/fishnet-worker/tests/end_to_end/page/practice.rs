//! The exercises.

use testkit::browser::{Brand, Browser, LAPTOP, PHONE, square};

use super::{look_at, open, open_in};

/// White leaves a queen hanging that both pawns could take.
const FREE_QUEEN: &str = "[FEN \"6k1/5ppp/8/3q4/2P1P3/8/5PPP/R5K1 w - - 0 1\"]\n\n1. h3 Qd8 2. Rb1 h6 3. Ra1 Kh7 4. Rb1 Kg8 0-1\n\n";
/// Black misses the fork by a new knight.
const PROMOTION: &str =
    "[FEN \"7k/6pp/8/8/8/1Q6/2p1K3/8 b - - 0 1\"]\n\n1... c1=Q 2. Qb8+ Qc8 3. Qxc8# 1-0\n\n";
const STALEMATE: &str =
    "[White \"Queen\"]\n[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"]\n\n1. Qb6 1/2-1/2\n\n";
/// White gives a knight away where nearly any move would do, so most get only the shallow search.
const MANY_GOOD_MOVES: &str = "[White \"Knight\"]\n[FEN \"1n2k3/pppppppp/8/8/4N3/8/PPPPPPPP/4K3 w - - 0 1\"]\n\n1. Nf6+ *\n\n";
/// White can take the queen with the bishop, has two knights for d2, and may castle.
const MANY_SPELLINGS: &str = "[FEN \"4k3/pppp4/8/8/8/5N2/PPP3q1/RN2KB2 w Q - 0 1\"]\n\n1. a3 *\n\n";
const CASTLING: &str = "[FEN \"3k4/8/8/8/8/8/1r6/R3K3 w Q - 0 1\"]\n\n1. Ra2 *\n\n";

testkit::in_both_browsers!(
    the_exercise_survives_its_game_and_a_reload_and_the_solved_ones_are_marked,
    a_typed_move_is_read_in_any_spelling_and_never_skips_an_exercise,
);

pub(super) fn answer(browser: &mut Browser, typed: &str, words: &str) {
    browser.paste("#typed", typed);
    browser.press("Enter");
    browser.wait_for_text("#feedback", words);
}

#[test]
fn an_exercise_answers_a_wrong_move_accepts_a_good_one_and_is_remembered() {
    let (_home, mut browser) = open(FREE_QUEEN, "--nodes 100000");
    browser.click("#practise-game");
    browser.wait_for_text("#played", "1. h3?? was played");
    browser.play("g2g5");
    browser.wait_for(
        "document.querySelector('[data-piece=Pg2]') && !document.querySelector('.selected')",
    );
    browser.play("a1a8");
    browser.wait_for_text("#feedback", "Ra8+ is not it.After Qxa8 the chance to win falls from ");
    browser.wait_for_element(".arrow[data-move=a1a8] + .arrow.wrong[data-move=d5a8]");
    look_at(&mut browser, "exercise");
    browser.click(&square("h2"));
    browser.click(&square("h3"));
    browser.wait_for_text("#feedback", "h3 is the move of the game.");
    browser.click("#hint");
    browser.wait_for_text("#feedback", "Move the pawn on ");
    browser.wait_for_text("#solved", "It comes back tomorrow.");

    browser.set_window(PHONE, "light");
    browser.swipe(&square("c4"), &square("d5"));
    browser.wait_for_text("#feedback .best", "cxd5 is ");
    browser.wait_for_element("[data-piece=Pd5]");
    browser.wait_for_text("#feedback .why", "d5, which takes the undefended queen on d5.");
    browser.click("#feedback .move");
    browser.press("ArrowRight");
    browser.wait_for_element("#feedback .move:nth-of-type(2).current");
    look_at(&mut browser, "solved");
    for size in [PHONE, LAPTOP] {
        browser.set_window(size, "light");
        assert!(
            ["#board", "#feedback", "#next"].iter().all(|part| browser.is_in_sight(part)),
            "{size:?}"
        );
    }
    browser.reload();
    browser.wait_for_element("#exercises .missed");
    answer(&mut browser, "1. ED5!", "exd5 is ");
}

fn the_exercise_survives_its_game_and_a_reload_and_the_solved_ones_are_marked(brand: Brand) {
    let (_home, mut browser) =
        open_in(brand, &[CASTLING, STALEMATE, PROMOTION].concat(), "--nodes 30000");
    browser.click("#practise-tab");
    browser.click("#exercises button:nth-child(3)");
    browser.wait_for_text("#solved", "3 of 3.");
    for by_tab in [false, true] {
        browser.click("#source");
        browser.wait_for_element("#verdict");
        if by_tab {
            browser.click("#practise-tab")
        } else {
            browser.back()
        }
        browser.wait_for_text("#solved", "3 of 3.");
    }
    browser.reload();
    browser.wait_for_text("#solved", "3 of 3.");

    browser.evaluate("location.hash = '1/1'");
    browser.click("#verdict a");
    browser.wait_for_text("#played", "Ra2");
    browser.play("e1a1");
    browser.wait_for_text("#feedback .best", "O-O-O+ is the best move.");
    browser.wait_for_element("#exercises .solved");
    browser.back();
    browser.wait_for_text("#verdict", "Solved");
    browser.wait_for_text("#practise-game", "(1 solved)");
}

fn a_typed_move_is_read_in_any_spelling_and_never_skips_an_exercise(brand: Brand) {
    let twice = MANY_SPELLINGS.to_owned() + &MANY_SPELLINGS.replace("a3", "b3");
    let (_home, mut browser) = open_in(brand, &twice, "--nodes 30000");
    browser.click("#practise-tab");
    answer(&mut browser, "Ke9", "Ke9 is not a legal move here.");
    answer(&mut browser, "Nd2", "Nd2 can mean Nbd2 or Nfd2.");
    answer(&mut browser, "Nb1-c3", "Nc3 is not it.");
    answer(&mut browser, "♗xg2", "Bxg2 is the best move.");
    browser.press("Enter");
    browser.wait_for_text("#solved", "2 of 2.");
    browser.press("B f 1 x g 2 Enter");
    browser.wait_for_text("#solved", "2 of 2. It comes back in 3 days.");

    browser.click("#exercises button");
    browser.wait_for_text("#solved", "1 of 2.");
    browser.press("N c 3 Enter");
    browser.wait_for_text("#feedback", "Nc3 is not it.");
    browser.double_click("#next");
    browser.wait_for_text("#solved", "2 of 2.");
    browser.click("#next");
    browser.wait_for_text("#rest", "1 of 2 solved without help1 position comes back tomorrow.");
    look_at(&mut browser, "round");
}

#[test]
fn the_keyboard_alone_moves_and_promotes_on_a_flipped_board() {
    let (_home, mut browser) = open(PROMOTION, "--nodes 100000");
    browser.click("#practise-tab");
    browser.wait_for_text("#task", "Black to move");
    browser.click("#solution");
    browser.wait_for_text("#feedback", "c1=N+ is the solution");
    browser.wait_for_element("#exercises .missed");
    browser.reload();
    browser.property("#board", "focus()");
    // The cursor begins on e4, and the knight is the second choice.
    browser.press("ArrowRight ArrowRight ArrowUp ArrowUp Enter ArrowUp Enter ArrowDown");
    browser.wait_for("document.querySelectorAll('.choice').length == 4");
    look_at(&mut browser, "promotion");
    browser.press("Enter");
    browser.wait_for_text("#feedback .best", "c1=N+ is ");
    browser.wait_for_element("[data-piece=nc1]");
}

#[test]
fn an_exercise_says_which_answers_it_cannot_call_and_which_end_the_game() {
    let (_home, mut browser) = open(&format!("{STALEMATE}{MANY_GOOD_MOVES}"), "--nodes 30000");
    browser.evaluate("location.hash = 'practise/1'");
    answer(&mut browser, "Qc7", "Qc7 is not it.It ends the game in a draw.");
    answer(&mut browser, "Kb2", "Kb2 is ");
    browser.evaluate("location.hash = 'practise/2'");
    browser.wait_for_text("#source", "Knight");
    answer(&mut browser, "a4", "a4 is too close to call.");
    browser.wait_for_text("#solved", "New.");
    look_at(&mut browser, "too-close");
}
