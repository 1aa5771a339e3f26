//! A move beside the best one: what it allows, what it misses, and which of the two to say.

use chess_core::{Color, Square};

use super::{
    Reason, Subject, Theme,
    gain::{CLEAR_GAIN, Gain},
    line::{self, Step, is_defended, is_in_danger},
    motifs,
    tactic::{DRAW_WEIGHT, SHORT_MATE, Tactic, Weight},
    words::name,
};
use crate::{
    Candidate, Eval, Ply, division, draws,
    material::{balance, balance_after, points},
    ply::numbered_san,
};

/// In centipawns, as are the next five. Material explains a move only if the value falls by this
/// much for each point, up to [`EXPLAINED_POINTS`]. Otherwise it is given for something.
const LEAST_FALL_PER_POINT: i32 = 45;
/// A pawn does not explain a greater fall.
const MOST_FALL_FOR_A_PAWN: i32 = 250;
/// With such a fall, other material that the best line gives is given for something.
const DECISIVE_FALL: i32 = 300;
const WINNING: i32 = 300;
const NO_LONGER_WON: i32 = 50;
/// A draw saves a side only if it would otherwise be behind by this much.
const WORSE_THAN_A_DRAW: i32 = 100;
const EXPLAINED_POINTS: i32 = 4;

pub(super) struct Mistake<'a> {
    ply: Ply<'a>,
    best_line: &'a Candidate,
    mover: Color,
    /// The opponent's last move.
    previous: Option<Step>,
    /// The move, and the best line after it.
    played: Vec<Step>,
    best: Vec<Step>,
    /// The values of those two for the mover.
    after: Eval,
    before: Eval,
}

