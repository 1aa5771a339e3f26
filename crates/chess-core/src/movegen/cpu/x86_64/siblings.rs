//! Counting the legal moves of several positions at once, with a position in each lane.
//!
//! The positions are the successors of one parent, so the king to move stands on the same square in
//! all of them. All pieces of a kind move together, one direction at a time. No two of them reach
//! the same square in the same direction, so the squares reached are the number of moves.

use super::lanes::{Boards, Lanes, MAX_LANES};
use crate::{
    Bitboard, Color, Position, Rank, Square,
    attacks::{self, Approach},
    movegen::{
        count::count_one_by_one,
        cpu::{Instructions, Job},
        successors::EachSuccessor,
    },
};

/// A number of files to the east, and of ranks to the north.
#[derive(Clone, Copy)]
struct Step(i8, i8);

impl Step {
    #[inline(always)]
    fn back(self) -> Step {
        Step(-self.0, -self.1)
    }

    #[inline(always)]
    fn bits(self) -> i8 {
        self.0 + 8 * self.1
    }

    /// The squares that it can reach without crossing the left or right edge.
    #[inline(always)]
    fn reachable(self) -> Bitboard {
        let files = if self.0 >= 0 { u8::MAX << self.0 } else { u8::MAX >> -self.0 };
        Bitboard(u64::from_ne_bytes([files; 8]))
    }

    #[inline(always)]
    fn take<L: Lanes>(self, from: Boards<L>) -> Boards<L> {
        from.shift(self.bits()) & self.reachable()
    }

    /// What `sliders` attack in this direction. This is the Kogge-Stone fill, which goes one, two
    /// and four steps.
    #[inline(always)]
    fn slide<L: Lanes>(self, sliders: Boards<L>, empty: Boards<L>) -> Boards<L> {
        let (mut reached, mut open) = (sliders, empty & self.reachable());
        for steps in [1, 2, 4] {
            reached = reached | reached.shift(steps * self.bits()) & open;
            open = open & open.shift(steps * self.bits());
        }
        self.take(reached)
    }
}

const RANK: Step = Step(1, 0);
const FILE: Step = Step(0, 1);
const RISING: Step = Step(1, 1);
const FALLING: Step = Step(1, -1);

/// The boards of many positions, with those of one kind side by side.
#[repr(align(64))]
pub(in crate::movegen) struct Columns {
    colors: [Column; 2],
    pawns: Column,
    knights: Column,
    diagonal: Column,
    straight: Column,
}

type Column = [Bitboard; Columns::LEN];

impl Columns {
    const LEN: usize = 128;
    pub(in crate::movegen) const EMPTY: Columns = {
        let none = [Bitboard::EMPTY; _];
        Columns { colors: [none; 2], pawns: none, knights: none, diagonal: none, straight: none }
    };

    #[inline(always)]
    fn set(&mut self, index: usize, position: &Position) {
        let at = index % Columns::LEN;
        [self.colors[0][at], self.colors[1][at]] = position.colors;
        self.pawns[at] = position.pawns;
        self.knights[at] = position.knights;
        self.diagonal[at] = position.diagonal;
        self.straight[at] = position.straight;
    }
}

/// Counts the replies to all legal moves of `us`.
#[inline(always)]
pub(super) fn count_replies<L: Lanes + Instructions>(
    cpu: L,
    parent: &Position,
    us: Color,
    columns: &mut Columns,
) -> u64 {
    let (mut made, mut replies) = (0, 0);
    let keep = |_, next: &Position| {
        columns.set(made, next);
        made += 1;
        if let Some(passed) = next.en_passant() {
            replies += u64::from(next.en_passant_capturers(!us, passed).count());
        }
    };
    EachSuccessor(keep).run(parent, us, cpu);
    if made > Columns::LEN - MAX_LANES {
        return count_one_by_one(parent);
    }
    // A lane without pieces to move counts for nothing.
    columns.colors[!us as usize][made..made + MAX_LANES].fill(Bitboard::EMPTY);

    let king = King::of(parent, !us);
    let mut at = 0;
    while at < made {
        let siblings = Siblings {
            us: !us,
            ours: load(cpu, &columns.colors[!us as usize], at),
            theirs: load(cpu, &columns.colors[us as usize], at),
            pawns: load(cpu, &columns.pawns, at),
            knights: load(cpu, &columns.knights, at),
            diagonal: load(cpu, &columns.diagonal, at),
            straight: load(cpu, &columns.straight, at),
        };
        replies += siblings.count_moves(&king);
        at += L::LANES;
    }
    replies
}

