//! A user's text and the moves added on the board, as one tree.

use chess_core::{Color, Variant};
use game_review::Report;
use serde::{Deserialize, Serialize};

use super::{
    Error,
    added::{AddedLine, GrowingGame, is_wrong_move},
    text,
};
use crate::{
    game::{Player, variant_name},
    position::Sides,
    tree::Tree,
};

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Work {
    variant: String,
    text: String,
    added: Vec<AddedLine>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Study {
    tree: Tree,
    variant: &'static str,
    fen: String,
    variant_of_text: Option<&'static str>,
    players: Option<Sides<Player>>,
    title: String,
    pgn: String,
    problem: Option<String>,
}

impl Work {
    pub(super) fn study(&self) -> Result<Study, Error> {
        let variant: Variant = self.variant.parse().map_err(|_| Error::UnknownVariant)?;
        let (game, notes) = text::read(&self.text, variant)?;
        let mut growing = GrowingGame::new(game, &self.text);
        for line in &self.added {
            growing.add(line);
        }
        let GrowingGame { mut game, notes: mut problems, .. } = growing;
        if let Some(fault) = &game.cut {
            let advice = if is_wrong_move(fault) {
                "; play the right one on the board, or correct the text"
            } else {
                ""
            };
            problems.push(format!("{}{advice}", fault.kind));
        }
        problems.extend(notes);
        game.tags
            .retain(|(name, value)| name != "Variant" || *value != Variant::Standard.to_string());

        let report = Report::new(game, Vec::new());
        let (game, opening) = (report.game(), report.opening());
        let has_players = Color::ALL.iter().any(|side| report.tag(&side.to_string()).is_some());
        let title = [variant_name(&report), opening.map(|it| format!("{} {}", it.eco, it.name))];
        Ok(Study {
            tree: Tree::new(&report, &game.mainline),
            variant: game.start.variant().key(),
            fen: game.start.to_string(),
            variant_of_text: text::has_tags(&self.text).then(|| game.start.variant().uci_name()),
            players: has_players.then(|| Player::both(&report)),
            title: Vec::from_iter(title.into_iter().flatten()).join(" · "),
            pgn: game.to_string(),
            problem: (!problems.is_empty()).then(|| problems.join("; ")),
        })
    }
}
