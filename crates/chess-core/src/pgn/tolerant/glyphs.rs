//! The symbols of Informator, ChessBase and Scid.

use crate::pgn::{Nag, token};

/// In characters.
const LONGEST: usize = 4;

/// The longest symbol at the start of `text`, with its length.
pub(super) fn at_start(text: &str) -> Option<(usize, Nag)> {
    if let Some(digits) = text.strip_prefix('$') {
        let len = 1 + digits.bytes().take(4).take_while(u8::is_ascii_digit).count();
        return Some((len, token::nag(&text[..len])?));
    }
    let ends = text.char_indices().take(LONGEST).map(|(at, c)| at + c.len_utf8());
    let symbols = ends.filter_map(|end| Some((end, symbol(&text[..end])?)));
    // A letter is a symbol only where no word goes on from it.
    let is_in_word = |end: usize| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text[end..].starts_with(char::is_alphabetic)
    };
    symbols.filter(|&(end, _)| !is_in_word(end)).last()
}

/// A lone character from Latin-1 is what ChessBase's fonts show as that symbol.
fn symbol(text: &str) -> Option<Nag> {
    Some(Nag(match text {
        "[]" | "™" | "◻" | "☐" => 7,
        "~" | "÷" => 13,
        "²" => 14,
        "³" => 15,
        "+/−" | "+/–" => 16,
        "−/+" | "–/+" | "µ" => 17,
        "+–" | "+—" => 18,
        "–+" | "—+" => 19,
        "+--" => 20,
        "--+" | "-++" => 21,
        "⨀" | "⊙" | "ʘ" | "(.)" => 22,
        "○" | "◯" => 26,
        "⟳" | "↻" | "‰" => 32,
        "↑" | "|^" | "ƒ" => 36,
        "→" | "->" | "‚" => 40,
        "=/∞" | "∞/=" | "=∞" | "∞=" | "~=" | "=~" | "~/=" | "=/~" | "⯹" | "≅" | "©" => {
            44
        }
        "⇆" | "⇄" | "<=>" | "„" => 132,
        "⨁" | "⊕" | "(+)" => 138,
        "∆" | "Δ" | "△" | "/\\" => 140,
        "∇" | "\\/" => 141,
        "⌓" | "≥" | ">=" | "¹" => 142,
        "≤" | "<=" | "‹" => 143,
        "RR" => 145,
        "TN" => 146,
        "D" => 201,
        "⇔" | "⟺" => 239,
        "⇗" => 240,
        "⊞" => 241,
        "⟫" | ">>" => 242,
        "⟪" | "<<" => 243,
        "✕" | "><" => 244,
        "⊥" | "_|_" => 245,
        _ => return token::nag(text),
    }))
}
