//! The real games that the benchmarks work on.

use std::{env, fs, iter, path::PathBuf};

use chess_core::{
    Position,
    pgn::{Game, Reader},
};

/// Games from the starting position, in UTF-8.
pub struct Corpus {
    pub pgn: Vec<u8>,
    pub games: Vec<Game>,
}

impl Corpus {
    /// Reads the file in `BENCH_PGN`, or else the Lichess games of the conformance data, or else
    /// the bundled game.
    pub fn load() -> Corpus {
        let lichess = |data| PathBuf::from(data).join("pgn/lichess-2025-05.pgn");
        let path = (env::var_os("BENCH_PGN").map(PathBuf::from))
            .or_else(|| env::var_os("ROOKERY_CONFORMANCE_DATA").map(lichess));
        let pgn = match path {
            Some(path) => {
                fs::read_to_string(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display()))
            }
            None => {
                eprintln!(
                    "Set BENCH_PGN to some hundred games. With one game, every library seems faster."
                );
                include_str!("../../bins/fishnet-worker/samples/opera-game.pgn").repeat(100)
            }
        };
        let mut reader = Reader::new();
        reader.feed(&pgn);
        reader.finish();
        let games = iter::from_fn(|| reader.next_game()).collect::<Result<_, _>>().unwrap();
        Corpus { pgn: pgn.into(), games }
    }

    /// Each game's moves in SAN.
    pub fn sans(&self) -> Vec<Vec<String>> {
        let sans = |game: &Game| {
            game.mainline.nodes.iter().map(|node| node.played.san().to_string()).collect()
        };
        self.games.iter().map(sans).collect()
    }

    /// Every seventh position: too many for a branch predictor to learn, few enough for the cache.
    pub fn positions(&self) -> Vec<Position> {
        let mut all = Vec::new();
        for game in &self.games {
            let mut position = Position::default();
            for node in &game.mainline.nodes {
                position.play_san(node.played.san()).unwrap();
                all.push(position);
            }
        }
        all.into_iter().step_by(7).collect()
    }
}
