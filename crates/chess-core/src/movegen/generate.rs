//! The move generator. It finds only legal moves, and passes them to a visitor in sets.

use core::hint::cold_path;

use super::cpu::{Instructions, Pieces};
use crate::{Bitboard, Color, Position, Rank, Square, attacks, moves::Kind};

/// Receives the legal moves. Any set may be empty.
pub(super) trait Visitor {
    /// The piece on `from` can go to each of `targets`.
    fn piece(&mut self, kind: Kind, from: Square, targets: Bitboard);

    /// Each of `targets` can be reached by the pawn that stands `step` behind it.
    fn pawns(&mut self, kind: Kind, step: i8, targets: Bitboard);

    /// Each of `pieces` can go to the `allowed` squares that it attacks.
    #[inline(always)]
    fn unpinned(&mut self, pieces: Pieces, occupied: Bitboard, allowed: Bitboard) {
        let Pieces { knights, diagonal, straight } = pieces;
        for from in knights {
            self.piece(Kind::Knight, from, attacks::knight(from) & allowed);
        }
        for from in diagonal & !straight {
            self.piece(Kind::Bishop, from, attacks::bishop(from, occupied) & allowed);
        }
        for from in straight & !diagonal {
            self.piece(Kind::Rook, from, attacks::rook(from, occupied) & allowed);
        }
        for from in diagonal & straight {
            self.piece(Kind::Queen, from, attacks::queen(from, occupied) & allowed);
        }
    }
}

/// Which of the legal moves are wanted. Callers pass constants where they can, so the compiler
/// removes the work for the others.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) origins: Bitboard,
    /// As [`Move::to`](crate::Move::to) names them.
    pub(super) targets: Bitboard,
    pub(super) captures: bool,
    pub(super) quiet_moves: bool,
}

impl Wanted {
    pub(super) const ALL: Wanted = Wanted {
        origins: Bitboard::FULL,
        targets: Bitboard::FULL,
        captures: true,
        quiet_moves: true,
    };

    /// Where a wanted move may end, unless it castles or captures en passant.
    #[inline(always)]
    fn ends(self, position: &Position, us: Color) -> Bitboard {
        self.targets
            & match (self.captures, self.quiet_moves) {
                (true, true) => !position.by_color(us),
                (true, false) => position.by_color(!us),
                (false, _) => !position.occupied(),
            }
    }
}

/// How checks and pins restrict the moves.
#[derive(Clone, Copy)]
struct Masks {
    wanted: Wanted,
    /// Where a move may end: never on our own piece. In check, it must block or capture the
    /// checker.
    allowed: Bitboard,
    /// The lines from the king to each rook or queen that pins, the pinner included.
    straight_pins: Bitboard,
    /// The same for bishops and queens.
    diagonal_pins: Bitboard,
    /// The rooks that may castle, as far as checks and pins are concerned.
    castling: Bitboard,
    /// What blocks the opponent's sliders after a king move. In check, the king itself does not.
    blockers: Bitboard,
}

/// Passes every wanted legal move to `visitor`. `us` is the side to move, which callers
/// pass as a constant.
#[inline(always)]
pub(super) fn generate(
    position: &Position,
    us: Color,
    wanted: Wanted,
    cpu: impl Instructions,
    visitor: &mut impl Visitor,
) {
    let (ours, theirs) = (position.by_color(us), position.by_color(!us));
    let (king, occupied) = (position.king(us), ours | theirs);

    // Each check or pin is kept as the line from the king to the piece that causes it.
    let mut checks = position.pawns_and_knights_attacking(us, king) & theirs;
    let mut pins = Bitboard::EMPTY;
    for slider in position.sliders_in_line(king) & theirs {
        let line = attacks::between(king, slider);
        if (line & occupied).is_empty() {
            checks |= line | slider;
        } else if !(line & occupied).more_than_one() && (line & ours).any() {
            pins |= line | slider;
        }
    }

    if (checks | pins).is_empty() {
        // This usual case has its own call, so that the compiler can remove the empty masks.
        let (allowed, none) = (wanted.ends(position, us), Bitboard::EMPTY);
        let castling = position.castling & ours;
        let masks = Masks {
            wanted,
            allowed,
            straight_pins: none,
            diagonal_pins: none,
            castling,
            blockers: occupied,
        };
        return all_moves(position, us, masks, cpu, visitor);
    }
    let allowed = if checks.any() {
        let is_double_check = (checks & theirs).more_than_one();
        checks.only_if(!is_double_check) & wanted.ends(position, us)
    } else {
        wanted.ends(position, us)
    };
    let masks = Masks {
        wanted,
        allowed,
        straight_pins: pins & attacks::rook_rays(king),
        diagonal_pins: pins & attacks::bishop_rays(king),
        // In Chess960, castling with a pinned rook would leave the king's destination attacked.
        castling: (position.castling & ours & !pins).only_if(checks.is_empty()),
        blockers: occupied ^ king,
    };
    all_moves(position, us, masks, cpu, visitor);
}

