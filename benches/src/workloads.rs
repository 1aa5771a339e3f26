//! Each kind of work, as cases that every library must get right.

use std::{hint::black_box, rc::Rc};

use crate::{
    corpus::Corpus,
    libraries::{Chess, Cozy, Giga, Laura, Ours, Shakmaty},
    library::{Library, ReadsSan},
    replay,
};

const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

/// The six standard positions: FEN, depth, and the nodes at that depth and at one less.
const PERFT: [(&str, u8, u64, u64); 6] = [
    (START, 6, 119_060_324, 4_865_609),
    (
        "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1",
        5,
        193_690_690,
        4_085_603,
    ),
    ("8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1", 7, 178_633_661, 11_030_083),
    ("r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1", 5, 15_833_292, 422_333),
    ("rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ - 1 8", 5, 89_941_194, 2_103_487),
    (
        "r4rk1/1pp1qppp/p1np1n2/2b1p1B1/2B1P1b1/P1NP1N2/1PP1QPPP/R4RK1 w - - 0 10",
        5,
        164_075_551,
        3_894_594,
    ),
];

pub struct Workload {
    pub name: &'static str,
    /// What its rate counts, in millions a second.
    pub unit: &'static str,
    /// chess-core comes first. All have the same cases.
    pub entrants: Vec<Entrant>,
}

pub struct Entrant {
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

macro_rules! entrants {
    ($cases:ident $arguments:tt) => {
        entrants!($cases $arguments: Ours, Laura, Giga, Cozy, Chess, Shakmaty)
    };
    ($cases:ident $arguments:tt: $($library:ident),*) => {
        vec![$(Entrant { name: $library::NAME, cases: $cases::<$library> $arguments }),*]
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
        Entrant { name, cases: vec![Case::new(pgn.len(), plies, move || read(black_box(&pgn)))] }
    };
    let workload = |name, unit, entrants| Workload { name, unit, entrants };
    vec![
        workload("perft-bulk", "nodes", entrants!(perft_bulk())),
        workload("perft-made", "nodes", entrants!(perft_made())),
        workload("list", "positions", entrants!(list(&fens, moves))),
        workload("fen", "FENs", entrants!(fen(fens.clone()))),
        workload(
            "san",
            "moves",
            entrants!(san(sans.clone(), plies): Ours, Giga, Cozy, Chess, Shakmaty),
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
    PERFT.map(|(fen, depth, nodes, _)| perft::<L>(fen, depth, nodes, L::perft_bulk)).into()
}

fn perft_made<L: Library>() -> Vec<Case> {
    PERFT.map(|(fen, depth, _, nodes)| perft::<L>(fen, depth - 1, nodes, L::perft_made)).into()
}

fn list<L: Library>(fens: &[String], moves: usize) -> Vec<Case> {
    let positions: Vec<_> = fens.iter().map(|fen| L::parse_fen(fen)).collect();
    let work =
        move || black_box(&positions).iter().map(|position| L::list_moves(position) as u64).sum();
    vec![Case::new(fens.len(), moves, work)]
}

fn fen<L: Library>(fens: Rc<[String]>) -> Vec<Case> {
    vec![Case::new(fens.len(), fens.len(), move || {
        black_box(&fens).iter().fold(0, |parsed, fen| {
            black_box(&L::parse_fen(fen));
            parsed + 1
        })
    })]
}

fn san<L: ReadsSan>(games: Rc<[Vec<String>]>, plies: usize) -> Vec<Case> {
    let start = L::parse_fen(START);
    vec![Case::new(plies, plies, move || {
        let replay = |sans: &Vec<String>| {
            let mut position = start.clone();
            sans.iter().for_each(|san| L::play_san(&mut position, san));
            black_box(&position);
            sans.len() as u64
        };
        black_box(&games).iter().map(replay).sum()
    })]
}
