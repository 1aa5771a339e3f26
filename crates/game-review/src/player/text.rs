//! A review for a terminal of 80 columns.

use std::{fmt, iter};

use saved_text::wrapped;

use super::{Finding, Group, Review, Spot, ThemeCount};

const WIDTH: usize = 79;
const LABEL_WIDTH: usize = 38;
const USUAL_GAMES: usize = 50;
const SHOWN_OPENINGS: usize = 10;
const SHOWN_GAMES: usize = 3;
const SHOWN_REPEATED: usize = 3;

impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Group { wins, draws, losses, score, accuracy, games, opponents, .. } = &self.total;
        let mut lines = vec![
            format!("Summary for {}", self.player),
            format!(
                "Games {}: won {wins}, drawn {draws}, lost {losses}. Score {}, accuracy {}.",
                games.len(),
                percent(*score),
                beside(*accuracy, opponents.accuracy)
            ),
            "A figure in brackets is that of your opponents in the same games.".into(),
            String::new(),
        ];
        lines.extend(self.work_lines());
        for finding in &self.findings {
            lines.extend(self.finding_lines(finding));
        }
        if games.len() - self.waiting.len() < self.min_games {
            lines.push(format!("No conclusion is drawn from fewer than {} games.", self.min_games));
        } else if self.findings.is_empty() {
            lines.push("No pattern is clearer than chance would explain.".into());
            let hint = format!("Most show only in {USUAL_GAMES} games or more.");
            lines.extend((games.len() < USUAL_GAMES).then_some(hint));
        }
        lines.extend(self.facts.iter().flat_map(|fact| wrapped(&fact.text, WIDTH)));
        lines.extend(self.repeated_lines());
        let openings = &self.by_opening[..self.by_opening.len().min(SHOWN_OPENINGS)];
        for (title, groups) in [
            ("Over time", &self.over_time[..]),
            ("Colour", &self.by_color),
            ("Phase", &self.by_phase),
            ("Time left", &self.by_clock),
            ("Most played openings", openings),
        ] {
            if !groups.is_empty() {
                lines.extend([
                    String::new(),
                    format!("{title:LABEL_WIDTH$}  Games  Score     Accuracy     Errors"),
                ]);
                lines.extend(groups.iter().map(row));
            }
        }
        // A game that the player has saved is one that the opponent has not won.
        let [not_won, saved] = [&self.winning, &self.losing]
            .map(|chances| format!("{} of {}", chances.turned.len(), chances.games.len()));
        lines.extend([
            String::new(),
            "Errors are mistakes and blunders, as a share of the moves.".into(),
            format!("Winning games not won: {not_won} ({saved})."),
            format!("Losing games saved: {saved} ({not_won})."),
        ]);
        // A stored digest may have been edited, and its text goes to a terminal.
        lines
            .iter()
            .try_for_each(|line| writeln!(f, "{}", saved_text::printable_line(line).trim_end()))
    }
}

impl Review {
    fn work_lines(&self) -> Vec<String> {
        let kinds = self.by_theme.iter().filter(|kind| self.work_on.contains(&kind.name));
        let mut lines = Vec::new();
        for (rank, ThemeCount { label, own, opponents, positions, .. }) in (1..).zip(kinds) {
            let others = opponents.map_or(String::new(), |others| format!(" ({})", others.count));
            let points = own.points;
            lines.push(format!("{rank}. {label}: {}{others}, for {points:.0} points", own.count));
            lines.push(spots_line(positions));
        }
        if !lines.is_empty() {
            lines.insert(
                0,
                "What to work on, by the points of the chance to win that it lost".into(),
            );
            lines.push(String::new());
        }
        lines
    }

    fn repeated_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for habit in self.repeated.iter().take(SHOWN_REPEATED) {
            let (line, count, points, best) =
                (&habit.line, habit.games.len(), habit.points, &habit.best);
            let text = format!("{line}: {count} games, {points:.0} points. {best} was best.");
            lines.extend(item('-', &text));
        }
        if !lines.is_empty() {
            lines.splice(..0, [String::new(), "Opening mistakes that come again".into()]);
        }
        lines
    }

    fn finding_lines(&self, finding: &Finding) -> Vec<String> {
        let mut lines = item(if finding.is_strength { '+' } else { '-' }, &finding.text);
        if !finding.positions.is_empty() {
            lines.push(spots_line(&finding.positions));
            return lines;
        }
        for &number in finding.games.iter().take(SHOWN_GAMES) {
            let Some(game) = self.games.iter().find(|game| game.number == number) else { continue };
            let opponent = game.opponent.as_ref().map(|name| format!("against {name}"));
            let parts =
                [Some(format!("game {number}")), opponent, game.link.clone().or(game.date.clone())];
            lines.push(format!("    {}", Vec::from_iter(parts.into_iter().flatten()).join(", ")));
        }
        lines
    }
}

fn item(sign: char, text: &str) -> Vec<String> {
    let starts = [sign].into_iter().chain(iter::repeat(' '));
    starts.zip(wrapped(text, WIDTH - 2)).map(|(start, line)| format!("{start} {line}")).collect()
}

fn spots_line(spots: &[Spot]) -> String {
    let shown = spots.iter().take(SHOWN_GAMES);
    let shown = shown.map(|spot| format!("game {}, {}", spot.game, spot.played));
    format!("    {}", Vec::from_iter(shown).join("; "))
}

fn row(group: &Group) -> String {
    let (label, games, score) = (&group.label, group.games.len(), percent(group.score));
    let accuracy = beside(group.accuracy, group.opponents.accuracy);
    let errors = beside(group.error_percent, group.opponents.error_percent);
    format!("{label:LABEL_WIDTH$.LABEL_WIDTH$}{games:>7}{score:>7}{accuracy:>13}{errors:>11}")
}

fn beside(own: Option<f64>, opponents: Option<f64>) -> String {
    format!("{} ({})", percent(own), percent(opponents))
}

/// As on the page, a half is rounded up.
fn percent(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{:.0}%", value.round()))
}
