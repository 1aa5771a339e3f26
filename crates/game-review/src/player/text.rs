//! A review for a terminal of 80 columns.

use std::fmt;

use super::{Review, findings::Finding, groups::Group};

const WIDTH: usize = 79;
const LABEL_WIDTH: usize = 42;
const SHOWN_OPENINGS: usize = 10;
const SHOWN_GAMES: usize = 3;

impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Group { wins, draws, losses, score, accuracy, games, .. } = &self.total;
        let mut lines = vec![
            format!("Summary for {}", self.player),
            format!(
                "Games {}: won {wins}, drawn {draws}, lost {losses}. Score {}, accuracy {}.",
                games.len(),
                percent(*score),
                percent(*accuracy)
            ),
            String::new(),
        ];
        for finding in &self.findings {
            lines.extend(self.finding_lines(finding));
        }
        if games.len() < self.min_games {
            lines.push(format!("No conclusion is drawn from fewer than {} games.", self.min_games));
        } else if self.findings.is_empty() {
            lines.push("No pattern is clearer than chance would explain.".into());
            lines.push("Most show only in 50 games or more.".into());
        }
        lines.extend(self.facts.iter().map(|fact| fact.text.clone()));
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
                    format!("{title:LABEL_WIDTH$}  Games  Score  Accuracy  Errors"),
                ]);
                lines.extend(groups.iter().map(row));
            }
        }
        lines.extend([
            String::new(),
            "Errors are mistakes and blunders, as a share of the moves.".into(),
            format!(
                "Winning games not won: {} of {}.",
                self.winning.turned.len(),
                self.winning.games.len()
            ),
            format!(
                "Losing games saved: {} of {}.",
                self.losing.turned.len(),
                self.losing.games.len()
            ),
        ]);
        // A stored digest may have been edited, and its text goes to a terminal.
        lines
            .iter()
            .try_for_each(|line| writeln!(f, "{}", saved_text::printable_line(line).trim_end()))
    }
}

impl Review {
    fn finding_lines(&self, finding: &Finding) -> Vec<String> {
        let mut lines = vec![String::from(if finding.is_strength { "+" } else { "-" })];
        for word in finding.text.split(' ') {
            match lines.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(format!("  {word}")),
            }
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

fn row(group: &Group) -> String {
    let [score, accuracy, errors] = [group.score, group.accuracy, group.error_percent].map(percent);
    format!(
        "{:LABEL_WIDTH$.LABEL_WIDTH$}{:>7}{score:>7}{accuracy:>10}{errors:>8}",
        group.label,
        group.games.len()
    )
}

/// As on the page, a half is rounded up.
fn percent(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{:.0}%", value.round()))
}
