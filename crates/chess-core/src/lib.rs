#![doc = include_str!("../README.md")]
#![cfg_attr(not(test), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(all(feature = "read", not(test)))]
extern crate std;

pub mod attacks;
mod bitboard;
mod fen;
#[cfg(feature = "alloc")]
mod history;
mod movegen;
mod moves;
mod names;
#[cfg(feature = "alloc")]
pub mod pgn;
mod piece;
mod position;
mod san;
mod setup;
mod square;
mod uci;
mod variant;
#[cfg(feature = "serde")]
mod with_serde;
#[cfg(feature = "shakmaty")]
mod with_shakmaty;
mod zobrist;

pub use bitboard::{Bitboard, Squares};
pub use fen::FenError;
#[cfg(feature = "alloc")]
pub use history::History;
pub use movegen::{MoveList, Moves};
pub use moves::{CastlingSide, Move};
pub use names::ParseNameError;
pub use piece::{Color, Piece, Role};
pub use position::{Outcome, Position, PositionError};
pub use san::{ParseSanError, San, SanError};
pub use setup::{Board, Setup};
pub use square::{File, Rank, Square};
pub use uci::{CastlingNotation, IllegalMove, ParseUciMoveError, UciMove};
#[cfg(feature = "alloc")]
pub use variant::{PlayedMove, VariantPosition};
pub use variant::{UnknownVariant, Variant};
pub use zobrist::ZobristKey;
