//! Moves that the generator has found legal.

use core::fmt;

use crate::{CastlingNotation, File, Rank, Role, Square};

/// The wing that a king castles to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastlingSide {
    /// Towards the h-file: `O-O`.
    King,
    /// Towards the a-file: `O-O-O`.
    Queen,
}

impl CastlingSide {
    #[inline(always)]
    pub(crate) fn of(king: Square, rook: Square) -> CastlingSide {
        if rook > king { CastlingSide::King } else { CastlingSide::Queen }
    }

    /// Where the king and the rook end up.
    #[inline(always)]
    pub(crate) fn destinations(self, rank: Rank) -> (Square, Square) {
        match self {
            CastlingSide::King => (Square::new(File::G, rank), Square::new(File::F, rank)),
            CastlingSide::Queen => (Square::new(File::C, rank), Square::new(File::D, rank)),
        }
    }
}

/// What a move does. With this, the move can be made without looking up the piece on the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Pawn,
    Knight,
    Bishop,
    Rook,
    Queen,
    King,
    DoubleStep,
    EnPassant,
    Castle,
    PromoteKnight,
    PromoteBishop,
    PromoteRook,
    PromoteQueen,
}

impl Kind {
    pub(crate) const PROMOTIONS: [Kind; 4] =
        [Kind::PromoteQueen, Kind::PromoteRook, Kind::PromoteBishop, Kind::PromoteKnight];

    /// An ordinary move or capture by this role.
    #[inline(always)]
    pub(crate) fn plain(role: Role) -> Kind {
        Kind::from_bits(role as u16)
    }

    #[inline(always)]
    pub(crate) fn promoting_to(role: Role) -> Option<Kind> {
        Kind::PROMOTIONS.into_iter().find(|kind| kind.promotion() == Some(role))
    }

    #[inline(always)]
    const fn from_bits(bits: u16) -> Kind {
        match bits {
            0 => Kind::Pawn,
            1 => Kind::Knight,
            2 => Kind::Bishop,
            3 => Kind::Rook,
            4 => Kind::Queen,
            5 => Kind::King,
            6 => Kind::DoubleStep,
            7 => Kind::EnPassant,
            8 => Kind::Castle,
            9 => Kind::PromoteKnight,
            10 => Kind::PromoteBishop,
            11 => Kind::PromoteRook,
            _ => Kind::PromoteQueen,
        }
    }

    #[inline(always)]
    pub(crate) const fn role(self) -> Role {
        match self {
            Kind::Knight => Role::Knight,
            Kind::Bishop => Role::Bishop,
            Kind::Rook => Role::Rook,
            Kind::Queen => Role::Queen,
            Kind::King | Kind::Castle => Role::King,
            _ => Role::Pawn,
        }
    }

    #[inline(always)]
    pub(crate) fn promotion(self) -> Option<Role> {
        match self {
            Kind::PromoteKnight => Some(Role::Knight),
            Kind::PromoteBishop => Some(Role::Bishop),
            Kind::PromoteRook => Some(Role::Rook),
            Kind::PromoteQueen => Some(Role::Queen),
            _ => None,
        }
    }
}

/// A move that is legal in the position it came from.
///
/// Get one from [`Position::legal_moves`](crate::Position::legal_moves),
/// [`San::to_move`](crate::San::to_move) or [`UciMove::to_move`](crate::UciMove::to_move).
///
/// ```
/// use chess_core::{Move, Position};
///
/// let position = Position::default();
/// let stored: u16 = position.legal_moves()[0].to_bits();
/// let found = Move::from_bits(stored).filter(|&mv| position.is_legal(mv));
/// assert_eq!(found, Some(position.legal_moves()[0]));
/// assert_eq!(Move::from_bits(0), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Move(u16);

impl Move {
    /// From the high end, a move has 4 bits for its kind, 6 for `from` and 6 for `to`.
    #[inline(always)]
    pub(crate) fn new(kind: Kind, from: Square, to: Square) -> Move {
        Move((kind as u16) << 12 | (from as u16) << 6 | to as u16)
    }

    /// Adds to the indices of both squares, in one addition. Beyond h8 the result is meaningless.
    #[inline(always)]
    pub(crate) fn with_offsets(self, from: u16, to: u16) -> Move {
        Move(self.0.wrapping_add(from.wrapping_mul(64)).wrapping_add(to))
    }

    /// The move in 16 bits, as for a hash table. They are never all zero, and later releases will
    /// read them as the same move.
    #[doc(alias = "u16", alias = "pack")]
    #[inline(always)]
    pub fn to_bits(self) -> u16 {
        self.0
    }

    /// Undoes [`to_bits`](Move::to_bits), or returns `None` for bits that are plainly no move, such
    /// as 0. Ask [`Position::is_legal`](crate::Position::is_legal) before you play it.
    #[doc(alias = "unpack")]
    #[inline(always)]
    pub fn from_bits(bits: u16) -> Option<Move> {
        let mv = Move(bits);
        (mv.kind() as u16 == bits >> 12 && mv.from() != mv.to()).then_some(mv)
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        Kind::from_bits(self.0 >> 12)
    }

    /// The square that the piece leaves.
    #[inline(always)]
    pub fn from(self) -> Square {
        Square::wrapping((self.0 >> 6) as u8)
    }

    /// The square that the piece goes to. For castling it is the rook's square.
    #[inline(always)]
    pub fn to(self) -> Square {
        Square::wrapping(self.0 as u8)
    }

    /// The piece that moves. For castling it is the king.
    #[inline]
    pub fn role(self) -> Role {
        // In a list of moves, the processor could not predict a branch on the kind.
        const ROLES: [Role; 16] = {
            let (mut roles, mut bits) = ([Role::Pawn; 16], 0);
            while bits < roles.len() {
                roles[bits] = Kind::from_bits(bits as u16).role();
                bits += 1;
            }
            roles
        };
        ROLES[usize::from(self.0 >> 12)]
    }

    /// What the pawn becomes.
    #[inline]
    pub fn promotion(self) -> Option<Role> {
        self.kind().promotion()
    }

    /// The wing, if this is castling.
    #[inline]
    pub fn castling_side(self) -> Option<CastlingSide> {
        (self.kind() == Kind::Castle).then(|| CastlingSide::of(self.from(), self.to()))
    }

    /// Whether this captures en passant.
    #[inline]
    pub fn is_en_passant(self) -> bool {
        self.kind() == Kind::EnPassant
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({})", self.kind(), self.to_uci(CastlingNotation::KingTakesRook))
    }
}
