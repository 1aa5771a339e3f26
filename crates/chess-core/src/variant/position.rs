//! A position of any variant.

use alloc::vec::Vec;
use core::fmt;

#[cfg(feature = "variants")]
use super::via_shakmaty::ShakmatyPosition;
use crate::{
    CastlingNotation, Color, FenError, IllegalMove, Move, Outcome, Position, PositionError, San,
    SanError, Setup, UciMove, Variant, ZobristKey, san::Form, uci::is_standard_castling,
};

/// A legal position of any [`Variant`]. It displays as a FEN that Fairy-Stockfish reads.
///
/// Chess and Chess960 run on [`Position`]; the others need the `variants` feature.
///
/// ```
/// use chess_core::{Variant, VariantPosition};
///
/// let mut position = VariantPosition::start(Variant::Standard)?;
/// let played = position.play_uci("g1f3".parse()?)?;
/// assert_eq!(played.san().to_string(), "Nf3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariantPosition {
    variant: Variant,
    rules: Rules,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Rules {
    Chess(Position),
    #[cfg(feature = "variants")]
    Other(ShakmatyPosition),
}

/// A `match` on [`Rules`]: the first arm is for chess, and the second for the other variants. The
/// macro leaves out the second arm if the `variants` feature is off.
macro_rules! by_rules {
    ($rules:expr, $chess:pat => $if_chess:expr, $other:pat => $if_other:expr $(,)?) => {
        match $rules {
            Rules::Chess($chess) => $if_chess,
            #[cfg(feature = "variants")]
            Rules::Other($other) => $if_other,
        }
    };
}

/// A move that was legal where it was played, in both notations. It displays as SAN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlayedMove {
    pub(super) san: San,
    /// With castling as the king taking the rook.
    pub(super) uci: UciMove,
}

impl fmt::Display for PlayedMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.san.fmt(f)
    }
}

impl PlayedMove {
    fn new(before: &Position, mv: Move, after: &Position) -> PlayedMove {
        PlayedMove {
            san: San::from_made_move(before, mv, after),
            uci: mv.to_uci(CastlingNotation::KingTakesRook),
        }
    }

    /// Makes a move that is not a null move. An error changes nothing.
    #[inline(always)]
    pub(crate) fn play(position: &mut Position, san: San) -> Result<PlayedMove, SanError> {
        if let Some((from, to, san)) = position.play_unrivalled(san) {
            return Ok(PlayedMove { san, uci: UciMove::Normal { from, to, promotion: None } });
        }
        let before = *position;
        let mv = position.play_san(san)?;
        Ok(PlayedMove::new(&before, mv, position))
    }

    /// The shortest algebraic spelling, with its check or mate mark.
    pub fn san(self) -> San {
        self.san
    }

    /// The move in UCI notation.
    pub fn to_uci(self, castling: CastlingNotation) -> UciMove {
        match self.uci {
            UciMove::Normal { from, to, .. } if self.is_castling() => castling.write(from, to),
            uci => uci,
        }
    }

    /// Whether the move castles.
    pub fn is_castling(self) -> bool {
        matches!(self.san.form, Form::Castle(_))
    }
}

impl VariantPosition {
    /// The variant's starting position. For Chess960 it is the standard one. The only error is
    /// [`PositionError::VariantNotCompiled`].
    pub fn start(variant: Variant) -> Result<VariantPosition, PositionError> {
        let rules = match variant {
            Variant::Standard | Variant::Chess960 => Rules::Chess(Position::default()),
            #[cfg(feature = "variants")]
            _ => Rules::Other(ShakmatyPosition::start(variant)),
            #[cfg(not(feature = "variants"))]
            _ => return Err(PositionError::VariantNotCompiled),
        };
        Ok(VariantPosition { variant, rules })
    }

    /// Reads a FEN, and drops any castling right or en passant square that the board contradicts.
    ///
    /// A crazyhouse pocket may be written `[Qp]` or `/Qp`, and three-check counts as checks left
    /// (`3+3`) or checks given (`+0+0`).
    pub fn from_fen(variant: Variant, fen: &str) -> Result<VariantPosition, FenError> {
        let rules = match variant {
            Variant::Standard | Variant::Chess960 => {
                Rules::Chess(fen.parse::<Setup>()?.without_impossible_rights().to_position()?)
            }
            #[cfg(feature = "variants")]
            _ => Rules::Other(ShakmatyPosition::from_fen(variant, fen)?),
            #[cfg(not(feature = "variants"))]
            _ => return Err(PositionError::VariantNotCompiled.into()),
        };
        Ok(VariantPosition { variant, rules })
    }

