//! Conversions to and from shakmaty's types, and Polyglot's keys from its table.

use core::num::NonZeroU32;

use shakmaty::{
    CastlingMode, Chess, EnPassantMode, FromSetup, Position as _,
    zobrist::{Zobrist64, ZobristValue},
};

use crate::{
    Bitboard, Board, CastlingSide, Color, IllegalMove, Move, Piece, Position, PositionError, Role,
    Setup, Square, UciMove, attacks, moves::Kind,
};

macro_rules! both_ways {
    ($ours:ty, $theirs:ty, $to_theirs:expr, $to_ours:expr $(,)?) => {
        impl From<$ours> for $theirs {
            fn from(ours: $ours) -> $theirs {
                let convert: fn($ours) -> $theirs = $to_theirs;
                convert(ours)
            }
        }

        impl From<$theirs> for $ours {
            fn from(theirs: $theirs) -> $ours {
                let convert: fn($theirs) -> $ours = $to_ours;
                convert(theirs)
            }
        }
    };
}

both_ways!(Square, shakmaty::Square, |square| shakmaty::Square::ALL[square as usize], |square| {
    Square::wrapping(square as u8)
},);
both_ways!(
    Color,
    shakmaty::Color,
    |color| color.pick(shakmaty::Color::White, shakmaty::Color::Black),
    |color| color.fold_wb(Color::White, Color::Black),
);
both_ways!(Role, shakmaty::Role, |role| shakmaty::Role::ALL[role as usize], |role| Role::ALL
    [role as usize - shakmaty::Role::Pawn as usize],);
both_ways!(
    Piece,
    shakmaty::Piece,
    |piece| shakmaty::Piece { color: piece.color.into(), role: piece.role.into() },
    |piece| Piece { color: piece.color.into(), role: piece.role.into() },
);
both_ways!(Bitboard, shakmaty::Bitboard, |squares| shakmaty::Bitboard(squares.0), |squares| {
    Bitboard(squares.0)
},);
both_ways!(
    UciMove,
    shakmaty::uci::UciMove,
    |uci| match uci {
        UciMove::Normal { from, to, promotion } => shakmaty::uci::UciMove::Normal {
            from: from.into(),
            to: to.into(),
            promotion: promotion.map(Into::into),
        },
        UciMove::Drop { role, to } =>
            shakmaty::uci::UciMove::Put { role: role.into(), to: to.into() },
        UciMove::Null => shakmaty::uci::UciMove::Null,
    },
    |uci| match uci {
        shakmaty::uci::UciMove::Normal { from, to, promotion } => {
            UciMove::Normal {
                from: from.into(),
                to: to.into(),
                promotion: promotion.map(Into::into),
            }
        }
        shakmaty::uci::UciMove::Put { role, to } =>
            UciMove::Drop { role: role.into(), to: to.into() },
        shakmaty::uci::UciMove::Null => UciMove::Null,
    },
);

impl From<shakmaty::Move> for UciMove {
    /// With castling as the king taking the rook.
    fn from(theirs: shakmaty::Move) -> UciMove {
        theirs.to_uci(CastlingMode::Chess960).into()
    }
}

impl TryFrom<&Position> for Chess {
    type Error = shakmaty::PositionError<Chess>;

    /// shakmaty refuses material and checks that no game could produce. Its error can undo that.
    fn try_from(position: &Position) -> Result<Chess, Self::Error> {
        let mut setup = shakmaty::Setup::empty();
        for square in position.occupied() {
            if let Some(piece) = position.piece_at(square) {
                setup.board.set_piece_at(square.into(), piece.into());
            }
        }
        setup.turn = position.turn().into();
        setup.castling_rights = position.castling_rights().into();
        setup.ep_square = position.en_passant().map(Into::into);
        setup.halfmoves = position.halfmoves().into();
        setup.fullmoves = NonZeroU32::new(position.fullmoves().into()).unwrap_or(NonZeroU32::MIN);
        let mode = CastlingMode::detect(&setup);
        Chess::from_setup(setup, mode)
    }
}

