//! The example as it is.

use chess_core as rules;

super::search!();
