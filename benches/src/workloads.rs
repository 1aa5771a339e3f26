//! Each kind of work, as cases that every library must get right.

use std::{hint::black_box, rc::Rc};

use crate::{
    corpus::Corpus,
    libraries::{self, BY_NODE, Chess, Cozy, Giga, Laura, Ours, Released, Shakmaty},
    library::{Library, ReadsPgn, ReadsSan},
    replay, search,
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
    /// Whether it is another project's.
    pub is_peer: bool,
    pub cases: Vec<Case>,
}

pub struct Case {
    /// The nodes, positions, moves or bytes of one run.
    pub units: u64,
    /// The work returns a number that depends on all that it has computed.
    work: Box<dyn Fn() -> u64>,
}

impl Case {
    fn new(units: usize, work: impl Fn() -> u64 + 'static) -> Case {
        Case { units: units as u64, work: Box::new(work) }
    }

    pub fn run(&self) {
        black_box((self.work)());
    }
}

impl Competitor {
    fn new(name: &'static str, cases: Vec<Case>) -> Competitor {
        Competitor {
            name,
            is_peer: ![Ours::NAME, Released::NAME, BY_NODE, TOLERANT, OWNED].contains(&name),
            cases,
        }
    }
}

impl Workload {
    /// Panics unless every library computes the same in each case.
    pub fn check(&self) {
        let results = |competitor: &Competitor| {
            Vec::from_iter(competitor.cases.iter().map(|case| (case.work)()))
        };
        let expected = results(&self.competitors[0]);
        for competitor in &self.competitors[1..] {
            assert_eq!(results(competitor), expected, "{} in {}", competitor.name, self.name);
        }
    }
}

const OWNED: &str = "owned";
const TOLERANT: &str = "tolerant";

/// Calls a generic function that makes cases, once for each of the listed libraries or for all.
macro_rules! competitors {
    ($cases:ident $arguments:tt) => {
        competitors!($cases $arguments: Ours, Released, Laura, Giga, Cozy, Chess, Shakmaty)
    };
    ($cases:ident $arguments:tt: $($library:ident),*) => {
        vec![$(Competitor::new($library::NAME, $cases::<$library> $arguments)),*]
    };
}

pub fn all(corpus: &Corpus) -> Vec<Workload> {
    let fens: Rc<[String]> = corpus.positions().iter().map(ToString::to_string).collect();
    let sans = corpus.sans();
    let pgn: Rc<[u8]> = corpus.pgn.as_slice().into();
    let reader = |name, read: fn(&[u8]) -> u64| {
        let pgn = pgn.clone();
        Competitor::new(name, vec![Case::new(pgn.len(), move || read(black_box(&pgn)))])
    };
    let replays = vec![
        reader(Ours::READER, Ours::replay),
        reader(Released::READER, Released::replay),
        reader(Shakmaty::READER, Shakmaty::replay),
    ];
    let whole_games = vec![
        reader(Ours::READER, replay::read_borrowed_games),
        reader(Released::READER, Released::read_games),
        reader(OWNED, Ours::read_games),
        reader(TOLERANT, replay::read_games_tolerantly),
        reader(Shakmaty::READER, Shakmaty::read_games),
    ];
    let skipped_games = vec![
        reader(Ours::READER, replay::skip_games),
        reader(Shakmaty::READER, libraries::skip_games),
    ];
    let searches = search::ALL.map(|(name, search)| {
        let case = |PerftCase { fen, .. }| Case::new(search(fen) as usize, move || search(fen));
        Competitor::new(name, PERFT.map(case).into())
    });
    let mut perfts = competitors!(perft_bulk());
    perfts.insert(2, Competitor::new(BY_NODE, perft_cases::<Ours>(libraries::perft_by_node)));
    let workload = |name, unit, competitors| Workload { name, unit, competitors };
    vec![
        workload("perft-bulk", "nodes", perfts),
        workload("successors", "nodes", competitors!(walks(Walk::Fastest))),
        workload("list-then-play", "nodes", competitors!(walks(Walk::Listed))),
        workload("list", "positions", competitors!(list(&fens))),
        workload("fen", "FENs", competitors!(fen(fens.clone()))),
        workload(
            "san",
            "moves",
            competitors!(san(&sans): Ours, Released, Giga, Cozy, Chess, Shakmaty),
        ),
        workload("pgn", "bytes", replays),
        workload("pgn-games", "bytes", whole_games),
        workload("pgn-skipped", "bytes", skipped_games),
        workload("search", "nodes", searches.into()),
    ]
}

