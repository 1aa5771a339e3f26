//! Searches for the magic multipliers and prints `build/magics.rs`.
//!
//! The search is seeded, so the output is always the same.

#[path = "../build/geometry.rs"]
mod geometry;

use geometry::{BISHOP, ROOK, Step, blocker_mask, slide, subsets};

const SEED: u64 = u64::from_be_bytes(*b"Rookery!");

fn find_magic(square: usize, steps: &[Step], rng: &mut fastrand::Rng) -> u64 {
    let mask = blocker_mask(square, steps);
    let cases: Vec<_> = subsets(mask).map(|set| (set, slide(square, steps, set))).collect();
    let mut table = vec![0; cases.len()];
    loop {
        // A candidate with few bits set succeeds far more often.
        let magic = rng.u64(..) & rng.u64(..) & rng.u64(..);
        table.fill(0);
        let fits = cases.iter().all(|&(blockers, attacks)| {
            let index = blockers.wrapping_mul(magic) >> mask.count_zeros();
            let previous = std::mem::replace(&mut table[index as usize], attacks);
            previous == 0 || previous == attacks
        });
        if fits {
            return magic;
        }
    }
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(SEED);
    println!("//! The output of `cargo run --release -p chess-core --example find_magics`.");
    for (name, steps) in [("ROOK", ROOK), ("BISHOP", BISHOP)] {
        println!("\n#[rustfmt::skip]\npub(crate) const {name}: [u64; 64] = [");
        for row in 0..16 {
            let magics: Vec<_> = (0..4)
                .map(|column| format!("{:#018x},", find_magic(row * 4 + column, &steps, &mut rng)))
                .collect();
            println!("    {}", magics.join(" "));
        }
        println!("];");
    }
}
