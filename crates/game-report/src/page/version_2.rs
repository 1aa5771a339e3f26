//! A game for a page that release 0.2 has begun, whose script reads no other form.

use std::time::Duration;

use chess_core::{CastlingNotation, Color, PlayedMove, VariantPosition};
use game_review::{Answer, Candidate, Date, Eval, Exercise, Ply, Report, Verdict};
use serde_json::{Value, json};

use crate::{json, json::Side, pgn};

/// The plies of each line at a move that was judged, and at any other.
const LINE_PLIES: [usize; 2] = [8, 4];

pub(super) fn of_game(report: &Report) -> Value {
    let start = report.positions().first();
    let exercises = report.exercises().into_iter();
    let exercises = Vec::from_iter(exercises.filter_map(|exercise| of_exercise(report, exercise)));
    json!({
        "names": Color::ALL.map(|side| report.name(side)),
        "ratings": [report.tag("WhiteElo"), report.tag("BlackElo")],
        "event": report.tag("Event"),
        "site": report.tag("Site"),
        "link": report.link(),
        "date": Date::of(report.game()).map(|date| date.to_string()),
        "result": report.result(),
        "opening": report.opening(),
        "division": report.division(),
        "sides": Color::ALL.map(|side| Side::of(report, side)),
        "caveats": report.caveats(),
        "board": board(&report.game().start),
        "firstPly": 2 * usize::from(report.game().start.fullmoves()) + report.game().start.turn() as usize,
        "eval": eval(start.and_then(|start| start.value())),
        "moves": Vec::from_iter(report.plies().map(|ply| of_move(report, ply))),
        "exercises": exercises,
    })
}

/// The fields are in a fixed order, and the empty ones at the end are left out.
fn of_move(report: &Report, ply: Ply<'_>) -> Value {
    let played = ply.played();
    let plies = LINE_PLIES[usize::from(ply.judgement().is_none())];
    let lines = ply.before().lines().iter().filter_map(|line| of_line(report, line, plies));
    let comments = pgn::own_comments(ply.node());
    let comments = Vec::from_iter(comments.iter().map(|comment| without_commands(comment)));
    let mut fields = vec![
        json!(played.san().to_string()),
        json!(report.uci(played)),
        json!(eval(ply.after().value())),
        json!(Vec::from_iter(lines)),
        seconds(ply.time_spent()),
        seconds(ply.clock_after()),
        ply.judgement().map_or(json!(ply.praise()), |judgement| json!(judgement)),
        json!(board_unless_plain(ply.before().position(), played)),
        json!(Some(comments.join(" ").trim()).filter(|text| !text.is_empty())),
    ];
    while fields.pop_if(|field| field.is_null()).is_some() {}
    fields.into()
}

/// The value, the first move in UCI notation, and the moves in SAN.
fn of_line(report: &Report, line: &Candidate, plies: usize) -> Option<String> {
    let mut words = vec![eval(Some(line.value())), report.uci(*line.moves.first()?)];
    words.extend(line.moves.iter().take(plies).map(|mv| mv.san().to_string()));
    Some(words.join(" "))
}

/// The script takes the report's best move for the solution. It has only right and wrong moves, but
/// says of one without a value that it was not analysed.
fn of_exercise(report: &Report, exercise: Exercise<'_>) -> Option<Value> {
    let (right, other): (Vec<_>, Vec<_>) =
        exercise.answers().into_iter().partition(|answer| answer.verdict == Verdict::Right);
    let best = exercise.ply.better().next()?;
    right.iter().find(|answer| best.starts_with(answer.played))?;
    let write = |answers: &[Answer]| {
        Vec::from_iter(answers.iter().map(|answer| of_answer(report, exercise, answer))).join(",")
    };
    Some(json!([exercise.ply.number(), exercise.loss.round() as u8, write(&right), write(&other)]))
}

/// The move in both notations, and the mover's chance to win after it. Then comes the board after a
/// right move, or the reply to a wrong one.
fn of_answer(report: &Report, exercise: Exercise<'_>, answer: &Answer) -> String {
    let mut words = vec![report.uci(answer.played), answer.played.san().to_string()];
    let value = answer.value.filter(|_| answer.verdict != Verdict::TooClose);
    words.extend(value.map(|value| format!("{:.0}", exercise.chance(value))));
    words.extend(match answer.verdict {
        Verdict::Right => board_unless_plain(exercise.ply.before().position(), answer.played),
        Verdict::Wrong => answer.reply.map(|reply| reply.san().to_string()),
        Verdict::TooClose | Verdict::NotSearched => None,
    });
    words.join(" ")
}

/// Centipawns, or such as `#-2`, or a result for a tablebase win. It is empty if it is not known.
fn eval(value: Option<game_review::Value>) -> String {
    match value.map(|value| (value.tablebase_winner, value.eval)) {
        None => String::new(),
        Some((Some(winner), _)) => winner.pick("1-0", "0-1").into(),
        Some((None, Eval::Centipawns(value))) => value.to_string(),
        Some((None, mate)) => mate.to_string(),
    }
}

fn seconds(time: Option<Duration>) -> Value {
    json!(time.map(json::seconds))
}

/// The first field of the FEN, with any pockets.
fn board(position: &VariantPosition) -> String {
    position.to_string().split(' ').next().unwrap_or_default().into()
}

/// The page has no rules of chess, and can only take a piece from one square to another.
fn board_unless_plain(before: &VariantPosition, played: PlayedMove) -> Option<String> {
    let mut after = before.clone();
    after.play_san(played.san()).ok()?;
    let is_plain = before.as_chess().is_some_and(|position| {
        let mv = played.to_uci(CastlingNotation::KingTakesRook).to_move(position);
        mv.is_ok_and(|mv| {
            mv.promotion().is_none() && mv.castling_side().is_none() && !mv.is_en_passant()
        })
    });
    (!is_plain).then(|| board(&after))
}

/// Leaves out `[%clk 0:03:00]` and its like.
fn without_commands(comment: &str) -> String {
    let mut parts = comment.split("[%");
    let mut text = String::from(parts.next().unwrap_or_default());
    text.extend(parts.map(|part| part.split_once(']').map_or(part, |(_, rest)| rest)));
    text
}
