//! The requests for one source, and what their replies bring.

use std::{collections::VecDeque, mem, time::Duration};

use chess_core::pgn::{self, Game, Reader};

use crate::{
    Error, Filter, Site, Source,
    chess_com::{self, Month},
    lichess::{self, Stream},
    source::Kind,
};

/// Lichess asks for at least this pause after a 429.
const USUAL_PAUSE: Duration = Duration::from_secs(60);
const LONGEST_PAUSE: Duration = Duration::from_secs(15 * 60);
const MAX_PAUSES_IN_A_ROW: u8 = 3;
/// A game has about 3 KB, and the busiest players have a few thousand in a month.
const MAX_REPLY_MIB: usize = 128;

/// A GET request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The path and query, to be appended to the site's address.
    pub path: String,
    /// The value for the header `Accept`.
    pub accept: &'static str,
}

/// What a [`Download`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// A finished game.
    #[non_exhaustive]
    Game {
        /// Its address, which is the same in every download.
        id: String,
        /// The game.
        game: Box<Game>,
    },
    /// A sentence about games that are left out.
    LeftOut(String),
}

/// Gets the games of one [`Source`].
///
/// For each [`next_request`](Download::next_request), call [`begin_reply`](Download::begin_reply), then
/// [`receive`](Download::receive) for each piece of the body, and [`end_reply`](Download::end_reply)
/// if that has arrived whole. Stop at any error.
#[derive(Debug)]
pub struct Download {
    source: Source,
    filter: Filter,
    stream: Stream,
    /// The body so far, for a reply that is read as a whole.
    body: Vec<u8>,
    reply_len: usize,
    /// The months that are still to come, the next one last. `None` until their list has come.
    months: Option<Vec<Month>>,
    has_ended: bool,
    pauses: u8,
    items: VecDeque<Item>,
}

impl Download {
    /// A download that has sent nothing yet. For a single game, only `filter.known` counts.
    pub fn new(source: Source, filter: Filter) -> Download {
        let (stream, body, items) = Default::default();
        Download {
            source,
            filter,
            stream,
            body,
            reply_len: 0,
            months: None,
            has_ended: false,
            pauses: 0,
            items,
        }
    }

    /// The request to send, or `None` once the download is complete.
    pub fn next_request(&self) -> Option<Request> {
        if self.has_ended || self.is_full() {
            return None;
        }
        Some(match &self.source.0 {
            Kind::LichessPlayer(name) => lichess::player_request(name, &self.filter),
            Kind::LichessGame(id) => lichess::game_request(id),
            Kind::ChessComPlayer(name) => chess_com::request(name, self.current_month()),
        })
    }

    /// Takes the status and the header `Retry-After`. If it returns a time, ignore the body, send
    /// nothing for that long, and then go on with the next request.
    pub fn begin_reply(
        &mut self,
        status: u16,
        retry_after: Option<&str>,
    ) -> Result<Option<Duration>, Error> {
        let site = self.source.site();
        self.pauses = if status == 429 { self.pauses.saturating_add(1) } else { 0 };
        self.reply_len = 0;
        match (status, self.current_month()) {
            (200, _) => Ok(None),
            (429, _) => {
                let asked =
                    retry_after.and_then(|text| text.trim().parse().ok()).map(Duration::from_secs);
                let shortest =
                    if site == Site::Lichess { USUAL_PAUSE } else { Duration::from_secs(1) };
                let pause = asked.unwrap_or(USUAL_PAUSE).max(shortest);
                let is_bearable = self.pauses <= MAX_PAUSES_IN_A_ROW && pause <= LONGEST_PAUSE;
                if is_bearable { Ok(Some(pause)) } else { Err(Error::RateLimited(site)) }
            }
            (404 | 410, Some(month)) => {
                self.items.push_back(Item::LeftOut(format!(
                    "{month} is listed, but its games are missing"
                )));
                self.end_month()?;
                Ok(Some(Duration::ZERO))
            }
            (404 | 410, None) if self.source.player().is_some() => Err(Error::UnknownUser(site)),
            (404 | 410, None) => Err(Error::UnknownGame),
            (401 | 403, _) => Err(Error::Refused(site, status)),
            _ => Err(Error::Status(site, status)),
        }
    }

