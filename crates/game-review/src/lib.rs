#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod clock;
mod date;
mod division;
mod draws;
mod ending;
mod eval;
mod exercise;
mod fnv;
mod forced_win;
mod further_search;
mod judgement;
mod material;
mod opening;
mod player;
mod ply;
mod praise;
mod reason;
mod report;
mod saved;
mod speed;
mod summary;
mod tags;

pub use clock::expected_time;
pub use date::Date;
pub use division::{Division, Phase};
pub use ending::{Cause, Ending};
pub use eval::{Eval, Value};
pub use exercise::{
    Answer, Continuation, Exercise, ExercisesFor, FollowUp, PlainSearch, Purpose, SecondLook,
    Verdict,
};
pub use further_search::FurtherSearch;
pub use judgement::Judgement;
pub use opening::Opening;
pub use player::{
    Branch, Chances, Digest, Fact, Finding, GameResult, Group, LeftOut, MAX_EXERCISES, Name,
    Narrowing, NearMiss, NoPlayer, OpeningPosition, OpeningTree, OpponentsMoves, OwnGame, Period,
    PlayedGame, RatingLine, RatingPoint, Repeated, Review, Reviewer, Spot, ThemeCount, Totals,
};
pub use ply::Ply;
pub use praise::Praise;
pub use reason::{Reason, Subject, Theme};
pub use report::{AnalysedPosition, Candidate, Report};
pub use speed::{Speed, UnknownSpeed};
pub use summary::Summary;
