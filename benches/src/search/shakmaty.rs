//! The search on shakmaty.

use std::str::FromStr;

use shakmaty::{CastlingMode, Chess, EnPassantMode, Position, fen::Fen, zobrist::Zobrist64};

use super::shared::{Bitboard, Color, Move, MoveList, Peer, Role, Square, Wanted};

mod rules {
    pub(super) use super::super::shared::{Color, Move, Role, Square};
    pub(super) type Position = super::super::shared::Position<super::Keyed>;
}

super::search!();

/// shakmaty's positions have no key, but it can update one.
#[derive(Clone)]
struct Keyed(Chess, Zobrist64);

impl Keyed {
    fn new(position: Chess) -> Keyed {
        let key = position.zobrist_hash(EnPassantMode::Legal);
        Keyed(position, key)
    }

    #[inline(always)]
    fn their_move(&self, mv: Move) -> shakmaty::Move {
        let (from, to): (shakmaty::Square, shakmaty::Square) = (mv.from.into(), mv.to.into());
        let capture = self.0.board().role_at(to);
        if mv.role == Role::King && self.0.us().contains(to) {
            shakmaty::Move::Castle { king: from, rook: to }
        } else if mv.role == Role::Pawn && capture.is_none() && from.file() != to.file() {
            shakmaty::Move::EnPassant { from, to }
        } else {
            let promotion = mv.promotion.map(Into::into);
            shakmaty::Move::Normal { role: mv.role.into(), from, capture, to, promotion }
        }
    }
}

impl FromStr for Keyed {
    type Err = ();

    fn from_str(fen: &str) -> Result<Keyed, ()> {
        let fen: Fen = fen.parse().or(Err(()))?;
        fen.into_position(CastlingMode::Standard).map(Keyed::new).or(Err(()))
    }
}

impl Peer for Keyed {
    fn turn(&self) -> Color {
        self.0.turn().into()
    }

    fn by_color(&self, color: Color) -> Bitboard {
        self.0.board().by_color(color.into()).into()
    }

    fn by_role(&self, role: Role) -> Bitboard {
        self.0.board().by_role(role.into()).into()
    }

    fn role_on(&self, square: Square) -> Option<Role> {
        self.0.board().role_at(square.into()).map(Into::into)
    }

    fn key(&self) -> u64 {
        self.1.0
    }

    fn is_check(&self) -> bool {
        self.0.is_check()
    }

    fn is_legal(&self, mv: Move) -> bool {
        let theirs = self.their_move(mv);
        (!theirs.is_castle() || self.0.castles().castling_rights().contains(theirs.to()))
            && self.0.is_legal(theirs)
    }

    #[inline(always)]
    fn generate(&self, wanted: Wanted, moves: &mut MoveList) {
        // Its `capture_moves` also filters the whole list.
        for mv in &self.0.legal_moves() {
            if let Some(from) = mv.from()
                && wanted != if mv.is_capture() { Wanted::QuietMoves } else { Wanted::Captures }
            {
                let promotion = mv.promotion().map(Into::into);
                moves.push(Move {
                    from: from.into(),
                    to: mv.to().into(),
                    role: mv.role().into(),
                    promotion,
                });
            }
        }
    }

    #[inline(always)]
    fn after(&self, mv: Move) -> Keyed {
        let (mv, mut next) = (self.their_move(mv), self.0.clone());
        next.play_unchecked(mv);
        match self.0.update_zobrist_hash(self.1, mv, EnPassantMode::Legal) {
            Some(key) => Keyed(next, key),
            None => Keyed::new(next),
        }
    }

    fn after_null_move(&self) -> Option<Keyed> {
        self.0.clone().swap_turn().ok().map(Keyed::new)
    }

    #[inline(always)]
    fn attacks(color: Color, role: Role, square: Square, occupied: Bitboard) -> Bitboard {
        let piece = shakmaty::Piece { color: color.into(), role: role.into() };
        shakmaty::attacks::attacks(square.into(), piece, occupied.into()).into()
    }
}
