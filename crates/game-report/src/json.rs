//! A report as JSON.

use std::collections::BTreeMap;

use chess_core::{CastlingNotation, Color, PlayedMove};
use serde::Serialize;

use crate::{
    Candidate, Judgement, Report, Summary,
    eval::ShownEval,
    pgn,
    report::{AnalysedPosition, Ply},
    summary::{accuracy, two_decimals},
};

#[derive(Serialize)]
struct Game<'a> {
    tags: BTreeMap<&'a str, &'a str>,
    variant: &'static str,
    result: String,
    white: Option<Summary>,
    black: Option<Summary>,
    start: Option<Position>,
    moves: Vec<Move>,
    cut: Option<Cut>,
    caveats: Vec<String>,
}

#[derive(Serialize)]
struct Cut {
    line: u64,
    cause: String,
}

#[derive(Serialize)]
struct Position {
    fen: String,
    eval: Option<ShownEval>,
    win_percent: Option<f64>,
}

#[derive(Serialize)]
struct Move {
    number: u16,
    color: &'static str,
    san: String,
    uci: String,
    #[serde(flatten)]
    after: Position,
    accuracy: Option<f64>,
    judgement: Option<Judgement>,
    lines: Vec<Line>,
    comments: Vec<String>,
}

#[derive(Serialize)]
struct Line {
    eval: ShownEval,
    san: Vec<String>,
    uci: Vec<String>,
}

pub(crate) fn write(report: &Report) -> String {
    let game = &report.game;
    let castling = if game.start.has_chess960_castling() {
        CastlingNotation::KingTakesRook
    } else {
        CastlingNotation::KingTwoSquares
    };
    let uci = |mv: &PlayedMove| mv.to_uci(castling).to_string();
    let line = |line: &Candidate| Line {
        eval: line.shown(),
        san: line.moves.iter().map(|mv| mv.san().to_string()).collect(),
        uci: line.moves.iter().map(uci).collect(),
    };
    let describe = |ply: Ply<'_>| Move {
        number: ply.before.position.fullmoves(),
        color: ply.mover().pick("white", "black"),
        san: ply.node.played.san().to_string(),
        uci: uci(&ply.node.played),
        after: position(ply.after),
        accuracy: accuracy(ply).map(two_decimals),
        judgement: ply.judgement(),
        lines: ply.before.candidates.iter().map(line).collect(),
        comments: pgn::without_analysis(ply.node).comments,
    };
    let game = Game {
        // Of two tags with one name, the first counts.
        tags: game.tags.iter().rev().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
        variant: game.start.variant().key(),
        result: report.result(),
        white: report.summary(Color::White),
        black: report.summary(Color::Black),
        start: report.positions.first().map(position),
        moves: report.plies().map(describe).collect(),
        cut: game.cut.as_ref().map(|fault| Cut { line: fault.line, cause: fault.kind.to_string() }),
        caveats: report.caveats(),
    };
    // It fails only for keys that are not strings.
    serde_json::to_string(&game).unwrap_or_default()
}

fn position(analysed: &AnalysedPosition) -> Position {
    let win_percent = analysed.eval.map(|eval| two_decimals(eval.win_percent()));
    Position { fen: analysed.position.to_string(), eval: analysed.shown(), win_percent }
}
