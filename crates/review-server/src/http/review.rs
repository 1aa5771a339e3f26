//! A page's review and its games.

use axum::{body::Body, response::Response};
use board_web::{Narrowed, StoredGame};
use chess_core::UciMove;
use futures_util::stream;
use game_review::Report;
use gm_proto::GameId;
use gm_store::records::GameState;
use hyper::header::{CONTENT_DISPOSITION, CONTENT_LENGTH};
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;

use super::{Call, no_such_route, reply};
use crate::{Problem, problem::Result, reviews::review_json};

#[derive(Serialize)]
struct OpenedGame {
    #[serde(flatten)]
    game: StoredGame,
    stamp: String,
    fen: String,
    rules: &'static str,
}

#[derive(Deserialize)]
pub(super) struct Attempt {
    ply: usize,
    uci: String,
}

impl Call {
    pub(super) async fn review(&self) -> Result<Response> {
        Ok(json_of_length(self.app.snapshot(self.subject).await?.1.json()))
    }

    /// It is `null` if no game fits.
    pub(super) async fn narrowed(&self, choice: String) -> Result<Response> {
        let (_, snapshot) = self.app.snapshot(self.subject).await?;
        let narrow = move || {
            let review = snapshot.review.as_ref().ok_or_else(no_such_route)?;
            // A choice is no longer offered once it keeps all games.
            let narrowing =
                Narrowed::without_reviews(review).1.into_iter().find(|(name, _)| *name == choice);
            let mut narrowed =
                review.narrowed(narrowing.map(|(_, narrowing)| narrowing).unwrap_or_default());
            let games = std::mem::take(&mut narrowed.games).len();
            Ok(reply::ok(
                "application/json",
                review_json(Some(&narrowed).filter(|_| games > 0), games)?,
            ))
        };
        self.app.review_thread.run(narrow).await?
    }

    pub(super) async fn summary(&self) -> Result<Response> {
        let (listing, snapshot) = self.app.snapshot(self.subject).await?;
        Ok(json_of_length(snapshot.summary(listing.progress())?))
    }

    pub(super) async fn file(self) -> Result<Response> {
        let (listing, turn) = (
            self.app.listing(self.subject).await?,
            self.app.visitors.begin_long_work(self.visitor)?,
        );
        if listing.games.is_empty() {
            return Err(Problem::missing("There are no games to save yet."));
        }
        let (sender, mut pieces) = mpsc::channel(1);
        tokio::spawn(async move {
            // The error breaks the download off, so that no browser keeps half a file.
            if let Err(problem) = self.app.write_file(listing, &sender).await {
                let _ = sender.send(Err(problem)).await;
            }
            drop(turn);
        });
        let body = Body::from_stream(stream::poll_fn(move |context| pieces.poll_recv(context)));
        Ok(reply::with_header(
            reply::ok("text/html", body),
            CONTENT_DISPOSITION,
            "attachment; filename=\"review.html\"",
        ))
    }

    pub(super) async fn game(&self, id: &str) -> Result<Response> {
        let (stamp, report) = self.report(id).await?;
        let write = move || {
            let (start, game) = (&report.game().start, game_report::stored_game(&report));
            reply::json(&OpenedGame {
                game,
                stamp,
                fen: start.to_string(),
                rules: start.variant().key(),
            })
        };
        self.app.board_threads.run(write).await?
    }

    pub(super) async fn move_to_front(&self, id: &str) -> Result<Response> {
        let game = self.own_game(id).await?;
        if game.is_queued {
            self.app.move_to_front(game.id).await?;
        }
        reply::json(&())
    }

    pub(super) async fn judge(&self, id: &str, Attempt { ply, uci }: Attempt) -> Result<Response> {
        let _turn = self.app.visitors.begin_long_work(self.visitor)?;
        let uci: UciMove = uci.parse().map_err(|_| Problem::input("That is not a move."))?;
        reply::json(&self.app.judge(self.report(id).await?.1, ply, uci).await?)
    }

    /// Every route about one game asks this, so that nobody gets another person's.
    async fn own_game(&self, id: &str) -> Result<GameState> {
        let id = GameId(id.parse().map_err(|_| no_such_route())?);
        self.app.listing(self.subject).await?.game(id).cloned()
    }

    async fn report(&self, id: &str) -> Result<(String, Report)> {
        let data = self.app.records().game_data(vec![self.own_game(id).await?]).await?.pop();
        let data = data.ok_or_else(|| Problem::missing("This game has been deleted."))?;
        self.app.board_threads.run(move || Ok((data.state().stamp.clone(), data.report()?))).await?
    }
}

fn json_of_length((body, len): (Body, usize)) -> Response {
    reply::with_header(reply::ok("application/json", body), CONTENT_LENGTH, &len.to_string())
}
