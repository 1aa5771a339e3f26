//! Writes the console's board and notes to standard output.

use std::{
    io::{self, IsTerminal, Write},
    time::Instant,
};

use lch_session::{BoardStyle, TextConsole};

/// The board with its clocks, and an empty row below.
const BOARD_ROWS: usize = 12;
const NOTE_ROWS: usize = 7;
/// A terminal counts its rows from 1.
const PROMPT_ROW: usize = BOARD_ROWS + NOTE_ROWS + 1;

const ERASE_ROW: &str = "\x1b[2K";
const ERASE_BELOW: &str = "\x1b[J";
const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

pub(super) struct Screen {
    is_terminal: bool,
    needs_prompt: bool,
    /// The rows as they were last drawn.
    drawn: Vec<String>,
    /// The notes that a terminal shows.
    recent_notes: Vec<String>,
}

impl Screen {
    pub(super) fn new() -> Screen {
        Screen {
            is_terminal: io::stdout().is_terminal(),
            needs_prompt: true,
            drawn: Vec::new(),
            recent_notes: Vec::new(),
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Makes the next `show` erase the line that was typed, and draw everything again.
    pub(super) fn request_new_prompt(&mut self) {
        self.needs_prompt = true;
    }

    pub(super) fn show(&mut self, console: &mut TextConsole) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if self.is_terminal {
            self.redraw_in_place(&mut out, console)?;
        } else {
            self.print_changes(&mut out, console)?;
        }
        out.flush()
    }

    /// Rewrites the changed rows above the prompt, and keeps what the person is typing.
    fn redraw_in_place(
        &mut self,
        out: &mut impl Write,
        console: &mut TextConsole,
    ) -> io::Result<()> {
        self.recent_notes.extend(console.take_notes());
        self.recent_notes.drain(..self.recent_notes.len().saturating_sub(NOTE_ROWS));
        let mut rows = console.draw(Instant::now(), BoardStyle::Ansi);
        rows.resize(BOARD_ROWS, String::new());
        rows.extend_from_slice(&self.recent_notes);
        rows.resize(BOARD_ROWS + NOTE_ROWS, String::new());

        if self.needs_prompt {
            self.needs_prompt = false;
            self.drawn.clear();
            write!(out, "{}{ERASE_BELOW}> ", go_to_row(PROMPT_ROW))?;
        }
        for (index, row) in rows.iter().enumerate() {
            if self.drawn.get(index) != Some(row) {
                let go = go_to_row(index + 1);
                write!(
                    out,
                    "{SAVE_CURSOR}{WRAP_OFF}{go}{ERASE_ROW}{row}{WRAP_ON}{RESTORE_CURSOR}"
                )?;
            }
        }
        self.drawn = rows;
        Ok(())
    }

    /// For a pipe or a file: prints the board if it has changed, and then the new notes.
    fn print_changes(&mut self, out: &mut impl Write, console: &mut TextConsole) -> io::Result<()> {
        let rows = console.draw(Instant::now(), BoardStyle::Ascii);
        if rows != self.drawn && console.has_clocks() {
            writeln!(out, "{}", rows.join("\n"))?;
        }
        for note in console.take_notes() {
            writeln!(out, "{note}")?;
        }
        self.drawn = rows;
        Ok(())
    }
}

fn go_to_row(row: usize) -> String {
    format!("\x1b[{row};1H")
}
