//! A game, move by move.

use std::iter;

use chess_core::{
    CastlingNotation, Color, Outcome, PlayedMove, Position, VariantPosition,
    pgn::{Game, Node},
};

use crate::{
    Eval, Judgement, Summary,
    eval::{CEILING, Shown},
};

/// What Lichess takes the usual first position to be worth.
const OPENING_EDGE: Eval = Eval::Centipawns(15);
/// As at Lichess; later moves of a line are too unsure to show.
const MAX_LINE_PLIES: usize = 12;

/// A line that an engine has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// What it leads to.
    pub eval: Eval,
    /// From the position searched.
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
        let eval = Eval::Centipawns(CEILING).seen_by(winner);
        Candidate { eval, moves, tablebase_winner: Some(winner) }
    }

    pub(crate) fn shown(&self) -> Shown {
        Shown { eval: self.eval, tablebase_winner: self.tablebase_winner }
    }

    pub(crate) fn starts_with(&self, played: PlayedMove) -> bool {
        let uci = |mv: PlayedMove| mv.to_uci(CastlingNotation::KingTakesRook);
        self.moves.first().is_some_and(|&first| uci(first) == uci(played))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub(crate) position: VariantPosition,
    /// `None` if it was not analysed, or somebody has won.
    pub(crate) eval: Option<Eval>,
    pub(crate) candidates: Vec<Candidate>,
}

impl Stop {
    pub(crate) fn shown(&self) -> Option<Shown> {
        let tablebase_winner = self.candidates.first().and_then(|best| best.tablebase_winner);
        Some(Shown { eval: self.eval?, tablebase_winner })
    }
}

/// A move of the main line, between its two positions.
#[derive(Clone, Copy)]
pub(crate) struct Ply<'a> {
    pub(crate) node: &'a Node,
    pub(crate) before: &'a Stop,
    pub(crate) after: &'a Stop,
}

impl<'a> Ply<'a> {
    pub(crate) fn mover(self) -> Color {
        self.before.position.turn()
    }

    /// The values before and after, if the move counts. A null move is nobody's fault.
    pub(crate) fn evals(self) -> Option<(Eval, Eval)> {
        self.before.eval.zip(self.after.eval).filter(|_| !self.node.played.san().is_null())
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
        self.better().next().and(Judgement::of(self.mover(), before, after))
    }

    /// `moves` in this one's place, such as `12... d5 13. exd5`.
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
    /// One more than the moves.
    pub(crate) stops: Vec<Stop>,
}

impl Report {
    /// `analysis` has the lines, best first, for each position of the main line from the first on.
    /// A position without any is left out of the figures.
    pub fn new(game: Game, analysis: Vec<Vec<Candidate>>) -> Report {
        let later = game.mainline.nodes.iter().scan(game.start.clone(), |position, node| {
            position.play_san(node.played.san()).ok().map(|_| position.clone())
        });
        let is_analysed = analysis.iter().any(|candidates| !candidates.is_empty());
        let stop = |(position, mut candidates): (VariantPosition, Vec<Candidate>)| {
            candidates.iter_mut().for_each(|line| line.moves.truncate(MAX_LINE_PLIES));
            let is_drawn = || {
                is_analysed
                    && !position.has_legal_moves()
                    && position.outcome() == Some(Outcome::Draw)
            };
            let eval = candidates
                .first()
                .map(|best| best.eval)
                .or_else(|| is_drawn().then_some(Eval::Centipawns(0)));
            Stop { position, eval, candidates }
        };
        let analysis = analysis.into_iter().chain(iter::repeat_with(Vec::new));
        let mut stops: Vec<_> =
            iter::once(game.start.clone()).chain(later).zip(analysis).map(stop).collect();
        if is_analysed && game.start.as_chess() == Some(&Position::default()) {
            stops[0].eval = Some(OPENING_EDGE);
        }
        Report { game, stops }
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
        nodes.zip(self.stops.array_windows()).map(|(node, [before, after])| Ply {
            node,
            before,
            after,
        })
    }

    /// What the reader must know, so as not to take a part of the game for the whole.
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
            .stops
            .iter()
            .filter(|stop| stop.eval.is_none() && stop.position.has_legal_moves())
            .count();
        if gaps > 0 && self.stops.iter().any(|stop| stop.eval.is_some()) {
            let all = self.stops.len();
            caveats.push(format!(
                "The engine failed on {gaps} of {all} positions, so mistakes may be missed."
            ));
        }
        caveats
    }

    /// A tag that says something.
    pub(crate) fn tag(&self, name: &str) -> Option<&str> {
        self.game
            .tag(name)
            .map(str::trim)
            .filter(|value| value.contains(|c| !matches!(c, '?' | '.' | '-')))
    }

    /// As stated, or else as the board shows.
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        let on_board = || {
            self.stops.last().filter(|last| !last.position.has_legal_moves())?.position.outcome()
        };
        self.game.outcome.or_else(on_board)
    }

    pub(crate) fn result(&self) -> String {
        self.outcome().map_or("*".into(), |outcome| outcome.to_string())
    }
}
