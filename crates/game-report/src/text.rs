//! A report for a terminal of 80 columns.

use chess_core::Color;

use crate::{Report, Summary, report::Ply};

const NAME_WIDTH: usize = 24;
const GRAPH_WIDTH: usize = 70;
const GRAPH_LABELS: [&str; 4] = ["White ┤", "      │", "      │", "Black ┤"];
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const LINE_PLIES: usize = 6;

pub(crate) fn write(report: &Report) -> String {
    // Control characters are removed, so that a tag cannot send commands to the terminal.
    let tag = |name: &str| report.tag(name).map(|value| value.replace(char::is_control, " "));
    let names = Color::ALL.map(|side| tag(&side.to_string()).unwrap_or(side.to_string()));
    let mut lines = vec![format!("{} - {}  {}", names[0], names[1], report.result())];
    let occasion: Vec<_> = ["Event", "Site", "Date"].into_iter().filter_map(tag).collect();
    if !occasion.is_empty() {
        lines.push(occasion.join(", "));
    }
    lines.extend(report.caveats().iter().map(|caveat| caveat.replace(char::is_control, " ")));
    lines.push(String::new());

    let summaries = Color::ALL.map(|side| report.summary(side));
    if summaries == [None, None] {
        lines.push("No move was evaluated.".into());
    } else {
        lines.push(format!("{:NAME_WIDTH$}  Accuracy  ACPL  Inaccuracies  Mistakes  Blunders", ""));
        lines.extend(
            names.iter().zip(summaries).filter_map(|(name, summary)| Some(row(name, summary?))),
        );
        lines.push(String::new());
        lines.extend(graph(report));
        lines.push(String::new());
        let moments: Vec<_> = report.plies().flat_map(key_moment).collect();
        lines.push(
            if moments.is_empty() { "No inaccuracy, mistake or blunder." } else { "Key moments" }
                .into(),
        );
        lines.extend(moments);
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect::<String>() + "\n\n"
}

fn row(
    name: &str,
    Summary { accuracy, acpl, inaccuracies, mistakes, blunders }: Summary,
) -> String {
    format!(
        "{name:NAME_WIDTH$.NAME_WIDTH$}  {accuracy:7.0}%  {acpl:4}  {inaccuracies:12}  {mistakes:8}  {blunders:8}"
    )
}

/// White's winning chances, as columns.
fn graph(report: &Report) -> Vec<String> {
    let wins: Vec<_> = report
        .positions
        .iter()
        .filter_map(|analysed| analysed.eval)
        .map(|eval| eval.win_percent())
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
    let numbers: Vec<_> = report.plies().map(|ply| ply.before.position.fullmoves()).collect();
    if let [first, .., last] = numbers[..] {
        rows.push(format!(" move  {first:<4}{last:>0$}", width.saturating_sub(4)));
    }
    rows
}

fn key_moment(ply: Ply<'_>) -> Vec<String> {
    let (Some(judgement), Some(before), Some(after)) =
        (ply.judgement(), ply.before.shown(), ply.after.shown())
    else {
        return Vec::new();
    };
    let played = ply.numbered(&[ply.node.played]) + judgement.symbol();
    let mut lines = vec![format!("  {played:16}{judgement:12}{before:+} → {after:+}")];
    for better in ply.better() {
        let moves = ply.numbered(&better.moves[..better.moves.len().min(LINE_PLIES)]);
        lines.push(format!("      better: {moves} ({:+})", better.shown()));
    }
    lines
}
