//! The variants and their many spellings.

use core::{fmt, str::FromStr};

/// A set of rules played at Lichess.
///
/// It parses from the names that Lichess, UCI engines and PGN files use, whatever their letter
/// case, spaces and hyphens, and displays as in a PGN `Variant` tag.
///
/// ```
/// use chess_core::Variant;
///
/// for name in ["threeCheck", "Three-check", "3check"] {
///     assert_eq!(name.parse(), Ok(Variant::ThreeCheck));
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// Ordinary chess, from any position.
    #[default]
    Standard,
    /// Chess with a shuffled first rank.
    Chess960,
    /// Captures are forced, and whoever loses all pieces wins.
    Antichess,
    /// A capture also removes the capturing piece, and all pieces but pawns around it.
    Atomic,
    /// Captured pieces can be dropped.
    Crazyhouse,
    /// White has thirty-six pawns and no king, against the usual black pieces.
    Horde,
    /// A king in the centre wins.
    KingOfTheHill,
    /// A king on the eighth rank wins.
    RacingKings,
    /// The third check wins.
    ThreeCheck,
}

/// A name is not that of a [`Variant`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a variant played at Lichess")]
#[non_exhaustive]
pub struct UnknownVariant;

impl Variant {
    /// Every variant.
    pub const ALL: &[Variant] = &[
        Variant::Standard,
        Variant::Chess960,
        Variant::Antichess,
        Variant::Atomic,
        Variant::Crazyhouse,
        Variant::Horde,
        Variant::KingOfTheHill,
        Variant::RacingKings,
        Variant::ThreeCheck,
    ];

    /// Whether these are the rules of ordinary chess, which [`Position`](crate::Position) knows.
    pub fn is_chess(self) -> bool {
        matches!(self, Variant::Standard | Variant::Chess960)
    }

    /// The name in the Lichess API, such as `kingOfTheHill`.
    pub fn key(self) -> &'static str {
        match self {
            Variant::Standard => "standard",
            Variant::Chess960 => "chess960",
            Variant::Antichess => "antichess",
            Variant::Atomic => "atomic",
            Variant::Crazyhouse => "crazyhouse",
            Variant::Horde => "horde",
            Variant::KingOfTheHill => "kingOfTheHill",
            Variant::RacingKings => "racingKings",
            Variant::ThreeCheck => "threeCheck",
        }
    }

    /// The value of `UCI_Variant`, such as `3check`. For Chess960 it is `chess`.
    pub fn uci_name(self) -> &'static str {
        match self {
            Variant::Standard | Variant::Chess960 => "chess",
            Variant::KingOfTheHill => "kingofthehill",
            Variant::RacingKings => "racingkings",
            Variant::ThreeCheck => "3check",
            _ => self.key(),
        }
    }

    /// The value of a PGN `Variant` tag.
    fn pgn_name(self) -> &'static str {
        match self {
            Variant::Standard => "Standard",
            Variant::Chess960 => "Chess960",
            Variant::Antichess => "Antichess",
            Variant::Atomic => "Atomic",
            Variant::Crazyhouse => "Crazyhouse",
            Variant::Horde => "Horde",
            Variant::KingOfTheHill => "King of the Hill",
            Variant::RacingKings => "Racing Kings",
            Variant::ThreeCheck => "Three-check",
        }
    }

    /// The names in use that have other letters than the [`key`](Variant::key).
    fn other_names(self) -> &'static [&'static str] {
        match self {
            Variant::Standard => &[
                "chess",
                "normal",
                "classical",
                "fromPosition",
                "odds",
                // chess.com.
                "standardChess",
                "liveChess",
                "oddsChess",
                "customPosition",
                "custom",
                // FICS names a game by its speed, or by the kind of its first position.
                "blitz",
                "lightning",
                "untimed",
                "nonstandard",
                "bullet",
                "rapid",
                "wild/0",
                "wild/1",
                "wild/2",
                "wild/3",
                "wild/4",
                "wild/5",
                "wild/8",
                "wild/8a",
                "nocastle",
                "wildcastle",
            ],
            Variant::Chess960 => &[
                "960",
                "frc",
                "fischerandom",
                "fischerrandom",
                "fischerrandomchess",
                "freestyle",
                "freestyleChess",
                "fischerRandom960",
                "wild/fr",
                "dfrc",
            ],
            Variant::Antichess => &["giveaway", "suicide"],
            Variant::Crazyhouse => &["zh"],
            Variant::KingOfTheHill => &["koth"],
            Variant::ThreeCheck => &["3check", "threeChecks", "3checks"],
            Variant::Atomic | Variant::Horde | Variant::RacingKings => &[],
        }
    }
}

impl FromStr for Variant {
    type Err = UnknownVariant;

    fn from_str(name: &str) -> Result<Variant, UnknownVariant> {
        fn letters(name: &str) -> impl Iterator<Item = char> {
            name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
        }
        let is_same = |known: &str| letters(known).eq(letters(name));
        for &variant in Variant::ALL {
            if is_same(variant.key()) || variant.other_names().iter().any(|other| is_same(other)) {
                return Ok(variant);
            }
        }
        Err(UnknownVariant)
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.pgn_name())
    }
}
