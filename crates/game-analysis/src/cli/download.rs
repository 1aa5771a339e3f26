//! Downloads in the background.
//!
//! A download does not wait for the engines, since a site would close a stream that lasts for hours.

use std::sync::mpsc::Sender;

use game_sites::Item;
use service::sites::Fetch;

use super::progress::Totals;

/// What a download passes on.
pub(super) enum Piece {
    /// As text, a game that waits takes a fifth of the memory.
    Game {
        id: String,
        pgn: String,
    },
    Warning(String),
    /// Some games could not be had, but the download goes on.
    Missing(String),
    /// The download has ended early.
    Failure(String),
}

/// Runs the downloads in turn.
pub(super) fn start(fetches: Vec<(Fetch, Sender<Piece>)>, totals: Totals) {
    tokio::spawn(async move {
        for (fetch, pieces) in fetches {
            // If nobody reads, the run is ending.
            let send = |piece| _ = pieces.send(piece);
            let outcome = fetch.run(|item| match item {
                Item::Game { id, game, .. } => {
                    totals.add(&game);
                    send(Piece::Game { id, pgn: game.to_string() });
                }
                Item::LeftOut(sentence) => send(Piece::Warning(sentence)),
                Item::Missing(sentence) => send(Piece::Missing(sentence)),
                _ => {}
            });
            if let Err(cause) = outcome.await {
                send(Piece::Failure(cause.to_string()));
            }
        }
    });
}
