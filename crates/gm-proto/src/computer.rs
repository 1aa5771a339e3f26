//! The sides that the computer plays.

use std::fmt;

use chess_core::Color;
use serde::{Deserialize, Serialize};

use crate::{Game, Refusal, Termination};

/// How strongly the computer plays, from 1 to 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u8")]
pub struct Level(u8);

impl Level {
    /// Returns `None` unless `level` is from 1 to 8.
    pub fn new(level: u8) -> Option<Level> {
        (1..=8).contains(&level).then_some(Level(level))
    }

    /// The number, from 1 to 8.
    pub fn get(self) -> u8 {
        self.0
    }
}

impl TryFrom<u8> for Level {
    type Error = &'static str;

    fn try_from(level: u8) -> Result<Level, &'static str> {
        Level::new(level).ok_or("a level is from 1 to 8")
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The computer's level for each side of a game. A side without one is played by its player.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Levels {
    /// The level of White.
    #[serde(rename = "level_white", skip_serializing_if = "Option::is_none")]
    pub white: Option<Level>,
    /// The level of Black.
    #[serde(rename = "level_black", skip_serializing_if = "Option::is_none")]
    pub black: Option<Level>,
}

impl Levels {
    /// The level of this side.
    pub fn of(self, side: Color) -> Option<Level> {
        side.pick(self.white, self.black)
    }
}

impl Game {
    /// Gives sides of the game to the computer.
    #[must_use]
    pub fn with_levels(mut self, levels: Levels) -> Game {
        self.levels = levels;
        self
    }

    /// The sides that the computer plays. Store them beside the [`Record`](crate::Record).
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// The level at which the computer must move now, if it is its turn in a running game.
    pub fn computer_to_move(&self) -> Option<Level> {
        let is_running = self.record.termination == Termination::AvailableMove;
        self.levels.of(self.position.turn()).filter(|_| is_running)
    }

    /// Plays the computer's move.
    pub(crate) fn play_for_computer(&mut self, text: &str) -> Result<(), Refusal> {
        if self.computer_to_move().is_none() {
            return Err(crate::RefusalKind::Move.because("it is not the computer's turn"));
        }
        self.play_text(text)?;
        // No draw is automatic, so without this two computers could play on for ever.
        if self.computer_to_move().is_some() && self.may_draw() {
            self.record.termination = Termination::TakenDraw(self.position.turn());
        }
        Ok(())
    }
}
