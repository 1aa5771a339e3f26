//! Finding the next game, and reading all that comes before its first move.

use alloc::{
    borrow::ToOwned,
    collections::BTreeSet,
    string::{String, ToString},
    vec::Vec,
};

use super::{
    Warning, WarningKind, positions, results, shapes,
    tokens::{Dots, Kind, LOOKAHEAD, Number, Run, Tokens},
};
use crate::{
    Variant,
    pgn::{
        ErrorKind,
        builder::excerpt,
        game::{find_tag, stated_tag},
    },
};

/// A second tag with one of these names begins the next game.
const ONCE_IN_A_GAME: [&str; 3] = ["event", "white", "black"];
/// These tags decide how the game is read, so two different values get a warning.
const DECIDING_TAGS: [&str; 3] = ["fen", "variant", "result"];

#[derive(Default)]
pub(super) struct Header {
    /// The index of the game's first token.
    pub(super) start: usize,
    pub(super) tags: Vec<(String, String)>,
    pub(super) comments: Vec<String>,
    pub(super) warnings: Vec<Warning>,
    /// The index of the first token after the header, which is usually the first move number.
    pub(super) moves_at: usize,
    /// The names of the tags, in lower case.
    names: BTreeSet<String>,
    /// The index of a FEN that is in no tag.
    bare_fen: Option<usize>,
    /// The index of the first token of any prose that is not in `comments` yet.
    prose_from: Option<usize>,
    /// Whether prose precedes the current token on its line.
    is_after_prose: bool,
}

/// The next game's header from `at` on, or `None` if only prose is left.
pub(super) fn read(tokens: &Tokens<'_>, mut at: usize) -> Option<Header> {
    let mut header = Header::default();
    while let Some(kind) = tokens.kind(at) {
        if tokens.starts_line(at) {
            header.is_after_prose = false;
        }
        if header.is_empty() {
            header.start = at;
        }
        match kind {
            Kind::Tag(index) => {
                header.forget_mentioned_fen(tokens);
                if header.ends_before_tag(tokens, at) {
                    break;
                }
                header.end_prose(tokens, at);
                header.add_tag(tokens, at, index);
                header.is_after_prose = false;
            }
            Kind::Fen if header.bare_fen.is_some_and(|fen| is_alone_on_line(tokens, fen)) => break,
            Kind::Fen => {
                header.end_prose(tokens, at);
                header.bare_fen = Some(at);
                header.is_after_prose = false;
            }
            Kind::Comment => {
                header.end_prose(tokens, at);
                header.comments.push(tokens.comment(at).to_owned());
            }
            Kind::UnclosedComment => return Some(header.finish(tokens, at)),
            // As in the UCI command `position fen ... moves e2e4`.
            Kind::Word if header.bare_fen == at.checked_sub(1) && tokens.text(at) == "moves" => {}
            // The reader of the moves reports that.
            _ if tokens.is_over_budget(at) => return Some(header.finish(tokens, at)),
            _ if header.is_beside_tag(tokens, at) => header.start_prose(at),
            _ if header.has_moves_at(tokens, at) => {
                return Some(header.finish(tokens, at));
            }
            _ => {
                header.skip_prose(tokens, at);
                at = tokens.after(at);
                continue;
            }
        }
        at += 1;
    }
    header.forget_mentioned_fen(tokens);
    if header.is_empty() { None } else { Some(header.finish(tokens, at)) }
}

fn is_alone_on_line(tokens: &Tokens<'_>, fen: usize) -> bool {
    tokens.starts_line(fen) && tokens.starts_line(fen + 1)
}

/// If the line of `at` may be a title from there on, returns the index at which the next line
/// begins. A title may name an opening by its moves, but has few of them and no result.
fn end_of_possible_title(tokens: &Tokens<'_>, at: usize) -> Option<usize> {
    const MAX_MOVES: usize = 8;
    let line_end = (at + 1..at + LOOKAHEAD).find(|&next| tokens.starts_line(next))?;
    let moves = (at..line_end).filter(|&next| tokens.is_move(next)).count();
    let has_result = (at..line_end).any(|next| tokens.is_result(next));
    if moves > MAX_MOVES || has_result || tokens.has_ending_word(at..line_end) {
        return None;
    }
    Some(line_end)
}

/// Whether the moves at `at` begin a title such as `1.e4 e5: Italian Game`, above the game itself.
fn begins_title(tokens: &Tokens<'_>, at: usize) -> bool {
    let Some(line_end) = end_of_possible_title(tokens, at) else { return false };
    let has_words = (at..line_end).any(|next| tokens.is_word(next));
    // If the next line begins with another move, this line is a short game of its own.
    let has_same_first_move = tokens.text(at + 1) == tokens.text(line_end + 1);
    has_words && tokens.is_first_number(line_end) && has_same_first_move
}

