//! A player's games and moves, split up in several ways.

use std::{cmp::Reverse, collections::BTreeMap};

use chess_core::Color;
use serde::Serialize;

use super::{
    Digest,
    digest::{CLOCK_BANDS, GameResult, Moves, Play},
    findings::MIN_GAMES,
};
use crate::{
    Phase,
    eval::{color_key, optional_color_key},
    summary::two_decimals,
};

const MAX_PERIODS: usize = 10;

/// A game, as its player saw it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlayedGame {
    /// Its place among all games that the [`Reviewer`](super::Reviewer) was given, from 1.
    pub number: usize,
    /// The player's side.
    #[serde(serialize_with = "color_key")]
    pub color: Color,
    /// The other side's name.
    pub opponent: Option<String>,
    /// As much of the date as is known, such as `2025-05-01` or `1858`.
    pub date: Option<String>,
    /// The game's address on the web.
    pub link: Option<String>,
    /// `None` for an unfinished game.
    pub result: Option<GameResult>,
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
            color,
            opponent: digest.sides[!color as usize].name.clone(),
            date: digest.date.clone(),
            link: digest.link.clone(),
            result: play.result,
            time: digest.time.clone(),
            opening: digest.opening.clone(),
            play,
        }
    }
}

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
                group.games_with_errors.extend((moves.errors > 0).then_some(game.number));
                accuracies.push(f64::from(moves.accuracy_hundredths) / 100.0);
            }
        }
        let mean = |sum: f64, count: usize| (count > 0).then(|| two_decimals(sum / count as f64));
        group.score = mean(100.0 * group.points(), group.finished());
        group.error_percent = mean(100.0 * group.errors as f64, group.moves as usize);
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
        if let Some(family) = &game.opening {
            families.entry(format!("{family} as {}", game.color)).or_default().push(game);
        }
    }
    let mut groups = Vec::new();
    for (label, games) in families {
        let (opening, color) = (games[0].opening.clone(), Some(games[0].color));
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
