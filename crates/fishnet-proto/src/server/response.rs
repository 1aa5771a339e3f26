//! A server's responses, each in the one form that every client understands.

use std::fmt::Display;

use chess_core::{CastlingNotation, History, Variant};
use serde_json::{Value, json};

use super::{Entry, Message, Rules, Stage, Task, rules::MIN_POSITIONS};
use crate::wire::{HttpResponse, Queue, Status, WorkId};

/// The official client searches six sevenths of the nodes, and a search of none never ends.
const MIN_NODES: u32 = 2;

/// Hands out a job. `game_id` is only for the worker's log.
pub fn job(
    id: &WorkId,
    task: Task,
    game_id: impl Display,
    game: &History,
    rules: Rules,
) -> HttpResponse {
    HttpResponse::new(202, job_json(id, task, game_id, game, rules).to_string())
}

/// Like [`job`], for the present stage of an entry that [`Entry::hand_out`] has leased. `game` must
/// have the moves of that stage.
pub fn job_for_entry(
    id: &WorkId,
    entry: &Entry,
    game_id: impl Display,
    game: &History,
    rules: Rules,
) -> HttpResponse {
    let mut job = job_json(id, entry.search(), game_id, game, rules);
    job["work"]["heartbeat"] = (rules.heartbeat().as_millis() as u64).into();
    if let Stage::Further(further) = &entry.stage {
        let skipped = (0..=game.moves().len()).filter(|ply| !further.positions.contains(ply));
        job["skipPositions"] = skipped.collect();
    }
    HttpResponse::new(202, job.to_string())
}

fn job_json(id: &WorkId, task: Task, game_id: impl Display, game: &History, rules: Rules) -> Value {
    let start = game.start();
    // The Python clients pass moves to the engine as they are, and choose its castling by the variant.
    let (variant, castling) = match start.variant() {
        _ if start.variant().is_chess() && start.has_chess960_castling() => {
            (Variant::Chess960, CastlingNotation::KingTakesRook)
        }
        variant if variant.is_chess() => (Variant::Standard, CastlingNotation::KingTwoSquares),
        variant => (variant, CastlingNotation::KingTwoSquares),
    };
    let moves: Vec<_> = game.moves().iter().map(|mv| mv.to_uci(castling).to_string()).collect();
    let mut job = json!({
        "work": { "id": id.to_string() },
        "game_id": game_id.to_string(),
        "position": start.to_string(),
        "variant": variant.key(),
        "moves": moves.join(" "),
        "skipPositions": [],
    });
    describe_task(&mut job, task, rules);
    job
}

/// The official client reads the limits in `work`, each release under another name. The Python
/// client reads them at the top level.
fn describe_task(job: &mut Value, task: Task, rules: Rules) {
    match task {
        Task::Move(level) => {
            job["work"]["type"] = "move".into();
            job["work"]["level"] = level.get().into();
        }
        Task::Analysis(effort) => {
            let nodes = effort.nodes.get().max(MIN_NODES);
            job["nodes"] = nodes.into();
            job["work"]["type"] = "analysis".into();
            job["work"]["nodes"] =
                json!({ "nnue": nodes, "sf15": nodes, "sf16": nodes, "classical": nodes });
            // The official client's own deadline has no minimum for a short game.
            let positions = effort.plies.saturating_add(1);
            let timeout =
                rules.time_for_nodes(nodes) * MIN_POSITIONS / positions.min(MIN_POSITIONS);
            job["work"]["timeout"] = u32::try_from(timeout.as_millis()).unwrap_or(u32::MAX).into();
            job["work"]["lease"] = (rules.search_time(task).as_millis() as u64).into();
            // Even a 1 here would switch to the large form of the report.
            if effort.lines.get() > 1 {
                job["multipv"] = effort.lines.get().into();
                job["work"]["multipv"] = effort.lines.get().into();
            }
        }
    }
}

/// Accepts a message with a good key, and brings no job. It is also the answer to a report that is
/// ignored, since a worker can do nothing about that.
pub fn without_job(message: &Message) -> HttpResponse {
    // The official client asks for the key again after a 204 from this route.
    HttpResponse::new(if *message == Message::CheckKeyInPath { 200 } else { 204 }, "")
}

/// Refuses a message whose key is missing, unknown or revoked.
pub fn bad_key(message: &Message) -> HttpResponse {
    let status = if *message == Message::CheckKeyInPath { 404 } else { 401 };
    error(status, "the key is missing, unknown or revoked")
}

/// Refuses a result, whose job has been taken back.
pub fn bad_result(cause: impl Display) -> HttpResponse {
    error(409, cause)
}

/// The sizes of the queues, as lila gives them. `jobs` is their sum, for scaling a fleet.
pub fn status(status: Status) -> HttpResponse {
    let Status { user, system, .. } = status;
    let queue = |Queue { acquired, queued, oldest }| json!({ "acquired": acquired, "queued": queued, "oldest": oldest.as_secs() });
    let jobs = user.acquired + user.queued + system.acquired + system.queued;
    let analysis = json!({ "user": queue(user), "system": queue(system), "ignores_slow": true });
    let json = json!({ "analysis": analysis, "jobs": jobs });
    HttpResponse::new(200, json.to_string())
}

/// Refuses a path or a method that the protocol does not have.
pub fn not_found() -> HttpResponse {
    error(404, "no such route; a worker's endpoint ends in /fishnet")
}

/// Any other refusal. After 400, 401, 403 or 406 to an acquire, a client stops for good.
pub fn error(status: u16, cause: impl Display) -> HttpResponse {
    HttpResponse::new(status, json!({ "error": cause.to_string() }).to_string())
}
