//! Generated texts: games that are written as untidily as people write them, and random fragments.

use chess_core::{Position, San};
use fastrand::Rng;

use crate::{read, read_strictly, sans, summary};

const PROSE: [&str; 4] =
    ["Here I thought for a long time.", "A mistake!", "Weiß steht besser.", "Time: 5 minutes left"];
const SYMBOLS: [&str; 8] = ["=/∞", "+--", "~", "²", "!?", "±", "⇆", " N"];
const LETTERS: [&str; 6] = ["KQRBN", "KDTLS", "RDTFC", "RDTAC", "KHWGS", "KDTLP"];

/// One way to write a game down.
struct Style {
    first_number: usize,
    letters: &'static str,
    space: &'static str,
    check_mark: &'static str,
    before_promotion: &'static str,
    after_promotion: &'static str,
    castling: &'static str,
}

impl Style {
    fn random(rng: &mut Rng) -> Style {
        let first_number = if rng.u8(..8) == 0 { 0 } else { 1 };
        let letters = if rng.bool() { LETTERS[0] } else { rng.choice(LETTERS).unwrap() };
        let space = rng.choice([" ", " ", "", "\n"]).unwrap();
        let check_mark = rng.choice(["+", "ch", ""]).unwrap();
        let (before_promotion, after_promotion) =
            rng.choice([("=", ""), ("(", ")"), ("", "")]).unwrap();
        let castling = rng.choice(["O", "0"]).unwrap();
        Style {
            first_number,
            letters,
            space,
            check_mark,
            before_promotion,
            after_promotion,
            castling,
        }
    }

    fn write_move(&self, san: &str) -> String {
        let mut text = String::new();
        for c in san.chars() {
            match (c, "KQRBN".find(c)) {
                ('=', _) => text += self.before_promotion,
                ('+', _) => text += self.check_mark,
                ('O', _) => text += self.castling,
                (_, Some(index)) if text.is_empty() => text += &self.letters[index..=index],
                (_, Some(index)) => {
                    text = text + &self.letters[index..=index] + self.after_promotion
                }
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
            if ply % 2 == 0 {
                text += &format!("{number}.{}", self.space);
            } else if has_prose {
                text += &format!("{number}...{}", self.space);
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

fn write_untidily(moves: &str, rng: &mut Rng) -> String {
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

/// In each round, writes every game in a new random style. The games are read one by one, and then
/// all in one text.
pub(crate) fn assert_untidy_texts_give_the_moves(games: &[String], rounds: u64) {
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let texts: Vec<_> = games.iter().map(|moves| write_untidily(moves, &mut rng)).collect();
        for (moves, text) in games.iter().zip(&texts) {
            let readings = read(text);
            let context = format!("seed {seed}:\n{text}\n{}", summary(&readings));
            let [reading] = &readings[..] else { panic!("{context}") };
            assert_eq!(reading.faults, [], "{context}");
            assert_eq!(reading.game.as_ref().map(sans).as_ref(), Some(moves), "{context}");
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
fn untidily_written_games_give_the_same_moves() {
    let opera = "e4 e5 Nf3 d6 d4 Bg4 dxe5 Bxf3 Qxf3 dxe5 Bc4 Nf6 Qb3 Qe7 Nc3 c6 Bg5 b5 Nxb5 cxb5 Bxb5+ \
                 Nbd7 O-O-O Rd8 Rxd7 Rxd7 Rd1 Qe6 Bxd7+ Nxd7 Qb8+ Nxb8 Rd8#";
    let mut rng = Rng::with_seed(1);
    let mut games: Vec<_> = (0..30).map(|_| random_game(&mut rng)).collect();
    games.push(opera.into());
    assert_untidy_texts_give_the_moves(&games, 40);
}

#[test]
fn any_text_gives_games_that_the_strict_reader_can_read_when_written() {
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
            if let Some(game) = reading.game {
                let again = read_strictly(&game.to_string());
                assert_eq!(again.iter().map(sans).collect::<Vec<_>>(), [sans(&game)], "{text:?}");
            }
        }
    }
}
