//! The patterns by which a line wins. One counts only if the line makes use of it.

use std::cmp::Reverse;

use chess_core::{Bitboard, Position, Rank, Role, Square, attacks};

use super::{
    Theme,
    line::{Step, is_defended, is_in_danger, pinner, reach, role_at, worth},
    words::{name, pair},
};

/// A pattern at one move of a line.
pub(super) struct Motif {
    pub(super) theme: Theme,
    /// The index of that move.
    pub(super) at: usize,
    /// What the move does, such as `forks king and queen`.
    pub(super) words: String,
    /// The men concerned, by their squares before that move.
    pub(super) men: Vec<Square>,
}

/// What a pattern is at the first of the steps, in words and men.
type Finder = fn(&[Step]) -> Option<(String, Vec<Square>)>;

/// A pattern at a later move of a line is often chance.
const MOVES_WITH_MOTIFS: usize = 2;
/// Of two patterns at one move, the first says more.
const FINDERS: [(Theme, Finder); 8] = [
    (Theme::Fork, fork),
    (Theme::Skewer, skewer),
    (Theme::DiscoveredAttack, discovered_attack),
    (Theme::Pin, pinned_target),
    (Theme::TrappedPiece, trapped_piece),
    (Theme::Pin, pinned_defender),
    (Theme::CapturingDefender, captured_defender),
    (Theme::Deflection, deflection),
];

/// Those of the side that moves first, the earliest first. The steps end with the gain or the mate.
pub(super) fn find(steps: &[Step]) -> Vec<Motif> {
    let mut motifs = Vec::new();
    for at in (0..steps.len()).step_by(2).take(MOVES_WITH_MOTIFS) {
        for (theme, finder) in FINDERS {
            motifs.extend(finder(&steps[at..]).map(|(words, men)| Motif { theme, at, words, men }));
        }
    }
    motifs
}

/// Whether the move takes a piece that nothing guards. A recapture of equal value does not count.
pub(super) fn takes_hanging_piece(step: &Step, previous: Option<&Step>) -> bool {
    let given = previous.filter(|previous| previous.mv.to() == step.mv.to());
    let given = given.and_then(|given| given.captured).unwrap_or(Role::Pawn);
    step.captured.is_some_and(|role| worth(role) > worth(given))
        && !is_defended(&step.before, step.mv.to())
}

/// If the winner also attacks a square in front of the king, the mate has another pattern.
pub(super) fn is_back_rank_mate(position: &Position) -> bool {
    let (loser, king) = (position.turn(), position.king(position.turn()));
    let rank = Bitboard::from(Rank::First.relative_to(loser));
    let forward = attacks::king(king) & !rank;
    position.is_checkmate()
        && rank.contains(king)
        && (position.checkers() & rank).any()
        && forward.into_iter().all(|square| {
            position.by_color(loser).contains(square)
                && position.attackers(square, !loser, position.occupied()).is_empty()
        })
}

/// Whether the man that is on `square` after the first step is taken in a later one.
fn is_taken_later(steps: &[Step], square: Square) -> bool {
    steps[1..].iter().try_fold(square, |square, step| step.forward(square)).is_none()
}

/// The men that the man on `square` attacks and could win, the greatest first.
pub(super) fn targets(position: &Position, square: Square) -> Vec<Square> {
    let Some(attacker) = position.piece_at(square) else { return Vec::new() };
    let pieces = position.by_color(!attacker.color) & !position.by_role(Role::Pawn);
    let can_be_won = |&target: &Square| {
        worth(role_at(position, target)) > worth(attacker.role) || !is_defended(position, target)
    };
    let mut targets =
        Vec::from_iter((reach(position, square) & pieces).into_iter().filter(can_be_won));
    targets.sort_by_key(|&target| Reverse(role_at(position, target)));
    targets
}

fn fork(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let [Step { after, mv, .. }, reply, ..] = steps else { return None };
    if mv.role() == Role::King || is_in_danger(after, mv.to()) {
        return None;
    }
    let targets = targets(after, mv.to());
    // The reply may put another man in the way, which is then taken instead.
    let takes_next =
        steps.get(2).is_some_and(|next| next.mv.from() == mv.to() && next.mv.to() == reply.mv.to());
    let mates = steps.last().is_some_and(|last| last.after.is_checkmate());
    let is_taken = |&&target: &&Square| is_taken_later(steps, target);
    let taken =
        *targets.iter().find(is_taken).or(targets.first().filter(|_| takes_next || mates))?;
    let other = *targets.iter().find(|&&target| target != taken)?;
    let [first, second] = [taken, other].map(|target| role_at(after, target));
    let words = format!("forks {}", pair(first.max(second), first.min(second)));
    Some((words, vec![mv.from(), taken, other]))
}