    /// The variant that is played.
    pub fn variant(&self) -> Variant {
        self.variant
    }

    /// The [`Position`] in standard chess and Chess960, and `None` in any other variant.
    pub fn as_chess(&self) -> Option<&Position> {
        by_rules!(&self.rules, chess => Some(chess), _ => None)
    }

    pub(crate) fn as_chess_mut(&mut self) -> Option<&mut Position> {
        by_rules!(&mut self.rules, chess => Some(chess), _ => None)
    }

    /// The side to move.
    pub fn turn(&self) -> Color {
        by_rules!(&self.rules, chess => chess.turn(), other => other.turn())
    }

    /// The move number, from 1.
    pub fn fullmoves(&self) -> u16 {
        by_rules!(&self.rules, chess => chess.fullmoves(), other => other.fullmoves())
    }

    /// The plies since the last capture or pawn move.
    pub fn halfmoves(&self) -> u32 {
        by_rules!(&self.rules, chess => chess.halfmoves().into(), other => other.halfmoves())
    }

    /// A hash for finding repetitions within a game.
    pub fn key(&self) -> ZobristKey {
        by_rules!(&self.rules, chess => chess.key(), other => other.key())
    }

    /// The result, if the game is over. Draws that a player has to claim do not count.
    pub fn outcome(&self) -> Option<Outcome> {
        by_rules!(&self.rules, chess => chess.outcome(), other => other.outcome())
    }

    /// Whether there is a move to make. With insufficient material there may be, although the game
    /// has an [`outcome`](VariantPosition::outcome).
    pub fn has_legal_moves(&self) -> bool {
        by_rules!(&self.rules, chess => chess.count_legal_moves() > 0, other => other.has_legal_moves())
    }

    /// The legal moves, with castling as the king taking the rook.
    pub fn legal_moves(&self) -> Vec<UciMove> {
        let to_uci = |mv: &Move| mv.to_uci(CastlingNotation::KingTakesRook);
        by_rules!(
            &self.rules,
            chess => chess.legal_moves().iter().map(to_uci).collect(),
            other => other.legal_moves(),
        )
    }

    /// Whether a king or rook that may still castle stands off its usual square.
    pub fn has_chess960_castling(&self) -> bool {
        let is_unusual = |chess: &Position, color: Color| {
            let rooks = chess.castling_rights() & chess.by_color(color);
            rooks.into_iter().any(|rook| !is_standard_castling(chess.king(color), rook))
        };
        by_rules!(
            &self.rules,
            chess => Color::ALL.into_iter().any(|color| is_unusual(chess, color)),
            other => other.has_chess960_castling(),
        )
    }

    /// Makes a move, with castling in either notation. An illegal move is an error, and changes
    /// nothing.
    pub fn play_uci(&mut self, uci: UciMove) -> Result<PlayedMove, IllegalMove> {
        by_rules!(
            &mut self.rules,
            chess => {
                let before = *chess;
                let mv = uci.to_move(&before)?;
                chess.play(mv);
                Ok(PlayedMove::new(&before, mv, chess))
            },
            other => other.play_uci(uci),
        )
    }

    /// Makes a move, which may be a null move. An illegal move is an error, and changes
    /// nothing.
    pub fn play_san(&mut self, san: San) -> Result<PlayedMove, SanError> {
        if san.is_null() {
            let passed = by_rules!(
                &self.rules,
                chess => chess.after_null_move().ok().map(Rules::Chess),
                other => other.after_null_move().map(Rules::Other),
            );
            self.rules = passed.ok_or(SanError::Illegal(san))?;
            return Ok(PlayedMove { san, uci: UciMove::Null });
        }
        by_rules!(
            &mut self.rules,
            chess => PlayedMove::play(chess, san),
            other => other.play_san(san),
        )
    }
}

impl From<Position> for VariantPosition {
    /// Standard chess from this position.
    fn from(position: Position) -> VariantPosition {
        VariantPosition { variant: Variant::Standard, rules: Rules::Chess(position) }
    }
}

impl fmt::Display for VariantPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        by_rules!(&self.rules, chess => chess.fmt(f), other => other.fmt(f))
    }
}
