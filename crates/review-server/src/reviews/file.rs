//! A review as one page that needs no server.

use std::sync::Arc;

use game_report::Format;
use game_review::Digest;
use tokio::sync::mpsc;

use super::{Listing, snapshot::CHUNK_GAMES};
use crate::{App, problem::Result};

impl App {
    /// Sends the file piece by piece, until it ends or nobody receives it.
    pub(crate) async fn write_file(
        &self,
        listing: Arc<Listing>,
        pieces: &mpsc::Sender<Result<String>>,
    ) -> Result<()> {
        let (mut reviewer, mut text) = (listing.reviewer(), String::from(Format::Html.preamble()));
        for games in listing.games.chunks(CHUNK_GAMES) {
            if pieces.send(Ok(text)).await.is_err() {
                return Ok(());
            }
            let data = self.records().game_data(games.into()).await?;
            let write = move || {
                let mut text = String::new();
                for report in data.iter().flat_map(|game| game.report()) {
                    text += &Format::Html.write(&report);
                    reviewer.iter_mut().for_each(|reviewer| reviewer.add(&Digest::of(&report)));
                }
                (reviewer, text)
            };
            (reviewer, text) = self.review_thread.run(write).await?;
        }
        let end = move || Some(Format::Html.epilogue(&reviewer?.review().ok()?));
        text.extend(self.review_thread.run(end).await?);
        let _ = pieces.send(Ok(text)).await;
        Ok(())
    }
}
