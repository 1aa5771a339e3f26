//! Reads a job from the server's JSON, and checks its game.

use std::{collections::BTreeSet, num::NonZeroU8, sync::Arc, time::Duration};

use chess_core::{CastlingNotation, FenError, History, Variant, VariantPosition};
use serde::Deserialize;
use serde_json::Value;

use super::{Clock, Level, NodeLimits, Protocol, WorkId, reply::excerpt};

/// The longest game in a job. Lichess cuts games at 300 plies for analysis.
pub const MAX_PLIES: usize = 2000;
const MIN_HEARTBEAT: Duration = Duration::from_millis(100);

/// A job whose position and moves are legal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// The job's id.
    pub id: WorkId,
    /// The game's id at the server. A study has none.
    pub game_id: Option<WorkId>,
    /// The game.
    pub game: Arc<History>,
    /// What to do with the game.
    pub work: Work,
    /// Whether the job is from a server of 2016, which may mistake a progress report for a result.
    pub is_from_2016: bool,
    /// The notation for castling that the job's server expects.
    pub castling: CastlingNotation,
    /// How often the server wants to hear of the job. Only Rookery's server says that, and it also
    /// takes the cause of a failure.
    pub heartbeat: Option<Duration>,
}

/// What a job asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Work {
    /// Evaluating a game.
    Analysis(Analysis),
    /// Playing a move.
    Move(Play),
}

/// [`Work`] without its details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WorkKind {
    /// The kind of [`Work::Analysis`].
    Analysis,
    /// The kind of [`Work::Move`].
    Move,
}

/// The settings of a job that evaluates every position of the game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// The nodes to search in each position.
    pub nodes: NodeLimits,
    /// A depth at which to stop, even before the node limit.
    pub depth: Option<NonZeroU8>,
    /// The number of lines. If this is set, even to 1, the report has the matrix form.
    pub multipv: Option<NonZeroU8>,
    /// The time allowed for each ply.
    pub timeout: Option<Duration>,
    /// The time allowed for the whole job. Only Rookery's server states it.
    pub lease: Option<Duration>,
    /// The positions to leave out; 0 is the start.
    pub skip: BTreeSet<usize>,
}

/// The settings of a job that chooses a move in the last position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Play {
    /// How strongly to play.
    pub level: Level,
    /// The clock times, if the game has a clock.
    pub clock: Option<Clock>,
}

/// A job that cannot be done. It has an id, so the worker can give it back.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("job {id}: {fault}")]
#[non_exhaustive]
pub struct InvalidJob {
    /// The job's id.
    pub id: WorkId,
    /// `None` for a type of work that this crate does not know.
    pub kind: Option<WorkKind>,
    /// What is wrong.
    pub fault: JobFault,
}

/// What is wrong with a job.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JobFault {
    /// A field is missing or has the wrong type.
    #[error("malformed job: {0}")]
    Shape(String),
    /// The variant is unknown. The text is the start of its name.
    #[error("unknown variant {0:?}")]
    Variant(String),
    /// The FEN is malformed, or its position is impossible.
    #[error("impossible position: {0}")]
    Position(FenError),
    /// A move is malformed or illegal.
    #[error("illegal move {text:?} at ply {ply}")]
    Move {
        /// The number of the move, counted in plies from 1.
        ply: usize,
        /// The start of its text.
        text: String,
    },
    /// The game has more than [`MAX_PLIES`] plies.
    #[error("the game has more than {MAX_PLIES} plies")]
    TooLong,
    /// A move job has no usable level.
    #[error("the level is missing or not from 1 to 8")]
    Level,
}

#[derive(Deserialize)]
struct RawJob {
    work: RawWork,
    position: Option<String>,
    variant: Option<String>,
    moves: Option<String>,
    #[serde(rename = "skipPositions")]
    skip_positions: Option<BTreeSet<usize>>,
}

#[derive(Deserialize)]
struct RawWork {
    #[serde(rename = "type")]
    kind: WorkKind,
    depth: Option<u8>,
    multipv: Option<u8>,
    timeout: Option<u32>,
    level: Option<u8>,
    clock: Option<Clock>,
}

impl Job {
    /// Returns `None` if the JSON has no usable job id.
    pub(super) fn read(json: &Value, protocol: Protocol) -> Option<Result<Job, InvalidJob>> {
        let id = WorkId::new(json["work"]["id"].as_str()?)?;
        Some(Job::parse(id.clone(), json, protocol).map_err(|fault| InvalidJob {
            id,
            kind: WorkKind::deserialize(&json["work"]["type"]).ok(),
            fault,
        }))
    }

