//! A player's games and moves, split up in several ways.

use std::{cmp::Reverse, collections::BTreeMap};

use chess_core::Color;
use serde::Serialize;

use super::{
    PlayedGame,
    digest::{CLOCK_BANDS, GameResult, Moves, Play},
    findings::MIN_GAMES,
    played_game::{Who, by_date},
};
use crate::{Phase, eval::optional_color_key, summary::two_decimals};

const MAX_PERIODS: usize = 10;

/// Some games, or some of the moves in them.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// What they have in common, in words.
    pub label: String,
    /// The family of openings, in a group by opening.
    pub opening: Option<String>,
    /// The player's side, in a group by colour or by opening.
    #[serde(serialize_with = "optional_color_key")]
    pub color: Option<Color>,
    /// The date of the earliest game, in a group over time.
    pub first_date: Option<String>,
    /// The same for the latest game.
    pub last_date: Option<String>,
    /// The games won.
    pub wins: usize,
    /// The games drawn.
    pub draws: usize,
    /// The games lost.
    pub losses: usize,
    /// The percentage of the points.
    pub score: Option<f64>,
    /// The mean over the games.
    pub accuracy: Option<f64>,
    /// The player's moves that have an analysis.
    pub moves: u64,
    /// The mistakes and blunders among them.
    pub errors: u64,
    /// The errors as a percentage of the moves.
    pub error_percent: Option<f64>,
    /// The numbers of the games.
    pub games: Vec<usize>,
    /// The numbers of those that have any of the errors.
    pub games_with_errors: Vec<usize>,
    /// The opponents' moves of the same kind.
    pub opponents: OpponentsMoves,
}

/// The figures of a [`Group`], for the opponents.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct OpponentsMoves {
    /// The mean over the games.
    pub accuracy: Option<f64>,
    /// Their moves that have an analysis.
    pub moves: u64,
    /// The mistakes and blunders among them.
    pub errors: u64,
    /// The errors as a percentage of the moves.
    pub error_percent: Option<f64>,
}

impl OpponentsMoves {
    /// It serves for the player's figures too.
    fn sum(parts: impl Iterator<Item = Moves>) -> OpponentsMoves {
        let (mut games, mut accuracy, mut moves, mut errors) = (0, 0.0, 0, 0);
        for part in parts {
            games += 1;
            accuracy += f64::from(part.accuracy_hundredths) / 100.0;
            moves += u64::from(part.count);
            errors += u64::from(part.errors);
        }
        let error_percent = mean(100.0 * errors as f64, moves as usize);
        OpponentsMoves { accuracy: mean(accuracy, games), moves, errors, error_percent }
    }
}

pub(super) fn mean(sum: f64, count: usize) -> Option<f64> {
    (count > 0).then(|| two_decimals(sum / count as f64))
}

impl Group {
    pub(super) fn of_games<'a>(
        label: String,
        games: impl IntoIterator<Item = &'a PlayedGame>,
    ) -> Group {
        let games = Vec::from_iter(games);
        Group::new(label, &games, &games, |play| play.whole)
    }

    /// The moves that `pick` takes from each game, and the games in which the player has any.
    fn of_moves(label: &str, games: &[PlayedGame], pick: impl Fn(&Play) -> Option<Moves>) -> Group {
        let own = games.iter().filter(|game| pick(game.play(Who::Player)).is_some());
        Group::new(label.into(), &Vec::from_iter(own), &Vec::from_iter(games), pick)
    }

    /// The opponents' moves come from `all`.
    fn new(
        label: String,
        games: &[&PlayedGame],
        all: &[&PlayedGame],
        pick: impl Fn(&Play) -> Option<Moves>,
    ) -> Group {
        let sum = |games: &[&PlayedGame], who| {
            OpponentsMoves::sum(games.iter().filter_map(|game| pick(game.play(who))))
        };
        let OpponentsMoves { accuracy, moves, errors, error_percent } = sum(games, Who::Player);
        let count = |result| games.iter().filter(|game| game.result == Some(result)).count();
        let [wins, draws, losses] =
            [GameResult::Win, GameResult::Draw, GameResult::Loss].map(count);
        let with_errors = games
            .iter()
            .filter(|game| pick(game.play(Who::Player)).is_some_and(|moves| moves.errors > 0));
        Group {
            label,
            wins,
            draws,
            losses,
            score: score(wins, draws, losses),
            accuracy,
            moves,
            errors,
            error_percent,
            games: games.iter().map(|game| game.number).collect(),
            games_with_errors: with_errors.map(|game| game.number).collect(),
            opponents: sum(all, Who::Opponent),
            ..Group::default()
        }
    }
}

