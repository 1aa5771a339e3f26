//! Reading the games of a passage: choosing the piece letters, and keeping what precedes a fault.

use alloc::{boxed::Box, vec::Vec};
use core::cmp::Reverse;

use super::{
    PieceLetters, Reading, Warning, WarningKind,
    budget::{Budget, STEPS_FOR_AN_ATTEMPT},
    header::{self, Header},
    lexer, markup,
    moves::{Ambiguity, End, MoveReader, is_limit},
    results,
    tokens::{Kind, Tokens},
};
use crate::{
    Outcome,
    pgn::{Error, builder::Builder, game::find_tag},
};

/// Reads all games of `text`, which begins on `first_line`.
pub(super) fn read(
    text: &str,
    first_line: u64,
    letters: Option<PieceLetters>,
    budget: &Budget<'_>,
) -> Vec<Reading> {
    let text = markup::remove(text);
    let tokens = lexer::lex(&text, first_line, budget);
    let mut readings = Vec::new();
    let mut at = 0;
    while let Some(header) = header::read(&tokens, at) {
        let (reading, end) = read_game(&tokens, &header, letters);
        if reading.game.is_some() || !reading.faults.is_empty() {
            readings.push(reading);
        }
        at = end.max(at + 1);
    }
    readings
}

/// Returns the game, and the index of the token after it.
fn read_game(
    tokens: &Tokens<'_>,
    header: &Header,
    letters: Option<PieceLetters>,
) -> (Reading, usize) {
    let line = tokens.line(header.start);
    let has_moves = tokens.has_moves(header.moves_at, 1);
    let builder = match header::missing_fen(&header.tags) {
        Some(fault) if has_moves => Err(fault),
        _ => Builder::new(&header.tags),
    };
    let builder = match builder {
        Ok(builder) => builder,
        Err(kind) => {
            let mut end = find_end(tokens, header.moves_at);
            if tokens.is_result(end) {
                end += 1;
            }
            return (Reading::from_result(line, Err(Error { line, kind })), end);
        }
    };

    let Attempt { mut reader, end } = choose_letters(tokens, header, &builder, letters);
    if has_moves && header::lacks_fen(&header.tags) {
        reader.warn(header.start, WarningKind::AssumedStart);
    }
    let (after_moves, on_board, cut) = match end {
        End::Complete(result) => (result, reader.builder.outcome_on_board(), None),
        End::Cut { unread_from, fault } => (keep_rest(&mut reader, unread_from), None, Some(fault)),
    };
    let outcome = choose_outcome(&mut reader, header, after_moves, on_board);

    let MoveReader { builder, mut faults, warnings, at, .. } = reader;
    faults.extend(cut.clone());
    let mut warnings: Vec<Warning> = [header.warnings.clone(), warnings].concat();
    warnings.sort_by_key(|warning| warning.line);
    let is_empty = header.tags.is_empty() && builder.nodes().is_empty();
    let mut game = if is_empty { None } else { builder.finish(header.tags.clone(), outcome).ok() };
    if let Some(game) = &mut game {
        game.cut = cut.map(Box::new);
    }
    (Reading { line, game, faults, warnings }, at)
}

/// A game's moves, read with the piece letters of one language.
struct Attempt<'a> {
    reader: MoveReader<'a>,
    end: End,
}

/// How good an attempt is. The fields are compared in order, and greater is better.
#[derive(PartialEq, PartialOrd)]
struct Quality {
    is_complete: bool,
    plies: usize,
    faults: Reverse<usize>,
}

