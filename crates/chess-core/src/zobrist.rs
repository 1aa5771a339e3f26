//! Zobrist keys, from a fixed seed.

use core::ops::BitXorAssign;

use crate::{Bitboard, Color, Role, Square};

/// A hash of what makes two positions the same under the repetition rule: pieces, turn, castling
/// rights and a legal en passant capture. For Polyglot's keys, see `Position::polyglot_key`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct ZobristKey(pub u64);

/// The index of a row in `KEYS`, which has one key for each square.
///
/// A piece's index is 0 for White or 8 for Black, plus 1 for a pawn, 2 for a knight, 3 for a
/// bishop, 4 for a rook, 5 for a king or 7 for a queen. A queen is both a bishop and a rook in the
/// bitboards, so a capture can add up the index without a branch. Rows 0 and 8 stand for an empty
/// square, and hold only zeros.
#[derive(Clone, Copy)]
pub(crate) struct KeyRow(pub(crate) u8);

impl KeyRow {
    pub(crate) const COUNT: usize = 16;
    const CASTLING: KeyRow = KeyRow(6);
    const EN_PASSANT: KeyRow = KeyRow(14);

    #[inline(always)]
    pub(crate) const fn empty(color: Color) -> KeyRow {
        KeyRow(color as u8 * 8)
    }

    #[inline(always)]
    pub(crate) const fn of(color: Color, role: Role) -> KeyRow {
        const BY_ROLE: [u8; 6] = [1, 2, 3, 4, 7, 5];
        KeyRow(KeyRow::empty(color).0 + BY_ROLE[role as usize])
    }

    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize % KeyRow::COUNT
    }

    #[inline(always)]
    pub(crate) const fn key(self, square: Square) -> ZobristKey {
        ZobristKey(KEYS[self.index()][square as usize])
    }
}

static KEYS: [[u64; 64]; KeyRow::COUNT] = {
    let mut keys = [[0; 64]; KeyRow::COUNT];
    let mut i = 0;
    while i < KeyRow::COUNT * 64 {
        let (row, square) = (i / 64, i % 64);
        let is_empty_row = row % 8 == 0;
        if !is_empty_row {
            keys[row][square] = split_mix(i as u64);
        }
        i += 1;
    }
    keys
};

/// The `n`th output of the SplitMix64 generator.
const fn split_mix(n: u64) -> u64 {
    let mut z = n.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

impl ZobristKey {
    pub(crate) const BLACK_TO_MOVE: ZobristKey = ZobristKey(split_mix(1));

    /// The key of the starting position.
    pub(crate) const START: ZobristKey = {
        use Role::{Bishop, King, Knight, Pawn, Queen, Rook};
        let back_rank = [Rook, Knight, Bishop, Queen, King, Bishop, Knight, Rook];
        let rights = &KEYS[KeyRow::CASTLING.index()];
        let mut key = rights[0] ^ rights[7] ^ rights[56] ^ rights[63];
        let mut file = 0;
        while file < 8 {
            key ^= KEYS[KeyRow::of(Color::White, back_rank[file]).index()][file];
            key ^= KEYS[KeyRow::of(Color::White, Pawn).index()][8 + file];
            key ^= KEYS[KeyRow::of(Color::Black, Pawn).index()][48 + file];
            key ^= KEYS[KeyRow::of(Color::Black, back_rank[file]).index()][56 + file];
            file += 1;
        }
        ZobristKey(key)
    };

    #[inline(always)]
    pub(crate) fn castling(rooks: Bitboard) -> ZobristKey {
        let mut key = ZobristKey(0);
        for rook in rooks {
            key ^= KeyRow::CASTLING.key(rook);
        }
        key
    }

    #[inline(always)]
    pub(crate) fn en_passant(square: Square) -> ZobristKey {
        KeyRow::EN_PASSANT.key(square)
    }
}

impl BitXorAssign for ZobristKey {
    #[inline(always)]
    fn bitxor_assign(&mut self, other: ZobristKey) {
        self.0 ^= other.0;
    }
}
