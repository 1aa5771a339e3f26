//! A player's games and moves, split up in several ways.

use std::{cmp::Reverse, collections::BTreeMap};

use chess_core::Color;
use serde::Serialize;

use super::{
    Digest,
    digest::{CLOCK_BANDS, GameResult, Moves, Play},
    findings::MIN_GAMES,
};
use crate::{division::Phase, summary::two_decimals};

const MAX_PERIODS: usize = 10;

/// A game, as its player saw it.
#[derive(Clone, Debug, Serialize)]
pub(super) struct PlayedGame {
    pub(super) number: usize,
    pub(super) color: &'static str,
    pub(super) opponent: Option<String>,
    pub(super) date: Option<String>,
    pub(super) link: Option<String>,
    pub(super) result: Option<GameResult>,
    #[serde(skip)]
    time: Option<String>,
    #[serde(skip)]
    opening: Option<String>,
    #[serde(skip)]
    pub(super) play: Play,
}

impl PlayedGame {
    pub(super) fn new(number: usize, digest: &Digest, color: Color) -> PlayedGame {
        let play = digest.sides[color as usize].play;
        PlayedGame {
            number,
            color: color.pick("white", "black"),
            opponent: digest.sides[!color as usize].name.clone(),
            date: digest.date.clone(),
            link: digest.link.clone(),
            result: play.result,
            time: digest.time.clone(),
            opening: digest.opening.clone(),
            play,
        }
    }

    fn side(&self) -> &'static str {
        if self.color == "white" { "White" } else { "Black" }
    }
}

/// Some games, or some of the moves in them.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Group {
    pub(super) label: String,
    pub(super) wins: usize,
    pub(super) draws: usize,
    pub(super) losses: usize,
    /// The percentage of the points.
    pub(super) score: Option<f64>,
    /// The mean over the games.
    pub(super) accuracy: Option<f64>,
    pub(super) moves: u64,
    /// Mistakes and blunders.
    pub(super) errors: u64,
    /// The numbers of the games.
    pub(super) games: Vec<usize>,
}

impl Group {
    pub(super) fn of_games<'a>(
        label: String,
        games: impl IntoIterator<Item = &'a PlayedGame>,
    ) -> Group {
        Group::new(label, games.into_iter().map(|game| (game, game.play.whole)))
    }

    /// The moves that `pick` takes from each game, and the games that have any.
    fn of_moves(label: &str, games: &[PlayedGame], pick: impl Fn(&Play) -> Option<Moves>) -> Group {
        let parts = games.iter().map(|game| (game, pick(&game.play)));
        Group::new(label.into(), parts.filter(|(_, moves)| moves.is_some()))
    }

    fn new<'a>(
        label: String,
        parts: impl Iterator<Item = (&'a PlayedGame, Option<Moves>)>,
    ) -> Group {
        let (mut group, mut accuracies) = (Group { label, ..Group::default() }, Vec::new());
        for (game, moves) in parts {
            group.games.push(game.number);
            match game.result {
                Some(GameResult::Win) => group.wins += 1,
                Some(GameResult::Draw) => group.draws += 1,
                Some(GameResult::Loss) => group.losses += 1,
                None => {}
            }
            if let Some(moves) = moves {
                group.moves += u64::from(moves.count);
                group.errors += u64::from(moves.errors);
                accuracies.push(f64::from(moves.accuracy_hundredths) / 100.0);
            }
        }
        let mean = |sum: f64, count: usize| (count > 0).then(|| two_decimals(sum / count as f64));
        group.score = mean(100.0 * group.points(), group.finished());
        group.accuracy = mean(accuracies.iter().sum(), accuracies.len());
        group
    }

    pub(super) fn finished(&self) -> usize {
        self.wins + self.draws + self.losses
    }

    pub(super) fn points(&self) -> f64 {
        self.wins as f64 + self.draws as f64 / 2.0
    }
}

/// The games that have a date, oldest first.
pub(super) fn by_date(games: &[PlayedGame]) -> Vec<&PlayedGame> {
    let mut dated: Vec<_> = games.iter().filter(|game| game.date.is_some()).collect();
    dated.sort_by_key(|game| (&game.date, &game.time));
    dated
}

/// Runs of games of about equal length. There are none unless two are long enough to compare.
pub(super) fn over_time(games: &[PlayedGame]) -> Vec<Group> {
    let dated = by_date(games);
    let periods = (dated.len() / MIN_GAMES).min(MAX_PERIODS);
    let period = |index: usize| {
        let games = &dated[index * dated.len() / periods..(index + 1) * dated.len() / periods];
        let [first, last] =
            [games[0], games[games.len() - 1]].map(|game| game.date.clone().unwrap_or_default());
        let label = if first == last { first } else { format!("{first} to {last}") };
        Group::of_games(label, games.iter().copied())
    };
    if periods < 2 { Vec::new() } else { (0..periods).map(period).collect() }
}

pub(super) fn by_color(games: &[PlayedGame]) -> Vec<Group> {
    let group =
        |side: &str| Group::of_games(side.into(), games.iter().filter(|game| game.side() == side));
    without_empty(["White", "Black"].map(group))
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
        if let Some(family) = &game.opening {
            families.entry(format!("{family} as {}", game.side())).or_default().push(game);
        }
    }
    let mut groups: Vec<_> =
        families.into_iter().map(|(label, games)| Group::of_games(label, games)).collect();
    groups.sort_by_key(|group| Reverse(group.games.len()));
    groups
}

fn without_empty(groups: impl IntoIterator<Item = Group>) -> Vec<Group> {
    groups.into_iter().filter(|group| !group.games.is_empty()).collect()
}

/// Finished games that were heading for one result, by their numbers.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Chances {
    pub(super) games: Vec<usize>,
    /// Those that had another result.
    pub(super) turned: Vec<usize>,
}

impl Chances {
    pub(super) fn to_win(games: &[PlayedGame]) -> Chances {
        Chances::new(games.iter().filter(|game| game.play.was_winning), GameResult::Win)
    }

    pub(super) fn to_lose(games: &[PlayedGame]) -> Chances {
        Chances::new(games.iter().filter(|game| game.play.was_losing), GameResult::Loss)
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
