//! The words that describe a game's end, such as `resigns` and `draw`.

use crate::{Color, Outcome};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Loss,
    Win,
    Draw,
    /// The word does not say who has won.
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
/// The other words that a result may contain. A phrase with any further word, such as `White wins
/// a pawn` or `draw declined`, is not a result.
const FILLERS: &str = "a agreed agreement and by game here is on out repetition the was";

/// Whether `word` is in a list of `words`, apart from letter case and punctuation other than `?`.
fn is_among(words: &str, word: &str) -> bool {
    let word = word.trim_matches(|c: char| !c.is_alphabetic() && c != '?');
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

impl Ending {
    pub(super) fn of_word(word: &str) -> Option<Ending> {
        ENDINGS.iter().find(|(words, _)| is_among(words, word)).map(|&(_, ending)| ending)
    }
}

/// The result that a phrase such as `Black resigns` gives. If the phrase names no loser, the loser
/// is `to_move`.
pub(super) fn outcome(phrase: &str, to_move: Option<Color>) -> Option<Outcome> {
    let mut named_side = None;
    let mut first_outcome = None;
    for word in phrase.split_whitespace().filter(|word| word.contains(char::is_alphabetic)) {
        match Ending::of_word(word) {
            Some(_) if first_outcome.is_some() => {}
            Some(Ending::Loss) => {
                first_outcome = named_side.or(to_move).map(|loser| Outcome::Win(!loser));
            }
            Some(Ending::Win) => first_outcome = named_side.map(Outcome::Win),
            Some(Ending::Draw) => first_outcome = Some(Outcome::Draw),
            Some(Ending::Other) => {}
            None if is_among("white", word) => named_side = Some(Color::White),
            None if is_among("black", word) => named_side = Some(Color::Black),
            None if is_among(FILLERS, word) => {}
            None => return None,
        }
    }
    first_outcome
}
