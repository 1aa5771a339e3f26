//! The player's first moves with one colour, as a tree in which transpositions are joined.

use std::{cmp::Reverse, collections::HashMap};

use chess_core::{CastlingNotation, Color, Move, Position, San};
use serde::Serialize;

use super::{GameResult, PlayedGame, groups::score, played_game::Who};
use crate::{Eval, eval::color_key, ply::numbered_san};

/// The positions of the player's games with one colour.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OpeningTree {
    /// The player's side.
    #[serde(serialize_with = "color_key")]
    pub color: Color,
    /// The first is the start. A line ends where only one game is left.
    pub positions: Vec<OpeningPosition>,
}

/// A position of an [`OpeningTree`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OpeningPosition {
    /// As in the first game that has it.
    pub fen: String,
    /// The most played first.
    pub moves: Vec<Branch>,
}

/// A move of either side in an [`OpeningTree`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// Such as `Nf3`.
    pub san: String,
    /// Castling is the king's two squares.
    pub uci: String,
    /// The index of the position after it.
    pub to: usize,
    /// The numbers of the games that have it.
    pub games: Vec<usize>,
    /// Those that the player has won.
    pub wins: usize,
    /// Those drawn.
    pub draws: usize,
    /// Those lost.
    pub losses: usize,
    /// The player's percentage of the points.
    pub score: Option<f64>,
    /// The value after it, such as `+0.31` or `#-2`.
    pub value: Option<String>,
    /// `?!`, `?` or `??`, if it has a judgement in most of the games.
    pub glyph: Option<String>,
}

/// One move in one position, with each game that has it.
pub(super) struct Played<'a> {
    pub(super) position: Position,
    pub(super) mv: Move,
    /// Each game, and the move's ply in it.
    pub(super) games: Vec<(&'a PlayedGame, usize)>,
    eval: Option<Eval>,
}

/// What was played in each game, up to the last position that another game has too.
pub(super) struct Openings<'a> {
    color: Color,
    moves: HashMap<u64, Vec<Played<'a>>>,
}

impl<'a> Openings<'a> {
    pub(super) fn new(games: &'a [PlayedGame], color: Color) -> Openings<'a> {
        let own = || games.iter().filter(|game| game.color == color);
        let mut visits = HashMap::<u64, usize>::new();
        for (position, ..) in own().flat_map(steps) {
            *visits.entry(position.key().0).or_default() += 1;
        }
        let mut moves = HashMap::<u64, Vec<Played<'a>>>::new();
        for game in own() {
            // A game may come to a known position by a way of its own.
            let shared = (1..).zip(steps(game)).filter(|(_, (at, ..))| visits[&at.key().0] > 1);
            let plies = shared.last().map_or(1, |(ply, _)| ply);
            for (ply, (position, mv, eval)) in (1..=plies).zip(steps(game)) {
                let known = moves.entry(position.key().0).or_default();
                match known.iter_mut().find(|played| played.mv == mv) {
                    Some(played) => {
                        played.games.push((game, ply));
                        played.eval = eval.or(played.eval);
                    }
                    None => known.push(Played { position, mv, games: vec![(game, ply)], eval }),
                }
            }
        }
        Openings { color, moves }
    }

    /// The player's own moves, in no order.
    pub(super) fn own_moves(&self) -> impl Iterator<Item = &Played<'a>> {
        self.moves.values().flatten().filter(|played| played.position.turn() == self.color)
    }

    /// `None` without a game.
    pub(super) fn tree(&self) -> Option<OpeningTree> {
        let mut waiting = vec![Position::default()];
        let mut indices = HashMap::from([(waiting[0].key().0, 0)]);
        let mut positions = Vec::new();
        while let Some(&position) = waiting.get(positions.len()) {
            let mut played =
                Vec::from_iter(self.moves.get(&position.key().0).into_iter().flatten());
            played.sort_by_key(|played| Reverse(played.games.len()));
            let mut moves = Vec::new();
            for played in played {
                let after = position.after(played.mv);
                let to = *indices.entry(after.key().0).or_insert(waiting.len());
                waiting.extend((to == waiting.len()).then_some(after));
                moves.push(played.branch(to, self.color));
            }
            positions.push(OpeningPosition { fen: position.to_string(), moves });
        }
        (positions.len() > 1).then_some(OpeningTree { color: self.color, positions })
    }
}

/// Each of a game's first moves with the position before it, until a position comes again.
fn steps(game: &PlayedGame) -> impl Iterator<Item = (Position, Move, Option<Eval>)> {
    let (mut position, mut seen) = (Position::default(), Vec::new());
    game.details.first_moves.iter().map_while(move |&(mv, eval)| {
        let before = position;
        position.play(mv);
        let is_new = !seen.contains(&before.key());
        seen.push(before.key());
        is_new.then_some((before, mv, eval))
    })
}

pub(super) fn uci(mv: Move) -> String {
    mv.to_uci(CastlingNotation::KingTwoSquares).to_string()
}

impl Played<'_> {
    pub(super) fn numbers(&self) -> Vec<usize> {
        self.games.iter().map(|(game, _)| game.number).collect()
    }

    /// The moves of the first game that has it, up to this one.
    pub(super) fn line(&self) -> String {
        let moves = self.first_steps().map(|(position, mv, _)| San::from_move(&position, mv));
        numbered_san(1, Color::White, moves)
    }

    /// The same in UCI notation.
    pub(super) fn path(&self) -> Vec<String> {
        self.first_steps().map(|(_, mv, _)| uci(mv)).collect()
    }

    fn first_steps(&self) -> impl Iterator<Item = (Position, Move, Option<Eval>)> {
        self.games.first().into_iter().flat_map(|&(game, ply)| steps(game).take(ply))
    }

    fn branch(&self, to: usize, player: Color) -> Branch {
        let count =
            |result| self.games.iter().filter(|(game, _)| game.result == Some(result)).count();
        let [wins, draws, losses] =
            [GameResult::Win, GameResult::Draw, GameResult::Loss].map(count);
        let mover = if self.position.turn() == player { Who::Player } else { Who::Opponent };
        let faults = self.games.iter().filter_map(|&(game, ply)| game.fault_at(mover, ply));
        let faults = Vec::from_iter(faults);
        let fault = faults.last().filter(|_| 2 * faults.len() > self.games.len());
        Branch {
            san: San::from_move(&self.position, self.mv).to_string(),
            uci: uci(self.mv),
            to,
            games: self.numbers(),
            wins,
            draws,
            losses,
            score: score(wins, draws, losses),
            value: self.eval.map(|eval| format!("{eval:+}")),
            glyph: fault.map(|fault| fault.played.matches(['?', '!']).collect()),
        }
    }
}
