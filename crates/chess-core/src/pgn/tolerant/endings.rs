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

/// The longest word of an ending is `resignation`.
const MAX_WORD_BYTES: usize = 11;
/// The other words that a result may contain. A phrase with any further word, such as `White wins
/// a pawn` or `draw declined`, is not a result.
const FILLERS: [&str; 13] = [
    "a",
    "agreed",
    "agreement",
    "and",
    "by",
    "game",
    "here",
    "is",
    "on",
    "out",
    "repetition",
    "the",
    "was",
];

/// Whether `word` is in a list of `words`, apart from letter case and punctuation other than `?`.
fn is_among(words: &[&str], word: &str) -> bool {
    let word = without_punctuation(word);
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn without_punctuation(word: &str) -> &str {
    word.trim_matches(|c: char| !c.is_alphabetic() && c != '?')
}

impl Ending {
    pub(super) fn of_word(word: &str) -> Option<Ending> {
        let (word, mut buffer) = (without_punctuation(word), [0; MAX_WORD_BYTES]);
        let lower_case = buffer.get_mut(..word.len())?;
        lower_case.copy_from_slice(word.as_bytes());
        lower_case.make_ascii_lowercase();
        match &*lower_case {
            b"resigns" | b"resigned" | b"resign" | b"res" | b"lost" | b"loses" | b"forfeits"
            | b"forfeited" | b"flagged" | b"aufgegeben" | b"abandon" | b"abandonne"
            | b"abandona" | b"rinden" => Some(Ending::Loss),
            b"wins" | b"won" | b"victorious" => Some(Ending::Win),
            b"draw" | b"drawn" | b"stalemate" | b"remis" | b"tablas" | b"nulle" | b"patt" => {
                Some(Ending::Draw)
            }
            b"mate" | b"mates" | b"checkmate" | b"checkmated" | b"forfeit" | b"timeout"
            | b"time" | b"resignation" | b"adjourned" | b"abandoned" | b"unfinished" | b"etc" => {
                Some(Ending::Other)
            }
            _ => None,
        }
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
            None if is_among(&["white"], word) => named_side = Some(Color::White),
            None if is_among(&["black"], word) => named_side = Some(Color::Black),
            None if is_among(&FILLERS, word) => {}
            None => return None,
        }
    }
    first_outcome
}
