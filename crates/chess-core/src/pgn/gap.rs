//! What lies between two tokens. In a file without tags or results, only that tells games apart.

use crate::VariantPosition;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gap {
    /// Before any move number.
    line_breaks: u8,
    number: Option<u32>,
    dots: u8,
    /// Between a `%` and the end of its line.
    is_escaped: bool,
}

impl Gap {
    /// Takes more of the text that made no token. It may be cut anywhere.
    #[inline]
    pub(super) fn extend(&mut self, text: &str) {
        if text != " " {
            self.extend_by_characters(text);
        }
    }

    fn extend_by_characters(&mut self, text: &str) {
        for c in text.chars() {
            match c {
                // A line of its own that starts with `%` is as if it were not there.
                '\n' if core::mem::take(&mut self.is_escaped) && self.line_breaks > 0 => {}
                _ if self.is_escaped => {}
                '%' => self.is_escaped = true,
                // Alone on its line, it was a page number or the like.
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

    /// Whether it ends in `1.` or a bare `1`.
    pub(super) fn numbers_first_move(self) -> bool {
        self.number == Some(1) && self.dots <= 1
    }

    /// Whether it has no number, or just that of the next move in `position`.
    pub(super) fn suits(self, position: &VariantPosition) -> bool {
        let Some(number) = self.number else { return self.dots == 0 };
        number == u32::from(position.fullmoves()) && self.dots == position.turn().pick(1, 3)
    }
}
