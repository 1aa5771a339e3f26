//! Checking that every path gives the same moves, for the tests and the fuzzer.

extern crate std;

use std::vec::Vec;

use super::{Path, detect::widest_path, run_with_avx2, run_with_avx512, run_with_bmi};
use crate::{
    Bitboard, Move, Position,
    movegen::{
        MoveList,
        count::{Count, Room, TwoPlies},
        cpu::{Job, run_portable},
        list::List,
        selection::{All, Captures, Masked, QuietMoves, Selection},
    },
};

const PATHS: [Path; 3] = [Path::Bmi, Path::Avx2, Path::Avx512];

/// What the generator says of a position.
#[derive(Debug, PartialEq)]
struct Results {
    /// All moves, the captures, the quiet moves, and those between some squares.
    lists: [Vec<Move>; 4],
    count: u32,
    replies: u64,
}

fn results(path: Path, position: &Position) -> Results {
    /// Panics if the processor lacks the path.
    fn run<J: Job>(path: Path, position: &Position, job: J) -> J::Output {
        assert!(has(path));
        // SAFETY: the processor has this path.
        unsafe {
            match path {
                Path::Portable => run_portable(position, job),
                Path::Bmi => run_with_bmi(position, job),
                Path::Avx2 => run_with_avx2(position, job),
                Path::Avx512 => run_with_avx512(position, job),
            }
        }
    }
    fn list(path: Path, position: &Position, selection: impl Selection) -> Vec<Move> {
        let mut moves = MoveList::new();
        run(path, position, List(selection, &mut moves));
        moves.to_vec()
    }
    let squares = Bitboard(position.key().0);
    let lists = [
        list(path, position, All),
        list(path, position, Captures),
        list(path, position, QuietMoves),
        list(path, position, Masked { origins: squares, targets: !squares }),
    ];
    let replies = run(path, position, TwoPlies(&mut Room::new()));
    Results { lists, count: run(path, position, Count), replies }
}

/// In a virtual machine, it takes long to ask the processor.
fn has(path: Path) -> bool {
    static WIDEST: std::sync::LazyLock<Path> = std::sync::LazyLock::new(widest_path);
    path <= *WIDEST
}

/// Panics unless each path that this processor has agrees with the portable one.
pub(in crate::movegen) fn assert_paths_agree(position: &Position) {
    let expected = results(Path::Portable, position);
    for path in PATHS.into_iter().filter(|&path| has(path)) {
        assert_eq!(results(path, position), expected, "{path:?} in {position}");
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Write, stderr};

    use shakmaty::{CastlingMode, Chess, fen::Fen};

    use super::*;

    #[test]
    fn every_path_that_this_processor_has_agrees_with_shakmaty() {
        for path in PATHS.into_iter().filter(|&path| !has(path)) {
            // The test harness would hide what `eprintln!` writes.
            writeln!(stderr(), "{path:?} was NOT tested: this processor lacks it.").unwrap();
        }
        let mut rng = fastrand::Rng::with_seed(1);
        let starts = [
            "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -",
            "r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq -",
            "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -",
            "1rk2r2/1pq2pb1/8/2PpP3/2pPp3/8/1PQ2PB1/1RK2R2 w FBfb -",
            "R6R/3Q4/1Q4Q1/4Q3/2Q4Q/Q4Q2/pp1Q4/kBNN1KB1 w - -",
        ];
        for start in starts.repeat(40) {
            let mut position: Position = start.parse().unwrap();
            for _ in 0..80 {
                assert_paths_agree(&position);
                let fen: Fen = position.to_string().parse().unwrap();
                let theirs: Chess = fen.into_position(CastlingMode::Chess960).unwrap();
                let Results { lists: [moves, ..], count, replies } =
                    results(Path::Portable, &position);
                let expected = [1, 1, 2].map(|depth| shakmaty::perft(&theirs, depth));
                assert_eq!([moves.len() as u64, count.into(), replies], expected, "{position}");
                let Some(&mv) = rng.choice(&moves) else { break };
                position.play(mv);
            }
        }
    }
}
