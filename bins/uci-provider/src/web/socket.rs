//! `/socket`, for whoever has the secret.

use std::{future::pending, sync::Arc};

use axum::{
    extract::{
        Query, State,
        ws::{WebSocketUpgrade, rejection::WebSocketUpgradeRejection},
    },
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use uci_filter::arbiter::ConnectError;

use super::Site;
use crate::secret;

#[derive(Deserialize)]
pub(super) struct Credentials {
    #[serde(default)]
    secret: String,
    session: Option<String>,
}

pub(super) async fn upgrade(
    State(site): State<Arc<Site>>,
    Query(credentials): Query<Credentials>,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response, Response> {
    let refuse = |status: StatusCode, reason: &str| (status, format!("{reason}\n")).into_response();
    if !secret::matches(&site.secret, &credentials.secret) {
        return Err(refuse(StatusCode::FORBIDDEN, "wrong secret"));
    }
    let session = credentials
        .session
        .ok_or_else(|| refuse(StatusCode::BAD_REQUEST, "the session parameter is missing"))?;
    let upgrade = upgrade.map_err(IntoResponse::into_response)?;
    let client = site.engine.connect(&session).await.map_err(|cause| {
        let status = if cause == ConnectError::Full {
            StatusCode::SERVICE_UNAVAILABLE
        } else {
            StatusCode::BAD_REQUEST
        };
        refuse(status, &cause.to_string())
    })?;
    Ok(client.serve(upgrade, pending()))
}
