//! An analysis as text, so that a game need not be searched again.

use chess_core::{CastlingNotation, Color, VariantPosition, pgn::Game};

use crate::{Candidate, Eval, Report, report::main_line_positions};

impl Report {
    /// The engine's lines alone, for [`Report::restore`]. The form may change between releases.
    pub fn save_analysis(&self) -> String {
        let write = |lines: &[Candidate]| Vec::from_iter(lines.iter().map(write_line)).join(";");
        let rows = self.positions.iter();
        let searches =
            rows.map(|at| [&at.candidates, &at.alternatives, &at.second_look, &at.follow_ups]);
        searches.map(|row| row.map(|lines| write(lines)).join("|") + "\n").collect()
    }

    /// Returns `None` unless `analysis` fits the moves of `game`, whatever its tags and comments are.
    pub fn restore(game: &Game, analysis: &str) -> Option<Report> {
        let positions = main_line_positions(game);
        if analysis.lines().count() != positions.len() {
            return None;
        }
        let (mut candidates, mut further) = (Vec::new(), Vec::new());
        for (position, row) in positions.iter().zip(analysis.lines()) {
            let searches: Option<Vec<_>> =
                row.split('|').map(|lines| read_lines(position, lines)).collect();
            let [main, shallow, deep, follow_ups] = searches?.try_into().ok()?;
            candidates.push(main);
            further.push((shallow, deep, follow_ups));
        }
        let mut report = Report::new(game.clone(), candidates);
        for (plies, (shallow, deep, follow_ups)) in further.into_iter().enumerate() {
            report.add_alternatives(plies, shallow);
            report.set_deep_lines(plies, deep);
            report.positions[plies].follow_ups = follow_ups;
        }
        Some(report)
    }
}

fn write_line(line: &Candidate) -> String {
    let mut words = vec![match (line.tablebase_winner, line.eval) {
        (Some(winner), _) => winner.pick("1-0", "0-1").into(),
        (None, Eval::Centipawns(value)) => value.to_string(),
        (None, Eval::Mate(moves)) => format!("#{moves}"),
    }];
    words
        .extend(line.moves.iter().map(|mv| mv.to_uci(CastlingNotation::KingTakesRook).to_string()));
    words.join(" ")
}

fn read_lines(position: &VariantPosition, text: &str) -> Option<Vec<Candidate>> {
    text.split_terminator(';').map(|line| read_line(position.clone(), line)).collect()
}

fn read_line(mut position: VariantPosition, text: &str) -> Option<Candidate> {
    let mut words = text.split(' ');
    let value = words.next()?;
    let moves =
        words.map(|word| position.play_uci(word.parse().ok()?).ok()).collect::<Option<_>>()?;
    Some(match (value, value.strip_prefix('#')) {
        ("1-0", _) => Candidate::tablebase_win(Color::White, moves),
        ("0-1", _) => Candidate::tablebase_win(Color::Black, moves),
        (_, Some(count)) => Candidate::new(Eval::Mate(count.parse().ok()?), moves),
        (_, None) => Candidate::new(Eval::Centipawns(value.parse().ok()?), moves),
    })
}
