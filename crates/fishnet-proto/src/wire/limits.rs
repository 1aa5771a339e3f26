//! How hard to search: node limits for analysis, levels and clocks for moves.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use uci_filter::{EngineProfile, Go, SkillLevel};

/// The kind of evaluation behind an analysis. Servers allow a classical one more nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Flavor {
    /// A neural network.
    Nnue,
    /// A hand-written evaluation.
    Classical,
}

/// All the node limits in a job. A server may send different ones for different engines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NodeLimits {
    /// The limits under keys such as `sf16` and `sf17_1`, by major and minor version.
    by_stockfish: BTreeMap<(u32, u32), u64>,
    nnue: Option<u64>,
    classical: Option<u64>,
    any_engine: Option<u64>,
}

impl NodeLimits {
    pub(super) fn read(in_work: &Value, top_level: &Value) -> NodeLimits {
        let count = |value: &Value| value.as_u64().filter(|&nodes| nodes > 0);
        let by_stockfish = in_work.as_object().into_iter().flatten().filter_map(|(key, nodes)| {
            let version = key.strip_prefix("sf")?;
            let (major, minor) = version.split_once('_').unwrap_or((version, "0"));
            Some(((major.parse().ok()?, minor.parse().ok()?), count(nodes)?))
        });
        NodeLimits {
            by_stockfish: by_stockfish.collect(),
            nnue: count(&in_work["nnue"]),
            classical: count(&in_work["classical"]),
            any_engine: count(in_work).or(count(top_level)),
        }
    }

    /// The limit for this engine, or else the one for the most similar engine. `None` if the job
    /// has no limit. Without a version, the engine counts as the newest Stockfish.
    pub fn for_engine(&self, flavor: Flavor, stockfish_version: Option<u32>) -> Option<u64> {
        let version = stockfish_version.unwrap_or(u32::MAX);
        let newest_first = self.by_stockfish.iter().rev();
        let nearest = newest_first.min_by_key(|((major, _), _)| major.abs_diff(version));
        let nnue = nearest.map(|(_, &nodes)| nodes).or(self.nnue);
        match flavor {
            Flavor::Nnue => nnue.or(self.any_engine).or(self.classical),
            Flavor::Classical => self.classical.or(self.any_engine).or(nnue),
        }
    }
}

/// The strength of a move, from 1 to 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The skill level and the search limits with which `engine` plays at this level.
    pub fn settings(self, engine: &EngineProfile, clock: Option<Clock>) -> (SkillLevel, Go) {
        const MILLIS: [u64; 8] = [50, 100, 150, 200, 300, 400, 500, 1000];
        // These two tables give the skill and the depth for each level.
        const WITH_NEGATIVE_SKILL: [(i8, u32); 8] =
            [(-9, 5), (-5, 5), (-1, 5), (3, 5), (7, 5), (11, 8), (16, 13), (20, 22)];
        // The first three levels above would all be the same for an engine without negative skill.
        // So such an engine gets the table of 2016, in which they differ by depth.
        const WITHOUT_NEGATIVE_SKILL: [(i8, u32); 8] =
            [(0, 1), (3, 2), (6, 3), (9, 4), (11, 6), (14, 8), (17, 10), (20, 22)];

        let has_negative_skill =
            engine.range("Skill Level").is_some_and(|range| *range.start() < 0);
        let index = usize::from(self.0 - 1);
        let (skill, depth) = if has_negative_skill {
            WITH_NEGATIVE_SKILL[index]
        } else {
            WITHOUT_NEGATIVE_SKILL[index]
        };
        let mut go = Go::default();
        go.depth = Some(depth);
        go.movetime = Some(Duration::from_millis(MILLIS[index]));
        if let Some(clock) = clock {
            let increment = Duration::from_secs(clock.inc.into());
            go.wtime = Some(clock.wtime.into());
            go.btime = Some(clock.btime.into());
            go.winc = Some(increment);
            go.binc = Some(increment);
        }
        (SkillLevel(skill), go)
    }
}

/// Hundredths of a second. A clock that has run out may be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct Centis(pub i32);

impl From<Centis> for Duration {
    fn from(centis: Centis) -> Duration {
        Duration::from_millis(10) * centis.0.try_into().unwrap_or(0)
    }
}

/// The clocks of the game in which a move is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Clock {
    /// White's time.
    pub wtime: Centis,
    /// Black's time.
    pub btime: Centis,
    /// The increment, in seconds.
    #[serde(default)]
    pub inc: u32,
}
