//! Jobs, and how each generation writes them.

use serde_json::{Value, json};
use shakmaty::{
    CastlingMode, EnPassantMode, Move, Position, PositionError,
    fen::Fen,
    san::SanPlus,
    uci::UciMove,
    variant::{Variant, VariantPosition},
};

use super::Generation;

/// Each variant's key at lila, its name at lila-fishnet, and its rules.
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

/// A job for the stand-in to give to a worker.
#[derive(Clone, Debug)]
pub struct Job {
    /// Eight letters or digits.
    pub id: String,
    /// lila's key for the variant.
    pub variant: &'static str,
    /// The first position, which is sent unchanged. `None` is the variant's usual first position.
    pub fen: Option<String>,
    /// The moves in SAN or UCI notation. An illegal move and all later ones are sent unchanged.
    pub moves: String,
    /// What the job asks for.
    pub work: Work,
    /// Whether the server fails to save the final report of this analysis, and answers 500.
    pub fails_to_save: bool,
}

/// What a job asks for. A generation does not send the fields that it does not have.
#[derive(Clone, Debug)]
pub enum Work {
    /// An evaluation of each position.
    Analysis {
        /// The node limit for each position.
        nodes: u64,
        /// The plies of the positions to skip.
        skip: Vec<usize>,
        /// The depth limit.
        depth: Option<u8>,
        /// The number of lines, if the report must have the matrix form.
        multipv: Option<u8>,
        /// Whether the job is in the system queue, for which no user waits.
        system: bool,
    },
    /// A move in the last position.
    Move {
        /// The strength, from 1 to 8.
        level: u8,
        /// Whether the job states the clock times.
        has_clock: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Queue {
    User,
    System,
}

/// A job's game, played through.
pub(super) struct Replay {
    /// The positions up to the first illegal move.
    pub(super) positions: Vec<VariantPosition>,
    /// All the moves, as they are sent.
    pub(super) moves: Vec<String>,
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
            fails_to_save: false,
        }
    }

    /// A request for a move in a standard game, with a clock at odd levels.
    pub fn best_move(id: &str, moves: &str, level: u8) -> Job {
        Job { work: Work::Move { level, has_clock: level % 2 == 1 }, ..Job::analysis(id, moves, 0) }
    }

    /// Sets the variant, and the first position unless that is the variant's usual one.
    #[must_use]
    pub fn in_variant(self, variant: &'static str, fen: Option<&str>) -> Job {
        Job { variant, fen: fen.map(String::from), ..self }
    }

    /// Puts an analysis in the system queue, for which no user waits.
    #[must_use]
    pub fn in_system_queue(mut self) -> Job {
        if let Work::Analysis { system, .. } = &mut self.work {
            *system = true;
        }
        self
    }

    /// Marks these positions of an analysis as skipped.
    #[must_use]
    pub fn skipping(mut self, positions: impl IntoIterator<Item = usize>) -> Job {
        if let Work::Analysis { skip, .. } = &mut self.work {
            skip.extend(positions);
        }
        self
    }

    /// Adds `plies` moves, or fewer if the game ends. The same `seed` gives the same moves.
    #[must_use]
    pub fn with_arbitrary_moves(mut self, plies: usize, seed: usize) -> Job {
        let mut position = self.first_position().unwrap();
        for ply in 0..plies {
            let moves = position.legal_moves();
            let Some(&mv) = moves.get((seed + ply * ply * 31) % moves.len().max(1)) else { break };
            self.moves += &format!(" {}", mv.to_uci(CastlingMode::Chess960));
            position.play_unchecked(mv);
        }
        self
    }

    pub(super) fn queue(&self) -> Queue {
        match self.work {
            Work::Analysis { system: true, .. } => Queue::System,
            _ => Queue::User,
        }
    }

    /// The variant's name at lila-fishnet, and its rules. An unknown key is sent unchanged.
    fn variant_name_and_rules(&self) -> (&'static str, Variant) {
        match VARIANTS.into_iter().find(|(key, ..)| *key == self.variant) {
            Some((_, name, rules)) => (name, rules),
            None => (self.variant, Variant::Chess),
        }
    }

    fn first_position(&self) -> Option<VariantPosition> {
        let (_, rules) = self.variant_name_and_rules();
        let Some(fen) = &self.fen else { return Some(VariantPosition::new(rules)) };
        let setup = fen.parse::<Fen>().ok()?.into_setup();
        VariantPosition::from_setup(rules, setup, CastlingMode::Chess960)
            .or_else(PositionError::ignore_invalid_castling_rights)
            .or_else(PositionError::ignore_invalid_ep_square)
            .or_else(PositionError::ignore_too_much_material)
            .ok()
    }

    pub(super) fn castling_mode(&self, generation: Generation) -> CastlingMode {
        CastlingMode::from_chess960(!generation.is_2016() || self.variant == "chess960")
    }

    pub(super) fn replay(&self, generation: Generation) -> Replay {
        let mut positions = Vec::from_iter(self.first_position());
        let mut moves = Vec::new();
        for (ply, text) in self.moves.split_whitespace().enumerate() {
            if let Some(position) = positions.get(ply)
                && let Some(mv) = parse_move(text, position)
            {
                moves.push(mv.to_uci(self.castling_mode(generation)).to_string());
                positions.push(position.clone().play(mv).unwrap());
            } else {
                moves.push(text.into());
            }
        }
        Replay { positions, moves }
    }

    pub(super) fn to_json(&self, generation: Generation) -> Value {
        let (name, rules) = self.variant_name_and_rules();
        let start = Fen::from_position(&VariantPosition::new(rules), EnPassantMode::Legal);
        let mut job = json!({
            "work": { "id": self.id },
            "game_id": "abcdefgh",
            "position": self.fen.clone().unwrap_or(start.to_string()),
            "variant": if generation == Generation::LilaFishnet { name } else { self.variant },
            "moves": self.replay(generation).moves.join(" "),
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
                    // Servers sent `nodes` from July 2016 on. Without it, a test takes minutes.
                    _ if generation.is_2016() => job["nodes"] = json!(nodes),
                    Generation::Document2021 => {
                        job["work"]["nodes"] = json!({ "nnue": nodes, "classical": 2 * nodes });
                        if let Some(depth) = depth {
                            job["work"]["depth"] = json!(depth);
                        }
                        if let Some(multipv) = multipv {
                            job["work"]["multipv"] = json!(multipv);
                        }
                    }
                    _ => {
                        job["work"]["timeout"] = json!(7000);
                        job["work"]["nodes"] = json!({
                            "sf18": nodes, "sf17_1": nodes, "sf16": nodes, "classical": 3 * nodes,
                        });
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

fn parse_move(text: &str, position: &VariantPosition) -> Option<Move> {
    match text.parse::<UciMove>() {
        Ok(uci) => uci.to_move(position).ok(),
        Err(_) => text.parse::<SanPlus>().ok()?.san.to_move(position).ok(),
    }
}
