//! Writes the attack tables, so that programs need not compute them at start-up.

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

const FILE_A: usize = 0;
const FILE_C: usize = 2;
const FILE_D: usize = 3;
const FILE_F: usize = 5;
const FILE_G: usize = 6;
const FILE_H: usize = 7;

/// The squares that are one of `steps` away.
fn one_step(square: usize, steps: &[Step]) -> u64 {
    slide(square, steps, !0)
}

fn king_attacks(square: usize) -> u64 {
    one_step(square, &ROOK) | one_step(square, &BISHOP)
}

/// For each role, where it could come from on an empty board. Pawns advance by `north` ranks.
fn origins(north: i32) -> [Vec<u64>; 6] {
    let fourth_rank = if north > 0 { 3 } else { 4 };
    let pawn = |to| ray(to, (0, -north)).take(if to / 8 == fourth_rank { 2 } else { 1 });
    [
        per_square(|to| pawn(to).map(|from| 1 << from).sum()),
        per_square(|to| one_step(to, &KNIGHT)),
        per_square(|to| slide(to, &BISHOP, 0)),
        per_square(|to| slide(to, &ROOK, 0)),
        per_square(|to| slide(to, &BISHOP, 0) | slide(to, &ROOK, 0)),
        per_square(king_attacks),
    ]
}

fn between(from: usize, to: usize) -> u64 {
    for step in ROOK.into_iter().chain(BISHOP) {
        if ray(from, step).any(|square| square == to) {
            return slide(from, &[step], 1 << to) & !(1 << to);
        }
    }
    0
}

/// The squares that matter to one castling move on the first rank.
struct CastlingFiles {
    must_be_empty: u64,
    king_path: u64,
}

fn castling(king: usize, rook: usize) -> CastlingFiles {
    let (king_to, rook_to) = if rook > king { (FILE_G, FILE_F) } else { (FILE_C, FILE_D) };
    let king_path = between(king, king_to) | 1 << king_to;
    let rook_path = between(rook, rook_to) | 1 << rook_to;
    let must_be_empty = (king_path | rook_path) & !(1 << king | 1 << rook);
    CastlingFiles { must_be_empty, king_path }
}

fn castling_source(king: usize, rook: usize) -> String {
    let CastlingFiles { must_be_empty, king_path } = castling(king, rook);
    format!("CastlingFiles {{ must_be_empty: {must_be_empty}, king_path: {king_path} }}")
}

/// The squares that a king passes if it castles to either side.
fn castling_paths(king: usize) -> u64 {
    let file = king % 8;
    let on_first_rank = castling(file, FILE_A).king_path | castling(file, FILE_H).king_path;
    on_first_rank << (king - file)
}

/// The source of the `AttackerSquares` of these targets.
fn attacker_squares_source(targets: u64) -> String {
    let (mut knight, mut diagonal, mut straight) = (0, 0, 0);
    for target in (0..64).filter(|square| targets >> square & 1 != 0) {
        knight |= one_step(target, &KNIGHT);
        diagonal |= slide(target, &BISHOP, 0);
        straight |= slide(target, &ROOK, 0);
    }
    format!(
        "AttackerSquares {{
            knight: Bitboard({knight}), diagonal: Bitboard({diagonal}), straight: Bitboard({straight})
        }}"
    )
}

/// The source of a king's `Approach` from each direction, where it can move to `targets`.
fn approaches_source(king: usize, targets: u64) -> String {
    let approach = |index: i32| {
        let step = [(index % 3 - 1, index / 3 - 1)];
        let squares = (0..64).filter(|&square| square == king || targets >> square & 1 != 0);
        let to_its_moves = squares.fold(0, |all, square| all | slide(square, &step, 0));
        let to_king = slide(king, &step, 0);
        format!(
            "Approach {{ to_king: Bitboard({to_king}), to_its_moves: Bitboard({to_its_moves}) }}"
        )
    };
    array_source((0..9).map(approach).collect())
}

fn array_source(entries: Vec<String>) -> String {
    format!("[{}]", entries.join(", "))
}

fn per_file<T>(entry: impl Fn(usize) -> T) -> Vec<T> {
    (0..8).map(entry).collect()
}

fn per_square<T>(entry: impl Fn(usize) -> T) -> Vec<T> {
    (0..64).map(entry).collect()
}

/// Appends one slider's attack sets to `attacks`, and returns the source of its `Slider`.
fn slider_source(steps: &[Step], magics: &[u64; 64], attacks: &mut Vec<u64>) -> String {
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
    let rook = slider_source(&ROOK, &magics::ROOK, &mut attacks);
    let bishop = slider_source(&BISHOP, &magics::BISHOP, &mut attacks);

    let knight = per_square(|square| one_step(square, &KNIGHT));
    let king = per_square(king_attacks);
    let white_pawn = per_square(|square| one_step(square, &[(-1, 1), (1, 1)]));
    let black_pawn = per_square(|square| one_step(square, &[(-1, -1), (1, -1)]));
    let origins = [origins(1), origins(-1)];
    let by_king = |source: fn(usize, u64) -> String| {
        let without_castling = per_square(|king| source(king, king_attacks(king)));
        let with_castling =
            per_square(|king| source(king, king_attacks(king) | castling_paths(king)));
        array_source(vec![array_source(without_castling), array_source(with_castling)])
    };
    let attacker_squares = by_king(|_, targets| attacker_squares_source(targets));
    let approaches = by_king(approaches_source);
    let castling =
        array_source(per_file(|king| array_source(per_file(|rook| castling_source(king, rook)))));
    let rank =
        per_file(|file| Vec::from_iter((0..256).map(|others| slide(file, &ROOK, others) as u8)));
    let between = per_square(|from| per_square(|to| between(from, to)));
    let attack_sets = attacks.len();

    let source = format!(
        "static TABLES: Tables = Tables {{
            knight: {knight:?},
            king: {king:?},
            pawn: [{white_pawn:?}, {black_pawn:?}],
            origins: {origins:?},
            attacker_squares: {attacker_squares},
            approaches: {approaches},
            castling: {castling},
            rank: {rank:?},
            rook: {rook},
            bishop: {bishop},
            between: {between:?},
            attacks: {attacks:?},
        }};
        const ATTACK_SETS: usize = {attack_sets};"
    );
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("tables.rs"), source)?;
    Ok(())
}
