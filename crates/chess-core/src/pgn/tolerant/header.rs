//! Finding the next game, and reading all that comes before its first move.

use alloc::{
    borrow::ToOwned,
    collections::BTreeSet,
    string::{String, ToString},
    vec::Vec,
};

use super::{
    Warning, WarningKind, endings, positions, results, shapes,
    tokens::{Dots, Kind, LOOKAHEAD, Tokens},
};
use crate::{
    Variant,
    pgn::{
        ErrorKind,
        builder::quoted,
        game::{find_tag, stated_tag},
    },
};

/// A second tag with one of these names begins the next game.
const ONCE_IN_A_GAME: [&str; 3] = ["event", "white", "black"];
/// These decide how the game is read.
const DECISIVE: [&str; 3] = ["fen", "variant", "result"];

#[derive(Default)]
pub(super) struct Header {
    /// The place of its first token.
    pub(super) start: usize,
    pub(super) tags: Vec<(String, String)>,
    pub(super) comments: Vec<String>,
    pub(super) warnings: Vec<Warning>,
    /// Where the moves begin, or whatever stands in their place.
    pub(super) moves_at: usize,
    /// The names of the tags, in lower case.
    names: BTreeSet<String>,
    /// The place of a FEN that is in no tag.
    bare_fen: Option<usize>,
    /// Where the prose began that is not in `comments` yet.
    prose_from: Option<usize>,
}

/// The next game's header from `at` on, or `None` if only prose is left.
pub(super) fn read(tokens: &Tokens<'_>, mut at: usize) -> Option<Header> {
    let (mut header, mut is_after_prose) = (Header::default(), false);
    while let Some(kind) = tokens.kind(at) {
        is_after_prose &= !tokens.starts_line(at);
        if header.is_empty() {
            header.start = at;
        }
        match kind {
            Kind::Tag(_) if header.ends_before_tag(tokens, at) => break,
            Kind::Tag(index) => {
                header.end_prose(tokens, at);
                header.add_tag(tokens, at, index);
                is_after_prose = false;
            }
            Kind::Fen if header.bare_fen.is_some_and(|fen| is_alone(tokens, fen)) => break,
            Kind::Fen => {
                header.end_prose(tokens, at);
                header.bare_fen = Some(at);
                is_after_prose = false;
            }
            Kind::Comment => {
                header.end_prose(tokens, at);
                header.comments.push(tokens.comment(at).to_owned());
            }
            Kind::UnclosedComment => return Some(header.finish(tokens, at)),
            Kind::Word if header.bare_fen == at.checked_sub(1) && tokens.text(at) == "moves" => {}
            _ if header.is_beside_tag(tokens, at) => _ = header.prose_from.get_or_insert(at),
            _ if header.has_moves_at(tokens, at, is_after_prose) => {
                return Some(header.finish(tokens, at));
            }
            _ => {
                is_after_prose |= matches!(kind, Kind::Word | Kind::Move | Kind::Fen)
                    || tokens.is_first_number(at) && is_in_title(tokens, at, false);
                if !header.tags.is_empty() {
                    header.prose_from.get_or_insert(at);
                }
                at = tokens.after(at) - 1;
            }
        }
        at += 1;
    }
    // A FEN on a line of its own is a position, but one in prose is only mentioned.
    header.bare_fen =
        header.bare_fen.filter(|&fen| !header.tags.is_empty() || is_alone(tokens, fen));
    (!header.is_empty()).then(|| header.finish(tokens, at))
}

fn is_alone(tokens: &Tokens<'_>, fen: usize) -> bool {
    tokens.starts_line(fen) && tokens.starts_line(fen + 1)
}

