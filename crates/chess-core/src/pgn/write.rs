//! Writing a game as PGN.

use alloc::string::String;
use core::fmt::{self, Display, Formatter, Write};

use super::{Game, Line, token::is_tag_name};
use crate::Color;

/// Lines break between tokens to stay within this many bytes. A comment is never broken, so that it
/// reads back as it was.
const WIDTH: usize = 79;

impl Display for Game {
    /// The game and one line break. Put a blank line between games.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (name, value) in &self.tags {
            write_tag(f, name, value)?;
        }
        if !self.tags.is_empty() {
            writeln!(f)?;
        }
        let mut text = MoveText { out: f, column: 0, pending: String::new() };
        text.line(&self.mainline, self.start.fullmoves().into(), self.start.turn())?;
        match self.outcome {
            Some(outcome) => text.word(outcome)?,
            None => text.word('*')?,
        }
        text.flush()?;
        writeln!(f)
    }
}

fn write_tag(f: &mut Formatter<'_>, name: &str, value: &str) -> fmt::Result {
    if name.chars().all(is_tag_name) && !value.contains(['\\', '"', '\n', '\r']) {
        return writeln!(f, "[{name} \"{value}\"]");
    }
    let name = name.replace(|c| !is_tag_name(c), "_");
    let value = value.replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], " ");
    writeln!(f, "[{name} \"{value}\"]")
}

struct MoveText<'a, 'f> {
    out: &'a mut Formatter<'f>,
    column: usize,
    /// The last word, which is not written yet because brackets may still be attached to it.
    pending: String,
}

impl MoveText<'_, '_> {
    fn line(&mut self, line: &Line, mut number: u32, mut turn: Color) -> fmt::Result {
        self.comments(&line.comments)?;
        let mut black_needs_number = true;
        for node in &line.nodes {
            let san = node.played.san();
            match turn {
                Color::White => self.word(format_args!("{number}. {san}"))?,
                Color::Black if black_needs_number => {
                    self.word(format_args!("{number}... {san}"))?
                }
                Color::Black => self.word(san)?,
            }
            for nag in &node.nags {
                self.word(format_args!("${}", nag.0))?;
            }
            self.comments(&node.comments)?;
            for variation in &node.variations {
                self.word('(')?;
                self.line(variation, number, turn)?;
                self.pending.push(')');
            }
            black_needs_number = !node.comments.is_empty() || !node.variations.is_empty();
            number += turn.pick(0, 1);
            turn = !turn;
        }
        Ok(())
    }

    fn comments(&mut self, comments: &[String]) -> fmt::Result {
        for comment in comments {
            self.word("{ ")?;
            // Neither a brace nor a line that looks like the next game may end the comment.
            if comment.bytes().any(|byte| matches!(byte, b'}' | b'\n')) {
                self.pending += &comment.replace('}', ")").replace("\n[Event ", "\n [Event ");
            } else {
                self.pending += comment;
            }
            self.pending += " }";
        }
        Ok(())
    }

    fn word(&mut self, word: impl Display) -> fmt::Result {
        if self.pending != "(" {
            self.flush()?;
        }
        write!(self.pending, "{word}")
    }

    fn flush(&mut self) -> fmt::Result {
        if self.column > 0 {
            let fits = self.column + 1 + self.pending.len() <= WIDTH;
            self.out.write_char(if fits { ' ' } else { '\n' })?;
            self.column = if fits { self.column + 1 } else { 0 };
        }
        self.out.write_str(&self.pending)?;
        self.column += self.pending.len();
        self.pending.clear();
        Ok(())
    }
}
