//! The rules and the engine, as `uci-provider` serves them to its own board.

use std::{sync::Arc, time::Duration};

use axum::{
    extract::{FromRequestParts, WebSocketUpgrade},
    response::Response,
};
use board_web::rules;
use hyper::StatusCode;
use tokio::time::sleep;

use super::{Call, HttpRequest, parameter, reply};
use crate::{
    Problem,
    problem::{Result, sentence},
};

/// How soon a socket is closed after its link was revoked.
const LINK_CHECK_INTERVAL: Duration = Duration::from_secs(2);

impl Call {
    pub(super) async fn rules(&self, request: rules::Request) -> Result<Response> {
        let answer = self.app.board_threads.run(move || request.answer()).await?;
        reply::json(&answer.map_err(|cause| Problem::input(cause.to_string()))?)
    }

    pub(super) async fn sessions(&self) -> Result<Response> {
        let Some(engine) = self.app.engines.board() else { return reply::json(&[(); 0]) };
        reply::json(&engine.sessions().await)
    }

    pub(super) async fn socket(self, request: HttpRequest) -> Result<Response> {
        let unavailable = |words| Problem::new(StatusCode::SERVICE_UNAVAILABLE, words);
        // Nobody can take the session of another link.
        let session = format!("{:?} {}", self.visitor, parameter(&request, "session"));
        let upgrade = WebSocketUpgrade::from_request_parts(&mut request.into_parts().0, &()).await;
        let upgrade =
            upgrade.map_err(|refusal| Problem::new(refusal.status(), refusal.body_text()))?;
        let turn = self.app.visitors.begin_long_work(self.visitor)?;
        let engine =
            self.app.engines.board().ok_or_else(|| unavailable("There is no engine.".into()))?;
        let client =
            engine.connect(&session).await.map_err(|cause| unavailable(sentence(cause)))?;
        let (app, secret) = (Arc::downgrade(&self.app), self.secret);
        let dismissal = async move {
            let _turn = turn;
            loop {
                sleep(LINK_CHECK_INTERVAL).await;
                let Some(app) = app.upgrade() else { return };
                if app.admit(secret.reveal()).await.is_err_and(|problem| problem.is_about_input()) {
                    return;
                }
            }
        };
        Ok(client.serve(upgrade, dismissal))
    }
}
