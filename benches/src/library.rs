//! What each library is asked to do.

/// Each method uses the fastest way that the library offers.
pub(crate) trait Library {
    const NAME: &str;
    type Position: Clone + 'static;

    /// Parsing also checks that the position is possible, as far as the library can.
    fn parse_fen(fen: &str) -> Self::Position;

    /// Counts the last ply's moves without making them.
    fn perft_bulk(position: &Self::Position, depth: u8) -> u64;

    /// Writes the legal moves to a list, and then plays each on a copy, as an engine or a GUI does.
    fn list_then_play(position: &Self::Position, visit: impl FnMut(&Self::Position));

    /// Visits the same positions, without a list if the library can.
    fn for_each_successor(position: &Self::Position, visit: impl FnMut(&Self::Position)) {
        Self::list_then_play(position, visit);
    }

    fn is_check(position: &Self::Position) -> bool;

    /// The squares that have a piece, from a1 in the lowest bit. It tells whether a result is right.
    fn occupied(position: &Self::Position) -> u64;

    /// Writes the legal moves to a list, passes it through `black_box`, and returns its length.
    fn list_moves(position: &Self::Position) -> usize;
}

pub(crate) trait ReadsSan: Library {
    /// The move as the library wants it written. This is not timed.
    fn respell(_position: &Self::Position, san: &str) -> String {
        san.into()
    }

    fn play_san(position: &mut Self::Position, san: &str);
}

pub(crate) trait ReadsPgn {
    const READER: &str;

    /// Checks and plays every move, keeps nothing, and returns the sum of each game's last
    /// [`occupied`](Library::occupied).
    fn replay(pgn: &[u8]) -> u64;

    /// Also builds each game with its tags and comments, and returns what [`Kept`](crate::replay::Kept) counts.
    fn read_games(pgn: &[u8]) -> u64;
}
