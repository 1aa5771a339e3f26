//! The piece letters of other languages.

use alloc::{string::String, vec::Vec};
use core::{fmt, str::FromStr};

use crate::{ParseSanError, San};

/// Russian and Ukrainian write the king as `Кр`. This one character stands for those two.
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

    /// The letters of all known languages but English.
    pub(super) fn foreign() -> impl Iterator<Item = PieceLetters> {
        LANGUAGES.iter().skip(1).map(|&(letters, _)| letters)
    }

    /// Reads one move that is written with these letters.
    pub(super) fn parse(self, text: &str) -> Result<San, ParseSanError> {
        // Either letter of `Кр` may be the Latin one that looks the same.
        let text = text.replace("Кр", "Ҟ").replace("Кp", "Ҟ").replace("Kр", "Ҟ");
        // Castling may be written with the Cyrillic `О`.
        if text.chars().all(|c| matches!(c, 'О' | '-' | '–')) {
            return text.replace('О', "O").parse();
        }
        let text = if self == PieceLetters::ENGLISH { text.replace("Kt", "N") } else { text };
        // In a text such as `C4`, the capital is a file and not a piece.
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

    /// The English letter for a piece letter of this language.
    fn translate(self, c: char) -> Option<char> {
        let index_in = |letters: [char; 5], c| letters.iter().position(|&letter| letter == c);
        let index = index_in(self.0, c)
            .or_else(|| index_in(FONT_FIGURINES, c))
            .or_else(|| index_in(self.0, cyrillic_lookalike(c)?))?;
        Some(PieceLetters::ENGLISH.0[index])
    }
}

/// The Cyrillic piece letter that looks like a Latin one. People often type the wrong one.
fn cyrillic_lookalike(latin: char) -> Option<char> {
    match latin {
        'K' => Some('К'),
        'C' => Some('С'),
        'T' => Some('Т'),
        _ => None,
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
        let letters: Vec<char> = text.chars().collect();
        let letters: [char; 5] = letters.try_into().map_err(|_| UnknownLetters)?;
        for (at, letter) in letters.iter().enumerate() {
            if !letter.is_uppercase() || letters[..at].contains(letter) {
                return Err(UnknownLetters);
            }
        }
        Ok(PieceLetters(letters))
    }
}

impl fmt::Display for PieceLetters {
    /// The first language that uses them, or else the letters.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match LANGUAGES.iter().find(|(letters, _)| letters == self) {
            Some((_, names)) => f.write_str(names.split(' ').next().unwrap_or_default()),
            None => f.write_str(&String::from_iter(self.0)),
        }
    }
}
