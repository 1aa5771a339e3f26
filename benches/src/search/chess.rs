//! The search on the crate `chess`.

use chess::{ALL_COLORS, ALL_PIECES, ALL_SQUARES, BitBoard, Board, ChessMove, MoveGen};

use super::shared::{Bitboard, Color, Move, MoveList, Peer, Role, Square, Wanted, square};

mod rules {
    pub(super) use super::super::shared::{Color, Move, Role, Square};
    pub(super) type Position = super::super::shared::Position<super::Board>;
}

super::search!();

/// This library castles by two squares.
#[inline(always)]
fn their_move(board: &Board, mv: Move) -> ChessMove {
    let (from, mut to) = (mv.from as usize, mv.to as usize);
    if mv.role == Role::King && board.by_color(board.turn()).contains(mv.to) {
        to = if to > from { from + 2 } else { from - 2 };
    }
    ChessMove::new(
        ALL_SQUARES[from],
        ALL_SQUARES[to],
        mv.promotion.map(|role| ALL_PIECES[role as usize]),
    )
}

#[inline(always)]
fn our_move(board: &Board, mv: ChessMove) -> Move {
    let (from, mut to) = (mv.get_source().to_index(), mv.get_dest().to_index());
    let role = board.role_on(square(from)).unwrap();
    if role == Role::King && from.abs_diff(to) == 2 {
        to = if to > from { from + 3 } else { from - 4 };
    }
    let promotion = mv.get_promotion().map(|piece| Role::ALL[piece as usize]);
    Move { from: square(from), to: square(to), role, promotion }
}

impl Peer for Board {
    fn turn(&self) -> Color {
        Color::ALL[self.side_to_move() as usize]
    }

    fn by_color(&self, color: Color) -> Bitboard {
        Bitboard(self.color_combined(ALL_COLORS[color as usize]).0)
    }

    fn by_role(&self, role: Role) -> Bitboard {
        Bitboard(self.pieces(ALL_PIECES[role as usize]).0)
    }

    fn role_on(&self, square: Square) -> Option<Role> {
        self.piece_on(ALL_SQUARES[square as usize]).map(|piece| Role::ALL[piece as usize])
    }

    fn key(&self) -> u64 {
        let Some(victim) = self.en_passant() else { return self.get_hash() };
        let passed = victim.uforward(self.side_to_move());
        if MoveGen::new_legal(self)
            .any(|mv| mv.get_dest() == passed && our_move(self, mv).role == Role::Pawn)
        {
            return self.get_hash();
        }
        let mut without = chess::BoardBuilder::from(self);
        Board::try_from(without.en_passant(None)).unwrap().get_hash()
    }

    fn is_check(&self) -> bool {
        self.checkers().0 != 0
    }

    fn is_legal(&self, mv: Move) -> bool {
        let mut moves = MoveGen::new_legal(self);
        if mv.role == Role::King && (mv.from as u8).abs_diff(mv.to as u8) < 5 {
            return moves.any(|theirs| our_move(self, theirs) == mv);
        }
        let theirs = their_move(self, mv);
        moves.set_iterator_mask(BitBoard::from_square(theirs.get_dest()));
        moves.any(|other| other == theirs) && our_move(self, theirs) == mv
    }

    #[inline(always)]
    fn generate(&self, wanted: Wanted, moves: &mut MoveList) {
        let theirs = *self.color_combined(!self.side_to_move());
        let passed = self.en_passant().map(|victim| victim.uforward(self.side_to_move()));
        let mut all = MoveGen::new_legal(self);
        match wanted {
            Wanted::All => {}
            Wanted::Captures => {
                all.set_iterator_mask(theirs | passed.map_or(BitBoard(0), BitBoard::from_square))
            }
            Wanted::QuietMoves => all.set_iterator_mask(!theirs),
        }
        for their_move in all {
            let mv = our_move(self, their_move);
            let is_left_out = Some(their_move.get_dest()) == passed
                && wanted
                    == if mv.role == Role::Pawn { Wanted::QuietMoves } else { Wanted::Captures };
            if !is_left_out {
                moves.push(mv);
            }
        }
    }

    #[inline(always)]
    fn after(&self, mv: Move) -> Board {
        self.make_move_new(their_move(self, mv))
    }

    fn after_null_move(&self) -> Option<Board> {
        self.null_move()
    }

    #[inline(always)]
    fn attacks(color: Color, role: Role, square: Square, occupied: Bitboard) -> Bitboard {
        use chess::{get_bishop_moves, get_rook_moves};
        let (from, occupied) = (ALL_SQUARES[square as usize], BitBoard(occupied.0));
        let attacked = match role {
            Role::Pawn => chess::get_pawn_attacks(from, ALL_COLORS[color as usize], BitBoard(!0)),
            Role::Knight => chess::get_knight_moves(from),
            Role::Bishop => get_bishop_moves(from, occupied),
            Role::Rook => get_rook_moves(from, occupied),
            Role::Queen => get_bishop_moves(from, occupied) | get_rook_moves(from, occupied),
            Role::King => chess::get_king_moves(from),
        };
        Bitboard(attacked.0)
    }
}