impl<'a> Mistake<'a> {
    pub(super) fn new(ply: Ply<'a>, best_line: &'a Candidate) -> Option<Mistake<'a>> {
        let (position, mover) = (ply.before.position.as_chess()?, ply.mover());
        let mut moves = vec![ply.played()];
        // A value that comes from the rules or the history is not that of the engine's line.
        let reply = ply.after.candidates.first().filter(|line| Some(line.eval) == ply.after.eval);
        moves.extend(reply.iter().flat_map(|line| &line.moves));
        let (played, best) = (line::play(position, &moves), line::play(position, &best_line.moves));
        let (before, after) = (best_line.eval.seen_by(mover), ply.after.eval?.seen_by(mover));
        let previous = previous_step(ply);
        let mistake = Mistake { ply, best_line, mover, previous, played, best, after, before };
        (!mistake.played.is_empty() && !mistake.best.is_empty()).then_some(mistake)
    }

    pub(super) fn reason(&self) -> Option<Reason> {
        if let Some(reason) = self.drawn_at_once() {
            return Some(reason);
        }
        let (allowed, missed) = (self.allowed(), self.missed());
        let themes = |tactic: &Option<Tactic>| {
            tactic.as_ref().map_or_else(Vec::new, |tactic| tactic.themes.clone())
        };
        let (allows, mut misses) = (themes(&allowed), themes(&missed));
        let loses_ending = self.loses_won_ending();
        misses.extend(loses_ending.then_some(Theme::WonEnding));

        let weight = |tactic: &Option<Tactic>| tactic.as_ref().map_or(0, |tactic| tactic.weight);
        let (sentence, subject, tactic) =
            if loses_ending && weight(&allowed).max(weight(&missed)) < CLEAR_GAIN {
                let best = self.best[0].played.san();
                let sentence = format!("It lets a won ending go, which {best} would have kept.");
                (sentence, Subject::BetterMove, None)
            } else if self.allowing_is_worse(weight(&allowed), weight(&missed)) {
                (self.allowing_sentence(allowed.as_ref()?), Subject::Reply, allowed)
            } else {
                (format!("It misses {}.", clause(missed.as_ref()?)), Subject::BetterMove, missed)
            };
        let (steps, men) = match &tactic {
            Some(tactic) => (&tactic.steps[..], &tactic.men[..]),
            None => (&self.best[..1], &[self.best[0].mv.from()][..]),
        };
        let moves = steps.iter().map(|step| step.played).collect();
        Some(Reason {
            sentence,
            allows,
            misses,
            subject,
            moves,
            men: self.follow(men, steps, subject),
        })
    }

    /// Of two gains of material, the value says which matters: the lead that is lost, or the one given.
    fn allowing_is_worse(&self, allowed: Weight, missed: Weight) -> bool {
        let is_material = |weight| (CLEAR_GAIN..DRAW_WEIGHT).contains(&weight);
        if is_material(allowed) && is_material(missed) {
            return -self.after.clamped() >= self.before.clamped();
        }
        allowed >= missed
    }

    /// The move itself ends the game.
    fn drawn_at_once(&self) -> Option<Reason> {
        let (after, opponent) = (&self.played[0].after, !self.mover);
        let history = &self.ply.report.positions[..=self.ply.number];
        let (theme, sentence) = if after.is_stalemate() {
            (
                Theme::Stalemate,
                format!("It is stalemate: {opponent} has no move, and is not in check."),
            )
        } else if self.after.may_be_draw()
            && draws::occurrences(history, &self.ply.after.position) >= 3
        {
            (
                Theme::Repetition,
                "It repeats the position for the third time, which is a draw.".into(),
            )
        } else {
            return None;
        };
        let mut misses = self.missed().map_or_else(Vec::new, |tactic| tactic.themes);
        misses.extend(self.loses_won_ending().then_some(Theme::WonEnding));
        let men = vec![Vec::from_iter(after.is_stalemate().then(|| after.king(opponent)))];
        let (allows, subject) = (vec![theme], Subject::Reply);
        Some(Reason { sentence, allows, misses, subject, moves: Vec::new(), men })
    }

    fn allowed(&self) -> Option<Tactic> {
        let replies = &self.played[1..];
        let mut tactic = match (self.before, self.after) {
            (Eval::Mate(..0), _) => return None,
            (_, Eval::Mate(moves @ ..0)) => {
                Tactic::mate(replies, self.played.first(), moves.unsigned_abs() as usize)?
            }
            _ => self.allowed_draw().or_else(|| self.allowed_gain())?,
        };
        tactic.themes.extend(self.was_threat(&tactic).then_some(Theme::IgnoredThreat));
        Some(tactic)
    }

    fn allowed_draw(&self) -> Option<Tactic> {
        let history = &self.ply.report.positions[..=self.ply.number];
        let repeats = draws::repeats(history, self.ply.after.candidates.first()?);
        let is_saved = self.after.may_be_draw() && self.before.clamped() >= WORSE_THAN_A_DRAW;
        Tactic::draw(&self.played[1..], repeats).filter(|_| is_saved)
    }

    fn allowed_gain(&self) -> Option<Tactic> {
        // What both moves take is no part of the difference between them.
        let start = usize::from(self.both_take_one_man());
        let (played, best) = (&self.played[start..], &self.best[start..]);
        let gain = self.gain(played, best, !self.mover)?;
        let (won, replies) = (gain.words(played, !self.mover), &played[1 - start..gain.secured]);
        let mut tactic = Tactic::material(replies, self.played.first(), gain, &won)?;
        let (capture, reply) = (&self.played[0], &self.played[1]);
        let is_taken_back =
            start == 0 && capture.captured.is_some() && reply.mv.to() == capture.mv.to();
        if is_taken_back && tactic.only_takes().is_some() && gain.points >= CLEAR_GAIN {
            tactic.themes.insert(0, Theme::BadExchange);
            tactic.words = format!("takes back and wins {won}");
        }
        Some(tactic)
    }

    pub(super) fn missed(&self) -> Option<Tactic> {
        match (self.before, self.after) {
            (_, Eval::Mate(1..)) => None,
            (Eval::Mate(moves @ 1..), _) => {
                Tactic::mate(&self.best, self.previous.as_ref(), moves.unsigned_abs() as usize)
            }
            _ => self.missed_draw().or_else(|| self.missed_gain()),
        }
    }

    fn missed_draw(&self) -> Option<Tactic> {
        let history = &self.ply.report.positions[..self.ply.number];
        // Where the sides are level, the draw is not what the move has missed.
        let is_behind = balance(&self.best[0].before, self.mover) <= -CLEAR_GAIN;
        let would_save = self.before.may_be_draw() && self.after.clamped() <= -WORSE_THAN_A_DRAW;
        Tactic::draw(&self.best, draws::repeats(history, self.best_line))
            .filter(|_| is_behind && would_save)
    }

    fn missed_gain(&self) -> Option<Tactic> {
        let gain = self.gain(&self.best, &self.played, self.mover)?;
        if self.both_take_one_man() && gain.secured == 1 {
            return None;
        }
        let won = gain.words(&self.best, self.mover);
        let mut tactic =
            Tactic::material(&self.best[..gain.secured], self.previous.as_ref(), gain, &won)?;
        if let (Some(role), Some(given)) = (tactic.only_takes(), &self.previous)
            && given.mv.to() == self.best[0].mv.to()
            && given.captured.is_some_and(|given| points(given) >= points(role))
        {
            tactic.words = format!("takes back the {} on {}", name(role), given.mv.to());
        }
        Some(tactic)
    }

    fn both_take_one_man(&self) -> bool {
        self.played[0].captured.is_some() && self.played[0].mv.to() == self.best[0].mv.to()
    }

    /// What `side` gains in one line, if it does not in the other, and the values bear that out.
    fn gain(&self, steps: &[Step], other: &[Step], side: Color) -> Option<Gain> {
        let gain = Gain::of(steps, side)?;
        let fall = self.before.clamped() - self.after.clamped();
        let is_new = Gain::of(other, side).is_none_or(|other| {
            let is_same = other.man == gain.man && (side == self.mover || other.secured <= 2);
            gain.points - other.points >= gain.points.min(CLEAR_GAIN)
                || !is_same && fall >= DECISIVE_FALL
        });
        let pawn_matters = fall <= MOST_FALL_FOR_A_PAWN && self.before.clamped().abs() < WINNING;
        let is_explained = fall >= LEAST_FALL_PER_POINT * gain.points.min(EXPLAINED_POINTS)
            && (gain.is_piece || pawn_matters);
        (is_new && is_explained).then_some(gain)
    }

    /// Whether the reply would have done the same if the mover had passed. That is sure only for a
    /// mate in one, a capture and a fork.
    fn was_threat(&self, tactic: &Tactic) -> bool {
        let (own, reply) = (&self.played[0], &tactic.steps[0]);
        let Ok(passed) = own.before.after_null_move() else { return false };
        if !passed.is_legal(reply.mv) || own.mv.to() == reply.mv.to() || tactic.at > 0 {
            return false;
        }
        let (after, square) = (passed.after(reply.mv), reply.mv.to());
        if reply.after.is_checkmate() {
            return after.is_checkmate();
        }
        if tactic.themes.first() == Some(&Theme::Fork) {
            return !is_in_danger(&after, square)
                && motifs::targets(&after, square) == motifs::targets(&reply.after, square);
        }
        tactic.weight >= CLEAR_GAIN
            && tactic.only_takes().is_some()
            && is_in_danger(&passed, square)
            && is_defended(&passed, square) == is_defended(&reply.before, square)
            && balance_after(&passed, reply.mv) - balance(&passed, !self.mover) >= CLEAR_GAIN
    }

    fn loses_won_ending(&self) -> bool {
        division::is_endgame(&self.ply.before.position)
            && self.before.clamped() >= WINNING
            && self.after.clamped() <= NO_LONGER_WON
    }

    fn allowing_sentence(&self, tactic: &Tactic) -> String {
        let is_threat = tactic.themes.contains(&Theme::IgnoredThreat);
        let verb = if is_threat { "ignores the threat of" } else { "allows" };
        format!("It {verb} {}.", clause(tactic))
    }

    /// Where the men are after the judged move, and after each step.
    fn follow(&self, men: &[Square], steps: &[Step], subject: Subject) -> Vec<Vec<Square>> {
        let after = |men: &[Square], step: &Step| {
            Vec::from_iter(men.iter().filter_map(|&square| step.forward(square)))
        };
        let mut men = men.to_vec();
        men.sort_unstable();
        men.dedup();
        let mut places = vec![match subject {
            Subject::Reply => men.clone(),
            Subject::BetterMove => after(&men, &self.played[0]),
        }];
        for step in steps {
            men = after(&men, step);
            places.push(men.clone());
        }
        places
    }
}

