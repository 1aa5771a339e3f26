//! What the peers lack, written once for all of them. Squares and sets are chess-core's plain types.

use std::{mem::MaybeUninit, ops::Deref};

use arrayvec::ArrayVec;
pub(super) use chess_core::{Bitboard, Color, Role, Square, ZobristKey};

#[inline(always)]
pub(super) fn square(index: usize) -> Square {
    Square::from_index(index as u8 % 64).unwrap()
}

/// Castling goes to the rook's square.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Move {
    pub(super) from: Square,
    pub(super) to: Square,
    pub(super) role: Role,
    pub(super) promotion: Option<Role>,
}

impl Move {
    pub(super) fn from(self) -> Square {
        self.from
    }

    pub(super) fn to(self) -> Square {
        self.to
    }

    pub(super) fn role(self) -> Role {
        self.role
    }

    pub(super) fn promotion(self) -> Option<Role> {
        self.promotion
    }

    pub(super) fn to_bits(self) -> u16 {
        let kind = self.promotion.map_or(self.role as u16, |role| 8 + role as u16);
        kind << 12 | (self.from as u16) << 6 | self.to as u16
    }

    pub(super) fn from_bits(bits: u16) -> Option<Move> {
        let named = Role::ALL[usize::from(bits >> 12 & 7)];
        let (role, promotion) =
            if bits >> 15 == 0 { (named, None) } else { (Role::Pawn, Some(named)) };
        let (from, to) = (square((bits >> 6).into()), square(bits.into()));
        (bits != 0).then_some(Move { from, to, role, promotion })
    }
}

pub(super) struct MoveList(ArrayVec<Move, 256>);

impl MoveList {
    #[inline(always)]
    pub(super) fn push(&mut self, mv: Move) {
        self.0.push(mv);
    }
}

impl Deref for MoveList {
    type Target = [Move];

    fn deref(&self) -> &[Move] {
        &self.0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    Captures,
    QuietMoves,
}

/// A peer's position, with each method done in the fastest way that the peer offers.
pub(super) trait Peer: Clone + std::str::FromStr {
    fn turn(&self) -> Color;
    fn by_color(&self, color: Color) -> Bitboard;
    fn by_role(&self, role: Role) -> Bitboard;
    fn role_on(&self, square: Square) -> Option<Role>;
    /// It must count en passant only where that is legal, or the trees would differ.
    fn key(&self) -> u64;
    fn is_check(&self) -> bool;
    fn is_legal(&self, mv: Move) -> bool;
    fn generate(&self, wanted: Wanted, moves: &mut MoveList);
    fn after(&self, mv: Move) -> Self;
    fn after_null_move(&self) -> Option<Self>;
    /// What a piece on `square` attacks.
    fn attacks(color: Color, role: Role, square: Square, occupied: Bitboard) -> Bitboard;
}

#[derive(Clone)]
pub(super) struct Position<P> {
    peer: P,
    /// Not every peer counts these.
    halfmoves: u16,
}

impl<P: Peer> std::str::FromStr for Position<P> {
    type Err = ();

    fn from_str(fen: &str) -> Result<Self, ()> {
        let halfmoves = fen.split(' ').nth(4).ok_or(())?.parse().or(Err(()))?;
        Ok(Position { peer: fen.parse().or(Err(()))?, halfmoves })
    }
}

impl<P: Peer> Position<P> {
    pub(super) fn turn(&self) -> Color {
        self.peer.turn()
    }

    pub(super) fn by_color(&self, color: Color) -> Bitboard {
        self.peer.by_color(color)
    }

    pub(super) fn by_role(&self, role: Role) -> Bitboard {
        self.peer.by_role(role)
    }

    pub(super) fn key(&self) -> ZobristKey {
        ZobristKey(self.peer.key())
    }

    pub(super) fn halfmoves(&self) -> u16 {
        self.halfmoves
    }

    pub(super) fn is_check(&self) -> bool {
        self.peer.is_check()
    }

    pub(super) fn is_legal(&self, mv: Move) -> bool {
        self.by_role(mv.role).contains(mv.from) && self.peer.is_legal(mv)
    }

    #[inline(always)]
    fn list<const WANTED: u8>(&self) -> MoveList {
        // As in chess-core, this keeps the compiler from copying the list.
        #[inline(never)]
        fn fill<const WANTED: u8>(peer: &impl Peer, list: &mut MaybeUninit<MoveList>) {
            let wanted = [Wanted::All, Wanted::Captures, Wanted::QuietMoves][WANTED as usize];
            peer.generate(wanted, list.write(MoveList(ArrayVec::new())));
        }
        let mut list = MaybeUninit::uninit();
        fill::<WANTED>(&self.peer, &mut list);
        // SAFETY: `fill` has written a list.
        unsafe { list.assume_init() }
    }

