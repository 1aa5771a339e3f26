//! One file for each library.

mod chess;
mod cozy;
mod giga;
mod laura;
mod ours;
mod pgn_reader;
mod shakmaty;

pub(crate) use self::{
    chess::Chess,
    cozy::Cozy,
    giga::Giga,
    laura::Laura,
    ours::{BY_NODE, Ours, Released, perft_by_node},
    pgn_reader::skip_games,
    shakmaty::Shakmaty,
};
