//! Reading the games of a passage: choosing the piece letters, and keeping what precedes a fault.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    PieceLetters, Reading, Warning, WarningKind,
    header::{self, Header},
    lexer, markup,
    moves::{End, Moves},
    results,
    tokens::{Kind, Tokens},
};
use crate::{
    Outcome,
    pgn::{Error, builder::Builder, game::find_tag},
};

/// The moves as one language has them.
struct Attempt<'a> {
    moves: Moves<'a>,
    end: End,
}

pub(super) fn read_all(text: &str, first_line: u64, letters: Option<PieceLetters>) -> Vec<Reading> {
    let text = markup::remove(text);
    let tokens = lexer::lex(&text, first_line);
    let (mut readings, mut at) = (Vec::new(), 0);
    while let Some(header) = header::read(&tokens, at) {
        let (reading, end) = read_one(&tokens, &header, letters);
        readings.extend(reading);
        at = end.max(at + 1);
    }
    readings
}

/// Returns the place after the game too.
fn read_one(
    tokens: &Tokens<'_>,
    header: &Header,
    letters: Option<PieceLetters>,
) -> (Option<Reading>, usize) {
    let line = tokens.line(header.start);
    let has_moves = tokens.run_of_moves(header.moves_at, 1).0 == 1;
    let opened = match header::missing_fen(&header.tags) {
        Some(fault) if has_moves => Err(fault),
        _ => Builder::new(&header.tags),
    };
    let builder = match opened {
        Ok(builder) => builder,
        Err(kind) => {
            let (end, result) = find_end(tokens, header.moves_at);
            let reading = Reading::from_result(line, Err(Error { line, kind }));
            return (Some(reading), end + usize::from(result.is_some()));
        }
    };
    let Attempt { mut moves, end } = choose_letters(tokens, header, &builder, letters);
    if has_moves && header::lacks_fen(&header.tags) {
        moves.warn(header.start, WarningKind::AssumedStart);
    }
    let (result, cut) = match end {
        End::Whole(result) => (result, None),
        End::Cut(from, fault) => (keep_rest(&mut moves, from), Some(fault)),
    };
    let outcome = settle_outcome(&mut moves, header, result, cut.is_some());

    let Moves { builder, mut faults, warnings, at, .. } = moves;
    faults.extend(cut.clone());
    let mut warnings: Vec<Warning> = [header.warnings.clone(), warnings].concat();
    warnings.sort_by_key(|warning| warning.line);
    let is_empty = header.tags.is_empty() && builder.nodes().is_empty();
    let mut game = builder.finish(header.tags.clone(), outcome).ok().filter(|_| !is_empty);
    if let Some(game) = &mut game {
        game.cut = cut.map(Box::new);
    }
    let is_worth_telling = game.is_some() || !faults.is_empty();
    (is_worth_telling.then_some(Reading { line, game, faults, warnings }), at)
}