impl TryFrom<&Chess> for Position {
    type Error = PositionError;

    /// It fails only if illegal moves were forced on shakmaty. The counters stop at 65,535.
    fn try_from(theirs: &Chess) -> Result<Position, PositionError> {
        let mut board = Board::default();
        for (square, piece) in theirs.board() {
            board.set(square.into(), Some(piece.into()));
        }
        let setup = Setup {
            board,
            turn: theirs.turn().into(),
            castling: theirs.castles().castling_rights().into(),
            en_passant: theirs.ep_square(EnPassantMode::Legal).map(Into::into),
            halfmoves: theirs.halfmoves().try_into().unwrap_or(u16::MAX),
            fullmoves: theirs.fullmoves().get().try_into().unwrap_or(u16::MAX),
        };
        setup.to_position()
    }
}

impl Move {
    /// This move of `position` as shakmaty has it. It needs the feature `shakmaty`.
    pub fn to_shakmaty(self, position: &Position) -> shakmaty::Move {
        let (from, to) = (self.from().into(), self.to().into());
        if self.castling_side().is_some() {
            shakmaty::Move::Castle { king: from, rook: to }
        } else if self.is_en_passant() {
            shakmaty::Move::EnPassant { from, to }
        } else {
            let capture = position.captured(self).map(Into::into);
            let promotion = self.promotion().map(Into::into);
            shakmaty::Move::Normal { role: self.role().into(), from, capture, to, promotion }
        }
    }

    /// The legal move of `position` that shakmaty names. It needs the feature `shakmaty`.
    ///
    /// ```
    /// use chess_core::{Move, Position};
    /// use shakmaty::{Chess, Position as _};
    ///
    /// let ours = Position::default();
    /// let their_move = Chess::try_from(&ours)?.legal_moves()[0];
    /// assert_eq!(Move::from_shakmaty(their_move, &ours)?.to_shakmaty(&ours), their_move);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_shakmaty(theirs: shakmaty::Move, position: &Position) -> Result<Move, IllegalMove> {
        UciMove::from(theirs).to_move(position)
    }
}

impl Position {
    /// The key of this position in a Polyglot opening book. It needs the feature `shakmaty`.
    ///
    /// Polyglot also counts a capture en passant that a pin or a check forbids, which a `Position`
    /// does not remember. [`polyglot_key_after`](Position::polyglot_key_after) is right there too.
    ///
    /// ```
    /// assert_eq!(chess_core::Position::default().polyglot_key(), 0x463b_9618_1691_fc9c);
    /// ```
    pub fn polyglot_key(&self) -> u64 {
        self.polyglot_key_with(self.en_passant())
    }

    /// The Polyglot key after a move from this position. It needs the feature `shakmaty`.
    pub fn polyglot_key_after(&self, mv: Move) -> u64 {
        let (us, after) = (self.turn(), self.after(mv));
        let passed = mv.from().offset(us.forward());
        let has_neighbour = (attacks::pawn(us, passed) & after.pawns & after.by_color(!us)).any();
        after.polyglot_key_with((mv.kind() == Kind::DoubleStep && has_neighbour).then_some(passed))
    }

    fn polyglot_key_with(&self, en_passant: Option<Square>) -> u64 {
        let mut key = self.turn().pick(Zobrist64::zobrist_for_white_turn(), Zobrist64(0));
        for square in self.occupied() {
            let Some(piece) = self.piece_at(square) else { continue };
            key ^= Zobrist64::zobrist_for_piece(square.into(), piece.into());
            if self.castling.contains(square) {
                let side = match CastlingSide::of(self.king(piece.color), square) {
                    CastlingSide::King => shakmaty::CastlingSide::KingSide,
                    CastlingSide::Queen => shakmaty::CastlingSide::QueenSide,
                };
                key ^= Zobrist64::zobrist_for_castling_right(piece.color.into(), side);
            }
        }
        if let Some(passed) = en_passant {
            key ^= Zobrist64::zobrist_for_en_passant_file(shakmaty::Square::from(passed).file());
        }
        key.0
    }
}
