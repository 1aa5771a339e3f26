//! Which options an untrusted client may set, and to which values.

use std::num::NonZeroU32;

use chess_core::Variant;

use crate::{EngineProfile, OptionKind, OptionSpec, Output, Refusal, Setting, Text};

/// The options that clients may set. One that the engine declares as a `string` is still not
/// offered, so that a client can never name a file.
const ALLOWED_OPTIONS: [&str; 12] = [
    "UCI_Variant",
    "UCI_Chess960",
    "Threads",
    "Hash",
    "MultiPV",
    "Ponder",
    "Skill Level",
    "Analysis Contempt",
    "UCI_AnalyseMode",
    "UCI_LimitStrength",
    "UCI_Elo",
    "UCI_ShowWDL",
];
/// More than the legal moves of any game's position.
const MAX_MULTI_PV: i64 = 256;
/// The size that Lichess assumes for an engine without the option `Hash`.
const ASSUMED_HASH_MIB: u32 = 16;

/// The most threads and memory that a client may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Search threads.
    pub threads: NonZeroU32,
    /// The hash table, in MiB.
    pub hash: NonZeroU32,
}

impl Limits {
    /// Limits of `threads` threads and `hash` MiB.
    pub fn new(threads: NonZeroU32, hash: NonZeroU32) -> Limits {
        Limits { threads, hash }
    }
}

/// The options and variants of an engine that its clients may use.
///
/// ```
/// use uci_filter::{Limits, Output, Policy};
///
/// let reply = [
///     "option name Threads type spin default 1 min 1 max 1024",
///     "option name Debug Log File type string default",
/// ];
/// let limits = Limits::new(4.try_into()?, 256.try_into()?);
/// let policy = Policy::new(reply.into_iter().map(Output::parse).collect(), limits, &[]);
/// assert_eq!(policy.options().len(), 1);
/// assert_eq!(policy.options()[0].to_string(), "option name Threads type spin default 1 min 1 max 4");
/// # Ok::<(), std::num::TryFromIntError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Policy {
    engine: EngineProfile,
    offered: Vec<OptionSpec>,
    /// The offered options as a freshly started engine has them.
    at_start: Vec<Setting>,
}

impl Policy {
    /// `presets` are what the owner sets whenever the engine starts. They become the defaults.
    pub fn new(engine: EngineProfile, limits: Limits, presets: &[Setting]) -> Policy {
        let mut policy = Policy { engine, offered: Vec::new(), at_start: Vec::new() };
        for name in ALLOWED_OPTIONS {
            let Some(mut option) = policy.engine.option(name).cloned() else { continue };
            let Some(default) = option.default_value() else { continue };
            let preset = presets.iter().rfind(|preset| preset.is_for(name));
            let at_start = preset.and_then(|preset| preset.value.clone()).unwrap_or(default);
            policy.restrict_values(name, &mut option.kind, limits);
            // Every session begins with standard chess, whatever the preset is.
            let wanted =
                if name == "UCI_Variant" { Text::lossy("chess") } else { at_start.clone() };
            option.set_default(&wanted);
            policy.at_start.push(Setting { name: option.name.clone(), value: Some(at_start) });
            policy.offered.push(option);
        }
        policy
    }

    fn restrict_values(&self, name: &str, kind: &mut OptionKind, limits: Limits) {
        match (name, kind) {
            ("UCI_Variant", OptionKind::Combo { choices, .. }) => {
                let names = self.variants().into_iter().filter_map(|v| self.engine.variant_name(v));
                *choices = names.map(Text::lossy).collect();
            }
            ("Threads" | "Hash" | "MultiPV", OptionKind::Spin { range, .. }) => {
                let limit = match name {
                    "Threads" => limits.threads.get().into(),
                    "Hash" => limits.hash.get().into(),
                    _ => MAX_MULTI_PV,
                };
                let lowest = (*range.start()).max(1);
                *range = lowest..=limit.min(*range.end()).max(lowest);
            }
            _ => {}
        }
    }

    /// The engine's profile, with the options that are not offered too.
    pub fn engine(&self) -> &EngineProfile {
        &self.engine
    }

    /// The options that a client may set, with their lowered maxima.
    pub fn options(&self) -> &[OptionSpec] {
        &self.offered
    }

