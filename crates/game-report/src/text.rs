//! A report for a terminal of 80 columns.

use chess_core::Color;
use game_review::{Phase, Ply, Report, Summary};
use saved_text::printable_line;

use crate::json::{accuracy_by_phase, seconds};

const NAME_WIDTH: usize = 24;
const GRAPH_WIDTH: usize = 70;
const GRAPH_LABELS: [&str; 4] = ["White ┤", "      │", "      │", "Black ┤"];
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const REASON_WIDTH: usize = 73;
const LINE_PLIES: usize = 6;

pub(crate) fn write(report: &Report) -> String {
    let mut lines = heading_and_table(report);
    if is_evaluated(report) {
        lines.extend(phase_table(report));
        lines.push(String::new());
        lines.extend(graph(report));
        lines.extend(time_chart(report));
        lines.push(String::new());
        if report.plies().all(|ply| ply.judgement().is_none()) {
            lines.push("No inaccuracy, mistake or blunder.".into());
        }
        let moments: Vec<_> = report.plies().flat_map(key_moment).collect();
        if !moments.is_empty() {
            lines.push("Key moments".into());
        }
        lines.extend(moments);
    }
    join(&lines) + "\n\n"
}

/// The figures, and the key moves without their lines.
pub(crate) fn write_briefly(report: &Report) -> String {
    let mut lines = heading_and_table(report);
    let moves = report.plies().filter(|&ply| !key_moment(ply).is_empty()).map(Ply::with_glyph);
    lines.push(moves.collect::<Vec<_>>().join("  "));
    join(&lines)
}