/// Whether the moves at `at`, which follow prose, are part of a title such as `Beating 1.d4`.
fn continues_title(tokens: &Tokens<'_>, at: usize) -> bool {
    let Some(line_end) = end_of_possible_title(tokens, at) else { return false };
    let has_words = (at..line_end).any(|next| tokens.is_word(next));
    let is_above_game = tokens.is_first_number(line_end) || tokens.is_tag(line_end);
    (has_words || !tokens.is_after_colon(at)) && is_above_game
}

/// Whether a game without move numbers begins at `at`, after prose on the same line.
fn begins_unnumbered_game_after_prose(tokens: &Tokens<'_>, at: usize) -> bool {
    const ENOUGH_MOVES: usize = 4;
    if matches!(tokens.kind(at - 1), Some(Kind::Move | Kind::Number(_))) {
        return false;
    }
    let Run { moves, end } = tokens.run_of_moves(at, ENOUGH_MOVES);
    let is_announced = tokens.is_after_colon(at) && tokens.looks_like_a_game(at);
    let has_result = moves > 1 && tokens.is_result(end);
    let is_long = moves == ENOUGH_MOVES && tokens.is_move(at + 1) && !tokens.starts_line(at + 1);
    is_announced || has_result || is_long
}

/// The name of the tag at `at` in lower case, if there is a tag.
fn tag_name(tokens: &Tokens<'_>, at: usize) -> Option<String> {
    let Kind::Tag(index) = tokens.kind(at)? else { return None };
    Some(tokens.tags[index as usize].0.to_ascii_lowercase())
}

impl Header {
    fn is_empty(&self) -> bool {
        self.tags.is_empty() && self.bare_fen.is_none()
    }

    /// Without tags, a FEN is a first position only if it has a line of its own or moves follow it.
    fn forget_mentioned_fen(&mut self, tokens: &Tokens<'_>) {
        if self.tags.is_empty() && self.bare_fen.is_some_and(|fen| !is_alone_on_line(tokens, fen)) {
            self.bare_fen = None;
        }
    }

    /// Whether the tag at `at` belongs to the next game, so that this one has no moves.
    fn ends_before_tag(&self, tokens: &Tokens<'_>, at: usize) -> bool {
        let Some((first_name, _)) = self.tags.first() else { return self.bare_fen.is_some() };
        let is_after_prose_line = self.prose_from.is_some_and(|from| tokens.starts_line(from));
        if tokens.starts_paragraph(at) || is_after_prose_line {
            return self.block_repeats_a_tag(tokens, at);
        }
        let Some(name) = tag_name(tokens, at) else { return false };
        self.names.contains(&name)
            && (ONCE_IN_A_GAME.contains(&name.as_str()) || first_name.eq_ignore_ascii_case(&name))
    }

    /// Whether any tag from `at` to the next blank line has a name that this game already has.
    fn block_repeats_a_tag(&self, tokens: &Tokens<'_>, at: usize) -> bool {
        for next in at..at + LOOKAHEAD {
            if next > at && tokens.starts_paragraph(next) {
                break;
            }
            let Some(name) = tag_name(tokens, next) else { break };
            if self.names.contains(&name) {
                return true;
            }
        }
        false
    }

    fn add_tag(&mut self, tokens: &Tokens<'_>, at: usize, index: u32) {
        let (name, value) = tokens.tags[index as usize].clone();
        let lower_case = name.to_ascii_lowercase();
        let is_deciding = DECIDING_TAGS.contains(&lower_case.as_str());
        let recent = &self.tags[self.tags.len().saturating_sub(LOOKAHEAD)..];
        if is_deciding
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
        if from == 0 || !tokens.is_tag(from - 1) {
            return false;
        }
        let Some(line_end) = (from..from + LOOKAHEAD).find(|&next| tokens.starts_line(next)) else {
            return false;
        };
        line_end > at
            && !tokens.starts_paragraph(line_end)
            && tag_name(tokens, line_end).is_some_and(|name| !self.names.contains(&name))
    }

