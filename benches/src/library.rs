//! What each library is asked to do.

/// Each method uses the fastest way that the library offers.
pub(crate) trait Library {
    const NAME: &str;
    type Position: Clone + 'static;

    fn parse_fen(fen: &str) -> Self::Position;

    /// Counts the last ply's moves without making them.
    fn perft_bulk(position: &Self::Position, depth: u8) -> u64;

    /// Makes every move, and passes each final position through `black_box`.
    fn perft_made(position: &Self::Position, depth: u8) -> u64;

    /// Writes the legal moves to a list, passes it through `black_box`, and returns its length.
    fn list_moves(position: &Self::Position) -> usize;
}

pub(crate) trait ReadsSan: Library {
    fn play_san(position: &mut Self::Position, san: &str);
}