/// The percentage of the points.
pub(super) fn score(wins: usize, draws: usize, losses: usize) -> Option<f64> {
    mean(100.0 * wins as f64 + 50.0 * draws as f64, wins + draws + losses)
}

/// Runs of games of about equal length. There are none unless two are long enough to compare.
pub(super) fn over_time(games: &[PlayedGame]) -> Vec<Group> {
    let dated = by_date(games);
    let periods = (dated.len() / MIN_GAMES).min(MAX_PERIODS);
    let period = |index: usize| {
        let games = &dated[index * dated.len() / periods..(index + 1) * dated.len() / periods];
        let [first, last] =
            [games[0], games[games.len() - 1]].map(|game| game.date.clone().unwrap_or_default());
        let label = if first == last { first.clone() } else { format!("{first} to {last}") };
        let group = Group::of_games(label, games.iter().copied());
        Group { first_date: Some(first), last_date: Some(last), ..group }
    };
    if periods < 2 { Vec::new() } else { (0..periods).map(period).collect() }
}

pub(super) fn by_color(games: &[PlayedGame]) -> Vec<Group> {
    without_empty(Color::ALL.map(|color| {
        let own = games.iter().filter(|game| game.color == color);
        Group { color: Some(color), ..Group::of_games(color.to_string(), own) }
    }))
}

pub(super) fn by_phase(games: &[PlayedGame]) -> Vec<Group> {
    without_empty(
        Phase::ALL
            .map(|phase| Group::of_moves(phase.name(), games, |play| play.phases[phase as usize])),
    )
}

pub(super) fn by_clock(games: &[PlayedGame]) -> Vec<Group> {
    let bands = CLOCK_BANDS.iter().enumerate();
    without_empty(
        bands.map(|(band, (label, _))| Group::of_moves(label, games, |play| play.clock[band])),
    )
}

/// Each family of openings with each colour, the most played first.
pub(super) fn by_opening(games: &[PlayedGame]) -> Vec<Group> {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    for game in games {
        if let Some(family) = &game.details.opening {
            families.entry((family, game.color.pick("White", "Black"))).or_default().push(game);
        }
    }
    let mut groups = Vec::new();
    for ((family, side), games) in families {
        let (opening, color) = (Some(family.clone()), Some(games[0].color));
        let label = format!("{family} as {side}");
        groups.push(Group { opening, color, ..Group::of_games(label, games) });
    }
    groups.sort_by_key(|group| Reverse(group.games.len()));
    groups
}

fn without_empty(groups: impl IntoIterator<Item = Group>) -> Vec<Group> {
    groups.into_iter().filter(|group| !group.games.is_empty()).collect()
}

/// Finished games that were heading for one result, by their numbers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chances {
    /// All such games.
    pub games: Vec<usize>,
    /// Those that had another result.
    pub turned: Vec<usize>,
}

impl Chances {
    pub(super) fn to_win(games: &[PlayedGame]) -> Chances {
        Chances::new(
            games.iter().filter(|game| game.play(Who::Player).was_winning),
            GameResult::Win,
        )
    }

    pub(super) fn to_lose(games: &[PlayedGame]) -> Chances {
        Chances::new(
            games.iter().filter(|game| game.play(Who::Player).was_losing),
            GameResult::Loss,
        )
    }

    fn new<'a>(games: impl Iterator<Item = &'a PlayedGame>, expected: GameResult) -> Chances {
        let mut chances = Chances { games: Vec::new(), turned: Vec::new() };
        for game in games.filter(|game| game.result.is_some()) {
            chances.games.push(game.number);
            if game.result != Some(expected) {
                chances.turned.push(game.number);
            }
        }
        chances
    }
}