    /// Whether the move text begins at `at`. In a game without moves, that is the result.
    fn has_moves_at(&self, tokens: &Tokens<'_>, at: usize) -> bool {
        let (text, next) = (tokens.text(at), tokens.after_annotations(at));
        match tokens.kind(at) {
            Some(Kind::Number(number)) => self.has_moves_at_number(tokens, at, number),
            Some(Kind::Move) => self.has_moves_at_move(tokens, at),
            Some(Kind::Result(_)) => {
                // A title may give the result, as in `Alba - Bruno 1-0`.
                let is_in_title = self.is_after_prose && tokens.has_moves(next, 1);
                !self.is_empty() && !is_in_title
            }
            _ if self.is_after_prose => false,
            // A sign such as `+/-` may be the result of a forfeit.
            Some(Kind::Nag(_)) => !self.is_empty() && results::parse_whole(text).is_some(),
            Some(Kind::VariationStart(_)) => !self.is_empty(),
            Some(Kind::Word) => {
                shapes::is_mistyped_move(text) && tokens.is_move(next) && tokens.has_moves(next, 2)
            }
            _ => false,
        }
    }

    fn has_moves_at_number(&self, tokens: &Tokens<'_>, at: usize, number: Number) -> bool {
        let is_in_title = if self.is_after_prose { continues_title } else { begins_title };
        if self.is_empty() && is_in_title(tokens, at) {
            return false;
        }
        // Without tags or a FEN, a number above 1 may be that of an item in a list.
        let may_be_list_item = number.value > 1 && self.is_empty();
        if self.is_after_prose {
            !may_be_list_item && number.dots != Dots::None && tokens.looks_like_a_game(at)
        } else if number.dots == Dots::None {
            tokens.is_first_number(at)
        } else if may_be_list_item {
            tokens.looks_like_a_game(at)
        } else {
            let next = tokens.after_annotations(at);
            tokens.is_move(next) || shapes::is_mistyped_move(tokens.text(next))
        }
    }

    fn has_moves_at_move(&self, tokens: &Tokens<'_>, at: usize) -> bool {
        let (text, next) = (tokens.text(at), tokens.after_annotations(at));
        let is_before_prose = tokens.is_word(next) && !tokens.starts_line(next);
        if self.is_after_prose {
            begins_unnumbered_game_after_prose(tokens, at)
        } else if text == "--" {
            // This is more often a dash than a null move.
            !self.is_empty() && tokens.has_moves(next, 1)
        } else if self.is_empty() {
            !is_before_prose && results::parse_whole(text).is_none()
        } else {
            !is_before_prose || shapes::is_mistyped_move(tokens.text(next))
        }
    }

    /// Notes that the token at `at` belongs neither to the tags nor to the moves.
    fn skip_prose(&mut self, tokens: &Tokens<'_>, at: usize) {
        let is_title = tokens.is_first_number(at) && begins_title(tokens, at);
        if tokens.is_word(at) || tokens.is_move(at) || is_title {
            self.is_after_prose = true;
        }
        if !self.tags.is_empty() {
            self.start_prose(at);
        }
    }

    fn start_prose(&mut self, at: usize) {
        if self.prose_from.is_none() {
            self.prose_from = Some(at);
        }
    }

    /// Prose among or after a game's tags is kept as a comment.
    fn end_prose(&mut self, tokens: &Tokens<'_>, at: usize) {
        let Some(from) = self.prose_from.take() else { return };
        let text = tokens.text_between(from, at);
        if text.contains(char::is_alphanumeric) {
            self.comments.push(text.to_owned());
        }
    }

    fn finish(mut self, tokens: &Tokens<'_>, at: usize) -> Header {
        self.end_prose(tokens, at);
        self.moves_at = at;
        if let Some(fen) = self.bare_fen
            && stated_tag(&self.tags, "FEN").is_none()
        {
            self.tags.retain(|(name, _)| {
                !["FEN", "SetUp"].iter().any(|own| own.eq_ignore_ascii_case(name))
            });
            self.tags.push(("SetUp".into(), "1".into()));
            self.tags.push(("FEN".into(), positions::fen(tokens.text(fen))));
        }
        self
    }
}

/// Whether the tags say that the game has an unusual first position, but give no FEN.
pub(super) fn lacks_fen(tags: &[(String, String)]) -> bool {
    let variant = stated_tag(tags, "Variant").unwrap_or_default().to_ascii_lowercase();
    let is_set_up = ["odds", "position"].iter().any(|word| variant.contains(word));
    (is_set_up || stated_tag(tags, "SetUp") == Some("1") || missing_fen(tags).is_some())
        && stated_tag(tags, "FEN").is_none()
}

/// The fault of a game whose variant has no usual first position, if it has no FEN.
pub(super) fn missing_fen(tags: &[(String, String)]) -> Option<ErrorKind> {
    let name = stated_tag(tags, "Variant")?;
    if stated_tag(tags, "FEN").is_some() {
        return None;
    }
    match name.parse().ok()? {
        Variant::Chess960 => Some(ErrorKind::MissingFen(Variant::Chess960.to_string())),
        _ if name.starts_with("wild") => Some(ErrorKind::MissingFen(excerpt(name))),
        _ => None,
    }
}
