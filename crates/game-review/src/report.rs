//! A game, move by move.

use std::sync::OnceLock;

use chess_core::{
    CastlingNotation, Color, Outcome, PlayedMove, Position, VariantPosition, pgn::Game,
};

use crate::{
    Eval, Opening, Phase, Reason, Summary,
    clock::{self, MoveTime},
    division::Division,
    draws,
    eval::{MAX_CENTIPAWNS, Value},
    ply::Ply,
    tags,
};

/// Lichess's fixed value for the usual first position.
const INITIAL_EVAL: Eval = Eval::Centipawns(15);
/// Lichess shows as many. The later moves of a line are not reliable.
pub(crate) const MAX_LINE_PLIES: usize = 12;

/// Few players come to a later position twice.
pub(crate) const OPENING_PLIES: usize = 24;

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

    /// Its `eval` and `tablebase_winner` together.
    pub fn value(&self) -> Value {
        Value { eval: self.eval, tablebase_winner: self.tablebase_winner }
    }

    /// Whether that is its first move.
    pub fn starts_with(&self, played: PlayedMove) -> bool {
        let uci = |mv: PlayedMove| mv.to_uci(CastlingNotation::KingTakesRook);
        self.moves.first().is_some_and(|&first| uci(first) == uci(played))
    }
}

/// A position of the main line, with its analysis.
#[derive(Clone, Debug)]
pub struct AnalysedPosition {
    pub(crate) position: VariantPosition,
    /// `None` if it was not analysed, or somebody has won.
    pub(crate) eval: Option<Eval>,
    pub(crate) candidates: Vec<Candidate>,
    /// The lines of a further search, best first. It is shallower than the main one.
    pub(crate) alternatives: Vec<Candidate>,
    /// The lines of the best few moves and the played one, best first, from a deeper search.
    pub(crate) second_look: Vec<Candidate>,
    /// The best two moves at later points of the solution, each with the moves that lead to it.
    pub(crate) follow_ups: Vec<Candidate>,
    /// Whether the engine's value, or the end of the game, is a draw by repetition or fifty moves.
    pub(crate) rests_on_history: bool,
    /// That of the move from here. It is kept, since a format and a digest both ask for it.
    pub(crate) reason: OnceLock<Option<Box<Reason>>>,
}

impl AnalysedPosition {
    /// The position.
    pub fn position(&self) -> &VariantPosition {
        &self.position
    }

    /// The engine's lines from here, the best first, each of up to 12 moves.
    pub fn lines(&self) -> &[Candidate] {
        &self.candidates
    }

    /// That of the best line, unless the rules or the game's history give another. It is `None` if
    /// the position was not analysed, or somebody has won.
    pub fn value(&self) -> Option<Value> {
        let best = self.candidates.first().filter(|best| Some(best.eval) == self.eval);
        let tablebase_winner = best.and_then(|best| best.tablebase_winner);
        Some(Value { eval: self.eval?, tablebase_winner })
    }
}

