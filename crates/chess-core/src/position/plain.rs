//! Finding and making a plain move: one that neither castles, promotes nor captures en passant.
//!
//! The processor cannot predict the moves of a real game, so nothing here branches on the piece or
//! on a capture. In a tree, where like moves follow each other, the steps of `play` are faster.

use core::hint::{cold_path, select_unpredictable};

use super::Position;
use crate::{Bitboard, Color, Move, Rank, Role, Square, attacks, moves::Kind, zobrist::KeyRow};

/// For each board, all squares if a role is on it, and otherwise none.
struct RoleMasks {
    pawn: Bitboard,
    knight: Bitboard,
    diagonal: Bitboard,
    straight: Bitboard,
    king: Bitboard,
}

static MASKS: [RoleMasks; 6] = {
    const fn all_if(condition: bool) -> Bitboard {
        if condition { Bitboard::FULL } else { Bitboard::EMPTY }
    }
    const fn of(role: Role) -> RoleMasks {
        RoleMasks {
            pawn: all_if(matches!(role, Role::Pawn)),
            knight: all_if(matches!(role, Role::Knight)),
            diagonal: all_if(matches!(role, Role::Bishop | Role::Queen)),
            straight: all_if(matches!(role, Role::Rook | Role::Queen)),
            king: all_if(matches!(role, Role::King)),
        }
    }
    use Role::{Bishop, King, Knight, Pawn, Queen, Rook};
    [of(Pawn), of(Knight), of(Bishop), of(Rook), of(Queen), of(King)]
};

impl Position {
    /// Our pieces of one role that could go to `to` if nothing stood in between, and if there were
    /// no checks and no en passant.
    #[inline(always)]
    pub(crate) fn in_line(&self, us: Color, role: Role, to: Square) -> Bitboard {
        let is = &MASKS[role as usize];
        let pawn_captures = (self.by_color(!us) & is.pawn).contains(to);
        let lines = select_unpredictable(
            pawn_captures,
            attacks::pawn(!us, to),
            attacks::origins(us, role, to),
        );
        let other_roles = (self.pawns ^ is.pawn)
            | (self.knights ^ is.knight)
            | (self.diagonal ^ is.diagonal)
            | (self.straight ^ is.straight);
        (lines & self.by_color(us) & !other_roles).only_if(!self.by_color(us).contains(to))
    }

    /// Those of `pieces` that have nothing between them and `to`.
    #[inline(always)]
    pub(crate) fn unblocked(&self, pieces: Bitboard, to: Square) -> Bitboard {
        let mut unblocked = Bitboard::EMPTY;
        for from in pieces {
            let is_clear = (attacks::between(to, from) & self.occupied()).is_empty();
            unblocked |= Bitboard::from(from).only_if(is_clear);
        }
        unblocked
    }

    /// Whether our king is out of check after a pseudo-legal move.
    #[inline(always)]
    pub(crate) fn keeps_king_safe(&self, us: Color, role: Role, from: Square, to: Square) -> bool {
        let (king, theirs) =
            (self.king_after(us, role, to), self.by_color(!us) & !Bitboard::from(to));
        let touches_king = attacks::king(king).contains(self.king(!us));
        !touches_king & self.is_safe(us, king, theirs, self.occupied() ^ from | to)
    }

    /// The opposite of [`is_check`](Position::is_check), and faster in the positions of a game.
    #[inline(always)]
    pub(crate) fn has_safe_king(&self) -> bool {
        self.is_safe(
            self.turn(),
            self.king(self.turn()),
            self.by_color(!self.turn()),
            self.occupied(),
        )
    }

    /// Whether none of `theirs` but the king attacks our `king`. Unlike magic bitboards, this needs
    /// only tables that stay in the cache.
    #[inline(always)]
    pub(super) fn is_safe(
        &self,
        us: Color,
        king: Square,
        theirs: Bitboard,
        occupied: Bitboard,
    ) -> bool {
        let mut is_safe = (self.pawns_and_knights_attacking(us, king) & theirs).is_empty();
        let mut sliders = self.sliders_in_line(king) & theirs;
        loop {
            // Two at a time are nearly always all, so the processor predicts the end of the loop.
            for _ in 0..2 {
                let slider = Square::wrapping(sliders.0.trailing_zeros() as u8);
                is_safe &= sliders.is_empty() | (attacks::between(king, slider) & occupied).any();
                sliders = sliders.without_first();
            }
            if sliders.is_empty() {
                return is_safe;
            }
        }
    }

    /// With a condition here, the compiler would make a branch.
    #[inline(always)]
    fn king_after(&self, us: Color, role: Role, to: Square) -> Square {
        let king = self.king(us) as u8;
        Square::wrapping(king ^ (king ^ to as u8) & MASKS[role as usize].king.0 as u8)
    }

    /// Makes the move to `to` if exactly one of `origins`, which are [`in_line`](Position::in_line),
    /// is unblocked, and its move is legal and plain.
    /// Otherwise it returns `None` and changes nothing. `us` is the side
    /// to move.
    #[inline(always)]
    pub(crate) fn play_plain(
        &mut self,
        us: Color,
        role: Role,
        mut origins: Bitboard,
        to: Square,
    ) -> Option<Move> {
        if origins.more_than_one() {
            origins = self.unblocked(origins, to);
        }
        let (is, from, target) = (&MASKS[role as usize], origins.first()?, Bitboard::from(to));
        let promotion = target & is.pawn & Bitboard::BACK_RANKS;
        let blockers = attacks::between(to, from) & self.occupied();
        if (origins.without_first() | promotion | blockers).any()
            || !self.keeps_king_safe(us, role, from, to)
        {
            return None;
        }
        self.state.set_king(us, self.king_after(us, role, to));
        self.pass_turn(us);
        let resets_clock = (is.pawn | self.by_color(!us) & target).any();
        let mut reset = self.state;
        reset.reset_halfmoves();
        self.state = select_unpredictable(resets_clock, reset, self.state);
        self.clear(!us, to);

        let both = origins | target;
        self.colors[us as usize] ^= both;
        self.pawns ^= both & is.pawn;
        self.knights ^= both & is.knight;
        self.diagonal ^= both & is.diagonal;
        self.straight ^= both & is.straight;
        self.key ^= KeyRow::of(us, role).key(from);
        self.key ^= KeyRow::of(us, role).key(to);
        self.revoke_castling(both | is.king & Bitboard::rank_of(us, Rank::First));

        let double_step = (origins & is.pawn).shift(2 * us.forward()) & target;
        // A neighbour on the other edge of the board is harmless, since it cannot capture.
        if ((double_step.shift(1) | double_step.shift(-1)) & self.pawns & self.by_color(!us)).any()
        {
            cold_path();
            self.set_en_passant_if_legal(!us, to.offset(-us.forward()));
        }
        Some(Move::new(
            select_unpredictable(double_step.any(), Kind::DoubleStep, Kind::plain(role)),
            from,
            to,
        ))
    }
}
