//! A stored analysis: the report that it gives, and the search that it needs next.

use std::num::NonZeroU32;

use chess_core::{CastlingNotation, History, PlayedMove, VariantPosition, pgn};
use fishnet_proto::server::{Effort, Evaluations, Further, Line, Stage};
use game_review::{Candidate, Eval, ExercisesFor, Purpose, Report};
use gm_proto::{Record, Refusal, RefusalKind};
use serde::{Deserialize, Serialize};
use uci_filter::Score;

use crate::session::json;

pub(crate) const EVERY_MOVE: &str = "every_move";
const BEST_MOVES: &str = "best_moves";
const LATER_MOVES: &str = "later_moves";

/// How far an analysis has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Quick,
    /// Its exercises may need further searches.
    Main,
    Complete,
}

#[derive(Debug)]
pub(crate) struct Analysis {
    pub(crate) effort: Effort,
    pub(crate) progress: Progress,
    /// The text of [`Evaluations`].
    pub(crate) evaluations: String,
    /// A [`FurtherResult`] on each line.
    pub(crate) further: String,
}

#[derive(Serialize, Deserialize)]
struct FurtherResult {
    search: Further,
    evaluations: String,
}

fn damaged(cause: impl std::fmt::Display) -> Refusal {
    RefusalKind::Storage.because(format_args!("the stored analysis is damaged: {cause}"))
}

/// The moves that a worker gets for a further search.
pub(crate) fn history_for(record: &Record, search: &Further) -> Result<History, Refusal> {
    let mut history = record.history(search.plies)?;
    for uci in &search.moves {
        history.play(uci.parse().map_err(damaged)?).map_err(damaged)?;
    }
    Ok(history)
}

impl Analysis {
    pub(crate) fn add_further(&mut self, search: Further, evaluations: &Evaluations) {
        self.further +=
            &(json(&FurtherResult { search, evaluations: evaluations.to_string() }) + "\n");
    }

    /// `game` must have the moves that were analysed.
    pub(crate) fn report(&self, game: pgn::Game) -> Result<Report, Refusal> {
        Ok(self.report_and_last_purpose(game)?.0)
    }

    fn report_and_last_purpose(
        &self,
        game: pgn::Game,
    ) -> Result<(Report, Option<Purpose>), Refusal> {
        let (start, played) = (
            game.start.clone(),
            Vec::from_iter(game.mainline.nodes.iter().map(|node| node.played)),
        );
        let mut report = Report::new(game, stored_candidates(&start, &played, &self.evaluations)?);
        report.set_nodes(Some(self.effort.nodes.get().into()));
        if self.progress == Progress::Quick {
            report.mark_as_quick();
        }
        let mut last = None;
        for line in self.further.lines() {
            let FurtherResult { search, evaluations } =
                serde_json::from_str(line).map_err(damaged)?;
            let (Some(purpose), Some(at)) =
                (purpose_of(&search), report.positions().get(search.plies as usize))
            else {
                continue;
            };
            let (mut position, mut moves) =
                (at.position().clone(), played[..search.plies as usize].to_vec());
            moves.extend(
                search.moves.iter().map_while(|uci| position.play_uci(uci.parse().ok()?).ok()),
            );
            for (plies, lines) in
                stored_candidates(&start, &moves, &evaluations)?.into_iter().enumerate()
            {
                if !lines.is_empty() {
                    report.add_plain_result(purpose, &moves[..plies], lines);
                }
            }
            last = Some(purpose);
        }
        Ok((report, last))
    }

    /// The stage of the next job for its exercises. Without one, it marks the analysis as complete.
    /// `fresh` saves reading the evaluations again, if they have just come.
    pub(crate) fn plan_further(
        &mut self,
        record: &Record,
        history: &History,
        who: &ExercisesFor,
        fresh: Option<&Evaluations>,
    ) -> Option<Stage> {
        self.progress = Progress::Main;
        let mut game = pgn::Game::new(history.start().clone());
        game.mainline.nodes = history.moves().iter().map(|&played| played.into()).collect();
        game.outcome = record.termination.outcome();
        let report = match fresh {
            Some(fresh) => Some((
                Report::new(
                    game,
                    candidates(history.start(), history.moves(), fresh, Detail::ForFirstSearch),
                ),
                None,
            )),
            None => self.report_and_last_purpose(game).ok(),
        };
        let next = report.and_then(|(mut report, last)| {
            report.set_exercises_for(who);
            self.next_search(&report, last)
        });
        if next.is_none() {
            self.progress = Progress::Complete;
        }
        next.map(Stage::Further)
    }

    fn next_search(&self, report: &Report, last: Option<Purpose>) -> Option<Further> {
        let search = report.next_plain_search(self.effort.nodes.get().into(), last)?;
        let purpose = match search.purpose {
            Purpose::EveryMove => EVERY_MOVE,
            Purpose::BestMoves => BEST_MOVES,
            Purpose::LaterMoves(_) => LATER_MOVES,
            _ => return None,
        };
        let uci = |mv: &PlayedMove| mv.to_uci(CastlingNotation::KingTakesRook).to_string();
        Some(Further {
            purpose: purpose.into(),
            plies: search.plies.try_into().ok()?,
            moves: search.moves.iter().map(uci).collect(),
            positions: search.positions,
            nodes: NonZeroU32::new(search.nodes.try_into().unwrap_or(u32::MAX))?,
            lines: search.lines,
        })
    }
}

fn purpose_of(search: &Further) -> Option<Purpose> {
    match search.purpose.as_str() {
        EVERY_MOVE => Some(Purpose::EveryMove),
        BEST_MOVES => Some(Purpose::BestMoves),
        LATER_MOVES => Some(Purpose::LaterMoves(search.plies as usize)),
        _ => None,
    }
}

/// How much of each line is needed.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Whole,
    /// To find the exercises, the first move is enough, unless the line may be a draw by repetition.
    ForFirstSearch,
}

fn stored_candidates(
    start: &VariantPosition,
    moves: &[PlayedMove],
    evaluations: &str,
) -> Result<Vec<Vec<Candidate>>, Refusal> {
    let evaluations =
        evaluations.parse::<Evaluations>().map_err(|cause| RefusalKind::Storage.because(cause))?;
    Ok(candidates(start, moves, &evaluations, Detail::Whole))
}

fn candidates(
    start: &VariantPosition,
    moves: &[PlayedMove],
    evaluations: &Evaluations,
    detail: Detail,
) -> Vec<Vec<Candidate>> {
    let (mut position, mut moves, mut candidates) = (start.clone(), moves.iter(), Vec::new());
    for lines in evaluations.positions() {
        candidates.push(lines.iter().map(|line| candidate(&position, line, detail)).collect());
        if moves.next().is_none_or(|played| position.play_san(played.san()).is_err()) {
            break;
        }
    }
    candidates
}

fn candidate(position: &VariantPosition, line: &Line, detail: Detail) -> Candidate {
    let eval = match line.score {
        Score::Centipawns(value) => Eval::Centipawns(value),
        Score::Mate(moves) => Eval::Mate(moves),
    };
    let (mut after, plies) = (
        position.clone(),
        if detail == Detail::Whole || eval.may_be_draw() { usize::MAX } else { 1 },
    );
    let moves = line.moves.iter().take(plies).map_while(|&uci| after.play_uci(uci).ok());
    Candidate::new(eval.seen_by(position.turn()), moves.collect())
}
