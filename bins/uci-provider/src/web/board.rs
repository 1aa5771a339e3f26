//! The rules of chess for a page: `/rules` for today's, and `/board` for that of release 0.2.

use std::{fmt::Display, sync::Arc};

use axum::{Json, extract::State, http::StatusCode};
use board_web::rules;
use game_report::board;
use service::CpuThreads;

use super::Site;

type Reply<T> = Result<Json<T>, (StatusCode, String)>;

pub(super) async fn rules(
    State(site): State<Arc<Site>>,
    Json(request): Json<rules::Request>,
) -> Reply<rules::Answer> {
    answer(&site.board_threads, move || request.answer()).await
}

pub(super) async fn view(
    State(site): State<Arc<Site>>,
    Json(request): Json<board::Request>,
) -> Reply<board::View> {
    answer(&site.board_threads, move || request.answer()).await
}

/// A long text can take most of a second, and this thread also serves the engine.
async fn answer<T: Send + 'static, E: Display + Send + 'static>(
    threads: &CpuThreads,
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> Reply<T> {
    match threads.run(work).await {
        Ok(Ok(answer)) => Ok(Json(answer)),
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

        let request: board::Request =
            serde_json::from_str(r#"{"variant": "chess", "text": "e4"}"#).unwrap();
        let mut reply = pin!(answer(&threads, move || request.answer()));
        assert!(reply.as_mut().now_or_never().is_none());
        finish.send(()).unwrap();
        assert_eq!(serde_json::to_value(reply.await.unwrap().0).unwrap()["moves"][0], "e2e4");
    }
}
