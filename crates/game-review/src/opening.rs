//! The name of a game's opening, by Lichess's rule.

use chess_core::{Variant, VariantPosition};
use serde::Serialize;

const MAX_PLIES: usize = 40;
const MIN_MEN: usize = 20;
const VARIANTS: [Variant; 4] =
    [Variant::Standard, Variant::Crazyhouse, Variant::ThreeCheck, Variant::KingOfTheHill];

/// The last position of a game that has a name in Lichess's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Opening {
    /// Such as `C41`.
    pub eco: &'static str,
    /// Such as `Sicilian Defense: Najdorf Variation, English Attack`.
    pub name: &'static str,
    /// The plies that lead to the position.
    #[serde(skip)]
    pub(crate) plies: usize,
}

impl Opening {
    /// The name without its variation, such as `Sicilian Defense`.
    pub fn family(self) -> &'static str {
        self.name.split_once(':').map_or(self.name, |(family, _)| family)
    }

    /// `positions` begins with the game's first.
    pub(crate) fn of<'a>(positions: impl Iterator<Item = &'a VariantPosition>) -> Option<Opening> {
        let mut last = None;
        for (plies, position) in (0..=MAX_PLIES).zip(positions) {
            if !VARIANTS.contains(&position.variant()) {
                return None;
            }
            let fen = without_variant_fields(position);
            if fen.chars().take_while(|&c| c != ' ').filter(char::is_ascii_alphabetic).count()
                < MIN_MEN
            {
                break;
            }
            let named =
                esca::Position::from_fen(&fen).ok().and_then(|at| esca::openings::lookup(&at));
            if let Some(named) = named {
                last = Some(Opening { eco: named.eco, name: named.name, plies });
            }
        }
        last
    }
}

/// The FEN as standard chess would have it.
fn without_variant_fields(position: &VariantPosition) -> String {
    let fen = position.to_string().replace('~', "");
    let mut fields: Vec<_> = fen.split(' ').take(4).collect();
    fields[0] = fields[0].split('[').next().unwrap_or_default();
    fields.join(" ") + " 0 1"
}
