//! Chess and the seven other Lichess variants behind one type.

mod name;
#[cfg(feature = "alloc")]
mod position;
#[cfg(feature = "variants")]
mod via_shakmaty;

pub use name::{UnknownVariant, Variant};
#[cfg(feature = "alloc")]
pub use position::{PlayedMove, VariantPosition};