/// A game with its analysis.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) game: Game,
    /// The first position, and the one after each move.
    pub(crate) positions: Vec<AnalysedPosition>,
    /// A search for exercises needs neither this nor the next.
    opening: OnceLock<Option<Opening>>,
    division: OnceLock<Option<Division>>,
    times: Vec<MoveTime>,
    /// The sides whose mistakes are exercises.
    pub(crate) practising_sides: Vec<Color>,
    failure: Option<String>,
    nodes: Option<u64>,
    is_quick: bool,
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
            let is_drawn = is_analysed && position.outcome() == Some(Outcome::Draw);
            let eval = if is_drawn {
                Some(Eval::Centipawns(0))
            } else {
                candidates.first().map(|best| best.eval)
            };
            positions.push(AnalysedPosition {
                position,
                eval,
                candidates,
                alternatives: Vec::new(),
                second_look: Vec::new(),
                follow_ups: Vec::new(),
                rests_on_history: false,
                reason: OnceLock::new(),
            });
        }
        if is_analysed && game.start.as_chess() == Some(&Position::default()) {
            positions[0].eval = Some(INITIAL_EVAL);
        }
        if is_analysed {
            draws::apply(&game, &mut positions);
        }
        let (times, practising_sides) = (clock::move_times(&game), Color::ALL.into());
        let (opening, division, failure, nodes, is_quick) = Default::default();
        Report {
            game,
            positions,
            opening,
            division,
            times,
            practising_sides,
            failure,
            nodes,
            is_quick,
        }
    }

    /// Says why the game has no analysis, such as `no engine plays Atomic`, for its
    /// [`caveats`](Report::caveats).
    pub fn set_failure(&mut self, cause: String) {
        self.failure = Some(cause);
    }

    /// The nodes for each position, if that was the limit of the search.
    pub fn nodes(&self) -> Option<u64> {
        self.nodes
    }

    /// Sets [`nodes`](Report::nodes).
    pub fn set_nodes(&mut self, nodes: Option<u64>) {
        self.nodes = nodes;
    }

    /// Marks the analysis as a quick look before a deeper one, or a missing one as still to come. The
    /// report then has a caveat, and no inaccuracies, reasons or exercises. It leads to no finding.
    pub fn mark_as_quick(&mut self) {
        self.is_quick = true;
    }

    /// Whether it is marked so.
    pub fn is_quick(&self) -> bool {
        self.is_quick
    }

    /// Whether any position has a value.
    pub fn is_analysed(&self) -> bool {
        self.positions.iter().any(|analysed| analysed.eval.is_some())
    }

    /// The first position, and the one after each move.
    pub fn positions(&self) -> &[AnalysedPosition] {
        &self.positions
    }

    /// `None` in a variant that has no such phases.
    pub fn division(&self) -> Option<Division> {
        *self.division.get_or_init(|| Division::of(self.boards()))
    }

    /// The game as it was given.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// `None` if no early position has a name, or the game has rules of its own.
    pub fn opening(&self) -> Option<Opening> {
        *self.opening.get_or_init(|| Opening::of(self.boards()))
    }

    fn boards(&self) -> impl Iterator<Item = &VariantPosition> {
        self.positions.iter().map(|analysed| &analysed.position)
    }

    /// The moves that a review counts as the opening's. A game from a set-up position has none.
    pub(crate) fn opening_plies(&self) -> usize {
        let is_usual = self.game.start.as_chess() == Some(&Position::default());
        if is_usual { OPENING_PLIES } else { 0 }
    }

    /// `None` if no move of that side was evaluated.
    pub fn summary(&self, side: Color) -> Option<Summary> {
        Summary::of(self, |ply| ply.mover() == side)
    }

    /// The same for the moves of one phase.
    pub fn summary_in(&self, phase: Phase, side: Color) -> Option<Summary> {
        Summary::of(self, |ply| ply.mover() == side && ply.phase() == Some(phase))
    }

    /// The moves of the main line.
    pub fn plies(&self) -> impl Iterator<Item = Ply<'_>> {
        let moves = (1..).zip(&self.game.mainline.nodes).zip(&self.times);
        moves.zip(self.positions.array_windows()).map(
            |(((number, node), &time), [before, after])| Ply {
                report: self,
                number,
                time,
                node,
                before,
                after,
            },
        )
    }

    /// A player's name, or else that of the side. Control characters are removed, so that a tag
    /// cannot send commands to a terminal.
    pub fn name(&self, side: Color) -> String {
        tags::printable(&self.game, &side.to_string()).unwrap_or(side.to_string())
    }

    /// The game's address on the web.
    pub fn link(&self) -> Option<&str> {
        let is_address = |text: &&str| {
            (text.starts_with("https://") || text.starts_with("http://"))
                && text.bytes().all(|byte| byte.is_ascii_graphic())
        };
        ["Link", "Site"].into_iter().filter_map(|name| self.tag(name)).find(is_address)
    }

    /// A move in UCI notation. Castling is the king's two squares, unless the game needs Chess960's form.
    pub fn uci(&self, mv: PlayedMove) -> String {
        let is_chess960 = self.game.start.has_chess960_castling();
        let castling = if is_chess960 {
            CastlingNotation::KingTakesRook
        } else {
            CastlingNotation::KingTwoSquares
        };
        mv.to_uci(castling).to_string()
    }

    /// Sentences that tell the reader which parts of the game are missing from the report.
    pub fn caveats(&self) -> Vec<String> {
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
        if !self.is_analysed() {
            caveats
                .extend(self.failure.iter().map(|cause| format!("There is no analysis: {cause}.")));
        } else if gaps > 0 {
            let all = self.positions.len();
            caveats.push(format!(
                "The engine failed on {gaps} of {all} positions, so mistakes may be missed."
            ));
        }
        if self.is_quick && !self.is_analysed() {
            caveats.push("The engine has not looked at this game yet.".into());
        } else if self.is_quick {
            caveats.push(
                "This is only a quick look, so a deeper analysis may judge otherwise.".into(),
            );
        }
        caveats
    }

    /// A tag's value, unless it is a placeholder such as `?`.
    pub fn tag(&self, name: &str) -> Option<&str> {
        tags::stated(&self.game, name)
    }

    /// The stated result, or else that of the last position.
    pub fn outcome(&self) -> Option<Outcome> {
        let on_board = || {
            self.positions
                .last()
                .filter(|last| !last.position.has_legal_moves())?
                .position
                .outcome()
        };
        self.game.outcome.or_else(on_board)
    }

    /// The result as PGN writes it, which without one is `*`.
    pub fn result(&self) -> String {
        self.outcome().map_or("*".into(), |outcome| outcome.to_string())
    }
}

/// The first position, and the one after each move.
pub(crate) fn main_line_positions(game: &Game) -> Vec<VariantPosition> {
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
