//! A game from PGN.

use chess_core::{Outcome, Position, Setup, pgn};

use crate::{Game, MAX_PLIES, Players, Refusal, RefusalKind, Termination, game::Warnings};

/// What to do with a text that has a fault.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnFault {
    Refuse,
    KeepCut,
}

impl Game {
    /// Takes the main line of one game, or from an empty text a new one. A text with any fault is
    /// refused.
    ///
    /// Where the board has not ended it, a decisive result is the
    /// loser's resignation, and a draw is one taken by the side to move.
    pub fn from_pgn(players: Players, text: &str) -> Result<Game, Refusal> {
        Game::import(players, text, OnFault::Refuse)
    }

    pub(crate) fn import(players: Players, text: &str, on_fault: OnFault) -> Result<Game, Refusal> {
        read(players, text, on_fault).map_err(|cause| RefusalKind::Pgn.because(cause))
    }
}

fn read(players: Players, text: &str, on_fault: OnFault) -> Result<Game, String> {
    let (mut reader, text) = (pgn::TolerantReader::new(), text.trim_start_matches('\u{feff}'));
    reader.feed(text);
    reader.finish();
    let Some(reading) = reader.next_game() else {
        let game = text.trim().is_empty().then(|| Game::new(players, Position::default()));
        return game.ok_or_else(|| "the text holds no game".into());
    };
    let mut problems: Vec<_> = reading.faults.iter().map(ToString::to_string).collect();
    let Some(pgn) = reading.game.filter(|_| problems.is_empty() || on_fault == OnFault::KeepCut)
    else {
        return Err(problems.into_iter().next().unwrap_or_default());
    };
    problems.extend(reading.warnings.iter().map(ToString::to_string));
    if let Some(second) = reader.next_game() {
        return Err(format!("line {}: a second game begins; send one at a time", second.line));
    }
    if pgn.mainline.nodes.len() > MAX_PLIES as usize {
        return Err(format!("a game has at most {MAX_PLIES} plies"));
    }
    let start = *pgn.start.as_chess().ok_or_else(|| {
        format!(
            "line {}: {}",
            reading.line,
            pgn::ErrorKind::UnsupportedVariant(pgn.start.variant())
        )
    })?;
    // A position forgets a double step that no pawn can answer, but the protocol shows it.
    let setup = pgn.tag("FEN").and_then(|fen| fen.parse::<Setup>().ok());
    let passed =
        setup.filter(|setup| setup.to_position().is_ok()).and_then(|setup| setup.en_passant);
    let mut game = Game::starting_at(players, start, passed.or(start.en_passant()));
    for node in &pgn.mainline.nodes {
        game.push(node.played.san().to_move(&game.position).map_err(|cause| cause.to_string())?);
    }
    game.record.termination = match (game.record.termination, pgn.outcome) {
        (Termination::AvailableMove, Some(Outcome::Win(side))) => Termination::Resignation(!side),
        (Termination::AvailableMove, Some(Outcome::Draw)) => {
            Termination::TakenDraw(game.position.turn())
        }
        (on_board, _) => on_board,
    };
    game.warnings = Warnings(problems);
    Ok(game)
}