/// Such as `Ng6+, which forks king and queen`. Several moves have their numbers.
fn clause(tactic: &Tactic) -> String {
    let (first, words) = (&tactic.steps[0], &tactic.words);
    if tactic.at == 0 {
        return format!("{}, which {words}", first.played.san());
    }
    let moves = tactic.steps[..=tactic.at].iter().map(|step| step.played.san());
    format!("{}, which {words}", numbered_san(first.before.fullmoves(), first.mover(), moves))
}

fn previous_step(ply: Ply<'_>) -> Option<Step> {
    let (report, index) = (ply.report, ply.number.checked_sub(2)?);
    let played = report.game.mainline.nodes.get(index)?.played;
    line::play(report.positions.get(index)?.position.as_chess()?, &[played]).pop()
}

/// The themes of a short mate after a move, whether or not the move is to blame for it.
pub(super) fn mate_after(ply: Ply<'_>) -> Option<Vec<Theme>> {
    let line = ply.after.candidates.first()?;
    let Eval::Mate(moves @ 1..) = line.eval.seen_by(!ply.mover()) else { return None };
    let moves = usize::try_from(moves).ok().filter(|&moves| moves <= SHORT_MATE)?;
    let steps =
        line::play(ply.before.position.as_chess()?, &[&[ply.played()], &line.moves[..]].concat());
    let (own, replies) = steps.split_first()?;
    Some(Tactic::mate(replies, Some(own), moves)?.themes)
}
