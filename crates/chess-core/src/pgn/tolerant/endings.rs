//! The words that tell of a game's end.

use crate::{Color, Outcome};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Loss,
    Win,
    Draw,
    /// It does not say who has won.
    Other,
}

const ENDINGS: [(&str, Ending); 4] = [
    (
        "resigns resigned resign res lost loses forfeits forfeited flagged aufgegeben abandon \
         abandonne abandona rinden",
        Ending::Loss,
    ),
    ("wins won victorious", Ending::Win),
    ("draw drawn stalemate remis tablas nulle patt", Ending::Draw),
    (
        "mate mates checkmate checkmated forfeit timeout time resignation adjourned abandoned \
         unfinished etc",
        Ending::Other,
    ),
];
/// With any other word, as in `White wins a pawn` or `draw declined`, a line gives no result.
const FILLERS: &str = "a agreed agreement and by game here is on out repetition the was";

fn is_among(words: &str, word: &str) -> bool {
    let word = word.trim_matches(|c: char| !c.is_alphabetic() && c != '?');
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn of(word: &str) -> Option<Ending> {
    ENDINGS.iter().find(|(words, _)| is_among(words, word)).map(|&(_, ending)| ending)
}

/// The result that a phrase such as `Black resigns` gives. `to_move` is who a bare `resigns` means.
pub(super) fn outcome(phrase: &str, to_move: Option<Color>) -> Option<Outcome> {
    let (mut side, mut told) = (None, None);
    for word in phrase.split_whitespace().filter(|word| word.contains(char::is_alphabetic)) {
        match of(word) {
            Some(Ending::Loss) => {
                told = told.or(side.or(to_move).map(|loser| Outcome::Win(!loser)))
            }
            Some(Ending::Win) => told = told.or(side.map(Outcome::Win)),
            Some(Ending::Draw) => told = told.or(Some(Outcome::Draw)),
            Some(Ending::Other) => {}
            None if is_among("white", word) => side = Some(Color::White),
            None if is_among("black", word) => side = Some(Color::Black),
            None if is_among(FILLERS, word) => {}
            None => return None,
        }
    }
    told
}
