//! Lichess sends all games in one stream of PGN.

use std::{collections::VecDeque, time::Duration};

use chess_core::pgn::{self, Game, Reader};
use saved_text::Decoder;

use crate::{Error, Filter, Request, Speed};

/// Lichess refuses an earlier time.
const EARLIEST: Duration = Duration::from_millis(1_356_998_400_070);
/// Enough for the longest result, between two spaces.
const END_BYTES: usize = 9;
const PGN: &str = "application/x-chess-pgn";
/// A single game would otherwise come with Lichess's own analysis in its comments.
const CONTENTS: &str = "clocks=true&evals=false";

pub(crate) fn player_request(name: &str, filter: &Filter) -> Request {
    let mut path = format!("/api/games/user/{name}?{CONTENTS}&max={}", filter.max);
    for (parameter, time) in [("since", filter.since), ("until", filter.until)] {
        if let Some(time) = time {
            path += &format!("&{parameter}={}", time.max(EARLIEST).as_millis());
        }
    }
    if !filter.speeds.is_empty() {
        let name_of = |speed: &Speed| speed.to_string().replace("ultrabullet", "ultraBullet");
        path +=
            &format!("&perfType={}", Vec::from_iter(filter.speeds.iter().map(name_of)).join(","));
    }
    Request { path, accept: PGN }
}

pub(crate) fn game_request(id: &str) -> Request {
    Request { path: format!("/game/export/{id}?{CONTENTS}"), accept: PGN }
}

pub(crate) fn id_of(game: &Game) -> String {
    game.tag("Site").or(game.tag("GameId")).map_or_else(|| game.to_string(), String::from)
}

#[derive(Debug, Default)]
pub(crate) struct Stream {
    decoder: Decoder,
    reader: Reader,
    has_begun: bool,
    /// The last few bytes, with one space for any run of white space.
    end: VecDeque<u8>,
}

impl Stream {
    pub(crate) fn receive(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let text = self.decoder.push(bytes);
        self.feed(&text)
    }

    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        let text = self.decoder.flush();
        self.feed(&text)?;
        self.reader.finish();
        Ok(())
    }

    /// Whether the text so far is empty, or ends with a game's result.
    pub(crate) fn ends_with_result(&mut self) -> bool {
        let last_word =
            self.end.make_contiguous().trim_ascii_end().rsplit(|&byte| byte == b' ').next();
        !self.has_begun || matches!(last_word, Some(b"1-0" | b"0-1" | b"1/2-1/2" | b"*"))
    }

    /// A game is whole once the next has begun, or the stream is finished.
    pub(crate) fn next_game(&mut self) -> Option<Result<Game, pgn::Error>> {
        self.reader.next_game()
    }

    fn feed(&mut self, text: &str) -> Result<(), Error> {
        if !self.has_begun && !text.trim_start().is_empty() {
            if !text.trim_start().starts_with('[') {
                return Err(Error::Unexpected("PGN"));
            }
            self.has_begun = true;
        }
        self.reader.feed(text);
        self.remember_end(text);
        Ok(())
    }

    fn remember_end(&mut self, text: &str) {
        for byte in text.bytes() {
            let byte = if byte.is_ascii_whitespace() { b' ' } else { byte };
            if byte != b' ' || self.end.back() != Some(&b' ') {
                self.end.push_back(byte);
            }
            if self.end.len() > END_BYTES {
                self.end.pop_front();
            }
        }
    }
}