#[inline(always)]
fn load<L: Lanes>(cpu: L, column: &Column, at: usize) -> Boards<L> {
    Boards::load(cpu, column[at..].first_chunk().unwrap_or(&[Bitboard::EMPTY; _]))
}

/// The king that is to move in all siblings.
struct King {
    square: Square,
    /// The rooks that may still castle in the parent.
    rooks: Bitboard,
}

impl King {
    #[inline(always)]
    fn of(parent: &Position, color: Color) -> King {
        King { square: parent.king(color), rooks: parent.castling & parent.by_color(color) }
    }
}

struct Siblings<L: Lanes> {
    us: Color,
    ours: Boards<L>,
    theirs: Boards<L>,
    pawns: Boards<L>,
    knights: Boards<L>,
    diagonal: Boards<L>,
    straight: Boards<L>,
}

/// What the opponent's pieces do to our king.
struct Threats<L: Lanes> {
    /// It is complete only for the squares that the king may pass.
    attacked: Boards<L>,
    checkers: Boards<L>,
    /// The squares between the king and a checker.
    check_lines: Boards<L>,
}

/// Our pieces that may move along each line, and in any way.
struct Movable<L: Lanes> {
    rank: Boards<L>,
    file: Boards<L>,
    rising: Boards<L>,
    falling: Boards<L>,
    freely: Boards<L>,
}

impl<L: Lanes> Siblings<L> {
    /// The legal moves of all lanes together, without captures en passant.
    #[inline(always)]
    fn count_moves(&self, king: &King) -> u64 {
        let mut threats = self.threats_by_steps(king);
        let rank = self.pins(king, RANK, self.straight, &mut threats);
        let file = self.pins(king, FILE, self.straight, &mut threats);
        let rising = self.pins(king, RISING, self.diagonal, &mut threats);
        let falling = self.pins(king, FALLING, self.diagonal, &mut threats);
        let freely = self.ours & !(rank | file | rising | falling);
        let movable = Movable {
            rank: freely | rank,
            file: freely | file,
            rising: freely | rising,
            falling: freely | falling,
            freely,
        };
        let Threats { checkers, check_lines, .. } = threats;
        let allowed = (checkers.where_empty() & !self.ours | checkers | check_lines)
            & checkers.without_first().where_empty();

        let moves = self.king_moves(king, &threats, freely)
            + self.piece_moves(&movable, allowed)
            + self.pawn_moves(&movable, allowed);
        (moves & !self.ours.where_empty()).sum()
    }

    #[inline(always)]
    fn empty(&self) -> Boards<L> {
        !(self.ours | self.theirs)
    }

    /// The threats of their pawns, knights and king.
    #[inline(always)]
    fn threats_by_steps(&self, king: &King) -> Threats<L> {
        let (pawns, knights) = (self.pawns & self.theirs, self.knights & self.theirs);
        let their_king = self.theirs & !(self.pawns | self.knights | self.diagonal | self.straight);
        let near = attacks::attacker_squares(king.square, king.rooks.any());

        let row = beside(their_king, 1) | their_king;
        let mut attacked = row | above_and_below(row, 1);
        attacked = attacked | beside(pawns, 1).shift(-self.us.forward());
        if (knights & near.knight).any() {
            attacked = attacked
                | above_and_below(beside(knights, 1), 2)
                | above_and_below(beside(knights, 2), 1);
        }
        let checkers =
            pawns & attacks::pawn(self.us, king.square) | knights & attacks::knight(king.square);
        Threats { attacked, checkers, check_lines: pawns.all(Bitboard::EMPTY) }
    }

    /// Adds the threats of the `sliders` that move along one line, and returns what they pin.
    #[inline(always)]
    fn pins(
        &self,
        king: &King,
        line: Step,
        sliders: Boards<L>,
        threats: &mut Threats<L>,
    ) -> Boards<L> {
        let sliders = sliders & self.theirs;
        self.pin_from(king, line, sliders, threats)
            | self.pin_from(king, line.back(), sliders, threats)
    }