fn skewer(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let [attack, escape, capture, ..] = steps else { return None };
    let (front, behind) = (escape.mv.role(), capture.captured?);
    let is_skewer = capture.mv.from() == attack.mv.to()
        && attacks::between(capture.mv.from(), capture.mv.to()).contains(escape.mv.from())
        && escape.mv.to() != capture.mv.to()
        && behind != Role::Pawn
        && worth(front) > worth(behind);
    let men = vec![attack.mv.from(), escape.mv.from(), capture.mv.to()];
    is_skewer.then(|| (format!("skewers {}", pair(front, behind)), men))
}

fn discovered_attack(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let Step { after, mv, .. } = steps.first().filter(|step| step.mv.castling_side().is_none())?;
    let is_opened = |from, to| {
        from != mv.to()
            && attacks::between(from, to).contains(mv.from())
            && reach(after, from).contains(to)
    };
    let king = after.king(after.turn());
    if let Some(checker) = after.checkers().into_iter().find(|&checker| is_opened(checker, king)) {
        let words = format!("uncovers a check by the {}", name(role_at(after, checker)));
        return Some((words, vec![mv.from(), checker, king]));
    }
    let capture = steps.get(2)?;
    let (from, to, target) = (capture.mv.from(), capture.mv.to(), capture.captured?);
    let words = format!("uncovers an attack on the {} on {to}", name(target));
    (is_opened(from, to) && steps[1].mv.to() != to).then(|| (words, vec![mv.from(), from, to]))
}

/// The move pins a man or attacks a pinned one, which is then lost.
fn pinned_target(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let step @ Step { after, mv, .. } = steps.first()?;
    (reach(after, mv.to()) & after.by_color(after.turn())).into_iter().find_map(|target| {
        let (pinner, role) = (pinner(after, target)?, role_at(after, target));
        if role == Role::Pawn || !is_taken_later(steps, target) {
            return None;
        }
        let words = if pinner == mv.to() {
            format!("pins the {} to the king", name(role))
        } else {
            format!("attacks the pinned {} on {target}", name(role))
        };
        Some((words, vec![mv.from(), step.back(pinner), target, after.king(after.turn())]))
    })
}

/// The piece that has moved would be lost, if a pinned man could take it.
fn pinned_defender(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let step @ Step { after, mv, .. } = steps.first()?;
    let (square, king) = (mv.to(), after.king(after.turn()));
    after.attackers(square, after.turn(), after.occupied()).into_iter().find_map(|defender| {
        let (pinner, role) = (pinner(after, defender)?, role_at(after, defender));
        let would_pay =
            worth(role) < worth(mv.role()) || !is_defended(after, square) || after.is_checkmate();
        let words = format!("uses the pin of the {} on {defender}", name(role));
        (pinner != square && would_pay)
            .then(|| (words, vec![mv.from(), step.back(pinner), defender, king]))
    })
}

fn trapped_piece(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let [Step { before, after, mv, .. }, reply, capture, ..] = steps else { return None };
    let square = capture.captured.map(|_| reply.back(capture.mv.to()))?;
    let role = role_at(after, square);
    let is_newly_attacked = is_in_danger(after, square) && !is_in_danger(before, square);
    if role == Role::Pawn
        || !is_newly_attacked
        || after.is_check()
        || pinner(after, square).is_some()
    {
        return None;
    }
    let has_way_out = after.legal_moves().iter().any(|&escape| {
        let taken = after.piece_at(escape.to()).map_or(0, |piece| worth(piece.role));
        escape.from() == square
            && (taken >= worth(role) || !is_in_danger(&after.after(escape), escape.to()))
    });
    let words = format!("traps the {} on {square}", name(role));
    (!has_way_out).then(|| (words, vec![mv.from(), square]))
}

fn captured_defender(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let [first, reply, capture, ..] = steps else { return None };
    let (target, role) = (capture.mv.to(), capture.captured?);
    let is_motif = first.captured.is_some()
        && reach(&first.before, first.mv.to()).contains(target)
        && reply.mv.to() == first.mv.to()
        && !is_defended(&capture.before, target);
    let words = format!("takes the defender of the {} on {target}", name(role));
    is_motif.then(|| (words, vec![first.mv.from(), first.mv.to(), target]))
}

fn deflection(steps: &[Step]) -> Option<(String, Vec<Square>)> {
    let [offer, reply, capture, ..] = steps else { return None };
    let (target, role) = (capture.mv.to(), capture.captured?);
    let is_motif = (offer.after.is_check() || reply.mv.to() == offer.mv.to())
        && ![offer.mv.to(), reply.mv.to()].contains(&target)
        && reach(&reply.before, reply.mv.from()).contains(target)
        && !is_defended(&capture.before, target);
    let (defender, guarded) = (name(reply.mv.role()), name(role));
    let words = format!("draws the {defender} away from the {guarded} on {target}");
    is_motif.then(|| (words, vec![offer.mv.from(), reply.mv.from(), target]))
}
