//! The `TimeControl` tag, as programs and arbiters write it.

use super::written::{Pair, WrittenTime, read_number};

/// Lichess takes this many moves for the length of a game.
const USUAL_MOVES: f64 = 40.0;
const DAY: f64 = 86_400.0;
/// Real games have up to three.
const MAX_PERIODS: usize = 10;
/// No period has more moves, so a greater number before a `/` is a time.
const MAX_PERIOD_MOVES: f64 = 100.0;
/// No period has more minutes.
const MAX_MINUTES: f64 = 180.0;
/// The clocks of a shorter game never show hours and minutes.
const LONG_GAME: f64 = 1800.0;
/// A game of `0+1` at Lichess begins with this many seconds.
const LEAST_TIME: f64 = 3.0;

/// Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Period {
    /// `None` if it lasts until the end of the game.
    moves: Option<u32>,
    pub(super) time: f64,
    pub(super) increment: f64,
    pub(super) delay: f64,
    /// Whether the tag says that its number is one of minutes.
    states_minutes: bool,
}

#[derive(Clone, Debug)]
pub(super) struct TimeControl {
    pub(super) first: Period,
    /// If the last period has a number of moves, it repeats.
    later: Vec<Period>,
}

impl Period {
    /// Reads `300`, `180+2`, `2700d5`, `40/5400+30`, `5400/40`, `g/90` or `90min+30s`.
    fn read(text: &str) -> Option<Period> {
        let mut period = Period::default();
        let mut text = text;
        if let Some(minutes) = ["g/", "sd/"].iter().find_map(|word| text.strip_prefix(word)) {
            (text, period.states_minutes) = (minutes, true);
        }
        let seconds = |text: &str| read_number(text.trim_end_matches(['s', 'e', 'c', '"']));
        if let Some((rest, delay)) = text.split_once('d') {
            (text, period.delay) = (rest.trim_end_matches('+'), seconds(delay)?);
        }
        if let Some((rest, increment)) = text.split_once('+') {
            (text, period.increment) = (rest, seconds(increment)?);
        }
        if let Some((left, right)) = text.split_once('/') {
            let is_time_first = read_number(left)? > MAX_PERIOD_MOVES;
            let (moves, time) = if is_time_first { (right, left) } else { (left, right) };
            (text, period.moves) = (time, Some(moves.parse().ok().filter(|&moves| moves > 0)?));
        }
        if let Some(minutes) = ["min", "m", "'"].iter().find_map(|unit| text.strip_suffix(unit)) {
            (text, period.states_minutes) = (minutes, true);
        }
        period.time = seconds(text)?;
        Some(period)
    }
}

impl TimeControl {
    /// Reads the tag. `first_clock` decides whether it counts seconds, as the standard says, or
    /// minutes, and how to read a clock of two parts. `None` if the tag fits that clock in no way.
    pub(super) fn read(
        tag: &str,
        first_clock: Option<WrittenTime>,
        is_online: bool,
    ) -> Option<(TimeControl, Pair)> {
        let text = tag.to_lowercase().replace(|c: char| c.is_whitespace() || c == ';', "");
        let mut periods = text.split([':', ',']).take(MAX_PERIODS).map(Period::read);
        let stated =
            TimeControl { first: periods.next()??, later: periods.collect::<Option<_>>()? };
        if stated.first.moves.is_none() && !stated.later.is_empty() {
            return None;
        }
        let readings = if stated.periods().any(|period| period.states_minutes) {
            vec![stated.in_minutes()]
        } else if stated.first.time > MAX_MINUTES {
            vec![stated]
        } else if !is_online && stated.looks_like_minutes() {
            vec![stated.clone().in_minutes(), stated]
        } else {
            vec![stated.clone(), stated.in_minutes()]
        };
        let Some(clock) = first_clock else {
            return Some((readings.into_iter().next()?, Pair::MinutesAndSeconds));
        };
        for control in &readings {
            let is_long = control.first.time >= LONG_GAME;
            for pair in [Pair::MinutesAndSeconds, Pair::HoursAndMinutes] {
                let time = clock.seconds(pair);
                let is_near_start = control.can_show(time) && time >= control.first.time / 4.0;
                if is_near_start && (is_long || pair == Pair::MinutesAndSeconds) {
                    return Some((control.clone(), pair));
                }
            }
        }
        // The game may be at odds of time, or have clocks only for its later moves.
        let time = clock.seconds(Pair::MinutesAndSeconds);
        let fitting = readings.into_iter().next().filter(|control| control.can_show(time))?;
        Some((fitting, Pair::MinutesAndSeconds))
    }

    pub(super) fn is_daily(&self) -> bool {
        self.first.time >= DAY
    }

    /// The time for one side's whole game, by Lichess's estimate.
    pub(super) fn expected_time(&self) -> f64 {
        self.first.time + USUAL_MOVES * (self.first.increment + self.first.delay)
    }

    /// The period of the move with this number, and the time that is added after that move.
    pub(super) fn at_move(&self, number: u32) -> (Period, f64) {
        let (mut period, mut later) = (self.first, self.later.iter());
        let mut number = number;
        while let Some(moves) = period.moves {
            let Some(&next) = later.next() else {
                return (period, if number.is_multiple_of(moves) { period.time } else { 0.0 });
            };
            if number <= moves {
                return (period, if number == moves { next.time } else { 0.0 });
            }
            (period, number) = (next, number - moves);
        }
        (period, 0.0)
    }

    fn periods(&self) -> impl Iterator<Item = &Period> {
        [&self.first].into_iter().chain(&self.later)
    }

    fn in_minutes(mut self) -> TimeControl {
        for period in [&mut self.first].into_iter().chain(&mut self.later) {
            period.time *= 60.0;
        }
        self
    }

    /// People play `90+30`, `40/120` and `5+0` in minutes. Engines play `10+0.1` in seconds.
    fn looks_like_minutes(&self) -> bool {
        let Period { moves, time, increment, .. } = self.first;
        increment.fract() == 0.0 && (moves.is_some() || time < 15.0 || 4.0 * increment >= time)
    }

    /// The margin is for time that the opponent gives.
    fn can_show(&self, first_clock: f64) -> bool {
        first_clock <= 2.0 * (self.first.time + self.first.increment) + LEAST_TIME
    }
}
