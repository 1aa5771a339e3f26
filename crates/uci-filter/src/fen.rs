//! The FEN that an engine is given.

use chess_core::VariantPosition;

use crate::Text;

/// From here on the game is drawn by every rule, so a higher halfmove clock says nothing more.
const MAX_HALFMOVES: u32 = 150;

/// Stockfish 19 exits on a counter out of its range, and older engines use the clock as an index.
pub(crate) fn for_engine(position: &VariantPosition) -> Text {
    let fen = position.to_string();
    let mut fields = fen.rsplitn(3, ' ').skip(1);
    let halfmoves = fields.next().and_then(|field| field.parse::<u32>().ok());
    let (Some(halfmoves), Some(rest)) = (halfmoves, fields.next()) else {
        return Text::lossy(&fen);
    };
    Text::lossy(&format!("{rest} {} {}", halfmoves.min(MAX_HALFMOVES), position.fullmoves()))
}
