//! What an engine says it is, and what may therefore be asked of it.

use std::ops::RangeInclusive;

use chess_core::{Variant, VariantPosition};

use crate::{EngineVersion, OptionKind, OptionSpec, Output, Setting, Text};

/// Limits the memory for an engine that never stops declaring options. Real ones have far fewer.
const MAX_OPTIONS: usize = 1000;

/// An engine's reply to `uci`.
///
/// ```
/// use chess_core::Variant;
/// use uci_filter::{EngineProfile, Output};
///
/// let reply = ["id name Stockfish 17.1", "option name UCI_Chess960 type check default false"];
/// let profile: EngineProfile = reply.into_iter().map(Output::parse).collect();
/// assert_eq!(profile.stockfish_version(), Some(17));
/// assert!(profile.plays(Variant::Chess960) && !profile.plays(Variant::Atomic));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EngineProfile {
    /// From `id name`.
    pub name: Text,
    /// From `id author`.
    pub author: Text,
    /// The options, in the order declared.
    pub options: Vec<OptionSpec>,
    /// What its owner sets whenever it starts.
    pub settings: Vec<Setting>,
}

/// Why a position must not be given to an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unplayable {
    /// The engine does not know these rules.
    #[error("no installed engine plays {0}")]
    Variant(Variant),
    /// Stockfish may crash on such material.
    #[error("only a variant engine can search a board with more pieces than a game allows")]
    Material,
    /// No legal move can have given this check. Engines assume that this never happens.
    #[error("no move can have given the check on the board")]
    Check,
    /// The game is over.
    #[error("there is no move to search for")]
    NoMoves,
    /// The request names a position beyond the game's end.
    #[error("the game has no position after {0} plies")]
    NoSuchPly(usize),
}

impl EngineProfile {
    /// Adds one line of the reply to `uci` to the profile. Other lines are ignored.
    pub fn learn(&mut self, output: Output) {
        match output {
            Output::IdName(name) => self.name = name,
            Output::IdAuthor(author) => self.author = author,
            Output::Option(option) if self.options.len() < MAX_OPTIONS => self.options.push(option),
            _ => {}
        }
    }

    /// The option of this name, in any letter case.
    pub fn option(&self, name: &str) -> Option<&OptionSpec> {
        self.options.iter().find(|option| option.name.eq_ignore_ascii_case(name))
    }

    /// The values that a `spin` option takes.
    pub fn range(&self, name: &str) -> Option<&RangeInclusive<i64>> {
        match &self.option(name)?.kind {
            OptionKind::Spin { range, .. } => Some(range),
            _ => None,
        }
    }

    /// The value of an option once the engine has started: that in `settings`, or its default.
    pub fn value(&self, name: &str) -> Option<Text> {
        let option = self.option(name)?;
        match self.settings.iter().rfind(|setting| setting.is_for(name)) {
            Some(setting) => setting.value.clone(),
            None => option.default_value(),
        }
    }

    /// The version, if this is Stockfish or Fairy-Stockfish, and not a Lite build.
    pub fn version(&self) -> Option<EngineVersion> {
        EngineVersion::from_name(&self.name)
    }

    /// The major version, if this is official Stockfish, which a Lite build is not. A development
    /// build counts as the release before it.
    pub fn stockfish_version(&self) -> Option<u32> {
        self.version().filter(|_| self.name.starts_with("Stockfish ")).map(EngineVersion::major)
    }

    /// Whether the engine knows a variant's rules.
    pub fn plays(&self, variant: Variant) -> bool {
        match variant {
            Variant::Standard => true,
            Variant::Chess960 => self.option("UCI_Chess960").is_some(),
            _ => self.variant_name(variant).is_some(),
        }
    }

    /// Checks that a game starting from `position` is within what the engine can handle.
    pub fn check(&self, position: &VariantPosition) -> Result<(), Unplayable> {
        if !self.plays(position.variant()) {
            return Err(Unplayable::Variant(position.variant()));
        }
        if position.has_chess960_castling() && !self.plays(Variant::Chess960) {
            return Err(Unplayable::Variant(Variant::Chess960));
        }
        match position.as_chess() {
            Some(chess) if chess.has_impossible_check() => Err(Unplayable::Check),
            Some(chess) if chess.has_impossible_material() && !self.is_multi_variant() => {
                Err(Unplayable::Material)
            }
            _ => Ok(()),
        }
    }

    /// Whether the engine has `UCI_Variant`.
    fn is_multi_variant(&self) -> bool {
        self.option("UCI_Variant").is_some()
    }

    /// This engine's value of `UCI_Variant` for a variant.
    pub(crate) fn variant_name(&self, variant: Variant) -> Option<&'static str> {
        let OptionKind::Combo { choices, .. } = &self.option("UCI_Variant")?.kind else {
            return None;
        };
        let has_choice = |name: &str| choices.iter().any(|choice| **choice == *name);
        if has_choice(variant.uci_name()) {
            Some(variant.uci_name())
        } else if variant == Variant::Antichess && has_choice("giveaway") {
            // Older engines have this name for it.
            Some("giveaway")
        } else {
            None
        }
    }
}

impl FromIterator<Output> for EngineProfile {
    fn from_iter<I: IntoIterator<Item = Output>>(reply: I) -> EngineProfile {
        let mut profile = EngineProfile::default();
        for output in reply {
            profile.learn(output);
        }
        profile
    }
}
