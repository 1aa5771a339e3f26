//! Writing games and their reports for a client.

use chess_core::pgn::Game;
use game_report::{Format, Report, review::Digest};

use super::TextPage;

impl TextPage {
    /// An empty page for reports in this format.
    pub fn for_reports(format: Format) -> TextPage {
        TextPage { preamble: format.preamble().into(), ..TextPage::default() }
    }

    /// Adds a game as PGN.
    pub fn add_game(&mut self, game: &Game) {
        self.text += &format!("{}\n\n", game.to_string().trim_end());
        self.games += 1;
    }

    /// Adds a report, and its digest.
    pub fn add_report(&mut self, report: &Report, format: Format) {
        self.text += &format.write(report);
        if let Some(nodes) = report.nodes() {
            *self.nodes.entry(nodes).or_default() += 1;
        }
        self.digests.push(Digest::with_exercises(report));
        self.games += 1;
    }
}
