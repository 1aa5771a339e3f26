//! The small parts of a position.

use crate::{Color, Square};

/// The kings, the en passant square, the turn and the move counters, in one word. So they take one
/// register and one store while a move is made, and not six.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State(u64);

/// Some bits of the word.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    mask: u64,
}

const KINGS: [Field; 2] = [Field { shift: 0, mask: 0xff }, Field { shift: 8, mask: 0xff }];
/// 0 stands for none, since a1 is never such a square.
const EN_PASSANT: Field = Field { shift: 16, mask: 0xff };
const TURN: Field = Field { shift: 24, mask: 0xff };
const HALFMOVES: Field = Field { shift: 32, mask: 0xffff };
const FULLMOVES: Field = Field { shift: 48, mask: 0xffff };

impl State {
    /// There is no en passant square yet.
    #[inline]
    pub(super) fn new(kings: [Square; 2], turn: Color, halfmoves: u16, fullmoves: u16) -> State {
        let mut state = State(0);
        state.set_king(Color::White, kings[0]);
        state.set_king(Color::Black, kings[1]);
        state.set(TURN, turn as u16);
        state.set(HALFMOVES, halfmoves);
        state.set(FULLMOVES, fullmoves);
        state
    }

    #[inline(always)]
    fn get(self, field: Field) -> u16 {
        (self.0 >> field.shift & field.mask) as u16
    }

    #[inline(always)]
    fn set(&mut self, field: Field, value: u16) {
        self.0 = self.0 & !(field.mask << field.shift) | u64::from(value) << field.shift;
    }

    /// The counters stop at their largest value.
    #[inline(always)]
    fn count(&mut self, field: Field) {
        self.0 += u64::from(self.get(field) < u16::MAX) << field.shift;
    }

    #[inline(always)]
    pub(super) fn king(self, color: Color) -> Square {
        Square::wrapping((self.0 >> (8 * color as u32)) as u8)
    }

    #[inline(always)]
    pub(super) fn set_king(&mut self, color: Color, square: Square) {
        self.set(KINGS[color as usize], square as u16);
    }

    #[inline(always)]
    pub(super) fn en_passant(self) -> Option<Square> {
        let index = self.get(EN_PASSANT) as u8;
        (index != 0).then(|| Square::wrapping(index))
    }

    #[inline(always)]
    pub(super) fn set_en_passant(&mut self, square: Square) {
        self.set(EN_PASSANT, square as u16);
    }

    #[inline(always)]
    pub(super) fn turn(self) -> Color {
        if self.get(TURN) & 1 == 0 { Color::White } else { Color::Black }
    }

    #[inline(always)]
    pub(super) fn halfmoves(self) -> u16 {
        self.get(HALFMOVES)
    }

    #[inline(always)]
    pub(super) fn reset_halfmoves(&mut self) {
        self.set(HALFMOVES, 0);
    }

    #[inline(always)]
    pub(super) fn fullmoves(self) -> u16 {
        self.get(FULLMOVES)
    }

    /// Ends the turn of `us`, and with it the right to capture en passant.
    #[inline(always)]
    pub(super) fn pass_turn(&mut self, us: Color) {
        self.set(EN_PASSANT, 0);
        self.set(TURN, !us as u16);
        self.count(HALFMOVES);
        if us == Color::Black {
            self.count(FULLMOVES);
        }
    }
}
