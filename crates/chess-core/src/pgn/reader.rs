//! Games from text that arrives in pieces.

use core::mem;

use super::{
    BorrowedGame, Error, Game, Tags, Token, Tokenizer, borrowed::Parts, gap::Gap, in_place,
    pending::PendingGame,
};

/// Reads games from text that arrives in pieces, holding no more than one game at a time.
///
/// [`feed`](Reader::feed) it text, take games until there is none, and repeat; call
/// [`finish`](Reader::finish) at the end of the input to get the last one.
///
/// Tags, move numbers, the result and the blank lines between games are all optional, and lines of
/// prose between games are skipped. A game with any fault is an error; to read files that people
/// have typed or pasted, use [`TolerantReader`](super::TolerantReader).
///
/// ```
/// let mut reader = chess_core::pgn::Reader::new();
/// reader.feed("1. e4 e5 1-0\n\n1. d");
/// reader.feed("4 *");
/// reader.finish();
/// assert_eq!(std::iter::from_fn(|| reader.next_game()).flatten().count(), 2);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    tokens: Tokenizer,
    pending: PendingGame,
    /// Known if the pending game's tags have been read in place.
    is_pending_wanted: Option<bool>,
    /// The text since the last token.
    gap: Gap,
    game_line: u64,
    /// The last borrowed game.
    parts: Parts,
}

/// What has come of trying to read a game in place.
enum InPlace {
    Read,
    Skipped,
    /// The game needs the full reading. Its tags may have been judged already.
    Unusual,
}

impl Reader {
    /// A reader at the start of an input.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Appends text, which may end anywhere. Lines end in LF or CRLF.
    pub fn feed(&mut self, text: &str) {
        self.tokens.feed(text);
    }

    /// Call this at the end of the input, and then take the last games.
    pub fn finish(&mut self) {
        self.tokens.finish();
    }

    /// The line on which the last game began, from 1.
    pub fn game_line(&self) -> u64 {
        self.game_line
    }

    /// The next game, or `None` if the text so far holds no further complete game.
    pub fn next_game(&mut self) -> Option<Result<Game, Error>> {
        Some(self.next_complete()?.into_game())
    }

    /// As [`next_game`](Reader::next_game), but the game borrows its texts. That is about twice as
    /// fast, if the pieces of text hold many games each.
    pub fn next_borrowed(&mut self) -> Option<Result<BorrowedGame<'_>, Error>> {
        self.next_borrowed_if(|_| true)
    }

    /// The same for the next game whose tags are `wanted`, which is asked once for each game. The
    /// others are skipped many times faster than they could be read, and their faults are not
    /// reported. A game that begins within a line of a skipped one may be skipped with it.
    pub fn next_borrowed_if(
        &mut self,
        mut wanted: impl FnMut(Tags<'_>) -> bool,
    ) -> Option<Result<BorrowedGame<'_>, Error>> {
        Some(self.find_game(&mut wanted)?.map(|()| self.found_game()))
    }

    /// Reads the next wanted game into `parts`.
    pub(super) fn find_game(
        &mut self,
        wanted: &mut dyn FnMut(Tags<'_>) -> bool,
    ) -> Option<Result<(), Error>> {
        loop {
            match self.read_in_place(wanted) {
                InPlace::Read => return Some(Ok(())),
                InPlace::Skipped => continue,
                InPlace::Unusual => {}
            }
            let is_wanted = self.is_pending_wanted;
            let pending = self.next_complete()?;
            let tags = self.parts.copy_tags(&pending.tags);
            if is_wanted.unwrap_or_else(|| wanted(tags)) {
                return Some(pending.into_game().map(|game| self.parts.copy_moves(game)));
            }
        }
    }

    pub(super) fn found_game(&self) -> BorrowedGame<'_> {
        BorrowedGame::new(&self.parts, self.tokens.buffer().0)
    }

    fn read_in_place(&mut self, wanted: &mut dyn FnMut(Tags<'_>) -> bool) -> InPlace {
        let (buffer, from) = self.tokens.buffer();
        if self.pending.is_empty()
            && let Some(game) = in_place::next_game(buffer, from)
            && let Some(tags_end) = in_place::read_tags(buffer, game.clone(), &mut self.parts)
        {
            let is_wanted = wanted(Tags { text: buffer, spans: &self.parts.tags });
            let moves = tags_end..game.end;
            let is_done = if is_wanted {
                in_place::read_moves(buffer, moves, &mut self.parts).is_some()
            } else {
                in_place::is_one_game(&buffer[moves])
            };
            if !is_done {
                self.is_pending_wanted = Some(is_wanted);
                return InPlace::Unusual;
            }
            (self.game_line, self.gap) = (self.tokens.pass_over(game), Gap::default());
            return if is_wanted { InPlace::Read } else { InPlace::Skipped };
        }
        InPlace::Unusual
    }

    /// Reads to the end of the next game.
    fn next_complete(&mut self) -> Option<PendingGame> {
        loop {
            // The gap is left over if the text has ended in it.
            if self.gap == Gap::default() {
                self.pending.add_usual_tokens(&mut self.tokens);
            }
            let offset = self.tokens.offset();
            let Some((token, line)) = self.tokens.next_token_with_line(&mut self.gap) else {
                if self.tokens.is_finished() && self.pending.has_begun() {
                    return Some(self.take_game());
                }
                return None;
            };
            let gap = mem::take(&mut self.gap);
            if self.pending.ends_before(token, line, gap) {
                self.tokens.rewind();
                self.gap = gap;
                return Some(self.take_game());
            }
            match token {
                Token::Move(san) => {
                    let is_forfeit = self.pending.is_double_forfeit(gap, self.tokens.last_text());
                    let token = if is_forfeit { Token::Result(None) } else { Token::Move(san) };
                    self.pending.add_token(token, line, offset, gap);
                }
                _ => self.pending.add_token(token, line, offset, gap),
            }
        }
    }

    fn take_game(&mut self) -> PendingGame {
        let pending = mem::take(&mut self.pending);
        (self.game_line, self.is_pending_wanted) = (pending.first_line, None);
        pending
    }
}