fn perft_bulk<L: Library>() -> Vec<Case> {
    perft_cases::<L>(L::perft_bulk)
}

fn perft_cases<L: Library>(perft: fn(&L::Position, u8) -> u64) -> Vec<Case> {
    let case = |PerftCase { fen, depth, nodes, .. }| {
        let position = L::parse_fen(fen);
        Case::new(nodes as usize, move || {
            assert_eq!(perft(black_box(&position), black_box(depth)), nodes);
            nodes
        })
    };
    PERFT.map(case).into()
}

#[derive(Clone, Copy)]
enum Walk {
    Fastest,
    Listed,
}

/// The last positions of a walk.
#[derive(Default)]
struct Leaves {
    count: u64,
    checks: u64,
}

/// Some libraries find the checkers whenever they play a move, so all are asked about check.
fn walk<L: Library, const IS_LISTED: bool>(position: &L::Position, depth: u8, leaves: &mut Leaves) {
    fn each<L: Library, const IS_LISTED: bool>(
        position: &L::Position,
        visit: impl FnMut(&L::Position),
    ) {
        if IS_LISTED {
            L::list_then_play(position, visit)
        } else {
            L::for_each_successor(position, visit)
        }
    }
    if depth > 1 {
        return each::<L, IS_LISTED>(position, |next| {
            walk::<L, IS_LISTED>(next, depth - 1, leaves)
        });
    }
    each::<L, IS_LISTED>(position, |leaf| {
        leaves.count += 1;
        leaves.checks += u64::from(L::is_check(leaf));
        black_box(leaf);
    });
}

fn walks<L: Library>(kind: Walk) -> Vec<Case> {
    let walk = match kind {
        Walk::Fastest => walk::<L, false>,
        Walk::Listed => walk::<L, true>,
    };
    let case = |PerftCase { fen, depth, parent_nodes, .. }| {
        let position = L::parse_fen(fen);
        Case::new(parent_nodes as usize, move || {
            let mut leaves = Leaves::default();
            walk(black_box(&position), black_box(depth - 1), &mut leaves);
            assert_eq!(leaves.count, parent_nodes);
            leaves.checks
        })
    };
    PERFT.map(case).into()
}

fn list<L: Library>(fens: &[String]) -> Vec<Case> {
    let positions: Vec<_> = fens.iter().map(|fen| L::parse_fen(fen)).collect();
    let work =
        move || black_box(&positions).iter().map(|position| L::list_moves(position) as u64).sum();
    vec![Case::new(fens.len(), work)]
}

fn fen<L: Library>(fens: Rc<[String]>) -> Vec<Case> {
    vec![Case::new(fens.len(), move || {
        let boards = black_box(&fens).iter().map(|fen| L::occupied(black_box(&L::parse_fen(fen))));
        boards.fold(0, u64::wrapping_add)
    })]
}

fn san<L: ReadsSan>(games: &[Vec<String>]) -> Vec<Case> {
    let start = L::parse_fen(START);
    let mut respelled = Vec::new();
    for sans in games {
        let (mut position, mut own_sans) = (start.clone(), Vec::new());
        for san in sans {
            let san = L::respell(&position, san);
            L::play_san(&mut position, &san);
            own_sans.push(san);
        }
        respelled.push(own_sans);
    }
    vec![Case::new(games.iter().map(Vec::len).sum(), move || {
        let last_board = |sans: &Vec<String>| {
            let mut position = start.clone();
            for san in sans {
                L::play_san(&mut position, san);
            }
            L::occupied(black_box(&position))
        };
        black_box(&respelled).iter().map(last_board).fold(0, u64::wrapping_add)
    })]
}
