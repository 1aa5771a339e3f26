//! Reading from a source, borrowing, skipping, and the values in comments.
#![cfg(test)]

use std::{
    io::{self, Read},
    iter,
    time::Duration,
};

use chess_core::pgn::{self, Error, ErrorKind, Eval, Game, ReadError, Reader};

const GAME: &str = "[Event \"Café\"]\n[White \"Tal\"]\n[Result \"1-0\"]\n\n{ first } 1. e4 { [%clk 0:03:00] } \
    1... d5 2. exd5?! { a } { b } 2... c6 3. dxc6 Nf6 4. cxb7 e6\n5. bxa8=Q Be7 6. Nf3 O-O 1-0\n\n";

fn reader(text: &str) -> Reader {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    reader
}

/// Three games, with a few pieces of text put in or taken out.
fn damaged(rng: &mut fastrand::Rng) -> String {
    let noise = [
        "\n",
        "\n\n",
        "\r\n",
        " ",
        "1.",
        "\n1. d4 ",
        "{",
        "}",
        "(",
        ")",
        " (1. d4) ",
        "$3",
        "*",
        " 0-0 ",
        " -- ",
        "\\",
        "\"",
        "[White \"Euwe\"]\n",
        "[Variant \"Atomic\"]\n",
        "[FEN \"4k3/3p4/8/8/8/8/4P3/4K3 w - -\"]\n",
        ";",
        "%",
        "é",
        "0.",
        "{ }",
    ];
    let mut lines: Vec<String> =
        GAME.repeat(3).split_inclusive([' ', '\n']).map(Into::into).collect();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..lines.len());
        lines.splice(
            at..at + rng.usize(..2),
            rng.choice(noise).filter(|_| rng.u8(..5) > 0).map(Into::into),
        );
    }
    lines.concat()
}

#[test]
fn borrowed_games_are_the_same_as_owned_ones() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text = damaged(&mut rng);
        let (mut owned, mut borrowed) = (reader(&text), reader(&text));
        while let Some(expected) = owned.next_game() {
            let found = borrowed.next_borrowed().unwrap();
            if let (Ok(found), Ok(expected)) = (&found, &expected) {
                assert!(found.tags().iter().eq(expected.tags.iter().map(|(a, b)| (&**a, &**b))));
                assert_eq!(found.moves().len(), expected.mainline.nodes.len());
                for (mv, node) in found.moves().zip(&expected.mainline.nodes) {
                    assert_eq!(
                        (mv.played, mv.nags, mv.clock()),
                        (node.played, &*node.nags, node.clock())
                    );
                    assert!(mv.comments().eq(&node.comments), "{text}");
                }
            }
            assert_eq!(found.map(|game| game.to_game()), expected, "{text}");
            assert_eq!(borrowed.game_line(), owned.game_line(), "{text}");
        }
        assert!(borrowed.next_borrowed().is_none(), "{text}");
    }
}

#[test]
fn skipping_a_game_loses_no_other() {
    let others = [
        "[Event \"?\"]\n[White \"Euwe\"]\n\n1. d4\nd5 1/2-1/2\n\n",
        "[Event \"?\"]\n[White \"Euwe\"]\n1. Ke2 (broken\n",
        "[Event \"?\"]\n[White \"Euwe\"]\n1. d4 d5 2. c4\n1. c4 *\n",
        "[White \"Tal\"]\n1. e4 0-1\n",
        "\n1. b3 1-0\n",
        GAME,
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let text: String = iter::repeat_with(|| rng.choice(others).unwrap()).take(5).collect();
        let mut all = reader(&text);
        let all: Vec<_> = iter::from_fn(|| all.next_game()).collect();
        let expected = all.iter().flatten().filter(|game| game.tag("White") != Some("Euwe"));
        let mut asked = 0;
        let found = pgn::read(text.as_bytes()).with_tags(|tags| {
            asked += 1;
            tags.get("white") != Some("Euwe")
        });
        assert!(found.map(Result::unwrap).eq(expected.cloned()), "{text}");
        assert_eq!(asked, all.len(), "{text}");
    }
}

/// Gives a few bytes at a time, and is interrupted in between.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..7]) }
    }
}

#[test]
fn a_file_gives_the_same_games_however_it_is_saved() {
    let text = GAME.repeat(3);
    let expected = vec![GAME.parse::<Game>().unwrap(); 3];
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows_1252 = text.chars().map(|c| c as u8).collect();
    for bytes in
        [format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(), utf16, windows_1252]
    {
        assert_eq!(pgn::read(&*bytes).collect::<Result<Vec<_>, _>>().unwrap(), expected);
        assert!(pgn::read(Trickle(&bytes, false)).map(Result::unwrap).eq(expected.clone()));
    }
}

#[test]
fn a_failing_source_gives_its_error_and_no_half_game() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("cut off"))
        }
    }
    let games: Vec<_> = pgn::read(b"1. e4 *\n1. e5 *\n\n1. d4 d5 ".chain(Broken)).collect();
    assert!(
        matches!(games[..], [Ok(_), Err(ReadError::Game(_)), Err(ReadError::Io(_))]),
        "{games:?}"
    );
}

#[test]
fn a_text_parses_as_exactly_one_game() {
    let kind = |text: &str| text.parse::<Game>().map_err(|Error { kind, .. }| kind).err();
    assert_eq!(
        [kind(" "), kind(&GAME.repeat(2))],
        [Some(ErrorKind::NoGame), Some(ErrorKind::SecondGame)]
    );
}

#[test]
fn clocks_and_evaluations_are_values() {
    let node = |comment| {
        format!("1. e4 {{ {comment} }}").parse::<Game>().unwrap().mainline.nodes.remove(0)
    };
    for (comment, millis) in [
        ("[%clk 1:02:03]", Some(3_723_000)),
        ("50% [%clkx 1] [%clk  0:00:09.25 ]", Some(9250)),
        ("[%clk 1:27]", None),
        ("[%clk 0:00:-1]", None),
        ("[%clk 99999999999:00:00]", None),
        ("[%clk 0:00:01", None),
    ] {
        assert_eq!(node(comment).clock(), millis.map(Duration::from_millis), "{comment}");
    }
    for (comment, eval) in [
        ("[%eval -0.5]", Some(Eval::Centipawns(-50))),
        ("[%eval +12,25]", Some(Eval::Centipawns(1200))),
        ("[%eval 0.175]", Some(Eval::Centipawns(18))),
        ("[%eval #-3]", Some(Eval::Mate(-3))),
        ("[%eval NaN]", None),
        ("[%eval 4000000000]", None),
    ] {
        assert_eq!(node(comment).eval(), eval, "{comment}");
    }
}
