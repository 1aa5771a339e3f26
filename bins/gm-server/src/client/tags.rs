//! What the tags of an imported game say beyond the gm protocol's numbers.

use anyhow::{Result, ensure};
use chess_core::{Color, pgn};
use gm_proto::{
    GameId, Players, Request, Termination,
    bulk::{MAX_TEXT_GAMES, Query, Selection, TextPage},
};
use tracing::debug;

use super::remote::Remote;

/// A game's names and its cause of ending, each fit for one line of a terminal.
#[derive(Clone, Default)]
pub(super) struct Tags {
    white: Option<String>,
    black: Option<String>,
    termination: Option<String>,
}

impl Tags {
    /// One for each game. They are empty if the server cannot export.
    pub(super) fn fetch(remote: Remote<'_>, games: &[GameId]) -> Vec<Tags> {
        let mut all = Vec::new();
        for ids in games.chunks(MAX_TEXT_GAMES) {
            all.extend(Tags::from_export(remote, ids).unwrap_or_else(|cause| {
                debug!("the games are shown without their tags: {cause:#}");
                vec![Tags::default(); ids.len()]
            }));
        }
        all
    }

    fn from_export(remote: Remote<'_>, ids: &[GameId]) -> Result<Vec<Tags>> {
        let query = Query::Export(Selection::Games(ids.into()));
        let page: TextPage = remote.ask_for(Request::Query(query))?;
        let mut reader = pgn::Reader::new();
        reader.feed(&page.text);
        reader.finish();
        let mut all = Vec::new();
        while let Some(game) = reader.next_game() {
            all.push(Tags::of(&game?));
        }
        ensure!(all.len() == ids.len(), "the export has {} of {} games", all.len(), ids.len());
        Ok(all)
    }

    fn of(game: &pgn::Game) -> Tags {
        let value = |name| {
            let text = saved_text::printable_line(game.tag(name)?).trim().to_owned();
            let says_nothing = ["", "?", "-"].contains(&text.as_str());
            (!says_nothing).then_some(text)
        };
        Tags { white: value("White"), black: value("Black"), termination: value("Termination") }
    }

    /// An export has the player's number where there is no name.
    pub(super) fn name(&self, side: Color, players: Players) -> Option<&str> {
        let name = side.pick(&self.white, &self.black).as_deref()?;
        (name != players.of(side).to_string()).then_some(name)
    }

    /// The real cause, such as `Time forfeit`, where the protocol can only say resignation or draw.
    pub(super) fn cause_of(&self, stored: Termination) -> Option<&str> {
        if !matches!(stored, Termination::Resignation(_) | Termination::TakenDraw(_)) {
            return None;
        }
        let cause = self.termination.as_deref()?;
        let says_nothing = ["normal", "unterminated"].contains(&cause.to_lowercase().as_str());
        (!says_nothing).then_some(cause)
    }
}
