//! When two names are those of one person.

use std::fmt;

use chess_core::{Color, pgn::Game};
use unicode_normalization::UnicodeNormalization;

/// Longer names are not compared for a likeness, which takes quadratic time.
const MAX_COMPARED_CHARS: usize = 100;
/// One letter in this many may differ between two names that are alike, up to two letters.
const CHARS_PER_TYPO: usize = 6;

/// A player's name, which displays as it was written.
///
/// Two are equal in spite of letter case, accents, full stops, commas and the order of the words.
///
/// ```
/// use game_review::Name;
///
/// assert_eq!(Name::new("Réti, R."), Name::new("r reti"));
/// ```
#[derive(Clone, Debug)]
pub struct Name {
    text: String,
    /// Plain, and sorted.
    words: Vec<String>,
}

impl Name {
    /// A name as somebody has typed it.
    pub fn new(text: &str) -> Name {
        let mut words = Vec::<String>::new();
        let mut is_after_initial = false;
        for word in plain(text).split([' ', ',', '.']).filter(|word| !word.is_empty()) {
            let is_initial = word.chars().count() == 1;
            match words.last_mut() {
                // `J. R.` is also written `JR`.
                Some(last) if is_initial && is_after_initial => last.push_str(word),
                _ => words.push(word.into()),
            }
            is_after_initial = is_initial;
        }
        words.sort_unstable();
        Name { text: text.into(), words }
    }

    /// The name of one side of a game, unless it is missing or a placeholder.
    pub fn of(game: &Game, side: Color) -> Option<Name> {
        crate::tags::printable(game, &side.to_string()).map(|text| Name::new(&text))
    }

    /// The same for all names that are equal, in every release. It is empty for a name without a word.
    pub fn key(&self) -> String {
        self.words.join(" ")
    }

    /// Whether the other may be the same person: with a word more, an initial for a word, or a typo.
    pub fn resembles(&self, other: &Name) -> bool {
        let (key, other_key) = (self.key(), other.key());
        let [len, other_len] = [&key, &other_key].map(|key| key.chars().count());
        if len.min(other_len) == 0 || len.max(other_len) > MAX_COMPARED_CHARS {
            return false;
        }
        let typos = (len.max(other_len) / CHARS_PER_TYPO).min(2);
        self.is_short_for(other)
            || other.is_short_for(self)
            || strsim::osa_distance(&key, &other_key) <= typos
    }

    /// Like [`resembles`](Name::resembles), but not for names that a number or an initial tells apart,
    /// as `Pupil 1` and `Pupil 2`, or `Smith, A` and `Smith, B`.
    pub fn may_be_misspelt(&self, other: &Name) -> bool {
        let has_own_mark = |name: &Name, other: &Name| {
            let mut own = name.words.iter().filter(|word| !other.words.contains(word));
            own.any(|word| word.chars().count() < 3 || word.contains(|c: char| c.is_ascii_digit()))
        };
        self.resembles(other) && !(has_own_mark(self, other) && has_own_mark(other, self))
    }

    /// As `Morphy` and `Morphy, P` are for `Paul Morphy`.
    fn is_short_for(&self, full: &Name) -> bool {
        let (short, full) = (self.parts(), full.parts());
        let (whole, rest): (Vec<_>, Vec<_>) = short.iter().partition(|word| full.contains(word));
        let begins_another = |word: &str| {
            // Two letters may be two initials.
            let start =
                if word.chars().count() == 2 { &word[..word.ceil_char_boundary(1)] } else { word };
            full.iter().any(|other| !whole.contains(&other) && other.starts_with(start))
        };
        whole.iter().any(|word| word.chars().count() > 1)
            && rest.into_iter().all(|word| begins_another(word))
    }

    fn parts(&self) -> Vec<&str> {
        self.words
            .iter()
            .flat_map(|word| word.split(['-', '_']))
            .filter(|part| !part.is_empty())
            .collect()
    }
}

/// In lower case, without accents, and with one kind of space, hyphen and apostrophe.
fn plain(text: &str) -> String {
    let mut plain = String::new();
    // The acute accent is typed for an apostrophe, and would be decomposed into a space.
    for c in text.replace(['’', '‘', 'ʼ', '´', '`'], "'").nfkd() {
        match c {
            '\u{300}'..='\u{36f}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}' => {}
            '\u{2010}'..='\u{2015}' => plain.push('-'),
            // Letters such as ø, ł and ß have no accent to take off. Other scripts stay as they
            // are, since different names in them would get the same Latin letters.
            '\u{c0}'..='\u{24f}' => {
                plain.push_str(deunicode::deunicode_char(c).unwrap_or_default())
            }
            _ if c.is_whitespace() || saved_text::is_control(c) => plain.push(' '),
            _ => plain.push(c),
        }
    }
    plain.to_lowercase()
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.words == other.words
    }
}

impl Eq for Name {}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
