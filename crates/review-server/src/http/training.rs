//! What a player has practised, and when they were last here. A coach's visit changes neither.

use std::collections::BTreeMap;

use axum::response::Response;
use gm_proto::GameId;
use gm_store::records::Card;
use serde::{Deserialize, Serialize};

use super::{Call, HttpRequest, guard::Visitor, read_json, reply};
use crate::{Problem, problem::Result};

const MAX_CARDS: u32 = 100_000;
/// Room for as many cards.
const MAX_BYTES: usize = 8 << 20;
const MAX_KEY_LEN: usize = 32;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Visit {
    /// By the visitor's calendar, from 1970.
    day: u32,
    /// The highest id that the page had.
    last_game: GameId,
}

impl Call {
    pub(super) async fn training(&self) -> Result<Response> {
        reply::json(&self.app.records().cards(self.subject.key()).await?)
    }

    pub(super) async fn save_training(&self, request: HttpRequest) -> Result<Response> {
        self.refuse_coach()?;
        let cards: BTreeMap<String, Card> = read_json(request, MAX_BYTES).await?;
        let is_key = |key: &String| {
            key.len() <= MAX_KEY_LEN && key.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        if !cards.keys().all(is_key) {
            return Err(Problem::input("That progress is damaged."));
        }
        if cards.len() > MAX_CARDS as usize
            || !self.app.records().save_cards(self.subject.key(), cards, MAX_CARDS).await?
        {
            return Err(Problem::input(format!(
                "The progress of at most {MAX_CARDS} positions is kept."
            )));
        }
        reply::json(&())
    }

    /// It answers with the visit before.
    pub(super) async fn note_visit(&self, visit: Visit) -> Result<Response> {
        self.refuse_coach()?;
        reply::json(
            &self
                .app
                .records()
                .change_note("visit", self.subject.to_string(), move |note| *note = Some(visit))
                .await?,
        )
    }

    fn refuse_coach(&self) -> Result<()> {
        if self.visitor == Visitor::Coach { Err(Problem::forbidden()) } else { Ok(()) }
    }
}
