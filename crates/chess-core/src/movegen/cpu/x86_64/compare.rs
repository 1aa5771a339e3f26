//! Checking that every path gives the same moves, for the tests and the fuzzer.

use super::{Path, detect::widest_path, run_with_avx2, run_with_avx512, run_with_bmi};
use crate::{
    Position,
    movegen::{
        MoveList,
        count::{Count, TwoPlies},
        cpu::{Job, run_portable},
    },
};

const PATHS: [Path; 3] = [Path::Bmi, Path::Avx2, Path::Avx512];

/// The list, its count, and the count of the replies.
fn results(path: Path, position: &Position) -> (MoveList, u32, u64) {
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
    let (mut moves, mut room) = (MoveList::new(), TwoPlies::room());
    run(path, position, &mut moves);
    (moves, run(path, position, Count), run(path, position, TwoPlies(&mut room)))
}

/// In a virtual machine, it takes long to ask the processor.
fn has(path: Path) -> bool {
    extern crate std;
    static WIDEST: std::sync::LazyLock<Path> = std::sync::LazyLock::new(widest_path);
    path <= *WIDEST
}

/// Panics unless each path that this processor has agrees with the portable one.
pub(in crate::movegen) fn assert_paths_agree(position: &Position) {
    let (moves, count, replies) = results(Path::Portable, position);
    for path in PATHS.into_iter().filter(|&path| has(path)) {
        let found = results(path, position);
        assert_eq!(
            (&*found.0, found.1, found.2),
            (&*moves, count, replies),
            "{path:?} in {position}"
        );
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
                let (moves, count, replies) = results(Path::Portable, &position);
                let expected = [1, 1, 2].map(|depth| shakmaty::perft(&theirs, depth));
                assert_eq!([moves.len() as u64, count.into(), replies], expected, "{position}");
                let Some(&mv) = rng.choice(&moves) else { break };
                position.play(mv);
            }
        }
    }
}
