//! Reports on games with made-up evaluations.
#![cfg(test)]

mod clocks;
mod decided_games;
mod endings;
mod exercises;
mod findings;
mod formats;
mod habits;
mod openings_and_phases;
mod page_data;
mod players;
mod praise;
mod reasons;
mod review;

use base64::prelude::{BASE64_STANDARD, Engine};
use chess_core::{Color, VariantPosition, pgn::Reader};
use game_report::{Candidate, Eval, Format, Report};
use serde_json::Value;

fn eval(text: &str) -> Eval {
    text.strip_prefix('#').map_or_else(
        || Eval::Centipawns(text.parse().unwrap()),
        |moves| Eval::Mate(moves.parse().unwrap()),
    )
}

/// Each position has lines such as `20 e4 e5 / 10 d4`, with `1-0` or `0-1` for a tablebase win.
fn report(pgn: &str, analysis: &[&str]) -> Report {
    let mut reader = Reader::new();
    reader.feed(pgn);
    reader.finish();
    let game = reader.next_game().unwrap().unwrap();
    let candidates = |(ply, lines): (usize, &&str)| {
        let mut position = game.start.clone();
        for node in &game.mainline.nodes[..ply] {
            position.play_san(node.played.san()).unwrap();
        }
        lines.split('/').filter_map(|line| candidate(position.clone(), line)).collect()
    };
    let analysis = analysis.iter().enumerate().map(candidates).collect();
    Report::new(game, analysis)
}

/// Lines such as `20 e4 e5 / 10 d4`, from the first position of a report.
fn lines_at_start(report: &Report, lines: &str) -> Vec<Candidate> {
    lines.split('/').filter_map(|line| candidate(report.game().start.clone(), line)).collect()
}

fn candidate(mut position: VariantPosition, line: &str) -> Option<Candidate> {
    let mut words = line.split_whitespace();
    let value = words.next()?;
    let moves = words.map(|san| position.play_san(san.parse().unwrap()).unwrap()).collect();
    Some(match value {
        "1-0" => Candidate::tablebase_win(Color::White, moves),
        "0-1" => Candidate::tablebase_win(Color::Black, moves),
        _ => Candidate::new(eval(value), moves),
    })
}

fn as_json(report: &Report) -> Value {
    serde_json::from_str(&Format::Json.write(report)).unwrap()
}

const FOOLS_MATE: [&str; 4] = ["30 e4 e5 / 25 d4", "-60 e5", "-70 Nc3", "#-1 Qh4#"];

const OPERA: &str = "1. e4 e5 2. Nf3 d6 3. d4 Bg4 4. dxe5 Bxf3 5. Qxf3 dxe5 6. Bc4 Nf6 7. Qb3 Qe7 \
    8. Nc3 c6 9. Bg5 b5 10. Nxb5 cxb5 11. Bxb5+ Nbd7 12. O-O-O Rd8 13. Rxd7 Rxd7 14. Rd1 Qe6 \
    15. Bxd7+ Nxd7 16. Qb8+ Nxb8 17. Rd8# 1-0";

/// One field of each move, in the JSON format.
fn of_each_move(report: &Report, field: &str) -> Value {
    as_json(report)["moves"]
        .as_array()
        .unwrap()
        .iter()
        .map(|played| played[field].clone())
        .collect()
}

/// What the page's script gets.
fn page_data(report: &Report) -> Value {
    let html = Format::Html.write(report);
    html.split_once('>').unwrap().1.split_once("</script>").unwrap().0.parse().unwrap()
}

/// The part of that which is packed.
fn page_details(report: &Report) -> Value {
    let packed = BASE64_STANDARD.decode(page_data(report)["details"].as_str().unwrap()).unwrap();
    serde_json::from_slice(&miniz_oxide::inflate::decompress_to_vec_zlib(&packed).unwrap()).unwrap()
}