    #[inline(always)]
    pub(super) fn legal_moves(&self) -> MoveList {
        self.list::<{ Wanted::All as u8 }>()
    }

    #[inline(always)]
    pub(super) fn captures(&self) -> MoveList {
        self.list::<{ Wanted::Captures as u8 }>()
    }

    #[inline(always)]
    pub(super) fn quiet_moves(&self) -> MoveList {
        self.list::<{ Wanted::QuietMoves as u8 }>()
    }

    #[inline(always)]
    pub(super) fn after(&self, mv: Move) -> Self {
        let resets = mv.role == Role::Pawn || self.by_color(!self.turn()).contains(mv.to);
        Position {
            peer: self.peer.after(mv),
            halfmoves: if resets { 0 } else { self.halfmoves + 1 },
        }
    }

    pub(super) fn after_null_move(&self) -> Result<Self, ()> {
        Ok(Position { peer: self.peer.after_null_move().ok_or(())?, halfmoves: self.halfmoves + 1 })
    }

    fn occupied(&self) -> Bitboard {
        self.by_color(Color::White) | self.by_color(Color::Black)
    }

    fn is_en_passant(&self, mv: Move) -> bool {
        mv.role == Role::Pawn && mv.from.file() != mv.to.file() && !self.occupied().contains(mv.to)
    }

    pub(super) fn is_capture(&self, mv: Move) -> bool {
        self.by_color(!self.turn()).contains(mv.to) || self.is_en_passant(mv)
    }

    #[inline]
    pub(super) fn captured(&self, mv: Move) -> Option<Role> {
        if self.by_color(!self.turn()).contains(mv.to) {
            return self.peer.role_on(mv.to);
        }
        self.is_en_passant(mv).then_some(Role::Pawn)
    }

    #[inline(always)]
    fn sliders_attacking(&self, square: Square, occupied: Bitboard) -> Bitboard {
        let along = |role| {
            P::attacks(Color::White, role, square, occupied)
                & (self.by_role(role) | self.by_role(Role::Queen))
        };
        (along(Role::Bishop) | along(Role::Rook)) & occupied
    }

    pub(super) fn gives_check(&self, mv: Move) -> bool {
        let us = self.turn();
        if self.is_en_passant(mv) || self.by_color(us).contains(mv.to) {
            return self.after(mv).is_check();
        }
        let king = (self.by_role(Role::King) & self.by_color(!us)).first().unwrap();
        let occupied = self.occupied() ^ mv.from | mv.to;
        P::attacks(us, mv.promotion.unwrap_or(mv.role), mv.to, occupied).contains(king)
            || (self.sliders_attacking(king, occupied) & self.by_color(us)).any()
    }

    /// The same method as chess-core's, with the peer's own attack tables.
    pub(super) fn static_exchange(&self, mv: Move) -> i32 {
        let value = |role: Role| [100, 300, 300, 500, 900, 0][role as usize];
        let (us, to, mut on_square) = (self.turn(), mv.to, mv.promotion.unwrap_or(mv.role));
        let mut balance = self.captured(mv).map_or(0, value) + value(on_square) - value(mv.role);
        let mut occupied = self.occupied() ^ mv.from;
        if self.is_en_passant(mv) {
            occupied ^= Square::new(to.file(), mv.from.rank());
        }
        let steppers = |color, role| P::attacks(color, role, to, occupied) & self.by_role(role);
        let steppers = steppers(!us, Role::Pawn) & self.by_color(us)
            | steppers(us, Role::Pawn) & self.by_color(!us)
            | steppers(us, Role::Knight)
            | steppers(us, Role::King);
        let attackers = |side, occupied| {
            (steppers & occupied | self.sliders_attacking(to, occupied)) & self.by_color(side)
        };
        let (mut at_least, mut at_most, mut side) = (i32::MIN, i32::MAX, !us);
        loop {
            if side == us {
                at_least = at_least.max(balance.min(at_most));
            } else {
                at_most = at_most.min(balance.max(at_least));
            }
            let pieces = attackers(side, occupied);
            if pieces.is_empty() || at_least >= at_most {
                break;
            }
            let cheapest = |role| Some((role, (pieces & self.by_role(role)).first()?));
            let (role, piece) = Role::ALL.into_iter().find_map(cheapest).unwrap();
            occupied ^= piece;
            if role == Role::King && attackers(!side, occupied).any() {
                break;
            }
            balance += if side == us { value(on_square) } else { -value(on_square) };
            (on_square, side) = (role, !side);
        }
        if side == us { at_least } else { at_most }
    }
}