#[inline(always)]
fn all_moves(
    position: &Position,
    us: Color,
    masks: Masks,
    cpu: impl Instructions,
    visitor: &mut impl Visitor,
) {
    if masks.wanted.origins.contains(position.king(us)) {
        king_moves(position, us, masks, cpu, visitor);
    }
    piece_moves(position, us, masks, visitor);
    pawn_moves(position, us, masks, visitor);
}

#[inline(always)]
fn king_moves(
    position: &Position,
    us: Color,
    masks: Masks,
    cpu: impl Instructions,
    visitor: &mut impl Visitor,
) {
    let (king, occupied) = (position.king(us), position.occupied());
    let steps = attacks::king(king) & masks.wanted.ends(position, us);
    let mut rooks = (masks.castling & masks.wanted.targets).only_if(masks.wanted.quiet_moves);
    if rooks.any() {
        rooks &= attacks::along_first_rank(us, king, occupied);
    }
    if (steps | rooks).is_empty() {
        return;
    }
    let near = attacks::attacker_squares(king, rooks.any());
    let attacked = cpu.attacked(position, !us, masks.blockers, near);
    visitor.piece(Kind::King, king, steps & !attacked);
    for rook in rooks {
        if (attacks::castling_squares(us, king, rook) & occupied).is_empty()
            && (attacks::castling_path(us, king, rook) & attacked).is_empty()
        {
            visitor.piece(Kind::Castle, king, rook.into());
        }
    }
}

#[inline(always)]
fn pawn_moves(position: &Position, us: Color, masks: Masks, visitor: &mut impl Visitor) {
    let Masks { wanted, allowed, straight_pins, diagonal_pins, .. } = masks;
    let (empty, forward) = (!position.occupied(), us.forward());
    let pawns = position.pawns & position.by_color(us) & wanted.origins;

    let pushers = pawns & !diagonal_pins;
    let (free, pinned) = (pushers & !straight_pins, pushers & straight_pins);
    let stepped = (free.shift(forward) | pinned.shift(forward) & straight_pins) & empty;
    let double = (stepped & Bitboard::rank_of(us, Rank::Third)).shift(forward) & empty & allowed;

    let capturers = pawns & !straight_pins;
    let (free, pinned) = (capturers & !diagonal_pins, capturers & diagonal_pins);
    let capturable = position.by_color(!us) & allowed;
    let west = attacks::pawns_west(us, free) | attacks::pawns_west(us, pinned) & diagonal_pins;
    let east = attacks::pawns_east(us, free) | attacks::pawns_east(us, pinned) & diagonal_pins;
    let (mut single, mut west, mut east) =
        (stepped & allowed, west & capturable, east & capturable);

    if (pawns & Bitboard::rank_of(us, Rank::Seventh)).any() {
        let last_rank = Bitboard::rank_of(us, Rank::Eighth);
        for (step, targets) in
            [(forward, &mut single), (forward - 1, &mut west), (forward + 1, &mut east)]
        {
            for kind in Kind::PROMOTIONS {
                visitor.pawns(kind, step, *targets & last_rank);
            }
            *targets &= !last_rank;
        }
    }
    if wanted.quiet_moves {
        visitor.pawns(Kind::Pawn, forward, single);
        visitor.pawns(Kind::DoubleStep, 2 * forward, double);
    }
    if !wanted.captures {
        return;
    }
    visitor.pawns(Kind::Pawn, forward - 1, west);
    visitor.pawns(Kind::Pawn, forward + 1, east);
    if let Some(passed) = position.en_passant()
        && wanted.targets.contains(passed)
    {
        cold_path();
        let mut capturers = attacks::pawn(!us, passed) & position.pawns & position.by_color(us);
        // The square is set only if one capture is legal.
        if capturers.more_than_one() {
            capturers = position.en_passant_capturers(us, passed);
        }
        for from in capturers & wanted.origins {
            visitor.piece(Kind::EnPassant, from, passed.into());
        }
    }
}

#[inline(always)]
fn piece_moves(position: &Position, us: Color, masks: Masks, visitor: &mut impl Visitor) {
    let Masks { wanted, allowed, straight_pins, diagonal_pins, .. } = masks;
    let (ours, occupied) = (position.by_color(us) & wanted.origins, position.occupied());
    let (diagonal, straight) = (position.diagonal, position.straight);
    let free = ours & !(straight_pins | diagonal_pins);

    visitor.unpinned(Pieces::on(free, position), occupied, allowed);
    for from in ours & diagonal & diagonal_pins {
        let kind = if straight.contains(from) { Kind::Queen } else { Kind::Bishop };
        visitor.piece(kind, from, attacks::bishop(from, occupied) & diagonal_pins & allowed);
    }
    for from in ours & straight & straight_pins {
        let kind = if diagonal.contains(from) { Kind::Queen } else { Kind::Rook };
        visitor.piece(kind, from, attacks::rook(from, occupied) & straight_pins & allowed);
    }
}
