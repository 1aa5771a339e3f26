//! `/board`: the position and the legal moves for the page.

use std::sync::Arc;

use axum::{Json, extract::State, http::StatusCode};
use game_report::board::{Request, View};
use service::CpuThreads;

use super::Site;

type Reply = Result<Json<View>, (StatusCode, String)>;

pub(super) async fn read(State(site): State<Arc<Site>>, Json(request): Json<Request>) -> Reply {
    answer(&site.board_threads, request).await
}

/// A long text can take most of a second, and this thread also serves the engine.
async fn answer(threads: &CpuThreads, request: Request) -> Reply {
    match threads.run(move || request.answer()).await {
        Ok(Ok(view)) => Ok(Json(view)),
        Ok(Err(cause)) => Err((StatusCode::UNPROCESSABLE_ENTITY, cause.to_string())),
        Err(cause) => Err((StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())),
    }
}

#[cfg(test)]
mod tests {
    use std::{num::NonZeroUsize, pin::pin, sync::mpsc};

    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_text_is_read_only_on_the_threads_for_that() {
        let threads = CpuThreads::new(NonZeroUsize::MIN);
        let (finish, may_finish) = mpsc::channel();
        let mut other_work = pin!(threads.run(move || may_finish.recv()));
        assert!(other_work.as_mut().now_or_never().is_none());

        let request = serde_json::from_str(r#"{"variant": "chess", "text": "e4"}"#).unwrap();
        let mut reply = pin!(answer(&threads, request));
        assert!(reply.as_mut().now_or_never().is_none());
        finish.send(()).unwrap();
        assert_eq!(serde_json::to_value(reply.await.unwrap().0).unwrap()["moves"][0], "e2e4");
    }
}