impl<'a> Attempt<'a> {
    fn new(mut reader: MoveReader<'a>, header: &Header) -> Attempt<'a> {
        reader.tokens.budget.spend(STEPS_FOR_AN_ATTEMPT);
        for comment in &header.comments {
            reader.keep_as_comment(comment);
        }
        let end = reader.read();
        Attempt { reader, end }
    }

    fn is_complete(&self) -> bool {
        matches!(self.end, End::Complete(_))
    }

    /// Whether it has met a limit, as an attempt with any other letters would.
    fn is_beyond_limit(&self) -> bool {
        matches!(&self.end, End::Cut { fault, .. } if is_limit(&fault.kind))
    }

    /// Whether there is no fault, and no possible move was taken as a remark.
    fn has_read_every_move(&self) -> bool {
        let skips_move = |warning: &Warning| matches!(warning.kind, WarningKind::TakenAsRemark(_));
        self.is_complete()
            && self.reader.faults.is_empty()
            && !self.reader.warnings.iter().any(skips_move)
    }

    fn quality(&self) -> Quality {
        Quality {
            is_complete: self.is_complete(),
            plies: self.reader.builder.nodes().len(),
            faults: Reverse(self.reader.faults.len()),
        }
    }

    /// The first ply at which two main lines differ.
    fn first_difference(&self, other: &Attempt<'_>) -> Option<usize> {
        let mut pairs = self.reader.builder.nodes().iter().zip(other.reader.builder.nodes());
        pairs.position(|(one, other)| one.played != other.played)
    }
}

/// Reads the moves with the piece letters that fit best. `given` are the letters that the user has
/// asked for.
fn choose_letters<'a>(
    tokens: &'a Tokens<'a>,
    header: &'a Header,
    builder: &Builder,
    given: Option<PieceLetters>,
) -> Attempt<'a> {
    let reader_for = |letters| MoveReader::new(tokens, header, builder.clone(), letters);
    let first = Attempt::new(reader_for(given.unwrap_or(PieceLetters::ENGLISH)), header);
    if first.has_read_every_move() || first.is_beyond_limit() {
        return first;
    }
    if given.is_some() {
        let english = Attempt::new(reader_for(PieceLetters::ENGLISH), header);
        return if english.quality() > first.quality() { english } else { first };
    }

    let mut best: Option<Attempt<'_>> = None;
    // The earliest ply at which an equally good language has another move than the best.
    let mut ambiguity: Option<Ambiguity> = None;
    for letters in PieceLetters::foreign() {
        // A language may be chosen only if it has been compared with all others.
        if !tokens.budget.allows_another_attempt() {
            return first;
        }
        let attempt = Attempt::new(reader_for(letters), header);
        // An English game with a mistake must not count as foreign only because another language
        // reads a few more of its moves.
        let is_plausible = attempt.has_read_every_move() || attempt.reader.has_foreign_letter;
        if is_plausible && attempt.quality() > best.as_ref().unwrap_or(&first).quality() {
            best = Some(attempt);
            ambiguity = None;
        } else if let Some(best) = &best
            && attempt.quality() == best.quality()
            && let Some(ply) = best.first_difference(&attempt)
            && ambiguity.is_none_or(|earlier| ply < earlier.ply)
        {
            ambiguity = Some(Ambiguity { ply, one: best.reader.letters, other: letters });
        }
    }

    let Some(mut best) = best else { return first };
    let letters = best.reader.letters;
    if ambiguity.is_some() {
        let mut reader = reader_for(letters);
        reader.stop_at = ambiguity;
        return Attempt::new(reader, header);
    }
    if !best.reader.has_foreign_letter {
        best.reader.warn(header.moves_at, WarningKind::OtherLetters(letters));
    }
    best
}

/// Keeps the text from `from` to the end of the game as a comment, and returns the game's result.
fn keep_rest(reader: &mut MoveReader<'_>, from: usize) -> Option<Outcome> {
    let end = find_end(reader.tokens, reader.at);
    reader.keep_unread(from, end);
    reader.at = end;
    let Some(Kind::Result(outcome)) = reader.tokens.kind(end) else { return None };
    reader.end_with_result(outcome);
    outcome
}

/// Finds the end of a game whose moves cannot be played. Returns the index of its result, or else
/// that of the next game's first token.
fn find_end(tokens: &Tokens<'_>, from: usize) -> usize {
    let mut at = from;
    let mut is_after_move_zero = false;
    while let Some(kind) = tokens.kind(at) {
        match kind {
            Kind::Result(_) | Kind::Tag(_) => break,
            Kind::Fen if at > from && tokens.starts_line(at) => break,
            Kind::Number(number) => {
                let may_begin = tokens.starts_line(at) || tokens.is_after_colon(at);
                if at > from && may_begin && tokens.is_first_number(at) && !is_after_move_zero {
                    break;
                }
                is_after_move_zero = number.value == 0;
            }
            _ => {}
        }
        at = tokens.after(at);
    }
    at
}

/// Returns the result after the moves, in figures or in words, or else that of the tag. It warns
/// if the tag or the board contradicts that result.
fn choose_outcome(
    reader: &mut MoveReader<'_>,
    header: &Header,
    after_moves: Option<Outcome>,
    on_board: Option<Outcome>,
) -> Option<Outcome> {
    let last = reader.at.saturating_sub(1);
    let after_moves = after_moves.or(reader.outcome_in_words);
    let tag = find_tag(&header.tags, "Result")
        .and_then(results::parse_whole)
        .and_then(|found| found.outcome);
    if let (Some(tag), Some(after_moves)) = (tag, after_moves)
        && tag != after_moves
    {
        reader.warn(last, WarningKind::ResultAgainstTag { tag, after_moves });
    }
    let stated = after_moves.or(tag)?;
    if let Some(on_board) = on_board
        && on_board != stated
    {
        reader.warn(last, WarningKind::ResultAgainstBoard { stated, on_board });
    }
    Some(stated)
}
