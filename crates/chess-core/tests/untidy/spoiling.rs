//! Games that are spoilt in the ways that people spoil them give the same moves.

use chess_core::{
    Position, San,
    pgn::{Game, Reader},
};
use fastrand::Rng;

use crate::{read, sans, summary};

const PROSE: [&str; 4] =
    ["Here I thought for a long time.", "A mistake!", "Weiß steht besser.", "Time: 5 minutes left"];
const SYMBOLS: [&str; 8] = ["=/∞", "+--", "~", "²", "!?", "±", "⇆", " N"];
const LETTERS: [&str; 6] = ["KQRBN", "KDTLS", "RDTFC", "RDTAC", "KHWGS", "KDTLP"];

/// One way to write a game down.
struct Style {
    first_number: usize,
    letters: &'static str,
    space: &'static str,
    check: &'static str,
    promotion: [&'static str; 2],
    castling: &'static str,
}

impl Style {
    fn random(rng: &mut Rng) -> Style {
        Style {
            first_number: usize::from(rng.u8(..8) > 0),
            letters: if rng.bool() { LETTERS[0] } else { rng.choice(LETTERS).unwrap() },
            space: rng.choice([" ", " ", "", "\n"]).unwrap(),
            check: rng.choice(["+", "ch", ""]).unwrap(),
            promotion: rng.choice([["=", ""], ["(", ")"], ["", ""]]).unwrap(),
            castling: rng.choice(["O", "0"]).unwrap(),
        }
    }

    fn write_move(&self, san: &str) -> String {
        let mut text = String::new();
        for c in san.chars() {
            match (c, "KQRBN".find(c)) {
                ('=', _) => text += self.promotion[0],
                ('+', _) => text += self.check,
                ('O', _) => text += self.castling,
                (_, Some(index)) if text.is_empty() => text += &self.letters[index..=index],
                (_, Some(index)) => text = text + &self.letters[index..=index] + self.promotion[1],
                _ => text.push(c),
            }
        }
        text
    }

    fn write_moves(&self, moves: &str, rng: &mut Rng) -> String {
        let mut text = String::new();
        for (ply, san) in moves.split(' ').enumerate() {
            let number = self.first_number + ply / 2;
            let has_prose = ply > 0 && rng.u8(..25) == 0;
            if has_prose {
                let gap = rng.choice(["\n", "\n\n", " "]).unwrap();
                text += &format!("{gap}{}{gap}", rng.choice(PROSE).unwrap());
            }
            if ply % 2 == 0 || has_prose {
                text +=
                    &format!("{number}{}{}", if ply % 2 == 0 { "." } else { "..." }, self.space);
            }
            text += &self.write_move(san);
            if rng.u8(..15) == 0 {
                text += &format!(" {} ", rng.choice(SYMBOLS).unwrap());
            }
            text += self.space;
        }
        text
    }
}

fn spoil(moves: &str, rng: &mut Rng) -> String {
    let head = rng.choice([
        "[White \"Alba\"]\n[Black \"Bruno\"]\n\n",
        "[White Alba]\n[Black \"Bruno\"] (guest)\n[Round 3]\n",
        "Alba - Bruno, 2026\n",
        "My game: ",
        "",
    ]);
    let result = rng.choice([" *", " 1 - 0", " 0:1", " ½-½", " Black resigns 1-0"]).unwrap();
    let text = format!("{}{}{result}", head.unwrap(), Style::random(rng).write_moves(moves, rng));
    match rng.u8(..8) {
        0 => text.replace('\n', "<br />\n"),
        1 => format!("<p>{}</p>", text.replace('"', "&quot;").replace('\n', "<br>")),
        2 => format!("[pgn]\n{text}\n[/pgn]"),
        3 => format!("```\n{text}\n```"),
        4 => format!("> {}", text.replace('\n', "\n> ")),
        5 => text.replace('\n', "\r\n"),
        _ => text,
    }
}

/// Spoils each game several times, with all of a round in one text.
pub(crate) fn check(games: &[String], rounds: u64) {
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let texts: Vec<_> = games.iter().map(|moves| spoil(moves, &mut rng)).collect();
        for (moves, text) in games.iter().zip(&texts) {
            let readings = read(text);
            let is_right = matches!(&readings[..], [one] if one.faults.is_empty() && one.game.as_ref().map(sans).as_ref() == Some(moves));
            assert!(is_right, "seed {seed}:\n{text}\n{}", summary(&readings));
        }
        let together = read(&texts.join("\n\n"));
        for (index, moves) in games.iter().enumerate() {
            let found = together.get(index).and_then(|reading| reading.game.as_ref()).map(sans);
            assert!(found.as_ref() == Some(moves), "seed {seed}, in a file:\n{}", texts[index]);
        }
    }
}

fn random_game(rng: &mut Rng) -> String {
    let (mut position, mut sans) = (Position::default(), Vec::new());
    for _ in 0..rng.usize(60..240) {
        let Some(&mv) = rng.choice(position.legal_moves().iter()) else { break };
        sans.push(San::from_move(&position, mv).to_string());
        position.play(mv);
    }
    sans.join(" ")
}

#[test]
fn spoilt_games_give_the_same_moves() {
    let opera = "e4 e5 Nf3 d6 d4 Bg4 dxe5 Bxf3 Qxf3 dxe5 Bc4 Nf6 Qb3 Qe7 Nc3 c6 Bg5 b5 Nxb5 cxb5 Bxb5+ \
                 Nbd7 O-O-O Rd8 Rxd7 Rxd7 Rd1 Qe6 Bxd7+ Nxd7 Qb8+ Nxb8 Rd8#";
    let mut rng = Rng::with_seed(1);
    let mut games: Vec<_> = (0..30).map(|_| random_game(&mut rng)).collect();
    games.push(opera.into());
    check(&games, 40);
}

fn read_strictly(text: &str) -> Vec<Game> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    std::iter::from_fn(|| reader.next_game()).map(|game| game.expect(text)).collect()
}

#[test]
fn any_text_gives_games_that_the_strict_reader_takes_again() {
    let fragments = [
        "e4 ",
        "e5",
        "Nf3!",
        "Sf6 ",
        "-- ",
        "1.",
        "2. ",
        "1... ",
        "1-0",
        "0-0 ",
        "$3",
        "(",
        ")",
        "{",
        "}",
        "[",
        "]",
        "*",
        "\"",
        "\\",
        "é",
        "…",
        " ",
        "\n",
        "\n\n",
        "%",
        ";",
        "word ",
        "resigns ",
        "<br>",
        "&amp;",
        "[Event \"a\"]\n",
        "[White B]",
        "+-",
        "8/8/8/8/8/8/k7/4K3 w ",
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..24)).map(|_| rng.choice(fragments).unwrap()).collect();
        for reading in read(&text) {
            assert!(reading.game.is_some() || !reading.faults.is_empty());
            if let Some(game) = reading.game.filter(|game| !game.tags.is_empty()) {
                let again = read_strictly(&game.to_string());
                assert_eq!((again.len(), sans(&again[0])), (1, sans(&game)), "{text:?}");
            }
        }
    }
}
