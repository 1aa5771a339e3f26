//! A game as the sequence of its positions.

use alloc::vec::Vec;

use crate::{IllegalMove, PlayedMove, UciMove, VariantPosition};

/// A starting position and the legal moves played from it, with every position on the way.
///
/// ```
/// use chess_core::{History, Position};
///
/// let mut history = History::new(Position::default().into());
/// for text in ["g1f3", "g8f6", "f3g1", "f6g8"].repeat(2) {
///     history.play(text.parse()?)?;
/// }
/// assert_eq!(history.repetitions(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    /// The position before each move.
    earlier: Vec<VariantPosition>,
    moves: Vec<PlayedMove>,
    current: VariantPosition,
}

impl History {
    /// A game without moves.
    pub fn new(start: VariantPosition) -> History {
        History { earlier: Vec::new(), moves: Vec::new(), current: start }
    }

    /// Plays a move. An illegal move or a null move is an error, and changes nothing.
    pub fn play(&mut self, uci: UciMove) -> Result<PlayedMove, IllegalMove> {
        let before = self.current.clone();
        let played = self.current.play_uci(uci)?;
        self.earlier.push(before);
        self.moves.push(played);
        Ok(played)
    }

    /// The moves so far.
    pub fn moves(&self) -> &[PlayedMove] {
        &self.moves
    }

    /// The position before the first move.
    pub fn start(&self) -> &VariantPosition {
        self.earlier.first().unwrap_or(&self.current)
    }

    /// The position after the last move.
    pub fn current(&self) -> &VariantPosition {
        &self.current
    }

    /// Every position, from the start to the current one: one more than there are moves.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = &VariantPosition> {
        self.earlier.iter().chain([&self.current])
    }

    /// How often the current position has occurred, this time included. From three times on, a
    /// player may claim a draw.
    pub fn repetitions(&self) -> usize {
        let key = self.current.key();
        self.positions().filter(|position| position.key() == key).count()
    }
}