impl<'a> Attempt<'a> {
    fn new(mut moves: Moves<'a>, header: &Header) -> Attempt<'a> {
        header.comments.iter().for_each(|comment| moves.keep_as_comment(comment));
        let end = moves.read();
        Attempt { moves, end }
    }

    fn is_whole(&self) -> bool {
        matches!(self.end, End::Whole(_))
    }

    fn fits(&self) -> bool {
        let leaves_move = |warning: &Warning| matches!(warning.kind, WarningKind::TakenAsRemark(_));
        self.is_whole()
            && self.moves.faults.is_empty()
            && !self.moves.warnings.iter().any(leaves_move)
    }

    /// The greater, the better.
    fn merit(&self) -> (bool, usize, core::cmp::Reverse<usize>) {
        let moves = &self.moves;
        (self.is_whole(), moves.builder.nodes().len(), core::cmp::Reverse(moves.faults.len()))
    }

    /// The first ply at which two main lines differ.
    fn difference(&self, other: &Attempt<'_>) -> Option<usize> {
        let mut pairs = self.moves.builder.nodes().iter().zip(other.moves.builder.nodes());
        pairs.position(|(one, other)| one.played != other.played)
    }
}

fn choose_letters<'a>(
    tokens: &'a Tokens<'a>,
    header: &'a Header,
    builder: &Builder,
    given: Option<PieceLetters>,
) -> Attempt<'a> {
    let moves = |letters| Moves::new(tokens, header, builder.clone(), letters);
    let mut best = Attempt::new(moves(given.unwrap_or(PieceLetters::ENGLISH)), header);
    if best.fits() {
        return best;
    }
    let others: Vec<_> = match given {
        Some(_) => vec![PieceLetters::ENGLISH],
        None => PieceLetters::foreign().collect(),
    };
    // Where another language does just as well with other moves.
    let mut rival = None;
    for letters in others {
        let attempt = Attempt::new(moves(letters), header);
        // A mistake in an English game must not be explained away, only to fail a little later.
        let is_credible = attempt.fits() || attempt.moves.has_foreign_letter || given.is_some();
        if is_credible && attempt.merit() > best.merit() {
            (best, rival) = (attempt, None);
        } else if given.is_none()
            && best.moves.letters != PieceLetters::ENGLISH
            && attempt.merit() == best.merit()
        {
            let differing =
                best.difference(&attempt).map(|ply| (ply, [best.moves.letters, letters]));
            rival = rival.into_iter().chain(differing).min_by_key(|&(ply, _)| ply);
        }
    }
    let letters = best.moves.letters;
    if rival.is_some() {
        let mut shortened = moves(letters);
        shortened.stop = rival;
        return Attempt::new(shortened, header);
    }
    if given.is_none() && letters != PieceLetters::ENGLISH && !best.moves.has_foreign_letter {
        best.moves.warn(header.moves_at, WarningKind::OtherLetters(letters));
    }
    best
}

/// Keeps the text from `from` to the end of the game as a comment, and returns its result.
fn keep_rest(moves: &mut Moves<'_>, from: usize) -> Option<Outcome> {
    let (end, result) = find_end(moves.tokens, moves.at);
    moves.keep_unread(from, end);
    moves.at = end;
    if let Some(outcome) = result {
        moves.end_with_result(outcome);
    }
    result.flatten()
}

/// Where a game ends that cannot be followed, and the result that stands there.
fn find_end(tokens: &Tokens<'_>, from: usize) -> (usize, Option<Option<Outcome>>) {
    let (mut at, mut is_numbered_from_zero) = (from, false);
    while let Some(kind) = tokens.kind(at) {
        match kind {
            Kind::Result(outcome) => return (at, Some(outcome)),
            Kind::Tag(_) => break,
            Kind::Fen if at > from && tokens.starts_line(at) => break,
            Kind::Number(number) => {
                let may_begin =
                    tokens.starts_line(at) || tokens.text(at.saturating_sub(1)).ends_with(':');
                if at > from && may_begin && tokens.is_first_number(at) && !is_numbered_from_zero {
                    break;
                }
                is_numbered_from_zero = number.value == 0;
            }
            _ => {}
        }
        at = tokens.after(at);
    }
    (at, None)
}

/// The result after the moves, in figures or in words, or else that of the tag.
fn settle_outcome(
    moves: &mut Moves<'_>,
    header: &Header,
    after_moves: Option<Outcome>,
    is_cut: bool,
) -> Option<Outcome> {
    let last = moves.at.saturating_sub(1);
    let tag = find_tag(&header.tags, "Result")
        .and_then(results::of_whole)
        .and_then(|found| found.outcome);
    if let (Some(tag), Some(after_moves)) = (tag, after_moves.or(moves.told_outcome))
        && tag != after_moves
    {
        moves.warn(last, WarningKind::ResultAgainstTag { tag, after_moves });
    }
    let stated = after_moves.or(moves.told_outcome).or(tag)?;
    let position = moves.builder.position();
    let on_board = if is_cut || position.has_legal_moves() { None } else { position.outcome() };
    if let Some(on_board) = on_board.filter(|&on_board| on_board != stated) {
        moves.warn(last, WarningKind::ResultAgainstBoard { stated, on_board });
    }
    Some(stated)
}
