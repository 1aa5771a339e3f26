//! A game, move by move.

use chess_core::{
    CastlingNotation, Color, Outcome, PlayedMove, Position, VariantPosition,
    pgn::{Game, Node},
};

use crate::{
    Eval, Judgement, Summary,
    eval::{MAX_CENTIPAWNS, ShownEval},
};

/// Lichess's fixed value for the usual first position.
const INITIAL_EVAL: Eval = Eval::Centipawns(15);
/// Lichess shows as many. The later moves of a line are not reliable.
const MAX_LINE_PLIES: usize = 12;

/// A line that an engine has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The value of the line.
    pub eval: Eval,
    /// The moves, from the position that was searched.
    pub moves: Vec<PlayedMove>,
    /// The side that wins by the tablebases. Then `eval` is only what the formulas count.
    pub tablebase_winner: Option<Color>,
}

impl Candidate {
    /// A line and its value.
    pub fn new(eval: Eval, moves: Vec<PlayedMove>) -> Candidate {
        Candidate { eval, moves, tablebase_winner: None }
    }

    /// A line that the tablebases say is won. It counts as ten pawns, as a mate does.
    pub fn tablebase_win(winner: Color, moves: Vec<PlayedMove>) -> Candidate {
        let eval = Eval::Centipawns(MAX_CENTIPAWNS).seen_by(winner);
        Candidate { eval, moves, tablebase_winner: Some(winner) }
    }

    pub(crate) fn shown(&self) -> ShownEval {
        ShownEval { eval: self.eval, tablebase_winner: self.tablebase_winner }
    }

    pub(crate) fn starts_with(&self, played: PlayedMove) -> bool {
        let uci = |mv: PlayedMove| mv.to_uci(CastlingNotation::KingTakesRook);
        self.moves.first().is_some_and(|&first| uci(first) == uci(played))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct AnalysedPosition {
    pub(crate) position: VariantPosition,
    /// `None` if it was not analysed, or somebody has won.
    pub(crate) eval: Option<Eval>,
    pub(crate) candidates: Vec<Candidate>,
}

impl AnalysedPosition {
    pub(crate) fn shown(&self) -> Option<ShownEval> {
        let tablebase_winner = self.candidates.first().and_then(|best| best.tablebase_winner);
        Some(ShownEval { eval: self.eval?, tablebase_winner })
    }
}

/// A move of the main line, between its two positions.
#[derive(Clone, Copy)]
pub(crate) struct Ply<'a> {
    pub(crate) node: &'a Node,
    pub(crate) before: &'a AnalysedPosition,
    pub(crate) after: &'a AnalysedPosition,
}

impl<'a> Ply<'a> {
    pub(crate) fn mover(self) -> Color {
        self.before.position.turn()
    }

    /// The values before and after the move. A null move has none, since it is not judged.
    pub(crate) fn evals(self) -> Option<(Eval, Eval)> {
        if self.node.played.san().is_null() {
            return None;
        }
        Some((self.before.eval?, self.after.eval?))
    }

    /// The lines that the engine ranks above the move.
    pub(crate) fn better(self) -> impl Iterator<Item = &'a Candidate> {
        let lines = self.before.candidates.iter().filter(|line| !line.moves.is_empty());
        lines.take_while(move |line| !line.starts_with(self.node.played))
    }

    pub(crate) fn judgement(self) -> Option<Judgement> {
        let (before, after) = self.evals()?;
        // Between a mate and a tablebase win, only the engine's knowledge has changed.
        let winner = self.before.shown()?.winner();
        if winner.is_some() && winner == self.after.shown()?.winner() {
            return None;
        }
        // The engine's own first choice is never a mistake.
        self.better().next()?;
        Judgement::of(self.mover(), before, after)
    }

