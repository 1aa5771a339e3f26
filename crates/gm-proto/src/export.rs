//! A stored game as PGN, with all that it was imported with.

use chess_core::pgn::{Game, Reader};

use crate::{GameId, Levels, Record, Refusal, game::damaged};

impl Record {
    /// The game with its tags, comments and variations. `imported` is its
    /// [`imported_pgn`](crate::Game::imported_pgn), to which any later moves and result are added.
    /// It fails only for a damaged game.
    pub fn to_pgn(
        &self,
        id: GameId,
        levels: Levels,
        imported: Option<&str>,
    ) -> Result<Game, Refusal> {
        let mut game = match imported {
            Some(text) => read(text)?,
            None => self.without_moves()?,
        };
        let imported_plies = game.mainline.nodes.len();
        if imported_plies < self.plies as usize {
            let history = self.history(self.plies)?;
            let later = history.moves().iter().skip(imported_plies);
            game.mainline.nodes.extend(later.map(|&played| played.into()));
        }
        if game.outcome.is_none() {
            game.outcome = self.termination.outcome();
            let result = result_text(&game);
            for (name, value) in &mut game.tags {
                if name.eq_ignore_ascii_case("Result") {
                    value.clone_from(&result);
                }
            }
        }
        self.complete_tags(&mut game, id, levels);
        if game.start.has_chess960_castling() && game.tag("Variant").is_none() {
            game.tags.push(("Variant".into(), "Chess960".into()));
        }
        Ok(game)
    }

    fn without_moves(&self) -> Result<Game, Refusal> {
        let mut game = Game::new(self.history(0)?.start().clone());
        if !self.start_fen.is_empty() {
            game.tags = vec![("SetUp".into(), "1".into()), ("FEN".into(), self.start_fen.clone())];
        }
        Ok(game)
    }

    /// PGN asks for seven tags in a fixed order. A game that came with them all keeps its own order.
    fn complete_tags(&self, game: &mut Game, id: GameId, levels: Levels) {
        let name_of = |side| match levels.of(side) {
            Some(level) => format!("Computer, level {level}"),
            None => self.players.of(side).to_string(),
        };
        let defaults = [
            ("Event", format!("gm game {id}")),
            ("Site", "?".into()),
            ("Date", "????.??.??".into()),
            ("Round", "-".into()),
            ("White", name_of(chess_core::Color::White)),
            ("Black", name_of(chess_core::Color::Black)),
            ("Result", result_text(game)),
        ];
        if defaults.iter().all(|(name, _)| game.tag(name).is_some()) {
            return;
        }
        let mut tags = Vec::new();
        for (name, default) in defaults {
            match game.tags.iter().position(|(known, _)| known.eq_ignore_ascii_case(name)) {
                Some(index) => tags.push(game.tags.remove(index)),
                None => tags.push((name.into(), default)),
            }
        }
        tags.append(&mut game.tags);
        game.tags = tags;
    }
}

pub(crate) fn read(text: &str) -> Result<Game, Refusal> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    reader.next_game().ok_or_else(|| damaged("its PGN is empty"))?.map_err(damaged)
}

fn result_text(game: &Game) -> String {
    game.outcome.map_or("*".into(), |outcome| outcome.to_string())
}
