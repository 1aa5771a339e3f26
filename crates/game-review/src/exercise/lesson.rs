//! An exercise as a chapter for a Lichess study.

use chess_core::{
    Color, PlayedMove, Variant,
    pgn::{Game, Line, Node},
};

use super::{Exercise, Verdict};

const SHOWN_PLIES: usize = 6;

impl Exercise<'_> {
    pub(crate) fn write_pgn(self) -> String {
        let ply = self.ply;
        let mut game = Game::new(ply.before.position.clone());
        game.tags = self.tags();
        game.mainline.comments.push(format!(
            "{} was played. Find a better move for {}.",
            ply.with_glyph(),
            ply.mover()
        ));
        // A lesson makes the student find every move of the main line, and only the first is sure.
        let best_line = ply.numbered(&self.best.moves[..self.best.moves.len().min(SHOWN_PLIES)]);
        let why = self.reason().map_or(String::new(), |reason| {
            format!(" Why not {}? {}", ply.played().san(), reason.sentence)
        });
        let comment = format!("Best: {best_line} ({:+}).{why}", self.best.value());
        let mut solution = commented(self.best.moves[0], comment);
        for answer in self.answers() {
            let comment = match (answer.verdict, answer.reply) {
                _ if self.best.starts_with(answer.played) => continue,
                (Verdict::Right, _) => {
                    "That is good too, but the lesson takes only one move.".into()
                }
                (Verdict::TooClose, _) => {
                    "That is too close to call. Look for a surer move.".into()
                }
                _ if answer.played.san() != ply.node.played.san() => continue,
                (_, Some(reply)) => format!("As in the game. It is answered by {}.", reply.san()),
                (_, None) => "As in the game.".into(),
            };
            let mut variation = Line::default();
            variation.nodes.push(commented(answer.played, comment));
            solution.variations.push(variation);
        }
        game.mainline.nodes.push(solution);
        saved_text::printable(&format!("{game}\n"))
    }

    /// Lichess turns the board to the importer's name in `White` or `Black`, whatever `Orientation`
    /// says. Without those two tags, the lesson faces the side to move.
    fn tags(self) -> Vec<(String, String)> {
        let (report, position) = (self.ply.report, &self.ply.before.position);
        let [white, black] = Color::ALL.map(|side| report.name(side));
        let title = format!("{white} - {black}, move {}", position.fullmoves());
        let mut tags = vec![
            ("Event", title.clone()),
            ("Site", report.link().unwrap_or("?").into()),
            ("Date", report.tag("Date").unwrap_or("????.??.??").into()),
            ("Round", "-".into()),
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
