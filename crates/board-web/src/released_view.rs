//! What `game_report::board` offers since release 0.2: one position of a text at a time. It reads a
//! text as [`rules`](crate::rules) does, and gets nothing new.

use chess_core::{
    CastlingNotation::{KingTakesRook, KingTwoSquares},
    Color, PlayedMove, UciMove, Variant, VariantPosition, pgn,
};
use serde::{Deserialize, Serialize};

use crate::rules::text::{games, is_ignored};

const MAX_LINES: usize = 5;
const MAX_LINE_PLIES: usize = 12;
const NOTHING_FOUND: &str = "the text has no move and no position";

/// What a page asks about.
///
/// | field | holds |
/// | --- | --- |
/// | `variant` | the variant, for a text that does not name one |
/// | `text` | a FEN, moves, a FEN and then moves, or PGN |
/// | `lines` | optional: up to five of an engine's lines from the last position, in UCI notation |
/// | `keepCut` | optional: whether a game with a fault is read up to the fault, and not refused |
/// | `ply` | optional: how many of the text's moves are played; by default all |
/// | `sideMoves` | optional: further moves from there, in UCI notation, up to the first illegal one |
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    variant: String,
    text: String,
    #[serde(default)]
    lines: Vec<String>,
    #[serde(default)]
    keep_cut: bool,
    ply: Option<usize>,
    #[serde(default)]
    side_moves: Vec<String>,
}

/// The position that a [`Request`] asks for.
///
/// | field | holds |
/// | --- | --- |
/// | `variant`, `start`, `moves` | what to send an engine, as in UCI; they begin after the last null move |
/// | `fen`, `whiteToMove`, `result` | the position |
/// | `legal` | each legal move's `san`, and its two UCI `spellings`, which differ only for castling |
/// | `game`, `sideLine` | the moves of the text, and the side moves, in SAN with move numbers |
/// | `openText` | a text for this position, to which one more move can be added |
/// | `lines` | the lines of the request, in SAN with move numbers |
/// | `problem` | the first fault in the text, or else the first warning |
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    variant: &'static str,
    start: String,
    moves: Vec<String>,
    fen: String,
    white_to_move: bool,
    result: Option<String>,
    legal: Vec<LegalMove>,
    game: Vec<String>,
    side_line: Vec<String>,
    open_text: String,
    lines: Vec<String>,
    problem: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct LegalMove {
    spellings: [String; 2],
    san: String,
}

/// Why a [`Request`] has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No variant has that name.
    #[error("unknown variant")]
    UnknownVariant,
    /// Nothing in the text is a game or a position.
    #[error("no game")]
    NoGame,
    /// The text has this fault.
    #[error("{}", .0.kind)]
    Fault(Box<pgn::Error>),
}

impl Request {
    /// Reads the text. The time grows in step with its length, and can reach ten microseconds a
    /// byte, so a server should call this off its serving thread.
    pub fn answer(&self) -> Result<View, Error> {
        let variant: Variant = self.variant.parse().map_err(|_| Error::UnknownVariant)?;
        let reading = games(&self.text, variant).next().ok_or(Error::NoGame)?;
        let (game, problem) = match (reading.game, reading.faults.into_iter().next()) {
            (Some(game), None) => (game, reading.warnings.first().map(|w| w.kind.to_string())),
            (Some(game), Some(fault)) if self.keep_cut => (game, Some(fault.kind.to_string())),
            (_, Some(fault)) => return Err(Error::Fault(Box::new(fault))),
            (None, None) => return Err(Error::NoGame),
        };

        let problem =
            problem.or_else(|| is_ignored(&self.text, &game).then(|| NOTHING_FOUND.into()));

        let in_text: Vec<_> = game.mainline.nodes.iter().map(|node| node.played).collect();
        let before_side_line = &in_text[..self.ply.unwrap_or(usize::MAX).min(in_text.len())];
        let mut position = game.start.clone();
        play_all(&mut position, before_side_line);
        let side_line = read_line(position.clone(), self.side_moves.iter().map(String::as_str));
        let numbered_side_line = play_all(&mut position, &side_line);

        let (mut start, mut moves) = (game.start.clone(), Vec::new());
        let mut passed = game.start.clone();
        for played in before_side_line.iter().chain(&side_line) {
            let _ = passed.play_san(played.san());
            match played.to_uci(KingTakesRook) {
                // Engines do not accept a null move, so their game starts again after it.
                UciMove::Null => {
                    start = passed.clone();
                    moves.clear();
                }
                uci => moves.push(uci.to_string()),
            }
        }
        let legal = legal_moves(&position);
        let is_at_end = before_side_line.len() == in_text.len() && side_line.is_empty();
        let open_text = match open_text(&self.text, variant, in_text.len(), &legal) {
            Some(text) if is_at_end => text.into(),
            _ => format!("[Variant \"{}\"] {start} moves {}", start.variant(), moves.join(" ")),
        };
        let lines = self.lines.iter().take(MAX_LINES);
        Ok(View {
            variant: position.variant().uci_name(),
            start: start.to_string(),
            moves,
            fen: position.to_string(),
            white_to_move: position.turn() == Color::White,
            result: position.outcome().map(|outcome| outcome.to_string()),
            legal,
            game: play_all(&mut game.start.clone(), &in_text),
            side_line: numbered_side_line,
            open_text,
            lines: lines.map(|line| line_in_san(position.clone(), line)).collect(),
            problem,
        })
    }
}

fn legal_moves(position: &VariantPosition) -> Vec<LegalMove> {
    let mut legal = Vec::new();
    for uci in position.legal_moves() {
        let Ok(played) = position.clone().play_uci(uci) else { continue };
        let spellings =
            [KingTakesRook, KingTwoSquares].map(|notation| played.to_uci(notation).to_string());
        legal.push(LegalMove { spellings, san: played.san().to_string() });
    }
    legal
}

/// The user's own text without its result. It is `None` if a move added to that text would not be
/// read, as after a fault.
fn open_text<'a>(
    text: &'a str,
    variant: Variant,
    plies: usize,
    legal: &[LegalMove],
) -> Option<&'a str> {
    let text = text.trim();
    let results = [" *", " 1-0", " 0-1", " 1/2-1/2"];
    let text = results.iter().find_map(|result| text.strip_suffix(result)).unwrap_or(text);
    let longer = games(&format!("{text} {}", legal.first()?.san), variant).next()?.game?;
    (longer.mainline.nodes.len() == plies + 1).then_some(text)
}

fn line_in_san(mut position: VariantPosition, line: &str) -> String {
    let moves = read_line(position.clone(), line.split_whitespace().take(MAX_LINE_PLIES));
    play_all(&mut position, &moves).join(" ")
}

/// The line ends before its first illegal move.
fn read_line<'a>(
    mut position: VariantPosition,
    words: impl Iterator<Item = &'a str>,
) -> Vec<PlayedMove> {
    words.map_while(|word| position.play_uci(word.parse().ok()?).ok()).collect()
}

/// Returns the moves in SAN, with their numbers.
fn play_all(position: &mut VariantPosition, moves: &[PlayedMove]) -> Vec<String> {
    let mut words = Vec::new();
    for played in moves {
        let (number, san) = (position.fullmoves(), played.san());
        words.push(match position.turn() {
            Color::White => format!("{number}.\u{a0}{san}"),
            Color::Black if words.is_empty() => format!("{number}…\u{a0}{san}"),
            Color::Black => san.to_string(),
        });
        // These moves have been played before, so none is illegal.
        let _ = position.play_san(san);
    }
    words
}
