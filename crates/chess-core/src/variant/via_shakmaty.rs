//! The seven variants whose rules come from shakmaty.

use alloc::{boxed::Box, string::ToString, vec::Vec};
use core::fmt;

use shakmaty::{
    CastlingMode, EnPassantMode, Position as _, PositionErrorKinds as Kinds,
    fen::{Fen, ParseFenError},
    san::SanPlus,
    variant,
    zobrist::Zobrist64,
};

use super::{PlayedMove, Variant};
use crate::{
    CastlingSide, Color, FenError, IllegalMove, Outcome, PositionError, Role, San, SanError,
    UciMove, ZobristKey, san::Form,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ShakmatyPosition(Box<variant::VariantPosition>);

impl ShakmatyPosition {
    pub(super) fn start(variant: Variant) -> ShakmatyPosition {
        ShakmatyPosition(Box::new(variant::VariantPosition::new(their_variant(variant))))
    }

    pub(super) fn from_fen(variant: Variant, fen: &str) -> Result<ShakmatyPosition, FenError> {
        let fen = fen.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        let setup = Fen::from_ascii(fen.as_bytes()).map_err(fen_error)?.into_setup();
        let position = variant::VariantPosition::from_setup(
            their_variant(variant),
            setup,
            CastlingMode::Chess960,
        )
        .or_else(shakmaty::PositionError::ignore_invalid_castling_rights)
        .or_else(shakmaty::PositionError::ignore_invalid_ep_square)
        .or_else(shakmaty::PositionError::ignore_too_much_material)
        .map_err(|error| position_error(error.kinds()))?;
        ShakmatyPosition::new(position).ok_or(PositionError::VariantRules.into())
    }

    /// Refuses a position that may have more moves than shakmaty's list holds, since shakmaty would
    /// panic. Such a position needs about a dozen queens and a full pocket.
    fn new(position: variant::VariantPosition) -> Option<ShakmatyPosition> {
        if may_overflow_move_list(&position) {
            return None;
        }
        Some(ShakmatyPosition(Box::new(position)))
    }

    pub(super) fn turn(&self) -> Color {
        self.0.turn().into()
    }

    pub(super) fn fullmoves(&self) -> u16 {
        self.0.fullmoves().get().try_into().unwrap_or(u16::MAX)
    }

    pub(super) fn halfmoves(&self) -> u32 {
        self.0.halfmoves()
    }

    pub(super) fn key(&self) -> ZobristKey {
        ZobristKey(self.0.zobrist_hash::<Zobrist64>(EnPassantMode::Legal).0)
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        let winner = self.0.outcome().known()?.winner();
        Some(winner.map_or(Outcome::Draw, |winner| Outcome::Win(winner.into())))
    }

    pub(super) fn has_legal_moves(&self) -> bool {
        !self.0.legal_moves().is_empty()
    }

    pub(super) fn legal_moves(&self) -> Vec<UciMove> {
        self.0.legal_moves().into_iter().map(UciMove::from).collect()
    }

    pub(super) fn has_chess960_castling(&self) -> bool {
        CastlingMode::detect(&self.0.to_setup(EnPassantMode::Legal)).is_chess960()
    }

    pub(super) fn after_null_move(&self) -> Option<ShakmatyPosition> {
        let mut setup = self.0.to_setup(EnPassantMode::Legal);
        setup.halfmoves = setup.halfmoves.saturating_add(1);
        setup.fullmoves = setup.fullmoves.saturating_add(self.turn().pick(0, 1));
        setup.swap_turn();
        self.with_setup(setup)
    }

    fn with_setup(&self, setup: shakmaty::Setup) -> Option<ShakmatyPosition> {
        variant::VariantPosition::from_setup(self.0.variant(), setup, CastlingMode::Chess960)
            .or_else(shakmaty::PositionError::ignore_too_much_material)
            .ok()
            .and_then(ShakmatyPosition::new)
    }

    pub(super) fn play_uci(&mut self, uci: UciMove) -> Result<PlayedMove, IllegalMove> {
        let illegal = IllegalMove(uci);
        let theirs: shakmaty::uci::UciMove = uci.into();
        let mv = theirs.to_move(&*self.0).map_err(|_| illegal)?;
        self.play(mv).ok_or(illegal)
    }

    pub(super) fn play_san(&mut self, san: San) -> Result<PlayedMove, SanError> {
        if let Some(coordinates) = san.coordinates() {
            return self.play_uci(coordinates).map_err(|_| SanError::Illegal(san));
        }
        let mut fitting = self.0.legal_moves().into_iter().filter(|&mv| san_matches(san, mv));
        let spell = |mv| self.clone().play(mv).map_or(san, PlayedMove::san);
        match (fitting.next(), fitting.next()) {
            (None, _) => Err(SanError::Illegal(san)),
            (Some(mv), None) => self.play(mv).ok_or(SanError::Illegal(san)),
            (Some(one), Some(other)) => Err(SanError::Ambiguous(san, spell(one), spell(other))),
        }
    }

    /// Makes a legal move, unless [`new`](Self::new) refuses the position after it.
    fn play(&mut self, mv: shakmaty::Move) -> Option<PlayedMove> {
        let mut after = (*self.0).clone();
        after.play_unchecked(mv);
        let mut after = ShakmatyPosition::new(after)?;
        if mv.is_put() && mv.role() == shakmaty::Role::Pawn {
            // shakmaty resets the clock here. As in python-chess, a drop is not a pawn move.
            let mut setup = after.0.to_setup(EnPassantMode::Legal);
            setup.halfmoves = self.0.halfmoves().saturating_add(1);
            after = self.with_setup(setup).unwrap_or(after);
        }
        let before = core::mem::replace(self, after);
        let san = SanPlus::from_move(*before.0, mv);
        Some(PlayedMove { san: san.to_string().parse().ok()?, uci: UciMove::from(mv) })
    }
}

impl fmt::Display for ShakmatyPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Fen::from_position(&*self.0, EnPassantMode::Legal).fmt(f)
    }
}

