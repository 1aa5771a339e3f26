//! The search of chess-core's example engine, compiled with each library.
#![allow(clippy::duplicate_mod, reason = "each copy has other rules")]

mod chess;
mod cozy;
mod ours;
mod shakmaty;
mod shared;

const DEPTH: i32 = 7;

/// Defines `nodes`, for the module `rules` beside it.
macro_rules! search {
    () => {
        #[path = "../../../crates/chess-core/examples/engine/search.rs"]
        mod search;

        /// Searches a position to a fixed depth, and returns the number of nodes.
        pub(super) fn nodes(fen: &str) -> u64 {
            // Making a table would take as long as a small search.
            thread_local!(static TABLE: std::cell::RefCell<search::Table> = std::cell::RefCell::new(search::Table::new()));
            TABLE.with_borrow_mut(|table| {
                table.clear();
                let mut search = search::Search::new(table, [].into_iter(), &|_| false);
                for depth in 1..=super::DEPTH {
                    search.run(fen.parse().unwrap(), depth).unwrap();
                }
                search.nodes
            })
        }
    };
}
use search;

pub(crate) type Nodes = fn(&str) -> u64;

pub(crate) const ALL: [(&str, Nodes); 4] = [
    ("chess-core", ours::nodes),
    ("cozy-chess", cozy::nodes),
    ("chess", chess::nodes),
    ("shakmaty", shakmaty::nodes),
];