    /// Writes a line that starts in place of this move, such as `12... d5 13. exd5`.
    pub(crate) fn numbered(self, moves: &[PlayedMove]) -> String {
        let first = 2 * usize::from(self.before.position.fullmoves()) + self.mover() as usize;
        let word = |(ply, mv): (usize, &PlayedMove)| match ply % 2 {
            0 => format!("{}. {}", ply / 2, mv.san()),
            _ if ply == first => format!("{}... {}", ply / 2, mv.san()),
            _ => mv.san().to_string(),
        };
        (first..).zip(moves).map(word).collect::<Vec<_>>().join(" ")
    }
}

/// A game with its analysis.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) game: Game,
    /// The first position, and the one after each move.
    pub(crate) positions: Vec<AnalysedPosition>,
}

impl Report {
    /// `analysis` has the lines, best first, for each position of the main line from the first on.
    /// A position without any is left out of the figures.
    pub fn new(game: Game, analysis: Vec<Vec<Candidate>>) -> Report {
        let is_analysed = analysis.iter().any(|candidates| !candidates.is_empty());
        let mut analysis = analysis.into_iter();
        let mut positions = Vec::new();
        for position in main_line_positions(&game) {
            let mut candidates = analysis.next().unwrap_or_default();
            for line in &mut candidates {
                line.moves.truncate(MAX_LINE_PLIES);
            }
            let eval = match candidates.first() {
                Some(best) => Some(best.eval),
                None if is_analysed && has_ended_in_draw(&position) => Some(Eval::Centipawns(0)),
                None => None,
            };
            positions.push(AnalysedPosition { position, eval, candidates });
        }
        if is_analysed && game.start.as_chess() == Some(&Position::default()) {
            positions[0].eval = Some(INITIAL_EVAL);
        }
        Report { game, positions }
    }

    /// The game as it was given.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// `None` if no move of that side was evaluated.
    pub fn summary(&self, side: Color) -> Option<Summary> {
        Summary::of(self, side)
    }

    pub(crate) fn plies(&self) -> impl Iterator<Item = Ply<'_>> {
        let nodes = self.game.mainline.nodes.iter();
        nodes.zip(self.positions.array_windows()).map(|(node, [before, after])| Ply {
            node,
            before,
            after,
        })
    }

    /// Sentences that tell the reader which parts of the game are missing from the report.
    pub(crate) fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if let Some(fault) = &self.game.cut {
            let place = match self.plies().last() {
                Some(last) => format!("after {}", last.numbered(&[last.node.played])),
                None => "before its first move".into(),
            };
            caveats.push(format!("The game is cut {place}, at {fault}."));
        }
        let gaps = self
            .positions
            .iter()
            .filter(|analysed| analysed.eval.is_none() && analysed.position.has_legal_moves())
            .count();
        if gaps > 0 && self.positions.iter().any(|analysed| analysed.eval.is_some()) {
            let all = self.positions.len();
            caveats.push(format!(
                "The engine failed on {gaps} of {all} positions, so mistakes may be missed."
            ));
        }
        caveats
    }

    /// A tag's value, unless it is a placeholder such as `?` or `????.??.??`.
    pub(crate) fn tag(&self, name: &str) -> Option<&str> {
        self.game
            .tag(name)
            .map(str::trim)
            .filter(|value| value.contains(|c| !matches!(c, '?' | '.' | '-')))
    }

    /// The stated result, or else that of the last position.
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        let on_board = || {
            self.positions
                .last()
                .filter(|last| !last.position.has_legal_moves())?
                .position
                .outcome()
        };
        self.game.outcome.or_else(on_board)
    }

    pub(crate) fn result(&self) -> String {
        self.outcome().map_or("*".into(), |outcome| outcome.to_string())
    }
}

/// The first position, and the one after each move.
fn main_line_positions(game: &Game) -> Vec<VariantPosition> {
    let mut position = game.start.clone();
    let mut positions = vec![position.clone()];
    for node in &game.mainline.nodes {
        if position.play_san(node.played.san()).is_err() {
            break;
        }
        positions.push(position.clone());
    }
    positions
}

fn has_ended_in_draw(position: &VariantPosition) -> bool {
    !position.has_legal_moves() && position.outcome() == Some(Outcome::Draw)
}
