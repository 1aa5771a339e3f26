//! One position of a live board: its legal moves, and what an engine is told and says.

use chess_core::{CastlingNotation, PlayedMove, San, Variant, VariantPosition};
use game_review::{Candidate, Eval};
use serde::{Deserialize, Serialize};
use uci_filter::{Output, Score};

use super::Error;
use crate::position::{Line, Move};

const LINES: u8 = 3;
const LINE_PLIES: usize = 12;
/// An engine needs the earlier moves only for repetitions, and a game is drawn after as many.
const HISTORY_PLIES: usize = 150;

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Place {
    variant: String,
    fen: String,
    moves: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Options {
    fen: String,
    legal: Vec<Move>,
    commands: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct EngineLine {
    rank: u32,
    depth: u32,
    line: Line,
}

impl Place {
    pub(super) fn options(&self) -> Result<Options, Error> {
        let (position, position_command) = self.reach()?;
        let describe =
            |uci| Move::play(&mut position.clone(), position.clone().play_uci(uci).ok()?);
        let legal = Vec::from_iter(position.legal_moves().into_iter().filter_map(describe));
        let commands = vec![
            format!("setoption name UCI_Variant value {}", position.variant().uci_name()),
            "setoption name UCI_Chess960 value true".into(),
            format!("setoption name MultiPV value {LINES}"),
            position_command,
            "go infinite".into(),
        ];
        let commands = if legal.is_empty() { Vec::new() } else { commands };
        Ok(Options { fen: position.to_string(), legal, commands })
    }

    pub(super) fn lines(&self, output: &[String]) -> Result<Vec<EngineLine>, Error> {
        let (position, _) = self.reach()?;
        Ok(output.iter().filter_map(|line| read_line(&position, line)).collect())
    }

    /// Returns the position, and the command that sets it up in an engine.
    fn reach(&self) -> Result<(VariantPosition, String), Error> {
        let variant: Variant = self.variant.parse().map_err(|_| Error::UnknownVariant)?;
        let mut position = VariantPosition::from_fen(variant, &self.fen)?;
        let (mut start, mut moves) = (position.clone(), String::new());
        for (index, uci) in self.moves.iter().enumerate() {
            let played = play(&mut position, uci)?;
            // Engines do not accept a null move, so their game starts again after it.
            if played.san().is_null() || index + HISTORY_PLIES < self.moves.len() {
                start = position.clone();
                moves.clear();
            } else {
                moves += &format!(" {}", played.to_uci(CastlingNotation::KingTakesRook));
            }
        }
        let keyword = if moves.is_empty() { "" } else { " moves" };
        Ok((position, format!("position fen {start}{keyword}{moves}")))
    }
}

/// Makes a move in UCI notation, which may be the null move.
pub(super) fn play(position: &mut VariantPosition, uci: &str) -> Result<PlayedMove, Error> {
    let played = match uci {
        "0000" => position.play_san(San::NULL).ok(),
        _ => uci.parse().ok().and_then(|uci| position.play_uci(uci).ok()),
    };
    played.ok_or_else(|| Error::IllegalMove(uci.chars().take(8).collect()))
}

/// `None` unless the output has a line with an exact value.
fn read_line(position: &VariantPosition, output: &str) -> Option<EngineLine> {
    let Output::Info(info) = Output::parse(output) else { return None };
    let (score, turn) = (info.score.filter(|_| info.bound.is_none())?, position.turn());
    let mut after = position.clone();
    let moves =
        Vec::from_iter(info.pv.iter().take(LINE_PLIES).map_while(|&uci| after.play_uci(uci).ok()));
    moves.first()?;
    let line = match score {
        Score::Centipawns(value) if score.is_tablebase_result(info.tbhits) => {
            Candidate::tablebase_win(if value > 0 { turn } else { !turn }, moves)
        }
        Score::Centipawns(value) => Candidate::new(Eval::Centipawns(value).seen_by(turn), moves),
        Score::Mate(count) => Candidate::new(Eval::Mate(count).seen_by(turn), moves),
    };
    Some(EngineLine {
        rank: info.multipv.unwrap_or(1).saturating_sub(1),
        depth: info.depth.unwrap_or(0),
        line: Line::of_engine(position, &line, LINE_PLIES),
    })
}