fn join(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn is_evaluated(report: &Report) -> bool {
    report.plies().any(|ply| ply.accuracy().is_some())
}

fn heading_and_table(report: &Report) -> Vec<String> {
    let names = Color::ALL.map(|side| report.name(side));
    let mut lines = vec![format!("{} - {}  {}", names[0], names[1], report.result())];
    let occasion = Vec::from_iter(
        ["Event", "Site", "Date"]
            .into_iter()
            .filter_map(|name| report.tag(name).map(printable_line)),
    );
    if !occasion.is_empty() {
        lines.push(occasion.join(", "));
    }
    lines.extend(report.opening().map(|opening| format!("{} {}", opening.eco, opening.name)));
    lines.extend(report.caveats().iter().map(|caveat| printable_line(caveat)));
    lines.push(String::new());
    if !is_evaluated(report) {
        lines.push("No move was evaluated.".into());
        return lines;
    }
    lines.push(format!("{:NAME_WIDTH$}  Accuracy  ACPL  Inaccuracies  Mistakes  Blunders", ""));
    for (name, side) in names.iter().zip(Color::ALL) {
        lines.extend(report.summary(side).map(|summary| row(name, summary)));
    }
    lines
}

/// The table is left out for a game that has only one phase.
fn phase_table(report: &Report) -> Vec<String> {
    if report.plies().all(|ply| ply.phase() == report.plies().next().and_then(Ply::phase)) {
        return Vec::new();
    }
    let row = |name: &str, cells: [String; 3]| {
        format!("{name:NAME_WIDTH$.NAME_WIDTH$}{:>10}{:>12}{:>9}", cells[0], cells[1], cells[2])
    };
    let mut lines =
        vec![String::new(), row("Accuracy in the", Phase::ALL.map(|phase| phase.name().into()))];
    for (name, side) in Color::ALL.map(|side| report.name(side)).iter().zip(Color::ALL) {
        lines.push(row(name, accuracy_by_phase(report, side).map(percent)));
    }
    lines
}

fn percent(value: Option<f64>) -> String {
    // As on the page, a half is rounded up.
    value.map_or("-".into(), |value| format!("{:.0}%", value.round()))
}

fn row(
    name: &str,
    Summary { accuracy, acpl, inaccuracies, mistakes, blunders, .. }: Summary,
) -> String {
    format!(
        "{name:NAME_WIDTH$.NAME_WIDTH$}  {accuracy:7.0}%  {acpl:4}  {inaccuracies:12}  {mistakes:8}  {blunders:8}"
    )
}

/// White's winning chances, as columns.
fn graph(report: &Report) -> Vec<String> {
    let wins: Vec<_> = report
        .positions()
        .iter()
        .filter_map(|analysed| analysed.value())
        .map(|value| value.eval.win_percent())
        .collect();
    let width = (2 * wins.len()).min(GRAPH_WIDTH);
    let height = |column: usize| {
        let win = wins[(2 * column + 1) * wins.len() / (2 * width)];
        (win / 100.0 * (8 * GRAPH_LABELS.len()) as f64).round() as usize
    };
    let row = |(level, label): (usize, &str)| {
        let cells =
            (0..width).map(|column| EIGHTHS[height(column).saturating_sub(8 * level).min(8)]);
        label.chars().chain(cells).collect()
    };
    let mut rows: Vec<String> = (0..GRAPH_LABELS.len()).rev().zip(GRAPH_LABELS).map(row).collect();
    let numbers: Vec<_> = report.plies().map(|ply| ply.before().position().fullmoves()).collect();
    if let [first, .., last] = numbers[..] {
        rows.push(format!(" move  {first:<4}{last:>0$}", width.saturating_sub(4)));
    }
    rows.extend(phase_marks(report, width));
    rows
}

/// A row with the start of the middlegame and of the endgame, each at its column of the graph.
fn phase_marks(report: &Report, width: usize) -> Option<String> {
    let division = report.division()?;
    let mut marks = String::new();
    for (start, word) in [(division.middle, "^middle"), (division.end, "^end")] {
        if let Some(start) = start.filter(|&start| start > 0) {
            let column = start * width / report.positions().len();
            // If the two are close, the first word gives way.
            marks = format!("{marks:column$.column$}{word}");
        }
    }
    (!marks.is_empty()).then(|| format!("       {marks}"))
}

/// The time that each side spent on its moves, in the columns of the graph.
fn time_chart(report: &Report) -> Vec<String> {
    let spent = |ply: Ply<'_>| ply.time_spent().map_or(0.0, seconds);
    let longest = report.plies().max_by(|&a, &b| spent(a).total_cmp(&spent(b)));
    let Some(longest) = longest.filter(|&ply| spent(ply) > 0.0) else { return Vec::new() };
    let count = report.positions().len();
    let width = (2 * count).min(GRAPH_WIDTH);
    let title = format!(
        "Time for each move, up to {} for {}",
        describe_time(spent(longest)),
        longest.with_glyph()
    );
    let mut lines = vec![String::new(), title];
    for side in Color::ALL {
        let mut heights = vec![0; width];
        for ply in report.plies().filter(|ply| ply.mover() == side) {
            let height = &mut heights[ply.number() * width / count];
            *height = (8.0 * spent(ply) / spent(longest)).ceil().max(*height as f64) as usize;
        }
        let bars: String = heights.into_iter().map(|height| EIGHTHS[height.min(8)]).collect();
        lines.push(format!("{side} ┤{bars}"));
    }
    lines
}

/// Such as `0.4 s`, `45 s` or `12 min 5 s`.
fn describe_time(seconds: f64) -> String {
    match seconds.round() as u64 {
        ..10 => format!("{} s", (seconds * 10.0).round() / 10.0),
        whole @ ..60 => format!("{whole} s"),
        whole => format!("{} min {} s", whole / 60, whole % 60),
    }
}

fn key_moment(ply: Ply<'_>) -> Vec<String> {
    if let Some(praise) = ply.praise().filter(|praise| praise.glyph().is_some()) {
        return vec![format!("  {:16}{}", ply.with_glyph(), praise.words())];
    }
    let (Some(judgement), Some(before)) = (ply.judgement(), ply.before().value()) else {
        return Vec::new();
    };
    let after = match ply.after().value() {
        Some(value) => format!("{value:+}"),
        None => format!("{} wins", !ply.mover()),
    };
    let played = ply.with_glyph();
    let mut lines = vec![format!("  {played:16}{judgement:12}{before:+} → {after}")];
    if let Some(reason) = ply.reason() {
        lines.extend(
            saved_text::wrapped(&reason.sentence, REASON_WIDTH)
                .iter()
                .map(|line| format!("      {line}")),
        );
    }
    for better in ply.better() {
        let moves = ply.numbered(&better.moves[..better.moves.len().min(LINE_PLIES)]);
        lines.push(format!("      better: {moves} ({:+})", better.value()));
    }
    lines
}
