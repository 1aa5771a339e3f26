//! A board for a page of your own, and the chess that it needs. For a whole tree of moves, see the
//! crate `board-web`.
//!
//! A server reads a [`Request`] from JSON, and writes the [`View`] as JSON.
//!
//! ```
//! use game_report::board::Request;
//!
//! let request: Request = serde_json::from_str(r#"{"variant": "chess", "text": "1. e4"}"#)?;
//! let view = serde_json::to_value(request.answer()?)?;
//! assert_eq!(view["moves"][0], "e2e4");
//! assert_eq!(view["whiteToMove"], false);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(inline)]
pub use board_web::released_view::{Error, Request, View};

/// The script of the report's own board. It defines the class `Board`, which draws in an `svg`
/// element and takes moves by drag, click or keyboard.
pub const SCRIPT: &str = board_web::BOARD.script;
/// The style sheet for [`SCRIPT`].
pub const STYLE: &str = board_web::BOARD.style;
