//! Jobs, and how each generation writes them.

use serde_json::{Value, json};
use shakmaty::{
    CastlingMode, EnPassantMode, Position, PositionError,
    fen::Fen,
    san::SanPlus,
    uci::UciMove,
    variant::{Variant, VariantPosition},
};

use super::Generation;

/// lila's key, lila-fishnet's name, and the rules.
const VARIANTS: [(&str, &str, Variant); 10] = [
    ("standard", "Standard", Variant::Chess),
    ("chess960", "Chess960", Variant::Chess),
    ("fromPosition", "From Position", Variant::Chess),
    ("antichess", "Antichess", Variant::Antichess),
    ("atomic", "Atomic", Variant::Atomic),
    ("crazyhouse", "Crazyhouse", Variant::Crazyhouse),
    ("horde", "Horde", Variant::Horde),
    ("kingOfTheHill", "King of the Hill", Variant::KingOfTheHill),
    ("racingKings", "Racing Kings", Variant::RacingKings),
    ("threeCheck", "Three-check", Variant::ThreeCheck),
];

/// A job to hand out.
#[derive(Clone, Debug)]
pub struct Job {
    /// Eight letters or digits.
    pub id: String,
    /// lila's key for the variant.
    pub variant: &'static str,
    /// Sent as it is. `None` is the variant's start.
    pub fen: Option<String>,
    /// In SAN or UCI notation. From the first illegal one on, they are sent as they are.
    pub moves: String,
    /// What is wanted.
    pub work: Work,
}

/// What a job asks for. A generation leaves out what it does not have.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Work {
    Analysis { nodes: u64, skip: Vec<usize>, depth: Option<u8>, multipv: Option<u8>, system: bool },
    Move { level: u8, has_clock: bool },
}

impl Job {
    /// A user's request to analyse a standard game. The id is padded to eight characters.
    pub fn analysis(id: &str, moves: &str, nodes: u64) -> Job {
        Job {
            id: format!("{id:0<8}"),
            variant: "standard",
            fen: None,
            moves: moves.into(),
            work: Work::Analysis {
                nodes,
                skip: Vec::new(),
                depth: None,
                multipv: None,
                system: false,
            },
        }
    }

    /// A request for a move in a standard game, with a clock at odd levels.
    pub fn play(id: &str, moves: &str, level: u8) -> Job {
        Job { work: Work::Move { level, has_clock: level % 2 == 1 }, ..Job::analysis(id, moves, 0) }
    }

    /// The same in a variant, from its start or from `fen`.
    #[must_use]
    pub fn in_variant(self, variant: &'static str, fen: Option<&str>) -> Job {
        Job { variant, fen: fen.map(String::from), ..self }
    }

    /// The same in the queue of jobs that nobody waits for.
    #[must_use]
    pub fn in_system_queue(mut self) -> Job {
        if let Work::Analysis { system, .. } = &mut self.work {
            *system = true;
        }
        self
    }

    /// The same with these positions skipped.
    #[must_use]
    pub fn skipping(mut self, positions: impl IntoIterator<Item = usize>) -> Job {
        if let Work::Analysis { skip, .. } = &mut self.work {
            skip.extend(positions);
        }
        self
    }

    /// The same with moves picked by a fixed rule, until there are `plies` or the game is over.
    #[must_use]
    pub fn with_arbitrary_moves(mut self, plies: usize, seed: usize) -> Job {
        let mut position = self.start().unwrap();
        for ply in 0..plies {
            let moves = position.legal_moves();
            let Some(&mv) = moves.get((seed + ply * ply * 31) % moves.len().max(1)) else { break };
            self.moves += &format!(" {}", mv.to_uci(CastlingMode::Chess960));
            position.play_unchecked(mv);
        }
        self
    }

    pub(super) fn is_system(&self) -> bool {
        matches!(self.work, Work::Analysis { system: true, .. })
    }

    fn names(&self) -> (&'static str, &'static str, Variant) {
        let known = VARIANTS.into_iter().find(|(key, ..)| *key == self.variant);
        known.unwrap_or((self.variant, self.variant, Variant::Chess))
    }

    fn start(&self) -> Option<VariantPosition> {
        let Some(fen) = &self.fen else { return Some(VariantPosition::new(self.names().2)) };
        let setup = fen.parse::<Fen>().ok()?.into_setup();
        VariantPosition::from_setup(self.names().2, setup, CastlingMode::Chess960)
            .or_else(PositionError::ignore_invalid_castling_rights)
            .or_else(PositionError::ignore_invalid_ep_square)
            .or_else(PositionError::ignore_too_much_material)
            .ok()
    }

    pub(super) fn castling_mode(&self, generation: Generation) -> CastlingMode {
        CastlingMode::from_chess960(!generation.is_2016() || self.variant == "chess960")
    }

    /// The positions as far as the game is legal, and all its moves as they are sent.
    pub(super) fn replay(&self, generation: Generation) -> (Vec<VariantPosition>, Vec<String>) {
        let (mut positions, mut sent) = (Vec::from_iter(self.start()), Vec::new());
        for text in self.moves.split_whitespace() {
            let position = positions.get(sent.len()).cloned();
            let mv = position.as_ref().and_then(|position| match text.parse::<UciMove>() {
                Ok(uci) => uci.to_move(position).ok(),
                Err(_) => text.parse::<SanPlus>().ok()?.san.to_move(position).ok(),
            });
            sent.push(
                mv.map_or(text.into(), |mv| mv.to_uci(self.castling_mode(generation)).to_string()),
            );
            positions.extend(position.zip(mv).map(|(position, mv)| position.play(mv).unwrap()));
        }
        (positions, sent)
    }

    pub(super) fn to_json(&self, generation: Generation) -> Value {
        let (key, name, rules) = self.names();
        let start = Fen::from_position(&VariantPosition::new(rules), EnPassantMode::Legal);
        let mut job = json!({
            "work": { "id": self.id },
            "game_id": "abcdefgh",
            "position": self.fen.clone().unwrap_or(start.to_string()),
            "variant": if generation == Generation::LilaFishnet { name } else { key },
            "moves": self.replay(generation).1.join(" "),
        });
        match &self.work {
            Work::Move { level, has_clock } => {
                job["work"]["type"] = "move".into();
                job["work"]["level"] = json!(level);
                if !generation.is_2016() {
                    let clock = json!({ "wtime": 18000, "btime": 3000, "inc": 2 });
                    job["work"]["clock"] = has_clock.then_some(clock).into();
                }
            }
            Work::Analysis { nodes, skip, depth, multipv, .. } => {
                job["work"]["type"] = "analysis".into();
                match generation {
                    // Servers had this from July 2016. Without it, a test would take minutes.
                    _ if generation.is_2016() => job["nodes"] = json!(nodes),
                    Generation::Document2021 => {
                        job["work"]["nodes"] = json!({ "nnue": nodes, "classical": 2 * nodes });
                        for (name, value) in [("depth", depth), ("multipv", multipv)] {
                            value.iter().for_each(|value| job["work"][name] = json!(value));
                        }
                    }
                    _ => {
                        job["work"]["timeout"] = json!(7000);
                        job["work"]["nodes"] = json!({ "sf18": nodes, "sf17_1": nodes, "sf16": nodes, "classical": 3 * nodes });
                    }
                }
                if !generation.is_2016() {
                    job["skipPositions"] = json!(skip);
                }
            }
        }
        job
    }
}
