//! A game in the short form that `games.js` reads. A thousand of them must fit in ten megabytes.

use chess_core::{CastlingNotation, Color, Outcome, PlayedMove, VariantPosition};
use serde_json::{Value, json};

use crate::{
    Candidate, Eval, PageVersion, Report,
    eval::ShownEval,
    exercise::{Answer, Exercise, Verdict},
    json::Side,
    pgn,
    ply::Ply,
};

/// The plies of each line at a move that was judged, and at any other.
const LINE_PLIES: [usize; 2] = [8, 4];

pub(super) fn of_game(report: &Report, version: PageVersion) -> Value {
    let start = report.positions.first();
    let exercises = Exercise::worst_first(report).into_iter();
    let exercises: Vec<_> = match version {
        PageVersion::V1 | PageVersion::V2 => {
            exercises.filter_map(of_exercise_in_version_2).collect()
        }
        PageVersion::V3 => exercises.map(of_exercise).collect(),
    };
    json!({
        "version": version.number(),
        "names": report.names(),
        "ratings": [report.tag("WhiteElo"), report.tag("BlackElo")],
        "event": report.tag("Event"),
        "site": report.tag("Site"),
        "link": report.link(),
        "date": report.date(),
        "result": report.result(),
        "opening": report.opening,
        "division": report.division,
        "sides": Color::ALL.map(|side| Side::of(report, side)),
        "caveats": report.caveats(),
        "board": board(&report.game.start),
        "firstPly": 2 * usize::from(report.game.start.fullmoves()) + report.game.start.turn() as usize,
        "eval": eval(start.and_then(|start| start.shown())),
        "moves": Vec::from_iter(report.plies().map(of_move)),
        "exercises": exercises,
    })
}

/// The fields are in a fixed order, and the empty ones at the end are left out.
fn of_move(ply: Ply<'_>) -> Value {
    let played = ply.node.played;
    let plies = LINE_PLIES[usize::from(ply.judgement().is_none())];
    let lines = ply.before.candidates.iter().filter_map(|line| of_line(ply.report, line, plies));
    let comments = pgn::own_comments(ply.node);
    let comments = Vec::from_iter(comments.iter().map(|comment| without_commands(comment)));
    let mut fields = vec![
        json!(played.san().to_string()),
        json!(ply.report.uci(played)),
        json!(eval(ply.after.shown())),
        json!(Vec::from_iter(lines)),
        seconds(ply.time.spent),
        seconds(ply.time.left),
        ply.judgement().map_or(json!(ply.praise()), |judgement| json!(judgement)),
        json!(board_unless_plain(&ply.before.position, played)),
        json!(Some(comments.join(" ").trim()).filter(|text| !text.is_empty())),
    ];
    while fields.pop_if(|field| field.is_null()).is_some() {}
    fields.into()
}

/// The value, the first move in UCI notation, and the moves in SAN.
fn of_line(report: &Report, line: &Candidate, plies: usize) -> Option<String> {
    let mut words = vec![eval(Some(line.shown())), report.uci(*line.moves.first()?)];
    words.extend(line.moves.iter().take(plies).map(|mv| mv.san().to_string()));
    Some(words.join(" "))
}

fn of_exercise(exercise: Exercise<'_>) -> Value {
    let answers = exercise.answers();
    let write = |verdict| write_answers(exercise, &answers, |answer| answer.verdict == verdict);
    json!({
        "ply": exercise.ply.number,
        "loss": exercise.loss.round() as u8,
        "best": of_line(exercise.ply.report, exercise.best, LINE_PLIES[0]),
        "right": write(Verdict::Right),
        "wrong": write(Verdict::Wrong),
        "tooClose": write(Verdict::TooClose),
        "notSearched": write(Verdict::NotSearched),
    })
}

/// The script of version 2 takes the report's best move for the solution. It has only right and
/// wrong moves, but says of one without a value that it was not analysed.
fn of_exercise_in_version_2(exercise: Exercise<'_>) -> Option<Value> {
    let mut answers = exercise.answers();
    let best = exercise.ply.better().next()?;
    answers
        .iter()
        .find(|answer| answer.verdict == Verdict::Right && best.starts_with(answer.played))?;
    for answer in &mut answers {
        answer.outcome = None;
        if answer.verdict == Verdict::TooClose {
            (answer.value, answer.reply) = (None, None);
        }
    }
    let right = write_answers(exercise, &answers, |answer| answer.verdict == Verdict::Right);
    let other = write_answers(exercise, &answers, |answer| answer.verdict != Verdict::Right);
    Some(json!([exercise.ply.number, exercise.loss.round() as u8, right, other]))
}

fn write_answers(
    exercise: Exercise<'_>,
    answers: &[Answer],
    is_wanted: impl Fn(&Answer) -> bool,
) -> String {
    let wanted = answers.iter().filter(|answer| is_wanted(answer));
    Vec::from_iter(wanted.map(|answer| of_answer(exercise, answer))).join(",")
}

/// The move in both notations, and the mover's chance to win after it. Then comes the board after a
/// right move. After a wrong one comes the reply, or `draw` or `loss` if it ends the game.
fn of_answer(exercise: Exercise<'_>, answer: &Answer) -> String {
    let ply = exercise.ply;
    let mut words = vec![ply.report.uci(answer.played), answer.played.san().to_string()];
    words.extend(answer.value.map(|value| format!("{:.0}", exercise.chance(value))));
    words.extend(match (answer.verdict, answer.outcome) {
        (Verdict::Right, _) => board_unless_plain(&ply.before.position, answer.played),
        (Verdict::Wrong, Some(Outcome::Draw)) => Some("draw".into()),
        (Verdict::Wrong, Some(Outcome::Win(_))) => Some("loss".into()),
        (Verdict::Wrong, None) => answer.reply.map(|reply| reply.san().to_string()),
        (Verdict::TooClose | Verdict::NotSearched, _) => None,
    });
    words.join(" ")
}

/// Centipawns, or such as `#-2`, or a result for a tablebase win. It is empty if it is not known.
fn eval(value: Option<ShownEval>) -> String {
    match value {
        None => String::new(),
        Some(ShownEval { tablebase_winner: Some(winner), .. }) => winner.pick("1-0", "0-1").into(),
        Some(ShownEval { eval: Eval::Centipawns(value), .. }) => value.to_string(),
        Some(ShownEval { eval, .. }) => eval.to_string(),
    }
}

fn seconds(time: Option<f64>) -> Value {
    match time {
        Some(time) if time.fract() == 0.0 => json!(time as u64),
        _ => json!(time),
    }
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
