//! `/board`: the position and the legal moves for the page.

use axum::{Json, http::StatusCode};
use game_report::board::{Request, View};

pub(super) async fn read(Json(request): Json<Request>) -> Result<Json<View>, (StatusCode, String)> {
    // A long text must not hold up the other clients.
    match tokio::task::spawn_blocking(move || request.answer()).await {
        Ok(Ok(view)) => Ok(Json(view)),
        Ok(Err(cause)) => Err((StatusCode::UNPROCESSABLE_ENTITY, cause.to_string())),
        Err(cause) => Err((StatusCode::UNPROCESSABLE_ENTITY, cause.to_string())),
    }
}
