//! Writes the attack tables, so that programs pay nothing for them at start-up.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "only the library must do without IO"
)]

mod geometry;
mod magics;

use std::{env, error::Error, fs, path::PathBuf};

use geometry::{BISHOP, ROOK, Step, blocker_mask, ray, slide, subsets};

const KNIGHT: [Step; 8] = [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];

fn leap(square: usize, steps: &[Step]) -> u64 {
    slide(square, steps, !0)
}

fn between(from: usize, to: usize) -> u64 {
    let towards = ROOK.into_iter().chain(BISHOP).find(|&step| ray(from, step).any(|s| s == to));
    towards.map_or(0, |step| slide(from, &[step], 1 << to) & !(1 << to))
}

/// On the first rank: the squares that must be empty, and those that the king steps on.
fn castling(king: usize, rook: usize) -> (u64, u64) {
    let (king_to, rook_to) = if rook > king { (6, 5) } else { (2, 3) };
    let path = |from, to| between(from, to) | 1 << to;
    let must_be_empty = (path(king, king_to) | path(rook, rook_to)) & !(1 << king | 1 << rook);
    (must_be_empty, path(king, king_to))
}

/// The source of the `Approaches` of every square.
fn approaches(may_castle: bool) -> String {
    let entries = per_square(|king| {
        let mut zone = leap(king, &ROOK) | leap(king, &BISHOP);
        if may_castle {
            let file = king % 8;
            zone |= (castling(file, 0).1 | castling(file, 7).1) << (king - file);
        }
        let reaching = |attacks: &dyn Fn(usize) -> u64| {
            (0..64)
                .filter(|square| zone >> square & 1 != 0)
                .fold(0, |all, square| all | attacks(square))
        };
        format!(
            "Approaches {{ knight: Bitboard({}), diagonal: Bitboard({}), straight: Bitboard({}) }}",
            reaching(&|square| leap(square, &KNIGHT)),
            reaching(&|square| slide(square, &BISHOP, 0)),
            reaching(&|square| slide(square, &ROOK, 0)),
        )
    });
    format!("[{}]", entries.join(", "))
}

fn per_file<T>(entry: impl Fn(usize) -> T) -> Vec<T> {
    (0..8).map(entry).collect()
}

fn per_square<T>(entry: impl Fn(usize) -> T) -> Vec<T> {
    (0..64).map(entry).collect()
}

/// Appends one slider's attack sets to `attacks`, and returns the source of its `Slider`.
fn slider(steps: &[Step], magics: &[u64; 64], attacks: &mut Vec<u64>) -> String {
    let masks = per_square(|square| blocker_mask(square, steps));
    let mut offsets = Vec::new();
    for (square, &mask) in masks.iter().enumerate() {
        let offset = attacks.len();
        offsets.push(offset);
        attacks.resize(offset + (1 << mask.count_ones()), 0);
        for blockers in subsets(mask) {
            let index = blockers.wrapping_mul(magics[square]) >> mask.count_zeros();
            let expected = slide(square, steps, blockers);
            let previous = std::mem::replace(&mut attacks[offset + index as usize], expected);
            assert!(previous == 0 || previous == expected, "bad magic for square {square}");
        }
    }
    format!(
        "Slider {{ rays: {:?}, mask: {masks:?}, magic: {magics:?}, shift: {:?}, offset: {offsets:?} }}",
        per_square(|square| slide(square, steps, 0)),
        per_square(|square| masks[square].count_zeros()),
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build");
    let mut attacks = Vec::new();
    let rook = slider(&ROOK, &magics::ROOK, &mut attacks);
    let bishop = slider(&BISHOP, &magics::BISHOP, &mut attacks);
    let source = format!(
        "static TABLES: Tables = Tables {{
            knight: {:?}, king: {:?}, pawn: [{:?}, {:?}], rook: {rook}, bishop: {bishop},
            approaches: [{}, {}], castling: {:?}, between: {:?}, attacks: {attacks:?},
        }};
        const ATTACK_SETS: usize = {};",
        per_square(|square| leap(square, &KNIGHT)),
        per_square(|square| leap(square, &ROOK) | leap(square, &BISHOP)),
        per_square(|square| leap(square, &[(-1, 1), (1, 1)])),
        per_square(|square| leap(square, &[(-1, -1), (1, -1)])),
        approaches(false),
        approaches(true),
        per_file(|king| per_file(|rook| castling(king, rook))),
        per_square(|from| per_square(|to| between(from, to))),
        attacks.len(),
    );
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("tables.rs"), source)?;
    Ok(())
}
