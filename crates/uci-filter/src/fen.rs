//! The FEN that an engine is given.

use chess_core::VariantPosition;

use crate::Text;

/// At this halfmove clock the game is drawn by every rule, so a higher value changes nothing.
const MAX_HALFMOVES: u32 = 150;

/// The FEN with its counters limited. Stockfish 19 exits if a counter is out of its range, and
/// older engines use the halfmove clock as an array index.
pub(crate) fn for_engine(position: &VariantPosition) -> Text {
    let fen = position.to_string();
    let mut fields = fen.rsplitn(3, ' ').skip(1);
    let halfmoves = fields.next().and_then(|field| field.parse::<u32>().ok());
    let (Some(halfmoves), Some(rest)) = (halfmoves, fields.next()) else {
        return Text::lossy(&fen);
    };
    Text::lossy(&format!("{rest} {} {}", halfmoves.min(MAX_HALFMOVES), position.fullmoves()))
}
