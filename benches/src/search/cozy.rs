//! The search on cozy-chess.

use cozy_chess::{BitBoard, Board, Piece};

use super::shared::{Bitboard, Color, Move, MoveList, Peer, Role, Square, Wanted, square};

mod rules {
    pub(super) use super::super::shared::{Color, Move, Role, Square};
    pub(super) type Position = super::super::shared::Position<super::Board>;
}

super::search!();

#[inline(always)]
fn their_square(square: Square) -> cozy_chess::Square {
    cozy_chess::Square::index(square as usize)
}

#[inline(always)]
fn their_move(mv: Move) -> cozy_chess::Move {
    let promotion = mv.promotion.map(|role| Piece::index(role as usize));
    cozy_chess::Move { from: their_square(mv.from), to: their_square(mv.to), promotion }
}

/// Where a pawn has just passed.
#[inline(always)]
fn passed(board: &Board) -> BitBoard {
    let rank = cozy_chess::Rank::Sixth.relative_to(board.side_to_move());
    board
        .en_passant()
        .map_or(BitBoard::EMPTY, |file| cozy_chess::Square::new(file, rank).bitboard())
}

impl Peer for Board {
    fn turn(&self) -> Color {
        Color::ALL[self.side_to_move() as usize]
    }

    fn by_color(&self, color: Color) -> Bitboard {
        Bitboard(self.colors(cozy_chess::Color::index(color as usize)).0)
    }

    fn by_role(&self, role: Role) -> Bitboard {
        Bitboard(self.pieces(Piece::index(role as usize)).0)
    }

    fn role_on(&self, square: Square) -> Option<Role> {
        self.piece_on(their_square(square)).map(|piece| Role::ALL[piece as usize])
    }

    fn key(&self) -> u64 {
        let Some(to) = passed(self).next_square() else { return self.hash() };
        let pawns =
            cozy_chess::get_pawn_attacks(to, !self.side_to_move()) & self.pieces(Piece::Pawn);
        let is_legal = |from| self.is_legal(cozy_chess::Move { from, to, promotion: None });
        if pawns.into_iter().any(is_legal) { self.hash() } else { self.hash_without_ep() }
    }

    fn is_check(&self) -> bool {
        !self.checkers().is_empty()
    }

    fn is_legal(&self, mv: Move) -> bool {
        self.is_legal(their_move(mv))
    }

    #[inline(always)]
    fn generate(&self, wanted: Wanted, moves: &mut MoveList) {
        let (theirs, passed) = (self.colors(!self.side_to_move()), passed(self));
        self.generate_moves(|mut set| {
            let captures = if set.piece == Piece::Pawn { theirs | passed } else { theirs };
            match wanted {
                Wanted::All => {}
                Wanted::Captures => set.to &= captures,
                Wanted::QuietMoves => set.to &= !captures,
            }
            let (from, role) = (square(set.from as usize), Role::ALL[set.piece as usize]);
            for mv in set {
                let promotion = mv.promotion.map(|piece| Role::ALL[piece as usize]);
                moves.push(Move { from, to: square(mv.to as usize), role, promotion });
            }
            false
        });
    }

    #[inline(always)]
    fn after(&self, mv: Move) -> Board {
        let mut next = self.clone();
        next.play_unchecked(their_move(mv));
        next
    }

    fn after_null_move(&self) -> Option<Board> {
        self.null_move()
    }

    #[inline(always)]
    fn attacks(color: Color, role: Role, square: Square, occupied: Bitboard) -> Bitboard {
        use cozy_chess::{get_bishop_moves, get_rook_moves};
        let (from, occupied) = (their_square(square), BitBoard(occupied.0));
        let attacked = match role {
            Role::Pawn => {
                cozy_chess::get_pawn_attacks(from, cozy_chess::Color::index(color as usize))
            }
            Role::Knight => cozy_chess::get_knight_moves(from),
            Role::Bishop => get_bishop_moves(from, occupied),
            Role::Rook => get_rook_moves(from, occupied),
            Role::Queen => get_bishop_moves(from, occupied) | get_rook_moves(from, occupied),
            Role::King => cozy_chess::get_king_moves(from),
        };
        Bitboard(attacked.0)
    }
}
