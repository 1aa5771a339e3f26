//! The engine's verdict on an answer to an exercise.

use board_web::Answer;
use chess_core::UciMove;
use game_analysis::take_second_look;
use game_review::Report;
use hyper::StatusCode;
use uci_engine::Engine;

use crate::{App, Problem, app::lock, problem::Result};

/// For the answer and the solution together. That is a second or two.
const NODES: u64 = 1_500_000;

impl App {
    /// It has a process of its own, so that it ends no board's search and no board ends its own.
    pub(crate) async fn judge(&self, report: Report, ply: usize, uci: UciMove) -> Result<Answer> {
        let no_verdict = || {
            Problem::new(StatusCode::SERVICE_UNAVAILABLE, "The engine gives no verdict just now.")
        };
        let exercises = [report.exercises(), report.small_exercises()].concat();
        let exercise = exercises.into_iter().find(|exercise| exercise.ply.number() == ply);
        let exercise = exercise.ok_or_else(|| Problem::missing("That move is no exercise."))?;
        let played = exercise.ply.before().position().clone().play_uci(uci);
        let played = played.map_err(|_| Problem::input("That move is not legal."))?;

        let config = lock(&self.engines.board)
            .as_ref()
            .map(|(_, config)| config.clone())
            .ok_or_else(no_verdict)?;
        let _turn = self.engines.judge_turn.acquire().await;
        let mut engine = Engine::start(&config).await.map_err(|_| no_verdict())?;
        let lines =
            take_second_look(&mut engine, report.game(), exercise.look_at(played, NODES)).await;
        engine.stop().await;
        let answer = lines.ok().and_then(|lines| exercise.judge(played, &lines));
        answer.and_then(|answer| Answer::new(exercise, answer)).ok_or_else(no_verdict)
    }
}