/// Whether the moves from `at` on name an opening in a line of prose, above the game itself.
fn is_in_title(tokens: &Tokens<'_>, at: usize, is_after_prose: bool) -> bool {
    const MAX_MOVES: usize = 8;
    let Some(line_end) = (at + 1..at + LOOKAHEAD).find(|&next| tokens.starts_line(next)) else {
        return false;
    };
    let kinds = || (at..line_end).filter_map(|next| tokens.kind(next));
    let is_announced = tokens.text(at.saturating_sub(1)).ends_with(':');
    let has_prose = is_after_prose && !is_announced || kinds().any(|kind| kind == Kind::Word);
    let is_short = kinds().filter(|&kind| kind == Kind::Move).count() <= MAX_MOVES
        && !kinds().any(|kind| matches!(kind, Kind::Result(_)))
        && !(at..line_end).any(|word| endings::of(tokens.text(word)).is_some());
    let is_above_game = if is_after_prose {
        tokens.is_first_number(line_end) || matches!(tokens.kind(line_end), Some(Kind::Tag(_)))
    } else {
        // A line that begins with other moves than the next is a short game of its own.
        tokens.is_first_number(line_end) && tokens.text(at + 1) == tokens.text(line_end + 1)
    };
    has_prose && is_short && is_above_game
}

fn tag_name(tokens: &Tokens<'_>, at: usize) -> Option<String> {
    let Kind::Tag(index) = tokens.kind(at)? else { return None };
    Some(tokens.tags[index as usize].0.to_ascii_lowercase())
}

impl Header {
    fn is_empty(&self) -> bool {
        self.tags.is_empty() && self.bare_fen.is_none()
    }

    /// Whether the tag at `at` belongs to the next game, so that this one has no moves.
    fn ends_before_tag(&mut self, tokens: &Tokens<'_>, at: usize) -> bool {
        let Some((first, _)) = self.tags.first() else {
            self.bare_fen = self.bare_fen.filter(|&fen| is_alone(tokens, fen));
            return self.bare_fen.is_some();
        };
        if tokens.starts_paragraph(at)
            || self.prose_from.is_some_and(|from| tokens.starts_line(from))
        {
            let block = (at..at + LOOKAHEAD)
                .take_while(|&next| next == at || !tokens.starts_paragraph(next));
            return block
                .map_while(|next| tag_name(tokens, next))
                .any(|name| self.names.contains(&name));
        }
        tag_name(tokens, at).is_some_and(|name| {
            self.names.contains(&name)
                && (ONCE_IN_A_GAME.contains(&name.as_str()) || first.eq_ignore_ascii_case(&name))
        })
    }

    fn add_tag(&mut self, tokens: &Tokens<'_>, at: usize, index: u32) {
        let (name, value) = tokens.tags[index as usize].clone();
        let lower_case = name.to_ascii_lowercase();
        let is_decisive = DECISIVE.contains(&lower_case.as_str());
        let recent = &self.tags[self.tags.len().saturating_sub(LOOKAHEAD)..];
        if is_decisive
            && self.warnings.is_empty()
            && find_tag(recent, &name).is_some_and(|first| first != value)
        {
            self.warnings.push(Warning {
                line: tokens.line(at),
                kind: WarningKind::RepeatedTag(name.clone()),
            });
        }
        self.names.insert(lower_case);
        self.tags.push((name, value));
    }

    /// Whether a token stands on the line of a tag, and more of this game's tags follow.
    fn is_beside_tag(&self, tokens: &Tokens<'_>, at: usize) -> bool {
        let from = self.prose_from.unwrap_or(at);
        let is_after_tag = from.checked_sub(1).and_then(|last| tag_name(tokens, last)).is_some();
        let line_end = (from..from + LOOKAHEAD).find(|&next| tokens.starts_line(next));
        let next_tag = line_end
            .filter(|&end| end > at && !tokens.starts_paragraph(end))
            .and_then(|end| tag_name(tokens, end));
        is_after_tag && next_tag.is_some_and(|name| !self.names.contains(&name))
    }

