//! The squares that a piece attacks, from tables made at build time.

use crate::{Bitboard, Color, File, Role, Square};

/// All tables are in one static, so that one register can address them.
#[repr(C, align(64))]
struct Tables {
    knight: [u64; 64],
    king: [u64; 64],
    pawn: [[u64; 64]; 2],
    /// By colour, role and target.
    origins: [[[u64; 64]; 6]; 2],
    /// By the king's square: first for a king that cannot castle, then for one that may.
    attacker_squares: [[AttackerSquares; 64]; 2],
    /// Indexed in the same way, and then by the direction.
    approaches: [[[Approach; 9]; 64]; 2],
    /// By the files of the king and of the rook.
    castling: [[CastlingFiles; 8]; 8],
    /// What a rook attacks on its rank, by its file and the rank's occupied squares.
    rank: [[u8; 256]; 8],
    rook: Slider,
    bishop: Slider,
    between: [[u64; 64]; 64],
    /// The attack sets of both sliders, which [`Slider::attacks`] looks up.
    attacks: [u64; ATTACK_SETS],
}

/// The files that matter to one castling move, with one bit for each file.
struct CastlingFiles {
    must_be_empty: u8,
    king_path: u8,
}

/// The magic bitboards of the rook or of the bishop, by square.
struct Slider {
    /// The attacks on an empty board.
    rays: [u64; 64],
    /// The squares on which a piece can block the slider.
    mask: [u64; 64],
    magic: [u64; 64],
    shift: [u8; 64],
    offset: [usize; 64],
}

/// The squares from which each kind of piece could attack a square that the king may move to.
/// The generator ignores the opponent's pieces that stand elsewhere.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct AttackerSquares {
    pub(crate) knight: Bitboard,
    pub(crate) diagonal: Bitboard,
    pub(crate) straight: Bitboard,
}

/// The squares from which a slider could come in one direction, on an empty board.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Approach {
    pub(crate) to_king: Bitboard,
    /// To the king, or to a square that it may move to.
    pub(crate) to_its_moves: Bitboard,
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

impl Slider {
    #[inline(always)]
    #[allow(unsafe_code)]
    fn attacks(&self, square: Square, occupied: Bitboard) -> Bitboard {
        let i = square as usize;
        let hash = (occupied.0 & self.mask[i]).wrapping_mul(self.magic[i]) >> self.shift[i];
        // SAFETY: `hash` has 64 - `shift` bits, and the build script reserves that many entries
        // from `offset` on. A test checks this for every square.
        Bitboard(*unsafe { TABLES.attacks.get_unchecked(self.offset[i] + hash as usize) })
    }
}

/// The squares that a pawn of this colour captures on.
#[inline(always)]
pub fn pawn(color: Color, square: Square) -> Bitboard {
    Bitboard(TABLES.pawn[color as usize][square as usize])
}

/// The squares that a knight attacks.
#[inline(always)]
pub fn knight(square: Square) -> Bitboard {
    Bitboard(TABLES.knight[square as usize])
}

/// The squares that a king attacks.
#[inline(always)]
pub fn king(square: Square) -> Bitboard {
    Bitboard(TABLES.king[square as usize])
}

/// The squares that a bishop attacks, the first blocker in each direction included.
#[inline(always)]
pub fn bishop(square: Square, occupied: Bitboard) -> Bitboard {
    TABLES.bishop.attacks(square, occupied)
}

/// The squares that a rook attacks, the first blocker in each direction included.
#[inline(always)]
pub fn rook(square: Square, occupied: Bitboard) -> Bitboard {
    TABLES.rook.attacks(square, occupied)
}

/// The squares that a queen attacks, the first blocker in each direction included.
#[inline(always)]
pub fn queen(square: Square, occupied: Bitboard) -> Bitboard {
    bishop(square, occupied) | rook(square, occupied)
}

/// The squares strictly between two squares on a line; empty if they share none.
#[inline(always)]
pub fn between(a: Square, b: Square) -> Bitboard {
    Bitboard(TABLES.between[a as usize][b as usize])
}

/// The squares from which a piece could go to `to` on an empty board.
#[inline(always)]
pub(crate) fn origins(color: Color, role: Role, to: Square) -> Bitboard {
    Bitboard(TABLES.origins[color as usize][role as usize][to as usize])
}

#[inline(always)]
pub(crate) fn bishop_rays(square: Square) -> Bitboard {
    Bitboard(TABLES.bishop.rays[square as usize])
}

#[inline(always)]
pub(crate) fn rook_rays(square: Square) -> Bitboard {
    Bitboard(TABLES.rook.rays[square as usize])
}

#[inline(always)]
pub(crate) fn attacker_squares(king: Square, may_castle: bool) -> AttackerSquares {
    TABLES.attacker_squares[usize::from(may_castle)][king as usize]
}

/// `east` and `north` are one step from the king towards the sliders.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) fn approach(king: Square, may_castle: bool, east: i8, north: i8) -> Approach {
    TABLES.approaches[usize::from(may_castle)][king as usize][(4 + east + 3 * north) as usize]
}

/// The squares of our first rank that a rook on this one of them would attack.
#[inline(always)]
pub(crate) fn along_first_rank(us: Color, square: Square, occupied: Bitboard) -> Bitboard {
    let first_rank = (occupied.0 >> us.pick(0, 56)) as u8;
    let files = TABLES.rank[square.file() as usize][usize::from(first_rank)];
    Bitboard(u64::from(files) << us.pick(0, 56))
}

/// The squares that must be empty for castling.
#[inline(always)]
pub(crate) fn castling_squares(us: Color, king: Square, rook: Square) -> Bitboard {
    let files = &TABLES.castling[king.file() as usize][rook.file() as usize];
    Bitboard(u64::from(files.must_be_empty) << us.pick(0, 56))
}

/// The squares that the king steps on, its destination included.
#[inline(always)]
pub(crate) fn castling_path(us: Color, king: Square, rook: Square) -> Bitboard {
    let files = &TABLES.castling[king.file() as usize][rook.file() as usize];
    Bitboard(u64::from(files.king_path) << us.pick(0, 56))
}

/// Where `pawns` capture towards the a-file.
#[inline(always)]
pub(crate) fn pawns_west(color: Color, pawns: Bitboard) -> Bitboard {
    (pawns & !Bitboard::from(File::A)).shift(color.forward() - 1)
}

/// Where `pawns` capture towards the h-file.
#[inline(always)]
pub(crate) fn pawns_east(color: Color, pawns: Bitboard) -> Bitboard {
    (pawns & !Bitboard::from(File::H)).shift(color.forward() + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_possible_index_is_inside_the_table() {
        for slider in [&TABLES.rook, &TABLES.bishop] {
            for (offset, shift) in slider.offset.into_iter().zip(slider.shift) {
                assert!(offset + ((u64::MAX >> shift) as usize) < ATTACK_SETS);
            }
        }
    }
}
