//! The material that a line wins for good.

use std::cmp::Reverse;

use chess_core::{Color, Role, Square};

use super::{
    line::{Step, origin, role_at},
    words,
};
use crate::material::{balance, balance_after, points};

/// A gain of so many points is more than a pawn.
pub(super) const CLEAR_GAIN: i32 = 2;
/// In plies, as is the next. The later moves of a line are not reliable.
const HORIZON: usize = 8;
/// A gain must still be there after so many more.
const LASTING: usize = 6;

const MAX_NAMED_MEN: usize = 3;

/// What one side is ahead by, once the captures of a line are over.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    pub(super) points: i32,
    /// The plies up to the capture or promotion that secures it.
    pub(super) secured: usize,
    /// The plies up to the last of the captures around it.
    settled: usize,
    /// Where the man that the securing move takes or promotes was at first.
    pub(super) man: Square,
    /// Whether that move promotes, or takes a piece in more than an even trade.
    pub(super) is_piece: bool,
    /// Whether no piece is given back for what it takes or makes.
    pub(super) keeps_last_capture: bool,
}

impl Gain {
    /// What `side` gains from the first position of `steps` on. Either side may move first.
    pub(super) fn of(steps: &[Step], side: Color) -> Option<Gain> {
        let late = usize::from(steps.first()?.mover() != side);
        let mut gains =
            (1..=steps.len().min(HORIZON + late)).filter_map(|plies| Gain::at(steps, plies, side));
        // A pawn that falls later than at once may well be saved.
        let at_once = steps.get(late).and_then(|_| Gain::at(steps, 1 + late, side));
        gains.find(|gain| gain.is_piece).or(at_once)
    }

    /// The gain that the move after which so many plies are played secures, if it does.
    fn at(steps: &[Step], secured: usize, side: Color) -> Option<Gain> {
        let step = &steps[secured - 1];
        if step.mover() != side || !step.changes_material() {
            return None;
        }
        let start = balance(&steps[0].before, side);
        let gain_after = |step: &Step| balance(&step.after, side) - start;
        let recapture = steps.get(secured).filter(|next| next.mv.to() == step.mv.to());
        let at_once = gain_after(recapture.unwrap_or(step));
        let mut later = (secured..=steps.len())
            .filter_map(|plies| Some((plies, settled_balance(steps, plies, side)? - start)));
        let (mut settled, mut points) = later.next()?;
        let lasting = later.take_while(|&(plies, _)| plies <= secured + LASTING);
        let least = lasting.fold(points.min(at_once), |least, (_, gain)| least.min(gain));
        // What is taken after the exchange on that square may be chance.
        let exchange =
            steps[secured..].iter().take_while(|next| next.mv.to() == step.mv.to()).count();
        let at_its_end = gain_after(&steps[secured + exchange - 1]);
        if (CLEAR_GAIN..=points).contains(&at_its_end) {
            (settled, points) = (secured + exchange, at_its_end);
        }
        let is_promotion = step.mv.promotion().is_some();
        let square = if is_promotion { step.mv.from() } else { step.mv.to() };
        let wins_piece = men(&steps[..settled], side)[0].iter().any(|&role| role != Role::Pawn);
        let gain = Gain {
            points,
            secured,
            settled,
            man: origin(steps, secured - 1, square),
            is_piece: is_promotion || step.captured != Some(Role::Pawn) && wins_piece,
            keeps_last_capture: least + CLEAR_GAIN >= gain_after(step),
        };
        (least > 0).then_some(gain)
    }

    /// Its points, but a piece is a clear gain even if it costs two pawns, and pawns alone are none.
    pub(super) fn weight(self) -> i32 {
        if self.is_piece { self.points.max(CLEAR_GAIN) } else { 1 }
    }

    /// Such as `a knight`, or `a rook for a bishop`. It is `material` where that would be a long
    /// list, or would not add up.
    pub(super) fn words(self, steps: &[Step], side: Color) -> String {
        let [mut won, mut lost] = men(&steps[..self.settled], side);
        let sum = |men: &[Role]| men.iter().copied().map(points).sum::<i32>();
        let mut adds_up = sum(&won) - sum(&lost) == self.points;
        if won.len() + lost.len() > MAX_NAMED_MEN {
            won.retain(|&role| role != Role::Pawn);
            lost.retain(|&role| role != Role::Pawn);
            adds_up &=
                won.len() + lost.len() <= MAX_NAMED_MEN && sum(&won) - sum(&lost) >= CLEAR_GAIN;
        }
        match (words::men(&won).filter(|_| adds_up), words::men(&lost)) {
            (Some(won), _) if lost.is_empty() => won,
            (Some(won), Some(lost)) => format!("{won} for {lost}"),
            _ => "material".into(),
        }
    }
}

/// What `side` takes and what it gives, the greatest first, without the even trades.
fn men(steps: &[Step], side: Color) -> [Vec<Role>; 2] {
    let (mut won, mut lost) = (Vec::new(), Vec::<Role>::new());
    for step in steps {
        let Some(role) = step.captured else { continue };
        let (own, other) =
            if step.mover() == side { (&mut won, &mut lost) } else { (&mut lost, &mut won) };
        match other.iter().rposition(|&earlier| points(earlier) == points(role)) {
            Some(index) => _ = other.remove(index),
            None => own.push(role),
        }
    }
    [won, lost].map(|mut men| {
        men.sort_by_key(|&role| Reverse(role));
        men
    })
}

/// The balance after so many plies, if no capture or check follows at once.
fn settled_balance(steps: &[Step], plies: usize, side: Color) -> Option<i32> {
    let (done, next) = steps.split_at(plies);
    let last = done.last()?;
    let lead = balance(&last.after, side);
    match next.first() {
        // The line may stop in the middle of an exchange.
        None if last.mover() != side => Some(-balance_after(&last.before, last.mv)),
        None => {
            let (square, replies) = (last.mv.to(), last.after.legal_moves());
            let can_be_taken = replies.iter().any(|reply| reply.to() == square);
            let risk = if can_be_taken { points(role_at(&last.after, square)) } else { 0 };
            Some(balance_after(&last.before, last.mv).min(lead - risk))
        }
        // After a quiet move, whatever the side does next only adds to its gain.
        Some(next) if next.mover() == side && !last.is_forcing() => Some(lead),
        Some(next) => {
            (!next.is_forcing() && (last.mover() == side || !last.after.is_check())).then_some(lead)
        }
    }
}
