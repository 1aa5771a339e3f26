//! The `access_map` of a reply: the pieces of both sides that could move to each square.

use chess_core::{Bitboard, Color, Piece, Position, Rank, Role, Square, attacks};

/// For each square, the squares from which a piece could move to it.
///
/// This cannot use the move generator with the turn swapped. If the side to move is in check, that
/// position would be illegal.
pub(crate) fn access_map(position: &Position) -> [Bitboard; 64] {
    let mut map = [Bitboard::EMPTY; 64];
    for from in position.occupied() {
        let Some(piece) = position.piece_at(from) else { continue };
        for to in targets(position, piece, from) & !position.by_color(piece.color) {
            // Even a pinned piece has access to the king that it gives check to.
            let takes_king = to == position.king(!piece.color);
            if takes_king || is_king_safe_after(position, piece, from, to) {
                map[to as usize] |= from;
            }
        }
    }
    if position.en_passant().is_some() {
        for mv in position.legal_moves().iter().filter(|mv| mv.is_en_passant()) {
            map[mv.to() as usize] |= mv.from();
        }
    }
    map
}

fn is_king_safe_after(position: &Position, piece: Piece, from: Square, to: Square) -> bool {
    let king = if piece.role == Role::King { to } else { position.king(piece.color) };
    let occupied = (position.occupied() ^ from) | to;
    // A piece on `to` is captured, so it attacks nothing.
    let attackers = position.attackers(king, !piece.color, occupied) & !Bitboard::from(to);
    attackers.is_empty()
}

/// The squares that a piece reaches. This ignores castling, en passant and the king's safety.
fn targets(position: &Position, Piece { color, role }: Piece, from: Square) -> Bitboard {
    let occupied = position.occupied();
    match role {
        Role::Pawn => (attacks::pawn(color, from) & occupied) | pawn_pushes(color, from, occupied),
        Role::Knight => attacks::knight(from),
        Role::Bishop => attacks::bishop(from, occupied),
        Role::Rook => attacks::rook(from, occupied),
        Role::Queen => attacks::bishop(from, occupied) | attacks::rook(from, occupied),
        Role::King => attacks::king(from),
    }
}

fn pawn_pushes(side: Color, from: Square, occupied: Bitboard) -> Bitboard {
    let step_forward = |Bitboard(bits)| Bitboard(side.pick(bits << 8, bits >> 8)) & !occupied;
    let single_step = step_forward(from.into());
    let double_step = step_forward(single_step & Rank::Third.relative_to(side));
    single_step | double_step
}