fn may_overflow_move_list(position: &variant::VariantPosition) -> bool {
    // Without drops, the list is long enough for any position.
    let Some(pockets) = position.pockets() else { return false };
    let (board, ours, turn) = (position.board(), position.us(), position.turn());
    let pawns = ours & board.pawns();

    // Each of these is an upper bound.
    let attacks: usize =
        ours.into_iter().map(|from| (board.attacks_from(from) & !ours).count()).sum();
    let pushes = 2 * pawns.count();
    let underpromotions = 8 * (pawns & turn.relative_rank(shakmaty::Rank::Seventh)).count();
    let castlings = 2;
    let roles_in_pocket = pockets[turn].iter().filter(|&&count| count > 0).count();
    let drops = roles_in_pocket * (!board.occupied()).count();

    attacks + pushes + underpromotions + castlings + drops > shakmaty::MoveList::new().capacity()
}

/// Whether `san` can mean `mv`, by the same rules as in [`San::to_move`].
fn san_matches(san: San, mv: shakmaty::Move) -> bool {
    match (san.form, UciMove::from(mv)) {
        (Form::Castle(side), UciMove::Normal { from, to, .. }) => {
            mv.is_castle() && CastlingSide::of(from, to) == side
        }
        (Form::Drop { role, to }, actual) => actual == UciMove::Drop { role, to },
        (
            Form::Normal { role: moving, file, rank, to, promotion, .. },
            actual @ UciMove::Normal { from, .. },
        ) => {
            let file = if file.is_none() && moving == Role::Pawn { Some(to.file()) } else { file };
            !mv.is_castle()
                && Role::from(mv.role()) == moving
                && actual == UciMove::Normal { from, to, promotion }
                && file.is_none_or(|file| file == from.file())
                && rank.is_none_or(|rank| rank == from.rank())
        }
        _ => false,
    }
}

fn their_variant(variant: Variant) -> variant::Variant {
    match variant {
        Variant::Standard | Variant::Chess960 => variant::Variant::Chess,
        Variant::Antichess => variant::Variant::Antichess,
        Variant::Atomic => variant::Variant::Atomic,
        Variant::Crazyhouse => variant::Variant::Crazyhouse,
        Variant::Horde => variant::Variant::Horde,
        Variant::KingOfTheHill => variant::Variant::KingOfTheHill,
        Variant::RacingKings => variant::Variant::RacingKings,
        Variant::ThreeCheck => variant::Variant::ThreeCheck,
    }
}

fn fen_error(error: ParseFenError) -> FenError {
    match error {
        ParseFenError::InvalidBoard => FenError::Board,
        ParseFenError::InvalidTurn => FenError::Turn,
        ParseFenError::InvalidCastling => FenError::Castling,
        ParseFenError::InvalidEpSquare => FenError::EnPassant,
        ParseFenError::InvalidHalfmoveClock | ParseFenError::InvalidFullmoves => FenError::Counter,
        ParseFenError::InvalidPocket | ParseFenError::InvalidRemainingChecks => {
            FenError::VariantField
        }
        ParseFenError::InvalidFen => FenError::TrailingText,
    }
}

fn position_error(kinds: Kinds) -> PositionError {
    if kinds.intersects(Kinds::EMPTY_BOARD | Kinds::MISSING_KING) {
        PositionError::MissingKing
    } else if kinds.contains(Kinds::TOO_MANY_KINGS) {
        PositionError::TooManyKings
    } else if kinds.contains(Kinds::PAWNS_ON_BACKRANK) {
        PositionError::PawnOnBackRank
    } else if kinds.contains(Kinds::OPPOSITE_CHECK) {
        PositionError::OppositeCheck
    } else if kinds.contains(Kinds::IMPOSSIBLE_CHECK) {
        PositionError::ImpossibleCheck
    } else {
        PositionError::VariantRules
    }
}
