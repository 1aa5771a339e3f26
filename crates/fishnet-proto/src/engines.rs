//! The installed engines, and which of them gets a game.

use std::num::NonZeroUsize;

use chess_core::{Variant, VariantPosition};
use uci_filter::{EngineProfile, Unplayable};

/// Users of lichess.org see the results, so they get nothing weaker than this.
const OLDEST_STOCKFISH_FOR_LICHESS: u32 = 16;

/// The main engine, which has this name, is not one that may work for lichess.org.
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

/// What a worker can search with.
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
    /// Engines that run `slots` searches at once, of either kind.
    pub fn new(
        slots: NonZeroUsize,
        main: EngineProfile,
        variant: Option<EngineProfile>,
    ) -> Engines {
        Engines { slots, main, variant }
    }

    /// The variants that neither engine plays.
    pub fn missing_variants(&self) -> Vec<Variant> {
        let is_played = |variant| self.variant.iter().chain([&self.main]).any(|e| e.plays(variant));
        Variant::ALL.iter().copied().filter(|&variant| !is_played(variant)).collect()
    }

    /// Checks that lichess.org may be given these engines' results.
    pub fn check_for_lichess(&self) -> Result<(), UnfitForLichess> {
        let is_fit = self.main.stockfish_version() >= Some(OLDEST_STOCKFISH_FOR_LICHESS);
        is_fit.then_some(()).ok_or_else(|| UnfitForLichess(self.main.name.to_string()))
    }

    /// The engine that analyses a game from `start`.
    pub fn for_analysis(&self, start: &VariantPosition) -> Result<EngineKind, Unplayable> {
        if start.variant().is_chess() && self.main.check(start).is_ok() {
            return Ok(EngineKind::Main);
        }
        self.for_play(start)
    }

    /// The variant engine is preferred, because its skill levels reach far lower.
    pub(crate) fn for_play(&self, start: &VariantPosition) -> Result<EngineKind, Unplayable> {
        if self.variant.as_ref().is_some_and(|engine| engine.check(start).is_ok()) {
            return Ok(EngineKind::Variant);
        }
        self.main.check(start).map(|()| EngineKind::Main)
    }

    pub(crate) fn profile(&self, kind: EngineKind) -> &EngineProfile {
        self.variant.as_ref().filter(|_| kind == EngineKind::Variant).unwrap_or(&self.main)
    }
}
