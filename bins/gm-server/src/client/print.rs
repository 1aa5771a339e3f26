//! Printing a game as a board, or as a row of a list.

use std::io::{self, Write};

use anyhow::Result;
use chess_core::{Color, File, Outcome, Rank, Square};
use gm_proto::{Players, Snapshot, Summary, Termination};

use super::{remote::Game, tags::Tags};

pub(super) fn board(game: &Game, tags: &Tags) -> Result<()> {
    let (position, mut out) = (game.state.position, io::stdout().lock());
    let name = |side| match (game.levels.of(side), tags.name(side, game.players)) {
        (Some(level), _) => format!("the computer at level {level}"),
        (None, Some(name)) => format!("{name} (player {})", game.players.of(side)),
        (None, None) => format!("player {}", game.players.of(side)),
    };
    writeln!(
        out,
        "Game {}: {} has White, {} Black\n",
        game.id,
        name(Color::White),
        name(Color::Black)
    )?;
    for rank in Rank::ALL.into_iter().rev() {
        let square = |file| {
            format!(
                " {}",
                position.piece_at(Square::new(file, rank)).map_or('.', |piece| piece.char())
            )
        };
        writeln!(out, "  {} {}", rank.char(), File::ALL.map(square).concat())?;
    }
    writeln!(out, "     a b c d e f g h\n")?;
    if let Some(moves) = game.state.pgn.lines().last().filter(|line| !line.is_empty()) {
        writeln!(out, "{moves}")?;
    }
    Ok(writeln!(out, "{}.", describe_state(&game.state, tags))?)
}

fn describe_state(state: &Snapshot, tags: &Tags) -> String {
    if let Some(cause) = tags.cause_of(state.termination) {
        return match state.termination.outcome() {
            Some(Outcome::Win(side)) => format!("{side} wins: {cause}"),
            _ => format!("A draw: {cause}"),
        };
    }
    match state.termination {
        Termination::AvailableMove => {
            let check = if state.position.is_check() { ", in check" } else { "" };
            let draw = if state.may_draw { ", and may take a draw" } else { "" };
            format!("{} to move{check}{draw}", state.position.turn())
        }
        Termination::Victory(side) => format!("{side} wins by checkmate"),
        Termination::Resignation(side) => format!("{side} has resigned"),
        Termination::TakenDraw(side) => format!("{side} has taken a draw"),
        other => format!("The game has ended in {other}"),
    }
}

pub(super) fn list_heading() -> Result<()> {
    Ok(writeln!(io::stdout(), "    game    white    black  plies  result   state         names")?)
}

pub(super) fn list_row(game: &Summary, tags: &Tags) -> Result<()> {
    let Summary { game_id, players, ply_index, termination } = *game;
    let Players { white, black } = players;
    let result = termination.outcome().map_or("*".into(), |outcome| outcome.to_string());
    let state = tags.cause_of(termination).unwrap_or(state_word(termination));
    let names = match (tags.name(Color::White, players), tags.name(Color::Black, players)) {
        (None, None) => String::new(),
        (white, black) => format!("{} - {}", white.unwrap_or("?"), black.unwrap_or("?")),
    };
    let row = format!(
        "{game_id:>8} {white:>8} {black:>8} {ply_index:>6}  {result:<7}  {state:<12}  {names}"
    );
    Ok(writeln!(io::stdout(), "{}", row.trim_end())?)
}

fn state_word(termination: Termination) -> &'static str {
    match termination {
        Termination::AvailableMove => "running",
        Termination::Victory(_) => "checkmate",
        Termination::Resignation(_) => "resignation",
        Termination::TakenDraw(_) => "draw",
        other => other.name(),
    }
}
