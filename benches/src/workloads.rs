//! Each kind of work, as cases that every library must get right.

use std::{hint::black_box, rc::Rc};

use crate::{
    corpus::Corpus,
    libraries::{Chess, Cozy, Giga, Laura, Ours, Shakmaty},
    library::{Library, ReadsSan},
    replay,
};

const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

struct PerftCase {
    fen: &'static str,
    depth: u8,
    nodes: u64,
    /// The nodes at `depth - 1`.
    parent_nodes: u64,
}

/// The six standard positions.
const PERFT: [PerftCase; 6] = [
    PerftCase { fen: START, depth: 6, nodes: 119_060_324, parent_nodes: 4_865_609 },
    PerftCase {
        fen: "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1",
        depth: 5,
        nodes: 193_690_690,
        parent_nodes: 4_085_603,
    },
    PerftCase {
        fen: "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1",
        depth: 7,
        nodes: 178_633_661,
        parent_nodes: 11_030_083,
    },
    PerftCase {
        fen: "r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1",
        depth: 5,
        nodes: 15_833_292,
        parent_nodes: 422_333,
    },
    PerftCase {
        fen: "rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ - 1 8",
        depth: 5,
        nodes: 89_941_194,
        parent_nodes: 2_103_487,
    },
    PerftCase {
        fen: "r4rk1/1pp1qppp/p1np1n2/2b1p1B1/2B1P1b1/P1NP1N2/1PP1QPPP/R4RK1 w - - 0 10",
        depth: 5,
        nodes: 164_075_551,
        parent_nodes: 3_894_594,
    },
];

pub struct Workload {
    pub name: &'static str,
    /// What its rate counts, in millions a second.
    pub unit: &'static str,
    /// chess-core comes first. All have the same cases.
    pub competitors: Vec<Competitor>,
}

pub struct Competitor {
    pub name: &'static str,
    pub cases: Vec<Case>,
}

pub struct Case {
    /// The nodes, positions, moves or bytes of one run.
    pub units: u64,
    expected: u64,
    work: Box<dyn Fn() -> u64>,
}

impl Case {
    fn new(units: usize, expected: usize, work: impl Fn() -> u64 + 'static) -> Case {
        Case { units: units as u64, expected: expected as u64, work: Box::new(work) }
    }

    pub fn run(&self) {
        assert_eq!((self.work)(), self.expected);
    }
}

/// Calls a generic function that makes cases, once for each of the listed libraries or for all.
macro_rules! competitors {
    ($cases:ident $arguments:tt) => {
        competitors!($cases $arguments: Ours, Laura, Giga, Cozy, Chess, Shakmaty)
    };
    ($cases:ident $arguments:tt: $($library:ident),*) => {
        vec![$(Competitor { name: $library::NAME, cases: $cases::<$library> $arguments }),*]
    };
}

pub fn all(corpus: &Corpus) -> Vec<Workload> {
    let positions = corpus.positions();
    let fens: Rc<[String]> = positions.iter().map(ToString::to_string).collect();
    let moves = positions.iter().map(|position| position.count_legal_moves()).sum();
    let sans: Rc<[Vec<String>]> = corpus.sans().into();
    let pgn: Rc<[u8]> = corpus.pgn.as_slice().into();
    let plies = sans.iter().map(Vec::len).sum();
    let replay = |name, read: fn(&[u8]) -> u64| {
        let pgn = pgn.clone();
        Competitor { name, cases: vec![Case::new(pgn.len(), plies, move || read(black_box(&pgn)))] }
    };
    let workload = |name, unit, competitors| Workload { name, unit, competitors };
    vec![
        workload("perft-bulk", "nodes", competitors!(perft_bulk())),
        workload("perft-made", "nodes", competitors!(perft_made())),
        workload("list", "positions", competitors!(list(&fens, moves))),
        workload("fen", "FENs", competitors!(fen(fens.clone()))),
        workload(
            "san",
            "moves",
            competitors!(san(sans.clone(), plies): Ours, Giga, Cozy, Chess, Shakmaty),
        ),
        workload(
            "pgn",
            "bytes",
            vec![
                replay(Ours::NAME, replay::with_tokenizer),
                replay("pgn-reader", replay::with_pgn_reader),
            ],
        ),
        workload(
            "pgn-games",
            "bytes",
            vec![
                replay(Ours::NAME, replay::into_games),
                replay("tolerant", replay::into_games_tolerantly),
            ],
        ),
    ]
}

fn perft<L: Library>(fen: &str, depth: u8, nodes: u64, count: fn(&L::Position, u8) -> u64) -> Case {
    let position = L::parse_fen(fen);
    Case::new(nodes as usize, nodes as usize, move || count(black_box(&position), black_box(depth)))
}

fn perft_bulk<L: Library>() -> Vec<Case> {
    PERFT.map(|case| perft::<L>(case.fen, case.depth, case.nodes, L::perft_bulk)).into()
}

fn perft_made<L: Library>() -> Vec<Case> {
    PERFT.map(|case| perft::<L>(case.fen, case.depth - 1, case.parent_nodes, L::perft_made)).into()
}

fn list<L: Library>(fens: &[String], moves: usize) -> Vec<Case> {
    let positions: Vec<_> = fens.iter().map(|fen| L::parse_fen(fen)).collect();
    let work =
        move || black_box(&positions).iter().map(|position| L::list_moves(position) as u64).sum();
    vec![Case::new(fens.len(), moves, work)]
}

fn fen<L: Library>(fens: Rc<[String]>) -> Vec<Case> {
    vec![Case::new(fens.len(), fens.len(), move || {
        for fen in black_box(&fens).iter() {
            black_box(&L::parse_fen(fen));
        }
        fens.len() as u64
    })]
}

fn san<L: ReadsSan>(games: Rc<[Vec<String>]>, plies: usize) -> Vec<Case> {
    let start = L::parse_fen(START);
    vec![Case::new(plies, plies, move || {
        let replay = |sans: &Vec<String>| {
            let mut position = start.clone();
            for san in sans {
                L::play_san(&mut position, san);
            }
            black_box(&position);
            sans.len() as u64
        };
        black_box(&games).iter().map(replay).sum()
    })]
}
