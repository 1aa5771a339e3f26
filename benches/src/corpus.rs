//! The real games that the benchmarks work on.

use std::{env, fs, iter, ops::Range, path::PathBuf};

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

    /// Some of `count` games as PGN, over two years, with `Player` on one side. Game `i` has the
    /// moves and the side of game `i % len`. With a round of its own, it still counts.
    pub fn games_of_player(&self, indices: Range<usize>, count: usize) -> String {
        let write = |index: usize| {
            let (day, original) = (2 * 12 * 28 * index / count, index % self.games.len());
            let date = format!("{}.{:02}.{:02}", 2024 + day / 336, 1 + day / 28 % 12, 1 + day % 28);
            let (side, round) = (["White", "Black"][original % 2], index.to_string());
            let tags = [
                (side, "Player"),
                ("Round", &round),
                ("Date", &date),
                ("UTCDate", &date),
                ("Site", "?"),
            ];
            with_tags(&self.games[original], &tags)
        };
        indices.map(write).collect()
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

pub fn with_tags(game: &Game, tags: &[(&str, &str)]) -> String {
    let mut game = game.clone();
    game.tags.retain(|(name, _)| !tags.iter().any(|(new, _)| name == new));
    game.tags.extend(tags.iter().map(|&(name, value)| (name.into(), value.into())));
    format!("{game}\n")
}
