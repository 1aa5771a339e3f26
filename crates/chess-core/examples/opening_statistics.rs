//! How the openings score in a file of the Lichess database, between players of some rating:
//! `cargo run --release --features read --example opening_statistics -- FILE.pgn.zst 1800`.

use std::{cmp::Reverse, collections::HashMap, env, error::Error, fs::File};

use chess_core::{
    Color, Outcome, San,
    pgn::{self, ReadError},
};

const PLIES: usize = 4;
const SHOWN: usize = 20;

#[derive(Default)]
struct Score {
    games: u32,
    white_points: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args().nth(1).ok_or("name a file that is packed with zstd")?;
    let least_rating: u32 = env::args().nth(2).map_or(Ok(0), |rating| rating.parse())?;

    let mut games = pgn::read(zstd::Decoder::new(File::open(path)?)?).with_tags(|tags| {
        let rating = |name| tags.get(name).and_then(|text| text.parse().ok()).unwrap_or(0);
        least_rating <= rating("WhiteElo").min(rating("BlackElo")) && tags.get("FEN").is_none()
    });
    let mut scores = HashMap::<Vec<San>, Score>::new();
    while let Some(game) = games.next_borrowed() {
        let game = match game {
            Err(ReadError::Game(fault)) => {
                eprintln!("skipping a game: {fault}");
                continue;
            }
            other => other?,
        };
        let opening: Vec<_> = game.moves().take(PLIES).map(|mv| mv.played.san()).collect();
        let Some(outcome) = game.outcome().filter(|_| opening.len() == PLIES) else { continue };
        let score = scores.entry(opening).or_default();
        score.games += 1;
        score.white_points += match outcome {
            Outcome::Win(Color::White) => 1.0,
            Outcome::Draw => 0.5,
            Outcome::Win(Color::Black) => 0.0,
        };
    }

    let spell = |moves: Vec<San>| moves.iter().map(San::to_string).collect::<Vec<_>>().join(" ");
    let mut rows: Vec<_> = scores.into_iter().map(|(moves, score)| (spell(moves), score)).collect();
    rows.sort_by_key(|(moves, score)| (Reverse(score.games), moves.clone()));
    println!("   games  White  moves");
    for (moves, Score { games, white_points }) in rows.iter().take(SHOWN) {
        println!("{games:8} {:5.0}%  {moves}", 100.0 * white_points / f64::from(*games));
    }
    Ok(())
}