    /// The same for the sliders that come from one direction, as seen from the king.
    #[inline(always)]
    fn pin_from(
        &self,
        king: &King,
        direction: Step,
        sliders: Boards<L>,
        threats: &mut Threats<L>,
    ) -> Boards<L> {
        let none = sliders.all(Bitboard::EMPTY);
        let Approach { to_king, to_its_moves } =
            attacks::approach(king.square, king.rooks.any(), direction.0, direction.1);
        if !(sliders & to_its_moves).any() {
            return none;
        }
        // The king cannot hide behind itself.
        let attacked = direction.back().slide(sliders, self.empty() | none.all(king.square.into()));
        threats.attacked = threats.attacked | attacked;
        if !(sliders & to_king).any() {
            return none;
        }
        let mut hidden = (!self.empty() & to_king).shift(direction.bits());
        for steps in [1, 2, 4] {
            hidden = hidden | hidden.shift(steps * direction.bits());
        }
        let seen = !hidden & to_king;
        threats.checkers = threats.checkers | seen & sliders;
        threats.check_lines = threats.check_lines | seen & attacked & self.empty();
        seen & attacked & self.ours
    }

    #[inline(always)]
    fn king_moves(&self, king: &King, threats: &Threats<L>, unpinned: Boards<L>) -> Boards<L> {
        let mut steps = !(self.ours | threats.attacked) & attacks::king(king.square);
        // A castling counts as the square of its rook, where no step can end.
        for rook in king.rooks {
            let obstacles = !self.empty() & attacks::castling_squares(self.us, king.square, rook)
                | threats.attacked & attacks::castling_path(self.us, king.square, rook)
                | threats.checkers;
            steps = steps | obstacles.where_empty() & unpinned & Bitboard::from(rook);
        }
        steps.tally()
    }

    #[inline(always)]
    fn piece_moves(&self, movable: &Movable<L>, allowed: Boards<L>) -> Boards<L> {
        let mut moves = allowed.all(Bitboard::EMPTY);
        if (self.straight & self.ours).any() {
            moves = moves
                + self.slides(RANK, self.straight & movable.rank, allowed)
                + self.slides(FILE, self.straight & movable.file, allowed);
        }
        if (self.diagonal & self.ours).any() {
            moves = moves
                + self.slides(RISING, self.diagonal & movable.rising, allowed)
                + self.slides(FALLING, self.diagonal & movable.falling, allowed);
        }
        let knights = self.knights & movable.freely;
        if knights.any() {
            moves = moves
                + jumps(Step(1, 2), knights, allowed)
                + jumps(Step(2, 1), knights, allowed)
                + jumps(Step(2, -1), knights, allowed)
                + jumps(Step(1, -2), knights, allowed);
        }
        moves
    }

    #[inline(always)]
    fn slides(&self, line: Step, sliders: Boards<L>, allowed: Boards<L>) -> Boards<L> {
        (line.slide(sliders, self.empty()) & allowed).tally()
            + (line.back().slide(sliders, self.empty()) & allowed).tally()
    }

    #[inline(always)]
    fn pawn_moves(&self, movable: &Movable<L>, allowed: Boards<L>) -> Boards<L> {
        let (us, empty) = (self.us, self.empty());
        let single = (self.pawns & movable.file).shift(us.forward()) & empty;
        let double = (single & Bitboard::rank_of(us, Rank::Third)).shift(us.forward()) & empty;
        let rising = us.pick(RISING, RISING.back()).take(self.pawns & movable.rising) & self.theirs;
        let falling =
            us.pick(FALLING.back(), FALLING).take(self.pawns & movable.falling) & self.theirs;
        let (one, other) = ((single | double | rising) & allowed, falling & allowed);

        let moves = one.tally() + other.tally();
        if !((one | other) & Bitboard::BACK_RANKS).any() {
            return moves;
        }
        let promotions =
            (one & Bitboard::BACK_RANKS).tally() + (other & Bitboard::BACK_RANKS).tally();
        moves + promotions + promotions + promotions
    }
}

#[inline(always)]
fn jumps<L: Lanes>(step: Step, knights: Boards<L>, allowed: Boards<L>) -> Boards<L> {
    (step.take(knights) & allowed).tally() + (step.back().take(knights) & allowed).tally()
}

#[inline(always)]
fn beside<L: Lanes>(squares: Boards<L>, files: i8) -> Boards<L> {
    Step(files, 0).take(squares) | Step(-files, 0).take(squares)
}

#[inline(always)]
fn above_and_below<L: Lanes>(squares: Boards<L>, ranks: i8) -> Boards<L> {
    squares.shift(8 * ranks) | squares.shift(-8 * ranks)
}
