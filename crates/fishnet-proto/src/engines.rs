//! The installed engines, and which of them gets a game.

use std::num::NonZeroUsize;

use chess_core::{Variant, VariantPosition};
use uci_filter::{EngineProfile, Unplayable};

/// Users of lichess.org see the results, so the worker refuses an older and weaker engine there.
const OLDEST_STOCKFISH_FOR_LICHESS: u32 = 16;

/// The main engine may not work for lichess.org. The message names the engine.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "lichess.org needs Stockfish {OLDEST_STOCKFISH_FOR_LICHESS} or later, not a Lite build, and \
     the engine is {0:?}"
)]
pub struct UnfitForLichess(String);

/// One of the two engine programs that a worker can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// For ordinary chess: usually Stockfish.
    Main,
    /// For variants and for weak play: usually Fairy-Stockfish.
    Variant,
}

/// The engines that a worker can search with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Engines {
    /// How many searches may run at once.
    pub slots: NonZeroUsize,
    /// The engine for ordinary chess.
    pub main: EngineProfile,
    /// The engine for variants, if there is one.
    pub variant: Option<EngineProfile>,
}

impl Engines {
    /// Describes the engines. `slots` is the number of searches at once, for both kinds together.
    pub fn new(
        slots: NonZeroUsize,
        main: EngineProfile,
        variant: Option<EngineProfile>,
    ) -> Engines {
        Engines { slots, main, variant }
    }

    /// The variants that neither engine plays.
    pub fn missing_variants(&self) -> Vec<Variant> {
        let is_played = |variant| {
            self.main.plays(variant)
                || self.variant.as_ref().is_some_and(|engine| engine.plays(variant))
        };
        Variant::ALL.iter().copied().filter(|&variant| !is_played(variant)).collect()
    }

    /// Call this before working for lichess.org. It refuses any main engine other than a full
    /// build of Stockfish 16 or later.
    pub fn check_for_lichess(&self) -> Result<(), UnfitForLichess> {
        match self.main.stockfish_version() {
            Some(OLDEST_STOCKFISH_FOR_LICHESS..) => Ok(()),
            _ => Err(UnfitForLichess(self.main.name.to_string())),
        }
    }

    /// Chooses the engine to analyse a game from `start`, or says why neither can.
    pub fn for_analysis(&self, start: &VariantPosition) -> Result<EngineKind, Unplayable> {
        if start.variant().is_chess() && self.main.check(start).is_ok() {
            return Ok(EngineKind::Main);
        }
        self.for_play(start)
    }

    /// Prefers the variant engine, because it can play much more weakly.
    pub(crate) fn for_play(&self, start: &VariantPosition) -> Result<EngineKind, Unplayable> {
        if self.variant.as_ref().is_some_and(|engine| engine.check(start).is_ok()) {
            return Ok(EngineKind::Variant);
        }
        self.main.check(start)?;
        Ok(EngineKind::Main)
    }

    pub(crate) fn profile(&self, kind: EngineKind) -> &EngineProfile {
        match (kind, &self.variant) {
            (EngineKind::Variant, Some(engine)) => engine,
            _ => &self.main,
        }
    }
}
