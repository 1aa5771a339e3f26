//! How a game has ended.

use std::fmt;

use chess_core::{Outcome, Variant, VariantPosition, pgn::Game};

use crate::{Report, draws, tags};

/// A result and its cause. It displays as a sentence, such as `White won by checkmate.`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ending {
    /// The result.
    pub outcome: Outcome,
    /// `None` unless the board or the tags show it for sure.
    pub cause: Option<Cause>,
}

/// Why a game is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The loser is mated.
    Checkmate,
    /// The side to move has no move.
    Stalemate,
    /// Neither side can mate.
    InsufficientMaterial,
    /// The game is over on the board, in a variant that has endings of its own.
    RulesOf(Variant),
    /// The last position has come three times.
    Repetition,
    /// Fifty moves have passed without a capture or a pawn move.
    FiftyMoves,
    /// The loser has resigned.
    Resignation,
    /// The players have agreed on a draw.
    Agreement,
    /// The loser's time has run out.
    Time,
}

impl Ending {
    /// `None` unless the rules end the game in this position, without any claim.
    pub fn on_board(position: &VariantPosition) -> Option<Ending> {
        let (outcome, variant) = (position.outcome()?, position.variant());
        let cause = match outcome {
            _ if !variant.is_chess() && variant != Variant::Crazyhouse => Cause::RulesOf(variant),
            Outcome::Win(_) => Cause::Checkmate,
            Outcome::Draw if position.has_legal_moves() => Cause::InsufficientMaterial,
            Outcome::Draw => Cause::Stalemate,
        };
        Some(Ending { outcome, cause: Some(cause) })
    }
}

impl Report {
    /// `None` if the game has no result.
    pub fn ending(&self) -> Option<Ending> {
        let outcome = self.outcome()?;
        let is_whole = self.game.cut.is_none();
        let on_board = self.positions.last().and_then(|last| Ending::on_board(&last.position));
        let cause = match (on_board, outcome) {
            (Some(ending), _) if is_whole => ending.cause.filter(|_| ending.outcome == outcome),
            (_, Outcome::Draw) => {
                stated_cause(&self.game, outcome).or(draws::claim(&self.game, &self.positions))
            }
            (_, Outcome::Win(_)) => stated_cause(&self.game, outcome)
                .or((is_whole && is_normal_at_lichess(&self.game)).then_some(Cause::Resignation)),
        };
        Some(Ending { outcome, cause })
    }
}

/// By the words of the PGN standard and Lichess, or by those of chess.com.
fn stated_cause(game: &Game, outcome: Outcome) -> Option<Cause> {
    let words = tags::stated(game, "Termination")?.to_lowercase();
    match outcome {
        Outcome::Win(_) if words == "time forfeit" || words.ends_with(" on time") => {
            Some(Cause::Time)
        }
        Outcome::Win(_) if words.ends_with(" by resignation") => Some(Cause::Resignation),
        Outcome::Draw if words.ends_with(" by agreement") => Some(Cause::Agreement),
        _ => None,
    }
}

/// Lichess calls a win normal only for a mate or a resignation. An imported game may have had any end.
fn is_normal_at_lichess(game: &Game) -> bool {
    let tag = |name| tags::stated(game, name).unwrap_or_default().to_lowercase();
    let was_played_there = ["rated ", "casual "].iter().any(|word| tag("Event").starts_with(word))
        || game.tag("WhiteRatingDiff").is_some();
    tag("Termination") == "normal" && tag("Site").contains("lichess.org/") && was_played_there
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.outcome {
            Outcome::Win(winner) => write!(f, "{winner} won")?,
            Outcome::Draw => f.write_str("Drawn")?,
        }
        f.write_str(match self.cause {
            None => ".",
            Some(Cause::RulesOf(variant)) => return write!(f, " by the rules of {variant}."),
            Some(Cause::Checkmate) => " by checkmate.",
            Some(Cause::Stalemate) => " by stalemate.",
            Some(Cause::InsufficientMaterial) => " by insufficient material.",
            Some(Cause::Repetition) => " by repetition.",
            Some(Cause::FiftyMoves) => " by the fifty-move rule.",
            Some(Cause::Resignation) => " by resignation.",
            Some(Cause::Agreement) => " by agreement.",
            Some(Cause::Time) => " on time.",
        })
    }
}
