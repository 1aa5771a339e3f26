//! Positions, moves and lines as a page draws them. `web/data.d.ts` describes each field.

use chess_core::{CastlingNotation, Color, PlayedMove, Square, UciMove, Variant, VariantPosition};
use game_review::Ending;
use serde::Serialize;

use crate::{reason::Reason, tree::Mark};

const CHECKS_TO_WIN: u8 = 3;

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Sides<T> {
    white: T,
    black: T,
}

impl<T> Sides<T> {
    pub(crate) fn new(of_side: impl Fn(Color) -> T) -> Sides<T> {
        Sides { white: of_side(Color::White), black: of_side(Color::Black) }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Value {
    text: String,
    win: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<String>,
}

impl Value {
    pub(crate) fn won_by(winner: Color) -> Value {
        Value { text: winner.pick("1–0", "0–1").into(), win: winner.pick(100, 0), words: None }
    }
}

impl From<game_review::Value> for Value {
    fn from(value: game_review::Value) -> Value {
        let win = value.eval.win_percent().round() as u8;
        match value.tablebase_winner {
            Some(winner) => Value { win, words: Some(value.to_string()), ..Value::won_by(winner) },
            None => Value { text: format!("{value:+}"), win, words: None },
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Position {
    #[serde(skip_serializing_if = "Option::is_none")]
    board: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pockets: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checks: Option<Sides<u8>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) lines: Vec<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ending: Option<String>,
}

impl Position {
    pub(crate) fn new(position: &VariantPosition) -> Position {
        let fen = position.to_string();
        let mut fields = fen.split(' ');
        let men = fields.next().unwrap_or_default();
        let (board, pockets) = men.split_once('[').unwrap_or((men, ""));
        let checks_left = fields.find_map(|field| field.split_once('+'));
        let given =
            |left: &str| CHECKS_TO_WIN.saturating_sub(left.parse().unwrap_or(CHECKS_TO_WIN));
        let chess_in_check = position.as_chess().filter(|chess| chess.is_check());
        Position {
            board: Some(board.into()),
            pockets: Some(pockets.trim_end_matches(']').to_owned()).filter(|men| !men.is_empty()),
            checks: checks_left
                .map(|(white, black)| Sides::new(|side| given(side.pick(white, black)))),
            check: chess_in_check.map(|chess| chess.king(chess.turn()).to_string()),
            ..Position::default()
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Move {
    san: String,
    uci: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_uci: Option<String>,
    #[serde(flatten)]
    pub(crate) after: Position,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) glyph: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mark: Option<Mark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) why: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) spent: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) clock: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) comment: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) variations: Vec<Line>,
}

impl Move {
    /// Makes the move in `position`. It returns `None` if the move is not one of that position.
    pub(crate) fn play(position: &mut VariantPosition, played: PlayedMove) -> Option<Move> {
        let mut cells = cells_of(&position.to_string());
        position.play_san(played.san()).ok()?;
        let (san, uci) =
            (played.san().to_string(), played.to_uci(CastlingNotation::KingTwoSquares));
        let mut after = Position::new(position);
        let cells_after = cells_of(after.board.as_deref()?);

        // Only a move's mark tells of a check in a variant, and there `#` may also be another win.
        if san.ends_with('+') || san.ends_with('#') && position.variant() == Variant::Crazyhouse {
            let king =
                cells_after.iter().position(|&man| man == Some(position.turn().pick('K', 'k')));
            after.check = king.and_then(|index| Some(Square::from_index(index as u8)?.to_string()));
        }
        // Boards would be most of the data, so the page is left to take a man to another square.
        if let UciMove::Normal { from, to, .. } = uci {
            cells[to as usize] = cells[from as usize].take();
        }
        after.board.take_if(|_| cells == cells_after);

        let other_uci = played.to_uci(CastlingNotation::KingTakesRook);
        let other_uci = (other_uci != uci).then(|| other_uci.to_string());
        Some(Move { san, uci: uci.to_string(), other_uci, after, ..Move::default() })
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Line {
    pub(crate) moves: Vec<Move>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) comment: Option<String>,
}

impl Line {
    pub(crate) fn new(
        start: &VariantPosition,
        moves: impl IntoIterator<Item = PlayedMove>,
    ) -> Line {
        let mut position = start.clone();
        let mut moves =
            Vec::from_iter(moves.into_iter().map_while(|mv| Move::play(&mut position, mv)));
        if let Some(last) = moves.last_mut() {
            last.after.ending = Ending::on_board(&position).map(|ending| ending.to_string());
        }
        Line { moves, ..Line::default() }
    }

    /// The first `plies` of an engine's line.
    pub(crate) fn of_engine(
        start: &VariantPosition,
        line: &game_review::Candidate,
        plies: usize,
    ) -> Line {
        let moves = line.moves.iter().take(plies).copied();
        Line { value: Some(line.value().into()), ..Line::new(start, moves) }
    }
}

/// The letter on each square from a1 on, by the first field of a FEN.
fn cells_of(fen: &str) -> [Option<char>; 64] {
    let (mut cells, mut index) = ([None; 64], 0);
    for symbol in fen.chars().take_while(|symbol| !matches!(symbol, ' ' | '[')) {
        // A FEN begins on the eighth rank.
        if let Some(cell) = cells.get_mut(index ^ 56).filter(|_| symbol.is_ascii_alphabetic()) {
            *cell = Some(symbol);
            index += 1;
        }
        index += symbol.to_digit(10).unwrap_or(0) as usize;
    }
    cells
}
