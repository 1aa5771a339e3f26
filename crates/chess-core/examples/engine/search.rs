//! Alpha-beta with quiescence, a hash table, null moves and killer moves.

use super::rules::{Color, Move, Position, Role, Square};

pub(crate) const MATE: i32 = 30_000;
pub(crate) const MAX_PLY: i32 = 100;
const VALUES: [i32; 6] = [100, 310, 320, 500, 900, 0];
/// What a quiet move can gain at most, for each ply of depth.
const MARGIN: i32 = 150;

#[derive(Clone, Copy, Default)]
struct Entry {
    key: u64,
    best: u16,
    depth: i16,
    at_least: i16,
    at_most: i16,
}

pub(crate) struct Table(Vec<Entry>);

impl Table {
    const LEN: usize = 1 << 18;
    const NEIGHBOURS: usize = 8;

    pub(crate) fn new() -> Table {
        Table(vec![Entry::default(); Table::LEN + Table::NEIGHBOURS])
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(Entry::default());
    }

    /// The entry of this position, or else one that it may replace.
    fn entry(&mut self, key: u64) -> &mut Entry {
        let near = &mut self.0[key as usize % Table::LEN..][..Table::NEIGHBOURS];
        let found = near.iter().position(|entry| entry.key == key || entry.key == 0);
        &mut near[found.unwrap_or(0)]
    }
}

/// The worth of each piece on each square, as White sees the board.
static WORTH: [[i16; 64]; 6] = {
    let (mut worth, mut index) = ([[0; 64]; 6], 0);
    while index < 6 * 64 {
        let (role, file, rank) = (index / 64, index as i32 % 8, index as i32 / 8 % 8);
        let centre = 7 - ((2 * file - 7).abs() + (2 * rank - 7).abs()) / 2;
        let bonus = centre * [2, 8, 4, 1, 1, -4][role] + rank * [6, 0, 0, 1, 0, -4][role];
        worth[role][index % 64] = (VALUES[role] + bonus) as i16;
        index += 1;
    }
    worth
};

fn worth(color: Color, role: Role, square: Square) -> i32 {
    WORTH[role as usize][square.relative_to(color) as usize].into()
}

/// For the side to move.
fn evaluate(position: &Position) -> i32 {
    let (us, mut value) = (position.turn(), 0);
    for role in Role::ALL {
        for (color, sign) in [(us, 1), (!us, -1)] {
            for square in position.by_role(role) & position.by_color(color) {
                value += sign * worth(color, role, square);
            }
        }
    }
    value
}

/// How a move changes the evaluation. That of castling and en passant is only close.
#[inline]
fn gain(position: &Position, mv: Move) -> i32 {
    let (us, role) = (position.turn(), mv.role());
    worth(us, mv.promotion().unwrap_or(role), mv.to()) - worth(us, role, mv.from())
        + position.captured(mv).map_or(0, |victim| worth(!us, victim, mv.to()))
}

/// A move with its gain. Equal gains go by the squares, so the order of a list plays no part.
#[derive(Clone, Copy)]
struct Ranked {
    rank: i32,
    mv: Move,
}

impl Ranked {
    fn new(position: &Position, mv: Move) -> Ranked {
        Ranked { rank: gain(position, mv) << 12 | (mv.from() as i32) << 6 | mv.to() as i32, mv }
    }

    fn gain(self) -> i32 {
        self.rank >> 12
    }
}

/// A position with its evaluation, and its distance from the root.
struct Node {
    position: Position,
    value: i32,
    ply: i32,
}

impl Node {
    fn after(&self, next: Ranked) -> Node {
        let (position, value) = (self.position.after(next.mv), -(self.value + next.gain()));
        Node { position, value, ply: self.ply + 1 }
    }
}

