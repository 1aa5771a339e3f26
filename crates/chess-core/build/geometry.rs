//! Slow, plain attack generation, from which the tables are made.

/// A number of files to the east, and of ranks to the north.
pub(crate) type Step = (i32, i32);

pub(crate) const ROOK: [Step; 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
pub(crate) const BISHOP: [Step; 4] = [(1, 1), (1, -1), (-1, 1), (-1, -1)];

/// The squares from `square` (exclusive) to the edge of the board.
pub(crate) fn ray(square: usize, (east, north): Step) -> impl Iterator<Item = usize> {
    let (file, rank) = (square as i32 % 8, square as i32 / 8);
    (1..8)
        .map(move |distance| (file + east * distance, rank + north * distance))
        .take_while(|(file, rank)| (0..8).contains(file) && (0..8).contains(rank))
        .map(|(file, rank)| (rank * 8 + file) as usize)
}

/// The squares that a slider attacks, the first blocker in each direction included.
pub(crate) fn slide(square: usize, steps: &[Step], occupied: u64) -> u64 {
    let mut attacks = 0;
    for &step in steps {
        for target in ray(square, step) {
            attacks |= 1 << target;
            if occupied & (1 << target) != 0 {
                break;
            }
        }
    }
    attacks
}

/// The squares on which a piece can block a slider. The last square of a ray has nothing behind it.
pub(crate) fn blocker_mask(square: usize, steps: &[Step]) -> u64 {
    let mut mask = 0;
    for &step in steps {
        let mut squares: Vec<usize> = ray(square, step).collect();
        squares.pop();
        for inner in squares {
            mask |= 1 << inner;
        }
    }
    mask
}

/// Every subset of `mask`, in ascending order.
pub(crate) fn subsets(mask: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(0u64), move |subset| {
        let next = subset.wrapping_sub(mask) & mask;
        (next != 0).then_some(next)
    })
}
