//! The text between two tokens: line breaks and move numbers. In a file without tags or results,
//! only this text shows where a game ends.

use crate::{Color, VariantPosition};

/// Such as `12.` or `12...`.
#[derive(Clone, Copy)]
pub(super) struct MoveNumber {
    pub(super) value: u32,
    pub(super) dots: u8,
}

impl MoveNumber {
    #[inline(always)]
    pub(super) fn is_that_of(self, fullmoves: u16, turn: Color) -> bool {
        self.value == u32::from(fullmoves) && self.dots == turn.pick(1, 3)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Gap {
    /// The line breaks before the move number.
    line_breaks: u8,
    number: Option<u32>,
    dots: u8,
    /// Whether the text so far ends between a `%` and the end of its line.
    is_escaped: bool,
}

impl Gap {
    /// Adds more of the text that made no token. The text may be cut anywhere.
    #[inline]
    pub(super) fn extend(&mut self, text: &str) {
        match text {
            " " => {}
            "\n" if !self.is_escaped && self.number.is_none() => {
                self.line_breaks = self.line_breaks.saturating_add(1);
            }
            _ => self.extend_by_characters(text),
        }
    }

    fn extend_by_characters(&mut self, text: &str) {
        for c in text.chars() {
            if self.is_escaped {
                if c != '\n' {
                    continue;
                }
                self.is_escaped = false;
                // A whole line that starts with `%` is ignored, together with its line break.
                if self.line_breaks > 0 {
                    continue;
                }
            }
            match c {
                '%' => self.is_escaped = true,
                // A number that ends its line without a dot is probably a page number.
                '\n' if self.number.is_some() && self.dots == 0 => {
                    *self = Gap { line_breaks: 1, ..Gap::default() }
                }
                '\n' if self.number.is_none() => {
                    self.line_breaks = self.line_breaks.saturating_add(1)
                }
                '0'..='9' => {
                    let digit = c as u32 - '0' as u32;
                    self.number =
                        Some(self.number.unwrap_or(0).saturating_mul(10).saturating_add(digit));
                }
                '.' => self.dots = self.dots.saturating_add(1),
                '…' => self.dots = self.dots.saturating_add(3),
                _ => {}
            }
        }
    }

    pub(super) fn starts_line(self) -> bool {
        self.line_breaks > 0
    }

    pub(super) fn starts_paragraph(self) -> bool {
        self.line_breaks > 1
    }

    pub(super) fn has_number(self) -> bool {
        self.number.is_some()
    }

    /// The move number, if it has its dot.
    pub(super) fn move_number(self) -> Option<u32> {
        self.number.filter(|_| self.dots > 0)
    }

    /// Whether the gap ends in `1.` or a bare `1`.
    pub(super) fn has_first_move_number(self) -> bool {
        self.number == Some(1) && self.dots <= 1
    }

    /// Whether the gap has no number, or exactly that of the next move in `position`.
    pub(super) fn fits_position(self, position: &VariantPosition) -> bool {
        let Some(value) = self.number else { return self.dots == 0 };
        MoveNumber { value, dots: self.dots }.is_that_of(position.fullmoves(), position.turn())
    }
}
