//! The symbols of Informator, ChessBase and Scid.

use crate::pgn::{Nag, token};

const MAX_SYMBOL_CHARS: usize = 4;
/// `Δ`: the next move is a plan or a threat, and not a move of the game.
pub(super) const WITH_THE_IDEA: Nag = Nag(140);
/// `∇`: the next move is the one that has been prevented.
pub(super) const AIMED_AGAINST: Nag = Nag(141);

/// The longest symbol at the start of `text`, with its length.
pub(super) fn at_start(text: &str) -> Option<(usize, Nag)> {
    if let Some(digits) = text.strip_prefix('$') {
        let len = 1 + digits.bytes().take(4).take_while(u8::is_ascii_digit).count();
        return Some((len, token::nag(&text[..len])?));
    }
    let mut longest = None;
    for (at, c) in text.char_indices().take(MAX_SYMBOL_CHARS) {
        let (start, rest) = text.split_at(at + c.len_utf8());
        let Some(nag) = symbol(start) else { continue };
        // A letter such as `N` is not a symbol if it begins a longer word.
        let begins_word = start.starts_with(|c: char| c.is_ascii_alphabetic())
            && rest.starts_with(char::is_alphabetic);
        if !begins_word {
            longest = Some((start.len(), nag));
        }
    }
    longest
}

/// The glyph that a symbol stands for. Characters such as `²` and `©` are listed because
/// ChessBase's fonts show them as chess symbols.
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
        "∆" | "Δ" | "△" | "/\\" => WITH_THE_IDEA.0,
        "∇" | "\\/" => AIMED_AGAINST.0,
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
