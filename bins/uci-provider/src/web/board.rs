//! `/board`: the chess that the page needs, so that it carries no second set of rules.

use axum::{Json, http::StatusCode};
use chess_core::{
    CastlingNotation::*,
    Color, UciMove, Variant, VariantPosition,
    pgn::{Reading, TolerantReader},
};
use serde::{Deserialize, Serialize};

const MAX_LINES: usize = 5;
const MOVES_SHOWN: usize = 12;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Question {
    variant: String,
    /// A FEN, moves, a FEN and then moves, or PGN.
    text: String,
    /// The engine's lines from the last position, in UCI notation.
    #[serde(default)]
    lines: Vec<String>,
    /// Whether a game with a fault is taken up to there, and not refused.
    #[serde(default)]
    keep_cut: bool,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Answer {
    variant: &'static str,
    start: String,
    moves: Vec<String>,
    fen: String,
    white_to_move: bool,
    result: Option<String>,
    legal: Vec<Choice>,
    /// A text for this position, to which one more move can be added.
    open_text: String,
    /// The lines asked about, in SAN with move numbers.
    lines: Vec<String>,
    /// The first fault in the text, or else the first doubt about it.
    problem: Option<String>,
}

#[derive(Debug, Serialize)]
struct Choice {
    /// Castling has two.
    spellings: [String; 2],
    san: String,
}

pub(super) async fn read(
    Json(question): Json<Question>,
) -> Result<Json<Answer>, (StatusCode, String)> {
    // A long text must not hold up the other clients.
    let answered = tokio::task::spawn_blocking(move || answer(&question)).await;
    answered
        .unwrap_or_else(|cause| Err(cause.to_string()))
        .map(Json)
        .map_err(|cause| (StatusCode::UNPROCESSABLE_ENTITY, cause))
}

fn answer(question: &Question) -> Result<Answer, String> {
    let variant: Variant = question.variant.parse().map_err(|_| "unknown variant")?;
    let reading = first_game(&question.text, variant).ok_or("no game")?;
    let fault = reading.faults.first().map(|fault| fault.kind.to_string());
    let Some(game) = reading.game.filter(|_| question.keep_cut || fault.is_none()) else {
        return Err(fault.unwrap_or_default());
    };
    let problem = fault.or_else(|| Some(reading.warnings.first()?.kind.to_string()));

    let plies = game.mainline.nodes.len();
    let (mut start, mut position, mut moves) = (game.start.clone(), game.start, Vec::new());
    for node in game.mainline.nodes {
        position.play_san(node.played.san()).map_err(|cause| cause.to_string())?;
        match node.played.to_uci(KingTakesRook) {
            UciMove::Null => (start, moves) = (position.clone(), Vec::new()),
            uci => moves.push(uci.to_string()),
        }
    }
    let choice = |uci| {
        let played = position.clone().play_uci(uci).ok()?;
        let spellings =
            [KingTakesRook, KingTwoSquares].map(|notation| played.to_uci(notation).to_string());
        Some(Choice { spellings, san: played.san().to_string() })
    };
    let legal: Vec<_> = position.legal_moves().into_iter().filter_map(choice).collect();
    let open_text = open_text(&question.text, variant, plies, legal.first()).unwrap_or_else(|| {
        format!("[Variant \"{}\"] {start} moves {}", start.variant(), moves.join(" "))
    });
    Ok(Answer {
        variant: position.variant().uci_name(),
        start: start.to_string(),
        moves,
        fen: position.to_string(),
        white_to_move: position.turn() == Color::White,
        result: position.outcome().map(|outcome| outcome.to_string()),
        legal,
        open_text,
        lines: question
            .lines
            .iter()
            .take(MAX_LINES)
            .map(|line| in_san(position.clone(), line))
            .collect(),
        problem,
    })
}

/// The chosen variant is a tag of last resort, for text that has no tags of its own.
fn first_game(text: &str, variant: Variant) -> Option<Reading> {
    let mut reader = TolerantReader::new();
    if !has_tags(text) {
        reader.feed(&format!("[Variant \"{variant}\"] "));
    }
    reader.feed(text);
    reader.finish();
    reader.next_game()
}

/// The user's own text without its result, if a move after it is read. After a fault, none is.
fn open_text(text: &str, variant: Variant, plies: usize, next: Option<&Choice>) -> Option<String> {
    let text = text.trim();
    let results = [" *", " 1-0", " 0-1", " 1/2-1/2"];
    let text = results.iter().find_map(|result| text.strip_suffix(result)).unwrap_or(text);
    let longer = first_game(&format!("{text} {}", next?.san), variant)?.game?;
    (longer.mainline.nodes.len() == plies + 1).then(|| text.into())
}

/// A crazyhouse FEN has brackets too, but no space in them.
fn has_tags(text: &str) -> bool {
    let mut insides = text.split('[').skip(1).map(|rest| rest.split(']').next().unwrap_or(rest));
    insides.any(|inside| inside.starts_with(char::is_uppercase) && inside.contains(' '))
}

fn in_san(mut position: VariantPosition, line: &str) -> String {
    let numbered =
        line.split_whitespace().take(MOVES_SHOWN).enumerate().map_while(|(index, uci)| {
            let (number, turn) = (position.fullmoves(), position.turn());
            let san = position.play_uci(uci.parse().ok()?).ok()?.san();
            Some(match turn {
                Color::White => format!("{number}.\u{a0}{san}"),
                Color::Black if index == 0 => format!("{number}…\u{a0}{san}"),
                Color::Black => san.to_string(),
            })
        });
    numbered.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ask(text: &str) -> Result<Answer, String> {
        answer(&Question {
            variant: "chess".into(),
            text: text.into(),
            lines: vec!["e8e7 f1f7 a1a2".into()],
            keep_cut: false,
        })
    }

    #[test]
    fn every_way_of_pasting_gives_the_same_position() {
        let fen = "4k3/8/8/8/8/8/8/4K2R w K -";
        for text in [
            format!("{fen} 0 1 moves e1g1"),
            format!(" {fen}\n1. 0-0"),
            format!("{fen} O-O"),
            format!("<p>FEN: {fen} 0 1</p><p>White plays: 1.0-0!</p>"),
            format!("[FEN \"{fen}\"]\n\n1. O-O *"),
        ] {
            let answer = ask(&text).unwrap();
            assert_eq!(
                (answer.fen.as_str(), answer.moves),
                ("4k3/8/8/8/8/8/8/5RK1 b - - 1 1", vec!["e1h1".into()])
            );
            assert_eq!(answer.lines, ["1…\u{a0}Ke7 2.\u{a0}Rf7+"]);
        }
        assert_eq!(ask("").unwrap().legal.len(), 20);
        assert_eq!(ask("e4 e4").unwrap_err(), "move 1... e4 is not a legal move");
    }

    #[test]
    fn the_page_gets_the_moves_before_a_fault_in_the_chosen_variant() {
        let text = "4k3/8/8/8/8/8/8/4K3[Q] w - - 0 1 Q@e2+ Ke7".into();
        let question =
            Question { variant: "crazyhouse".into(), text, lines: Vec::new(), keep_cut: true };
        let answer = answer(&question).unwrap();
        assert_eq!(answer.moves, ["Q@e2"]);
        assert_eq!(answer.problem.unwrap(), "move 1... Ke7 is not a legal move");
        assert_eq!(ask(&format!("{} Kd7", answer.open_text)).unwrap().moves, ["Q@e2", "e8d7"]);
        assert_eq!(ask("1. e4 {mine} 1-0").unwrap().open_text, "1. e4 {mine}");
    }
}
