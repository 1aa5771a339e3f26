//! The piece letters of other languages.

use alloc::string::String;
use core::{fmt, str::FromStr};

use crate::{ParseSanError, San};

/// Russian writes the king as `Кр`, which is held here as this one character.
const TWO_LETTER_KING: char = 'Ҟ';
/// ChessBase's fonts show these as king, queen, rook, bishop and knight.
pub(super) const FONT_FIGURINES: [char; 5] = ['¢', '£', '¦', '¥', '¤'];

/// The letters, and the names and codes of the languages that use them.
const LANGUAGES: [(PieceLetters, &str); 17] = [
    (PieceLetters::ENGLISH, "English en"),
    (
        PieceLetters(['K', 'D', 'T', 'L', 'S']),
        "German de Swedish sv Norwegian no Danish da Croatian hr Serbian sr Slovene sl",
    ),
    (PieceLetters(['K', 'D', 'T', 'L', 'P']), "Dutch nl"),
    (PieceLetters(['R', 'D', 'T', 'F', 'C']), "French fr"),
    (PieceLetters(['R', 'D', 'T', 'A', 'C']), "Spanish es Italian it Catalan ca"),
    (PieceLetters(['R', 'D', 'T', 'B', 'C']), "Portuguese pt"),
    (PieceLetters(['R', 'D', 'T', 'N', 'C']), "Romanian ro"),
    (PieceLetters(['K', 'H', 'W', 'G', 'S']), "Polish pl"),
    (PieceLetters(['K', 'D', 'V', 'S', 'J']), "Czech cs Slovak sk"),
    (PieceLetters(['K', 'V', 'B', 'F', 'H']), "Hungarian hu"),
    (PieceLetters(['K', 'D', 'T', 'L', 'R']), "Finnish fi"),
    (PieceLetters(['K', 'L', 'V', 'O', 'R']), "Estonian et"),
    (PieceLetters(['K', 'D', 'H', 'B', 'R']), "Icelandic is"),
    (PieceLetters(['Ş', 'V', 'K', 'F', 'A']), "Turkish tr"),
    (PieceLetters([TWO_LETTER_KING, 'Ф', 'Л', 'С', 'К']), "Russian ru"),
    (PieceLetters([TWO_LETTER_KING, 'Ф', 'Т', 'С', 'К']), "Ukrainian uk"),
    (PieceLetters(['Ц', 'Д', 'Т', 'О', 'К']), "Bulgarian bg"),
];

/// The letters for king, queen, rook, bishop and knight.
///
/// It parses from a language's English name or two-letter code, or from the five letters.
///
/// ```
/// use chess_core::pgn::PieceLetters;
///
/// for text in ["german", "DE", "KDTLS"] {
///     assert_eq!(text.parse::<PieceLetters>()?.to_string(), "German");
/// }
/// # Ok::<(), chess_core::pgn::UnknownLetters>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PieceLetters([char; 5]);

/// A text does not name [`PieceLetters`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "expected a language such as german or de, or the five capitals for king, queen, rook, bishop \
     and knight, such as KDTLS"
)]
#[non_exhaustive]
pub struct UnknownLetters;

impl PieceLetters {
    /// `KQRBN`.
    pub const ENGLISH: PieceLetters = PieceLetters(['K', 'Q', 'R', 'B', 'N']);

    pub(super) fn foreign() -> impl Iterator<Item = PieceLetters> {
        LANGUAGES.iter().skip(1).map(|&(letters, _)| letters)
    }

    /// Reads one move that is written with these letters.
    pub(super) fn parse(self, text: &str) -> Result<San, ParseSanError> {
        let text = text.replace("Кр", "Ҟ").replace("Кp", "Ҟ").replace("Kр", "Ҟ");
        if text.chars().all(|c| matches!(c, 'О' | '-' | '–')) {
            return text.replace('О', "O").parse();
        }
        let text = if self == PieceLetters::ENGLISH { text.replace("Kt", "N") } else { text };
        let is_square = text.chars().count() == 2;
        let mut english = String::with_capacity(text.len());
        for c in text.chars().filter(|c| !c.is_whitespace()) {
            english.push(match self.translate(c) {
                Some(letter) if !is_square => letter,
                None if self != PieceLetters::ENGLISH && !is_square && "KQRBNP".contains(c) => {
                    return Err(ParseSanError::Syntax);
                }
                _ => latin_file(c),
            });
        }
        english.parse()
    }

    fn translate(self, c: char) -> Option<char> {
        let place = |letters: [char; 5], c| letters.iter().position(|&letter| letter == c);
        let index = place(self.0, c).or_else(|| place(FONT_FIGURINES, c)).or_else(|| {
            // Typists mix the letters that look alike in both alphabets.
            let cyrillic =
                [('K', 'К'), ('C', 'С'), ('T', 'Т')].into_iter().find(|&(latin, _)| latin == c);
            place(self.0, cyrillic?.1)
        })?;
        Some(PieceLetters::ENGLISH.0[index])
    }
}

/// The Latin letter for a Cyrillic one that looks like a file or the `x` of a capture.
pub(super) fn latin_file(c: char) -> char {
    match c {
        'а' => 'a',
        'с' => 'c',
        'е' => 'e',
        'х' => 'x',
        other => other,
    }
}

impl FromStr for PieceLetters {
    type Err = UnknownLetters;

    fn from_str(text: &str) -> Result<PieceLetters, UnknownLetters> {
        let text = text.trim();
        let is_named = |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(text));
        if let Some(&(letters, _)) = LANGUAGES.iter().find(|(_, names)| is_named(names)) {
            return Ok(letters);
        }
        let letters: alloc::vec::Vec<char> = text.chars().collect();
        let letters: [char; 5] = letters.try_into().map_err(|_| UnknownLetters)?;
        let is_usable = |(at, c): (usize, &char)| c.is_uppercase() && !letters[..at].contains(c);
        letters
            .iter()
            .enumerate()
            .all(is_usable)
            .then_some(PieceLetters(letters))
            .ok_or(UnknownLetters)
    }
}

impl fmt::Display for PieceLetters {
    /// The first language that uses them, or else the letters.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match LANGUAGES.iter().find(|(letters, _)| letters == self) {
            Some((_, names)) => f.write_str(names.split(' ').next().unwrap_or_default()),
            None => self.0.iter().try_for_each(|letter| write!(f, "{letter}")),
        }
    }
}
