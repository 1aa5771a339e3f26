//! First positions in other forms than a plain FEN: in a link, or as a line of EPD.

use alloc::{borrow::ToOwned, string::String};

use super::{markup::SOFT_BREAK, shapes};
use crate::pgn::scan::trim_within_line;

const MAX_LINE_BYTES: usize = 400;
const EPD_OPCODES: [&str; 9] = ["acd", "am", "bm", "c0", "ce", "dm", "hmvc", "id", "pv"];

fn first_line(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(MAX_LINE_BYTES)];
    text.split(['\n', SOFT_BREAK]).next().unwrap_or(text)
}

/// The length of the operations that follow a position in EPD, such as ` bm e4; id "1";`.
pub(super) fn epd_operations_len(text: &str) -> Option<usize> {
    let line = first_line(text);
    let (opcode, _) = trim_within_line(line).split_once(' ')?;
    if !EPD_OPCODES.contains(&opcode) {
        return None;
    }
    line.rfind(';').map(|end| end + 1)
}

/// The length of a link to a position, if it fills the first line of `text`.
pub(super) fn link_len(text: &str) -> Option<usize> {
    if !text.starts_with("http") {
        return None;
    }
    let link = first_line(text).trim_end();
    fen_in_link(link).is_some().then_some(link.len())
}

/// The FEN in the text of a `Kind::Fen` token, which may be a link.
pub(super) fn fen(token: &str) -> String {
    fen_in_link(token).unwrap_or_else(|| token.replace('–', "-"))
}

fn fen_in_link(link: &str) -> Option<String> {
    if !link.starts_with("http") || link.contains(char::is_whitespace) {
        return None;
    }
    let decoded = link.replace(['_', '+'], " ").replace("%20", " ").replace("%2F", "/");
    decoded.match_indices(['/', '=']).find_map(|(at, _)| {
        let rest = &decoded[at + 1..];
        shapes::fen_len(rest).map(|len| rest[..len].to_owned())
    })
}
