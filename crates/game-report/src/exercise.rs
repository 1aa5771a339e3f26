//! A mistake, set as a position in which to find a better move.

use chess_core::{
    PlayedMove, Variant,
    pgn::{Game, Line, Node},
};

use crate::{Candidate, Eval, Judgement, Report, ply::Ply};

/// In points of the chance to win. A slower mate or a longer defence teaches little.
const MIN_LOSS: f64 = 10.0;
const SHOWN_PLIES: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Exercise<'a> {
    pub(crate) ply: Ply<'a>,
    pub(crate) best: &'a Candidate,
    /// What the move in the game has lost.
    pub(crate) loss: f64,
}

/// A legal move, and what is known of it.
pub(crate) struct Answer {
    pub(crate) played: PlayedMove,
    pub(crate) eval: Option<Eval>,
    pub(crate) reply: Option<PlayedMove>,
    /// Whether the report would not even have called it an inaccuracy.
    pub(crate) is_good: bool,
}

impl<'a> Exercise<'a> {
    pub(crate) fn worst_first(report: &'a Report) -> Vec<Exercise<'a>> {
        // The board has no pockets from which to drop a piece.
        if report.game.start.variant() == Variant::Crazyhouse {
            return Vec::new();
        }
        let mut exercises: Vec<_> = report.plies().filter_map(Exercise::of).collect();
        exercises.sort_by(|a, b| b.loss.total_cmp(&a.loss));
        exercises
    }

    fn of(ply: Ply<'a>) -> Option<Exercise<'a>> {
        let (before, after) = ply.judgement().and(ply.win_percents())?;
        let exercise = Exercise { ply, best: ply.better().next()?, loss: before - after };
        (exercise.loss >= MIN_LOSS).then_some(exercise)
    }

    /// Every legal move.
    pub(crate) fn answers(self) -> Vec<Answer> {
        let position = &self.ply.before.position;
        let moves =
            position.legal_moves().into_iter().flat_map(|uci| position.clone().play_uci(uci));
        moves.map(|played| self.answer(played)).collect()
    }

    /// The main search is deeper than the further one, so its values come first.
    fn answer(self, played: PlayedMove) -> Answer {
        let Ply { node, before, after, .. } = self.ply;
        if played.san() == node.played.san() {
            let reply = after.candidates.first().and_then(|line| line.moves.first().copied());
            return Answer { played, eval: after.eval, reply, is_good: false };
        }
        let line = before
            .candidates
            .iter()
            .chain(&before.alternatives)
            .find(|line| line.starts_with(played));
        let is_good = line.is_some_and(|line| {
            Judgement::of(self.ply.mover(), self.best.eval, line.eval).is_none()
        });
        let reply = line.and_then(|line| line.moves.get(1).copied());
        Answer { played, eval: line.map(|line| line.eval), reply, is_good }
    }

    /// A chapter for a Lichess study. `game` may be any, since all its parts are replaced.
    pub(crate) fn write_pgn(self, game: &mut Game) -> String {
        let ply = self.ply;
        game.tags = self.tags();
        game.start = ply.before.position.clone();
        (game.outcome, game.cut) = (None, None);
        game.mainline = Line::default();
        game.mainline.comments.push(format!(
            "{} was played. Find a better move for {}.",
            ply.with_glyph(),
            ply.mover()
        ));
        // A lesson makes the student find every move of the main line, and only the first is sure.
        let best_line = ply.numbered(&self.best.moves[..self.best.moves.len().min(SHOWN_PLIES)]);
        let mut solution =
            commented(self.best.moves[0], format!("Best: {best_line} ({:+}).", self.best.shown()));
        for answer in self.answers() {
            let comment = match answer.reply {
                _ if self.best.starts_with(answer.played) => continue,
                _ if answer.is_good => "That is good too, but there is a better move.".into(),
                _ if answer.played.san() != ply.node.played.san() => continue,
                Some(reply) => format!("As in the game. It is answered by {}.", reply.san()),
                None => "As in the game.".into(),
            };
            let mut variation = Line::default();
            variation.nodes.push(commented(answer.played, comment));
            solution.variations.push(variation);
        }
        game.mainline.nodes.push(solution);
        format!("{game}\n")
    }

    fn tags(self) -> Vec<(String, String)> {
        let (report, position) = (self.ply.report, &self.ply.before.position);
        let [white, black] = report.names();
        let title = format!("{white} - {black}, move {}", position.fullmoves());
        let mut tags = vec![
            ("Event", title.clone()),
            ("Site", report.link().unwrap_or("?").into()),
            ("Date", report.tag("Date").unwrap_or("????.??.??").into()),
            ("Round", "-".into()),
            ("White", white),
            ("Black", black),
            ("Result", "*".into()),
            ("ChapterName", title),
            ("Orientation", self.ply.mover().pick("white", "black").into()),
        ];
        if position.has_chess960_castling() && position.variant().is_chess() {
            tags.push(("Variant", Variant::Chess960.to_string()));
        } else if position.variant() != Variant::Standard {
            tags.push(("Variant", position.variant().to_string()));
        }
        tags.extend([("SetUp", "1".into()), ("FEN", position.to_string())]);
        tags.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }
}

fn commented(played: PlayedMove, comment: String) -> Node {
    let mut node = Node::from(played);
    node.comments.push(comment);
    node
}
