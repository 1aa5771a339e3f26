//! Lichess's game report, without IO. A [`Report`] is made from a game and an engine's
//! [`Candidate`]s for each of its positions, and is written in a [`Format`].
//!
//! ```
//! use chess_core::{Color, pgn::Reader};
//! use game_report::{Candidate, Eval, Report};
//!
//! let mut reader = Reader::new();
//! reader.feed("1. g4 *");
//! reader.finish();
//! let game = reader.next_game().unwrap()?;
//! let after = Candidate::new(Eval::Centipawns(-85), Vec::new());
//! let report = Report::new(game, vec![vec![], vec![after]]);
//! assert_eq!(report.summary(Color::White).unwrap().acpl, 100);
//! # Ok::<(), chess_core::pgn::Error>(())
//! ```

#![forbid(unsafe_code)]

mod eval;
mod format;
mod json;
mod judgement;
mod pgn;
mod report;
mod summary;
mod text;

pub use eval::Eval;
pub use format::Format;
pub use judgement::Judgement;
pub use report::{Candidate, Report};
pub use summary::Summary;