    /// The most threads that a client gets.
    pub fn max_threads(&self) -> u32 {
        self.maximum("Threads").unwrap_or(1)
    }

    /// The largest hash that a client gets, in MiB.
    pub fn max_hash(&self) -> u32 {
        self.maximum("Hash").unwrap_or(ASSUMED_HASH_MIB)
    }

    /// The rules that the engine knows. Chess960 counts as standard chess.
    pub fn variants(&self) -> Vec<Variant> {
        let is_offered =
            |&variant: &Variant| variant != Variant::Chess960 && self.engine.plays(variant);
        Variant::ALL.iter().copied().filter(is_offered).collect()
    }

    fn maximum(&self, name: &str) -> Option<u32> {
        match &self.offered_option(name)?.kind {
            OptionKind::Spin { range, .. } => (*range.end()).try_into().ok(),
            _ => None,
        }
    }

    fn offered_option(&self, name: &str) -> Option<&OptionSpec> {
        self.offered.iter().find(|option| option.name.eq_ignore_ascii_case(name))
    }

    /// The setting in the engine's own spelling, with a number moved into its range.
    pub(crate) fn check_setting(&self, setting: &Setting) -> Result<Setting, Refusal> {
        let Some(option) = self.offered_option(&setting.name) else {
            let name = setting.name.clone();
            let exists = self.engine.option(&name).is_some();
            return Err(if exists {
                Refusal::ForbiddenOption(name)
            } else {
                Refusal::UnknownOption(name)
            });
        };
        let value = setting.value.as_ref().and_then(|value| option.nearest_value(value));
        let value = value.ok_or_else(|| Refusal::OptionValue(option.name.clone()))?;
        Ok(Setting { name: option.name.clone(), value: Some(value) })
    }

    /// Every offered option at its default.
    pub(crate) fn defaults(&self) -> Vec<Setting> {
        let default = |option: &OptionSpec| Setting {
            name: option.name.clone(),
            value: option.default_value(),
        };
        self.offered.iter().map(default).collect()
    }

    pub(crate) fn at_start(&self) -> &[Setting] {
        &self.at_start
    }

    pub(crate) fn reply_to_uci(&self) -> Vec<Output> {
        let mut reply = vec![
            Output::IdName(self.engine.name.clone()),
            Output::IdAuthor(self.engine.author.clone()),
        ];
        reply.extend(self.offered.iter().cloned().map(Output::Option));
        reply.push(Output::UciOk);
        reply
    }
}

impl OptionSpec {
    /// `None` for the kinds that are never offered.
    pub(crate) fn default_value(&self) -> Option<Text> {
        match &self.kind {
            OptionKind::Check { default } => Some(Text::lossy(&default.to_string())),
            OptionKind::Spin { default, .. } => Some(Text::lossy(&default.to_string())),
            OptionKind::Combo { default, .. } => Some(default.clone()),
            OptionKind::Button | OptionKind::String { .. } => None,
        }
    }

    fn set_default(&mut self, value: &str) {
        let Some(value) = self.nearest_value(value) else { return };
        match &mut self.kind {
            OptionKind::Check { default } => *default = *value == *"true",
            OptionKind::Spin { default, .. } => *default = value.parse().unwrap_or(*default),
            OptionKind::Combo { default, .. } => *default = value,
            OptionKind::Button | OptionKind::String { .. } => {}
        }
    }

    /// The allowed value that is nearest to `value`. `None` if `value` is of the wrong kind.
    fn nearest_value(&self, value: &str) -> Option<Text> {
        match &self.kind {
            OptionKind::Check { .. } => ["true", "false"]
                .into_iter()
                .find(|word| word.eq_ignore_ascii_case(value))
                .map(Text::lossy),
            OptionKind::Spin { range, .. } => {
                // As a float, so that a number of any length is clamped and not refused.
                let number = value.parse::<f64>().ok().filter(|number| !number.is_nan())? as i64;
                Some(Text::lossy(&number.min(*range.end()).max(*range.start()).to_string()))
            }
            OptionKind::Combo { choices, .. } => {
                choices.iter().find(|choice| choice.eq_ignore_ascii_case(value)).cloned()
            }
            OptionKind::Button | OptionKind::String { .. } => None,
        }
    }
}
