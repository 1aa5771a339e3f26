//! PGN that is dropped or pasted into the page.

use axum::response::Response;
use game_sites::Selection;
use gm_proto::facts::Key;
use serde::Serialize;
use service::PgnFlags;

use super::{Call, HttpRequest, guard::Visitor, read_body, reply};
use crate::{Problem, import::Totals, problem::Result, reviews::Subject};

const MAX_UPLOAD_BYTES: usize = 32 << 20;
const MAX_UNPACKED_BYTES: u64 = 128 << 20;
const OFFERED_NAMES: usize = 6;

/// `Upload` in the page's `app.d.ts` describes each field.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Upload {
    #[serde(flatten)]
    totals: Totals,
    without_player: usize,
    names: Vec<String>,
}

impl Call {
    pub(super) async fn upload(&self, request: HttpRequest) -> Result<Response> {
        let (app, bytes, mut totals) =
            (&self.app, read_body(request, MAX_UPLOAD_BYTES).await?, Totals::default());
        let turn = app.upload_turn.acquire().await;
        let open = move || PgnFlags::default().open_bytes(bytes, MAX_UNPACKED_BYTES);
        app.import_file(open, Selection::default(), &mut totals).await?;
        drop(turn);
        if totals.games() + totals.fault_count == 0 {
            return Err(Problem::input(
                "There is no game in it. It must be PGN, which every chess site and program can export.",
            ));
        }
        let listing = app.listing(self.subject).await?;
        let mut without_player =
            totals.games().saturating_sub(listing.names().map(|name| totals.games_of(name)).sum());
        if self.needs_player().await?
            && let Some(name) = totals.name_in_every_game()
        {
            app.choose_player(Some(name)).await?;
            without_player = 0;
        } else if self.subject == Subject::Everybody
            && (self.is_named || self.visitor == Visitor::Coach)
        {
            without_player = 0;
        }
        let others = totals
            .names()
            .into_iter()
            .filter(|(name, _)| listing.names().all(|own| own != Key::of_name(name)));
        let names = others.take(OFFERED_NAMES).map(|(name, _)| name.to_string()).collect();
        reply::json(&Upload { totals, without_player, names })
    }

    /// Whether this is the first page of one person, who has not yet said who they are.
    pub(super) async fn needs_player(&self) -> Result<bool> {
        Ok(self.visitor == Visitor::Owner
            && !self.is_named
            && self.app.listing(self.subject).await?.person.is_none())
    }
}
