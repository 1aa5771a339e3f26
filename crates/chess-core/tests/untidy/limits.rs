//! The limits on a game's moves, and on the work for a text.

use chess_core::pgn::{ErrorKind, MAX_GAME_MOVES, Reading, TolerantReader};

use crate::read_with;

const NEXT_GAME: &str = "\n*\n\n[Event \"Next\"]\n\n1. e4 is good, and so is 1... e5 2. Sf3 *\n";

fn faults(reading: &Reading) -> Vec<&ErrorKind> {
    reading.faults.iter().map(|fault| &fault.kind).collect()
}

/// Reads a game of `1. e4` and `rest`. The one after it must be unharmed. Returns the reading
/// before that one.
fn read_before_another(rest: &str) -> Reading {
    let text = format!("[Event \"First\"]\n\n1. e4 {rest}{NEXT_GAME}");
    let mut readings = read_with(TolerantReader::new(), &text, 1 << 16);
    let alone = read_with(TolerantReader::new(), &NEXT_GAME[3..], 1 << 16).remove(0);
    let next = readings.pop().unwrap();
    assert_eq!((next.game, next.faults), (alone.game, Vec::new()));
    assert!(readings[0].game.is_some());
    readings.pop().unwrap()
}

#[test]
fn a_game_is_cut_at_the_limit_of_its_moves_and_keeps_the_rest_as_text() {
    assert_eq!(read_before_another(&"(d4)".repeat(MAX_GAME_MOVES - 1)).faults, []);
    let in_variation = format!("(1. d4 {})", "Nf6 Nf3 Ng8 Ng1 ".repeat(MAX_GAME_MOVES / 4));
    for rest in
        ["(d4)".repeat(MAX_GAME_MOVES), in_variation, "Nf6 Nf3 Ng8 Ng1 ".repeat(MAX_GAME_MOVES / 4)]
    {
        let reading = read_before_another(&format!("{rest} last"));
        assert_eq!(faults(&reading), [&ErrorKind::TooManyMoves]);
        let text = reading.game.unwrap().to_string();
        assert!(text.contains("Not read: ") && text.contains(" last }"));
    }
}

#[test]
fn text_that_takes_too_much_work_is_reported_and_harms_no_other_game() {
    let reading = read_before_another(&format!("e5 and so {}", ")(".repeat(50_000)));
    assert_eq!(faults(&reading), [&ErrorKind::TooHardToRead]);
    assert_eq!(reading.game.unwrap().mainline.nodes.len(), 2);
}

#[test]
fn a_long_file_in_another_language_with_remarks_stays_within_the_budget() {
    let game = "1. e4 e5 2. Sf3 Sc6 Das ist gut, besser war Sf6 hier.\n3. Lc4 Lc5 4. De2 De7 5. Tg1 1-0\n\n";
    let readings = read_with(TolerantReader::new(), &game.repeat(3000), 1 << 16);
    let plies = |reading: &Reading| reading.game.as_ref().unwrap().mainline.nodes.len();
    assert_eq!(readings.iter().filter(|reading| plies(reading) == 9).count(), 3000);
}
