//! Putting the moves that were made on the board into a game.

use chess_core::{
    PlayedMove, VariantPosition,
    pgn::{self, ErrorKind, Game, Line, MAX_NESTING, Node},
};
use serde::Deserialize;

use super::{place::play, text};

/// What the comment begins with that holds the text after a game's cut.
const UNREAD: &str = "Not read: ";
/// Each mend reads the rest of the text again.
const MAX_MENDS: usize = 20;

#[derive(Clone, Debug, Deserialize)]
pub(super) struct AddedLine {
    after: Vec<String>,
    moves: Vec<String>,
}

pub(super) struct GrowingGame {
    pub(super) game: Game,
    /// What the user should know about the added moves.
    pub(super) notes: Vec<String>,
    /// The text that the game was read from.
    source: String,
    mends: usize,
}

/// A position in a game: after so many `plies` of the line that the `turns` lead to.
#[derive(Default)]
struct Cursor {
    /// The index of a move, and that of one of its variations.
    turns: Vec<(usize, usize)>,
    plies: usize,
}

impl GrowingGame {
    pub(super) fn new(game: Game, text: &str) -> GrowingGame {
        GrowingGame { game, notes: Vec::new(), source: text.into(), mends: 0 }
    }

    /// A line that does not fit is left out. The text may be in the middle of an edit.
    pub(super) fn add(&mut self, line: &AddedLine) -> Option<()> {
        let (mut position, mut cursor) = (self.game.start.clone(), Cursor::default());
        for (index, uci) in line.after.iter().chain(&line.moves).enumerate() {
            let played = play(&mut position, uci).ok()?;
            if cursor.follow(&mut self.game.mainline, played) {
                continue;
            } else if index < line.after.len() {
                return None;
            }
            let (is_main, own) = (cursor.turns.is_empty(), cursor.line(&mut self.game.mainline));
            let Some(node) = own.nodes.get_mut(cursor.plies) else {
                own.nodes.push(played.into());
                cursor.plies += 1;
                if is_main {
                    self.go_on_after_last_move(&position);
                }
                continue;
            };
            if cursor.turns.len() >= MAX_NESTING {
                self.notes.push(ErrorKind::TooDeep.to_string());
                return None;
            }
            let mut variation = Line::default();
            variation.nodes.push(played.into());
            cursor.turns.push((cursor.plies, node.variations.len()));
            cursor.plies = 1;
            node.variations.push(variation);
        }
        Some(())
    }

    /// The main line has got a move, which leads to `position`. If the game was cut at a wrong
    /// move, the new one takes its place, and the text after it is read.
    fn go_on_after_last_move(&mut self, position: &VariantPosition) -> Option<()> {
        let Some(fault) = self.game.cut.take() else {
            // The stated result was that of an earlier position.
            self.game.outcome = None;
            self.game.tags.retain(|(name, _)| !name.eq_ignore_ascii_case("Result"));
            return None;
        };
        let Line { comments, nodes, .. } = &mut self.game.mainline;
        let (new, earlier) = nodes.split_last_mut()?;
        let comments = earlier.last_mut().map_or(comments, |last| &mut last.comments);
        if !is_wrong_move(&fault) || self.mends >= MAX_MENDS {
            self.notes.push(fault.kind.to_string());
            return None;
        }
        self.mends += 1;
        let unread = comments.pop_if(|comment| comment.starts_with(UNREAD))?;
        let (wrong, later) = split_first_move(as_typed(&unread[UNREAD.len()..], &self.source));
        self.notes.push(format!("{} is played in place of {wrong}", new.played.san()));

        let text = format!("[Variant \"{}\"] [FEN \"{position}\"] {later}", position.variant());
        let rest = text::games(&text, position.variant()).next()?.game?;
        new.comments = rest.mainline.comments;
        nodes.extend(rest.mainline.nodes);
        self.game.cut = rest.cut;
        Some(())
    }
}

impl Cursor {
    fn line<'a>(&self, main: &'a mut Line) -> &'a mut Line {
        self.turns
            .iter()
            .fold(main, |line, &(node, variation)| &mut line.nodes[node].variations[variation])
    }

    /// Returns whether the game has the move here. If so, the cursor goes on to after it.
    fn follow(&mut self, main: &mut Line, played: PlayedMove) -> bool {
        let next = self.line(main).nodes.get(self.plies);
        let Some(variations) = next.and_then(|node| variations_to(node, played)) else {
            return false;
        };
        for variation in variations.into_iter().rev() {
            self.turns.push((self.plies, variation));
            self.plies = 0;
        }
        self.plies += 1;
        true
    }
}

/// The variations to enter, the innermost first, to find `played` in place of this move.
fn variations_to(node: &Node, played: PlayedMove) -> Option<Vec<usize>> {
    if node.played == played {
        return Some(Vec::new());
    }
    node.variations.iter().enumerate().find_map(|(index, line)| {
        let mut variations = variations_to(line.nodes.first()?, played)?;
        variations.push(index);
        Some(variations)
    })
}

pub(super) fn is_wrong_move(fault: &pgn::Error) -> bool {
    matches!(fault.kind, ErrorKind::Move { .. } | ErrorKind::NotAMove { .. })
}

/// A comment cannot hold braces, so the unread text has brackets in their place.
fn as_typed<'a>(unread: &'a str, source: &'a str) -> &'a str {
    let start = source.replace('{', "(").replace('}', ")").rfind(unread);
    start.map_or(unread, |start| &source[start..start + unread.len()])
}

/// Splits `7. Nf9 Nc6` into `Nf9` and `Nc6`.
fn split_first_move(text: &str) -> (&str, &str) {
    let after_number =
        text.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(['.', ')', '…']);
    let text = after_number.unwrap_or(text).trim_start_matches(['.', '…', ' ']);
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}