    fn has_moves_at(&self, tokens: &Tokens<'_>, at: usize, is_after_prose: bool) -> bool {
        let (text, next) = (tokens.text(at), tokens.after_notes(at));
        let is_before_prose = tokens.kind(next) == Some(Kind::Word) && !tokens.starts_line(next);
        match tokens.kind(at) {
            Some(Kind::Number(_)) if self.is_empty() && is_in_title(tokens, at, is_after_prose) => {
                false
            }
            Some(Kind::Number(number)) if is_after_prose => {
                (number.value <= 1 || !self.is_empty())
                    && number.dots != Dots::None
                    && tokens.are_moves_of_a_game(at)
            }
            Some(Kind::Number(number)) if number.dots == Dots::None => tokens.is_first_number(at),
            Some(Kind::Number(number)) => {
                let is_mistyped = shapes::is_mistyped_move(tokens.text(next));
                let may_be_list = number.value > 1 && self.is_empty();
                if may_be_list {
                    tokens.are_moves_of_a_game(at)
                } else {
                    tokens.numbered_move(at).is_some() || is_mistyped
                }
            }
            Some(Kind::Move) if is_after_prose => {
                let (moves, end) = tokens.run_of_moves(at, 4);
                let is_announced =
                    tokens.text(at - 1).ends_with(':') && tokens.are_moves_of_a_game(at);
                let has_result = moves > 1 && matches!(tokens.kind(end), Some(Kind::Result(_)));
                let is_in_run = matches!(tokens.kind(at - 1), Some(Kind::Move | Kind::Number(_)));
                !is_in_run
                    && (is_announced
                        || has_result
                        || moves == 4
                            && tokens.kind(at + 1) == Some(Kind::Move)
                            && !tokens.starts_line(at + 1))
            }
            Some(Kind::Move) if text == "--" => {
                !self.is_empty() && tokens.run_of_moves(next, 1).0 == 1
            }
            Some(Kind::Move) if self.is_empty() => {
                !is_before_prose && results::of_whole(text).is_none()
            }
            Some(Kind::Move) => !is_before_prose || shapes::is_mistyped_move(tokens.text(next)),
            // A title may give the result.
            Some(Kind::Result(_)) => {
                let is_in_title = is_after_prose && tokens.run_of_moves(next, 1).0 == 1;
                !self.is_empty() && !is_in_title
            }
            Some(Kind::Nag(_)) => {
                !self.is_empty() && !is_after_prose && results::of_whole(text).is_some()
            }
            Some(Kind::VariationStart(_)) => !self.is_empty() && !is_after_prose,
            Some(Kind::Word) => {
                !is_after_prose
                    && shapes::is_mistyped_move(text)
                    && tokens.run_of_moves(next, 2).0 == 2
                    && tokens.kind(next) == Some(Kind::Move)
            }
            _ => false,
        }
    }

    /// Prose among or after a game's tags is kept as a comment.
    fn end_prose(&mut self, tokens: &Tokens<'_>, at: usize) {
        let text = self.prose_from.take().map_or("", |from| tokens.text_of(from, at));
        if text.contains(char::is_alphanumeric) {
            self.comments.push(text.to_owned());
        }
    }

    fn finish(mut self, tokens: &Tokens<'_>, at: usize) -> Header {
        self.end_prose(tokens, at);
        self.moves_at = at;
        if let Some(fen) = self.bare_fen.filter(|_| stated_tag(&self.tags, "FEN").is_none()) {
            self.tags.retain(|(name, _)| {
                !["FEN", "SetUp"].iter().any(|own| own.eq_ignore_ascii_case(name))
            });
            self.tags.push(("SetUp".into(), "1".into()));
            self.tags.push(("FEN".into(), positions::fen(tokens.text(fen))));
        }
        self
    }
}

/// Whether the tags speak of another first position, and give none.
pub(super) fn lacks_fen(tags: &[(String, String)]) -> bool {
    let variant = stated_tag(tags, "Variant").unwrap_or_default().to_ascii_lowercase();
    let is_set_up = ["odds", "position"].iter().any(|word| variant.contains(word));
    (is_set_up || stated_tag(tags, "SetUp") == Some("1") || missing_fen(tags).is_some())
        && stated_tag(tags, "FEN").is_none()
}

/// The fault of a game whose variant has no usual first position, if it has no FEN.
pub(super) fn missing_fen(tags: &[(String, String)]) -> Option<ErrorKind> {
    let name = stated_tag(tags, "Variant").filter(|_| stated_tag(tags, "FEN").is_none())?;
    match name.parse().ok()? {
        Variant::Chess960 => Some(ErrorKind::MissingFen(Variant::Chess960.to_string())),
        _ if name.starts_with("wild") => Some(ErrorKind::MissingFen(quoted(name))),
        _ => None,
    }
}