    fn parse(id: WorkId, json: &Value, protocol: Protocol) -> Result<Job, JobFault> {
        let kind = &json["work"]["type"];
        if WorkKind::deserialize(kind).is_err() {
            return Err(JobFault::Shape(excerpt(&format!("unknown type of work {kind}"))));
        }
        let raw = RawJob::deserialize(json)
            .map_err(|error| JobFault::Shape(excerpt(&error.to_string())))?;
        let (game, castling_in_moves) = raw.game()?;
        let is_from_2016 = match protocol {
            Protocol::Auto => has_only_fields_of_2016(json),
            protocol => protocol == Protocol::Y2016,
        };
        let start = game.start();
        let castling = if start.variant() == Variant::Chess960 || start.has_chess960_castling() {
            CastlingNotation::KingTakesRook
        } else if protocol == Protocol::Auto
            && let Some(notation) = castling_in_moves
        {
            // lila compares the best move with the move played by their squares.
            notation
        } else if is_from_2016 {
            CastlingNotation::KingTwoSquares
        } else {
            CastlingNotation::KingTakesRook
        };
        let work = match raw.work.kind {
            WorkKind::Analysis => Work::Analysis(Analysis {
                nodes: NodeLimits::read(&json["work"]["nodes"], &json["nodes"]),
                depth: raw.work.depth.and_then(NonZeroU8::new),
                multipv: raw
                    .work
                    .multipv
                    .map(|lines| NonZeroU8::new(lines).unwrap_or(NonZeroU8::MIN)),
                timeout: raw.work.timeout.map(|ms| Duration::from_millis(ms.into())),
                lease: millis(&json["work"]["lease"]),
                skip: raw.skip_positions.unwrap_or_default(),
            }),
            WorkKind::Move => Work::Move(Play {
                level: raw.work.level.and_then(Level::new).ok_or(JobFault::Level)?,
                clock: raw.work.clock,
            }),
        };
        let game_id = json["game_id"].as_str().and_then(WorkId::new);
        let heartbeat = millis(&json["work"]["heartbeat"]).map(|time| time.max(MIN_HEARTBEAT));
        Ok(Job { id, game_id, game: Arc::new(game), work, is_from_2016, castling, heartbeat })
    }

    /// The type of work.
    pub fn kind(&self) -> WorkKind {
        match self.work {
            Work::Analysis(_) => WorkKind::Analysis,
            Work::Move(_) => WorkKind::Move,
        }
    }
}

impl RawJob {
    /// The game, and the notation of its castling moves if it has any.
    fn game(&self) -> Result<(History, Option<CastlingNotation>), JobFault> {
        let variant = match self.variant.as_deref() {
            None | Some("") => Variant::Standard,
            Some(name) => name.parse().map_err(|_| JobFault::Variant(excerpt(name)))?,
        };
        let start = match &self.position {
            Some(fen) => VariantPosition::from_fen(variant, fen),
            None => VariantPosition::start(variant).map_err(FenError::from),
        };
        let mut game = History::new(start.map_err(JobFault::Position)?);
        let mut castling = None;
        for (ply, text) in (1..).zip(self.moves.as_deref().unwrap_or("").split_whitespace()) {
            if ply > MAX_PLIES {
                return Err(JobFault::TooLong);
            }
            let illegal = || JobFault::Move { ply, text: excerpt(text) };
            let uci = text.parse().map_err(|_| illegal())?;
            let played = game.play(uci).map_err(|_| illegal())?;
            if played.is_castling() {
                castling = [CastlingNotation::KingTakesRook, CastlingNotation::KingTwoSquares]
                    .into_iter()
                    .find(|&notation| played.to_uci(notation) == uci);
            }
        }
        Ok((game, castling))
    }
}

/// It ignores a time of over seven weeks, so that no sum of times can overflow.
fn millis(value: &Value) -> Option<Duration> {
    Some(Duration::from_millis(u32::try_from(value.as_u64()?).ok()?.into()))
}

/// No message states its generation. But every later server adds a field to each job, except that
/// lila-fishnet can be known by the capital letter of its variant names.
fn has_only_fields_of_2016(json: &Value) -> bool {
    let has_any = |object: &Value, keys: &[&str]| keys.iter().any(|key| object.get(key).is_some());
    !has_any(json, &["skipPositions"])
        && !has_any(&json["work"], &["nodes", "timeout", "depth", "multipv", "clock"])
        && !json["variant"].as_str().is_some_and(|name| name.starts_with(char::is_uppercase))
}