    /// Takes the next piece of the body.
    pub fn receive(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.reply_len = self.reply_len.saturating_add(bytes.len());
        if self.reply_len > MAX_REPLY_MIB << 20 {
            return Err(Error::TooLarge(MAX_REPLY_MIB));
        }
        if self.source.site() == Site::Lichess {
            self.stream.receive(bytes)?;
            self.read_stream();
        } else {
            self.body.extend_from_slice(bytes);
        }
        Ok(())
    }

    /// Says that the body has ended where it should.
    pub fn end_reply(&mut self) -> Result<(), Error> {
        if self.source.site() == Site::Lichess {
            self.stream.finish()?;
            self.read_stream();
            return self.end();
        }
        let body = mem::take(&mut self.body);
        match self.current_month() {
            Some(month) => self.read_month(month, &body)?,
            None => {
                let months = self.months.insert(chess_com::read_months(&body, &self.filter)?);
                return if months.is_empty() { self.end() } else { Ok(()) };
            }
        }
        self.end_month()
    }

    /// The next game or remark, newest game first. Call it after each of the other methods.
    pub fn poll_item(&mut self) -> Option<Item> {
        self.items.pop_front()
    }

    fn is_full(&self) -> bool {
        self.filter.known.len() >= self.filter.max.get() as usize
    }

    fn current_month(&self) -> Option<Month> {
        self.months.as_ref()?.last().copied()
    }

    fn end_month(&mut self) -> Result<(), Error> {
        self.months.as_mut().and_then(Vec::pop);
        if self.current_month().is_none() { self.end() } else { Ok(()) }
    }

    fn end(&mut self) -> Result<(), Error> {
        self.has_ended = true;
        if self.filter.known.is_empty() { Err(Error::NoGames(self.source.site())) } else { Ok(()) }
    }

    fn read_stream(&mut self) {
        while let Some(game) = self.stream.next_game() {
            self.add(game.map(|game| (lichess::id_of(&game), game)));
        }
    }

    fn read_month(&mut self, month: Month, body: &[u8]) -> Result<(), Error> {
        let (mut without_pgn, mut not_chess) = (0, 0);
        for listed in chess_com::read_games(body, &self.filter)? {
            if self.is_full() {
                break;
            }
            let mut reader = Reader::new();
            reader.feed(listed.pgn.as_deref().unwrap_or_default());
            reader.finish();
            match reader.next_game() {
                _ if !listed.is_chess() => not_chess += 1,
                None => without_pgn += 1,
                Some(game) => {
                    let id = if listed.url.is_empty() {
                        listed.pgn.unwrap_or_default()
                    } else {
                        listed.url
                    };
                    self.add(game.map(|game| (id, game)));
                }
            }
        }
        for (count, words) in [(without_pgn, "without PGN"), (not_chess, "of a variant")] {
            let games = if count == 1 { "game" } else { "games" };
            if count > 0 {
                self.items.push_back(Item::LeftOut(format!(
                    "left out {count} {games} {words} in {month}"
                )));
            }
        }
        Ok(())
    }

    fn add(&mut self, reading: Result<(String, Game), pgn::Error>) {
        let item = match reading {
            _ if self.is_full() => return,
            Err(fault) => {
                Item::LeftOut(format!("left out a game that cannot be read: {}", fault.kind))
            }
            // Analysing a game that is being played would be cheating.
            Ok((_, game)) if game.outcome.is_none() => {
                Item::LeftOut("left out a game that is not finished".into())
            }
            Ok((id, _)) if !self.filter.known.insert(id.clone()) => return,
            Ok((id, game)) => Item::Game { id, game: Box::new(game) },
        };
        self.items.push_back(item);
    }
}
