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
    /// A capture blows up the pieces around it.
    Atomic,
    /// Captured pieces can be dropped.
    Crazyhouse,
    /// Thirty-six pawns against an army.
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
        self.spellings()[1]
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

    /// The display name, the Lichess key, then other names in use.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Variant::Standard => &[
                "Standard",
                "standard",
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
                "Chess960",
                "chess960",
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
            Variant::Antichess => &["Antichess", "antichess", "giveaway", "suicide"],
            Variant::Atomic => &["Atomic", "atomic"],
            Variant::Crazyhouse => &["Crazyhouse", "crazyhouse", "zh"],
            Variant::Horde => &["Horde", "horde"],
            Variant::KingOfTheHill => &["King of the Hill", "kingOfTheHill", "koth"],
            Variant::RacingKings => &["Racing Kings", "racingKings"],
            Variant::ThreeCheck => {
                &["Three-check", "threeCheck", "3check", "threeChecks", "3checks"]
            }
        }
    }
}

impl FromStr for Variant {
    type Err = UnknownVariant;

    fn from_str(name: &str) -> Result<Variant, UnknownVariant> {
        fn letters(name: &str) -> impl Iterator<Item = char> {
            name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
        }
        let is_named = |variant: &Variant| {
            variant.spellings().iter().any(|spelling| letters(spelling).eq(letters(name)))
        };
        Variant::ALL.iter().copied().find(is_named).ok_or(UnknownVariant)
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spellings()[0])
    }
}
