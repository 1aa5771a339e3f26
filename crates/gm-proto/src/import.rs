//! Reads a game from PGN.

use std::fmt::Display;

use chess_core::{Color, Outcome, Position, Setup, Square, pgn};

use crate::{
    Game, MAX_PLIES, Players, Refusal, RefusalKind, Termination, facts::Facts, game::Reading,
};

/// What to do if the PGN has a fault, such as an illegal move.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnFault {
    Refuse,
    KeepEarlierMoves,
}

impl Game {
    /// Reads the main line of one game. An empty text gives a new game, and a text with any fault
    /// is refused.
    ///
    /// If the moves do not end in mate or stalemate, the PGN's result ends the game. A win counts as
    /// the loser's resignation, and a draw counts as claimed by the side to move.
    pub fn from_pgn(players: Players, text: &str) -> Result<Game, Refusal> {
        Game::import(players, text, OnFault::Refuse, &|| false)
    }

    pub(crate) fn import(
        players: Players,
        text: &str,
        on_fault: OnFault,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Game, Refusal> {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = pgn::TolerantReader::new();
        // The reader would take a result alone for prose. Here it is a game without moves.
        if ["1-0", "0-1", "1/2-1/2", "*"].contains(&text.trim()) {
            reader.feed(&format!("[Result \"{}\"] ", text.trim()));
        }
        reader.feed(text);
        reader.finish();
        let Some(reading) = reader.next_game_unless(is_cancelled) else {
            if text.trim().is_empty() {
                return Ok(Game::new(players, Position::default(), None));
            }
            return Err(bad_pgn("the text holds no game"));
        };
        let mut problems: Vec<_> = reading.faults.iter().map(ToString::to_string).collect();
        let mut pgn = match reading.game {
            Some(pgn) if problems.is_empty() || on_fault == OnFault::KeepEarlierMoves => pgn,
            _ => return Err(bad_pgn(problems.first().map_or("", String::as_str))),
        };
        problems.extend(reading.warnings.iter().map(ToString::to_string));
        if let Some(second) = reader.next_game_unless(is_cancelled) {
            let line = second.line;
            return Err(bad_pgn(format!("line {line}: a second game begins; send one at a time")));
        }
        if pgn.mainline.nodes.len() > MAX_PLIES as usize {
            return Err(bad_pgn(format!("a game has at most {MAX_PLIES} plies")));
        }
        let Some(&start) = pgn.start.as_chess() else {
            let cause = pgn::ErrorKind::UnsupportedVariant(pgn.start.variant());
            return Err(bad_pgn(format!("line {}: {cause}", reading.line)));
        };
        let mut cut = pgn.cut.as_ref().map(ToString::to_string);
        if let Some(ply) = pgn.mainline.nodes.iter().position(|node| node.played.san().is_null()) {
            let number = usize::from(start.fullmoves()) + (ply + start.turn() as usize) / 2;
            let fault = format!("move {number} is a null move, which no game can have");
            if on_fault == OnFault::Refuse {
                return Err(bad_pgn(fault));
            }
            move_rest_into_comment(&mut pgn.mainline, ply);
            problems.push(fault.clone());
            cut = Some(fault);
        }

        let passed_square = pgn.tag("FEN").and_then(passed_square_in).or(start.en_passant());
        let mut game = Game::new(players, start, passed_square);
        game.push_all(pgn.mainline.nodes.iter().map(|node| node.played.san())).map_err(bad_pgn)?;
        if game.record.termination == Termination::AvailableMove
            && let Some(outcome) = pgn.outcome
        {
            game.record.termination = termination_for(outcome, game.position.turn());
        }
        if has_more_than_moves(&pgn) {
            // PostgreSQL cannot store a zero byte in a text.
            game.imported = Some(pgn.to_string().replace('\0', "\u{fffd}"));
        }
        let facts = Some(Facts::new(&pgn, &game.record, game.imported_pgn()).into());
        game.reading = Reading { warnings: problems, cut, facts };
        Ok(game)
    }

    /// The facts of a game that was just imported.
    pub fn facts(&self) -> Option<&Facts> {
        self.reading.facts.as_deref()
    }

    /// The PGN of a game that was just imported, if it has tags, comments or variations. Store it
    /// for [`Record::to_pgn`](crate::Record::to_pgn).
    pub fn imported_pgn(&self) -> Option<&str> {
        self.imported.as_deref()
    }
}

/// The reader does the same with the text after an illegal move.
fn move_rest_into_comment(line: &mut pgn::Line, plies: usize) {
    let mut words = Vec::new();
    for node in line.nodes.split_off(plies) {
        words.push(node.played.san().to_string());
        words.extend(node.comments);
    }
    line.nodes
        .last_mut()
        .map_or(&mut line.comments, |last| &mut last.comments)
        .push(words.join(" "));
}

fn has_more_than_moves(game: &pgn::Game) -> bool {
    let is_annotated = |node: &pgn::Node| {
        !(node.nags.is_empty() && node.comments.is_empty() && node.variations.is_empty())
    };
    let is_in_record = |name: &str| ["Result", "SetUp", "FEN"].contains(&name);
    game.tags.iter().any(|(name, _)| !is_in_record(name))
        || !game.mainline.comments.is_empty()
        || game.mainline.nodes.iter().any(is_annotated)
}

fn bad_pgn(cause: impl Display) -> Refusal {
    RefusalKind::Pgn.because(cause)
}

/// The en passant square of a valid FEN. A `Position` has it only if a pawn can capture there.
fn passed_square_in(fen: &str) -> Option<Square> {
    let setup: Setup = fen.parse().ok()?;
    if setup.to_position().is_ok() { setup.en_passant } else { None }
}

fn termination_for(outcome: Outcome, side_to_move: Color) -> Termination {
    match outcome {
        Outcome::Win(winner) => Termination::Resignation(!winner),
        Outcome::Draw => Termination::TakenDraw(side_to_move),
    }
}