pub(crate) struct Search<'a> {
    pub(crate) nodes: u64,
    table: &'a mut Table,
    /// The keys of the game and of the line being searched.
    path: Vec<u64>,
    /// For each ply, the moves that have not been tried yet.
    untried: Vec<Vec<Ranked>>,
    killers: [Option<Move>; MAX_PLY as usize],
    root_move: Option<Move>,
    is_over: &'a dyn Fn(u64) -> bool,
    next_poll: u64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        table: &'a mut Table,
        earlier_keys: impl Iterator<Item = u64>,
        is_over: &'a dyn Fn(u64) -> bool,
    ) -> Search<'a> {
        let path = earlier_keys.collect();
        Search {
            nodes: 0,
            table,
            path,
            untried: vec![Vec::new(); MAX_PLY as usize],
            killers: [None; _],
            root_move: None,
            is_over,
            next_poll: 0,
        }
    }

    /// The score and the best line, or `None` if the search was cut short. Depth 1 always ends.
    pub(crate) fn run(&mut self, position: Position, depth: i32) -> Option<(i32, Vec<Move>)> {
        self.next_poll = if depth == 1 { u64::MAX } else { self.nodes };
        let root = Node { value: evaluate(&position), position, ply: 0 };
        let score = self.alpha_beta(&root, depth, -MATE, MATE)?;
        let (mut line, mut position, mut next) = (Vec::new(), root.position, self.root_move);
        while let Some(mv) = next.filter(|_| line.len() < depth as usize) {
            line.push(mv);
            position = position.after(mv);
            let entry = *self.table.entry(position.key().0);
            next = Move::from_bits(entry.best)
                .filter(|&mv| entry.key == position.key().0 && position.is_legal(mv));
        }
        Some((score, line))
    }

    fn alpha_beta(&mut self, node: &Node, depth: i32, alpha: i32, beta: i32) -> Option<i32> {
        let (position, key) = (&node.position, node.position.key().0);
        let mut reversible = self.path.iter().rev().take(position.halfmoves().into());
        if node.ply > 0
            && (position.halfmoves() >= 100 || reversible.any(|&earlier| earlier == key))
        {
            return Some(0);
        }
        if depth <= 0 || node.ply >= MAX_PLY {
            return Some(self.quiesce(node, alpha, beta));
        }
        self.nodes += 1;
        if self.nodes >= self.next_poll {
            self.next_poll = self.nodes + 1000;
            if (self.is_over)(self.nodes) {
                return None;
            }
        }
        let known = Some(*self.table.entry(key)).filter(|entry| entry.key == key);
        if let Some(entry) = known.filter(|entry| node.ply > 0 && i32::from(entry.depth) >= depth) {
            if i32::from(entry.at_least) >= beta {
                return Some(beta);
            } else if i32::from(entry.at_most) <= alpha {
                return Some(alpha);
            }
        }
        self.path.push(key);
        let found = self.search_moves(
            node,
            known.and_then(|entry| Move::from_bits(entry.best)),
            depth,
            alpha,
            beta,
        );
        self.path.pop();
        let (score, best) = found?;

        // The score of a mate depends on the distance from the root, so it is not kept.
        let is_kept = score.abs() < MATE - MAX_PLY;
        *self.table.entry(key) = Entry {
            key,
            best: best.map_or(known.unwrap_or_default().best, Move::to_bits),
            depth: depth as i16,
            at_least: if is_kept && score > alpha { score as i16 } else { i16::MIN },
            at_most: if is_kept && score < beta { score as i16 } else { i16::MAX },
        };
        if node.ply == 0 {
            self.root_move = best;
        }
        Some(score)
    }

    /// Each set of moves is generated only if those before it have not refuted the last move.
    fn search_moves(
        &mut self,
        node: &Node,
        hashed: Option<Move>,
        depth: i32,
        mut alpha: i32,
        beta: i32,
    ) -> Option<(i32, Option<Move>)> {
        let position = &node.position;
        let is_check = position.is_check();
        let pieces = position.by_color(position.turn()) & !position.by_role(Role::Pawn);
        if depth >= 3
            && node.value >= beta
            && pieces.more_than_one()
            && let Ok(position) = position.after_null_move()
        {
            let passed = Node { position, value: -node.value, ply: node.ply + 1 };
            if -self.alpha_beta(&passed, depth - 3, -beta, 1 - beta)? >= beta {
                return Some((beta, None));
            }
        }
        let is_hopeless = !is_check && depth <= 2 && node.value + MARGIN * depth <= alpha;
        let (mut best, mut has_move) = (None, false);
        let mut refutes = |search: &mut Search<'_>, next: Ranked| {
            has_move = true;
            let next_depth = depth - i32::from(!is_check);
            let score = -search.alpha_beta(&node.after(next), next_depth, -beta, -alpha)?;
            if score > alpha {
                (alpha, best) = (score, Some(next.mv));
            }
            Some(score >= beta)
        };

        let hashed = hashed.filter(|&mv| position.is_legal(mv));
        if let Some(mv) = hashed
            && refutes(self, Ranked::new(position, mv))?
        {
            return Some((beta, hashed));
        }
        self.keep(node, &position.captures(), |mv| Some(mv) != hashed);
        while let Some(next) = self.take_best(node) {
            if refutes(self, next)? {
                return Some((beta, Some(next.mv)));
            }
        }
        let killer = self.killers[node.ply as usize]
            .filter(|&mv| Some(mv) != hashed && position.is_legal(mv) && !position.is_capture(mv));
        if let Some(mv) = killer
            && refutes(self, Ranked::new(position, mv))?
        {
            return Some((beta, killer));
        }
        let quiet_moves = position.quiet_moves();
        self.keep(node, &quiet_moves, |mv| {
            (!is_hopeless || position.gives_check(mv) || mv.promotion().is_some())
                && ![hashed, killer].contains(&Some(mv))
        });
        while let Some(next) = self.take_best(node) {
            if refutes(self, next)? {
                self.killers[node.ply as usize] = Some(next.mv);
                return Some((beta, Some(next.mv)));
            }
        }
        if !has_move && quiet_moves.is_empty() {
            return Some((if is_check { node.ply - MATE } else { 0 }, None));
        }
        Some((alpha, best))
    }

    /// Follows the captures that do not lose material, and every way out of a check.
    fn quiesce(&mut self, node: &Node, mut alpha: i32, beta: i32) -> i32 {
        self.nodes += 1;
        let (position, is_check) = (&node.position, node.position.is_check());
        if node.ply >= MAX_PLY || !is_check && node.value >= beta {
            return node.value.clamp(alpha, beta);
        }
        if is_check {
            alpha = alpha.max(node.ply - MATE);
            self.keep(node, &position.legal_moves(), |_| true);
        } else {
            alpha = alpha.max(node.value);
            self.keep(node, &position.captures(), |_| true);
        }
        while alpha < beta
            && let Some(next) = self.take_best(node)
        {
            if !is_check && node.value + next.gain() + MARGIN <= alpha {
                break;
            }
            if is_check || position.static_exchange(next.mv) >= 0 {
                alpha = alpha.max(-self.quiesce(&node.after(next), -beta, -alpha));
            }
        }
        alpha.min(beta)
    }

    fn keep(&mut self, node: &Node, moves: &[Move], is_wanted: impl Fn(Move) -> bool) {
        let (untried, wanted) =
            (&mut self.untried[node.ply as usize], moves.iter().filter(|&&mv| is_wanted(mv)));
        untried.clear();
        untried.extend(wanted.map(|&mv| Ranked::new(&node.position, mv)));
    }

    /// This is faster than sorting, since the first move or two will often do.
    fn take_best(&mut self, node: &Node) -> Option<Ranked> {
        let untried = &mut self.untried[node.ply as usize];
        let best = (0..untried.len()).max_by_key(|&at| untried[at].rank)?;
        Some(untried.swap_remove(best))
    }
}
