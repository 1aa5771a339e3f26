//! The result and the reason that a console gets when its game ends.

use chess_core::{CastlingNotation, Position};
use lch_wire::{GameResult, GatewayError, Reason};
use lichess_proto::ApiError;
use serde_json::{Value, json};

use crate::simulation::*;

/// The last message that White gets for this final state.
fn ending(moves: &str, extra: Value) -> String {
    let (mut sim, console) = Simulation::playing("white");
    sim.stream_state(moves, extra);
    assert!(!sim.is_open(GAME_STREAM) && sim.gateway.seats().is_empty());
    sim.received(console).pop().unwrap()
}

/// A random game that comes to a position of the wanted kind.
fn game_until(is_wanted: impl Fn(&Position) -> bool) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut position, mut moves) = (Position::default(), Vec::new());
    while !is_wanted(&position) {
        let legal = position.legal_moves();
        if legal.is_empty() || position.is_insufficient_material() || position.is_fifty_moves() {
            (position, moves) = (Position::default(), Vec::new());
            continue;
        }
        let mv = legal[rng.usize(..legal.len())];
        moves.push(mv.to_uci(CastlingNotation::KingTwoSquares).to_string());
        position.play(mv);
    }
    moves.join(" ")
}

#[test]
fn every_status_has_its_result_and_reason() {
    for (status, winner, expected) in [
        ("mate", Some("white"), end(GameResult::Win, Reason::Checkmate)),
        ("mate", Some("black"), end(GameResult::Loss, Reason::Checkmate)),
        ("resign", Some("black"), end(GameResult::Loss, Reason::Resign)),
        ("outoftime", Some("white"), end(GameResult::Win, Reason::Timeout)),
        ("outoftime", None, end(GameResult::Draw, Reason::Timeout)),
        ("timeout", Some("white"), end(GameResult::Win, Reason::Timeout)),
        ("stalemate", None, end(GameResult::Draw, Reason::Stalemate)),
        ("insufficientMaterialClaim", None, end(GameResult::Draw, Reason::Material)),
        ("aborted", None, end(GameResult::Aborted, Reason::Aborted)),
        ("noStart", None, end(GameResult::Aborted, Reason::Aborted)),
        ("cheat", Some("white"), end(GameResult::Win, Reason::Server)),
        ("somethingNew", None, end(GameResult::Unknown, Reason::Server)),
    ] {
        assert_eq!(ending("", json!({ "status": status, "winner": winner })), expected, "{status}");
    }
}

#[test]
fn the_board_decides_a_mate_whose_state_names_no_winner() {
    let mate = json!({ "status": "mate" });
    assert_eq!(
        ending("f2f3 e7e5 g2g4 d8h4", mate.clone()),
        end(GameResult::Loss, Reason::Checkmate)
    );
    assert_eq!(ending("e2e4 f7f6 d2d4 g7g5 d1h5", mate), end(GameResult::Win, Reason::Checkmate));
}

#[test]
fn the_reason_for_a_draw_is_found_from_the_moves() {
    let draw = |moves: &str| ending(moves, json!({ "status": "draw" }));
    assert_eq!(draw("g1f3 g8f6 f3g1 f6g8"), end(GameResult::Draw, Reason::AgreedDraw));
    assert_eq!(draw(&"g1f3 g8f6 f3g1 f6g8 ".repeat(2)), end(GameResult::Draw, Reason::Repetition));
    let fifty_moves = game_until(|at| at.is_fifty_moves() && !at.is_insufficient_material());
    assert_eq!(draw(&fifty_moves), end(GameResult::Draw, Reason::FiftyMoves));
    assert_eq!(
        draw(&game_until(Position::is_insufficient_material)),
        end(GameResult::Draw, Reason::Material)
    );
}

#[test]
fn a_game_ends_when_lichess_refuses_its_stream() {
    let (mut sim, console) = Simulation::playing("white");
    sim.fail(GAME_STREAM, ApiError::Token("revoked".into()));
    assert_eq!(
        sim.received(console),
        [error(GatewayError::TokenRefused), end(GameResult::Unknown, Reason::Server)]
    );
}
