//! The requests for one source, and what their replies bring.

use std::{
    collections::{BTreeSet, VecDeque},
    iter, mem,
    time::Duration,
};

use chess_core::pgn::{self, ErrorKind, Game, Reader};

use crate::{
    Error, Failure, Filter, Site, Source,
    chess_com::{self, Month},
    lichess::{self, Stream},
    source::Kind,
    tries::Tries,
};

/// After so many months in a row have failed, the whole site is taken to be down.
const MAX_MISSING_MONTHS: u8 = 6;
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
    /// A sentence about a month that has kept failing. A later download may get its games.
    Missing(String),
}

/// What to do after a reply that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Send the next request now. The failed one was redirected, or is given up.
    Skip,
    /// Send nothing for this long. The next request is then the same one again.
    RetryAfter(Duration),
}

/// Gets the games of one [`Source`].
///
/// Send each [`next_request`](Download::next_request). For a reply with the status 200, call
/// [`begin_reply`](Download::begin_reply), then [`receive`](Download::receive) for each piece of the
/// body, and [`end_reply`](Download::end_reply) if that has arrived whole. For any other, call
/// [`handle_failure`](Download::handle_failure). Stop at an error, unless
/// [`retry_month`](Download::retry_month) finds a way on.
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
    tries: Tries,
    /// The ids that are passed over, but count only once they come. See [`Filter::fills_gaps`].
    given_earlier: BTreeSet<String>,
    has_missing_month: bool,
    missing_months_in_a_row: u8,
    items: VecDeque<Item>,
}

impl Download {
    /// A download that has sent nothing yet. For a single game, only `filter.known` counts.
    pub fn new(source: Source, mut filter: Filter) -> Download {
        let given_earlier =
            if filter.fills_gaps { mem::take(&mut filter.known) } else { BTreeSet::new() };
        let (stream, body, items) = Default::default();
        Download {
            source,
            filter,
            stream,
            body,
            reply_len: 0,
            months: None,
            has_ended: false,
            tries: Tries::default(),
            given_earlier,
            has_missing_month: false,
            missing_months_in_a_row: 0,
            items,
        }
    }

    /// The request to send, or `None` once the download is complete.
    pub fn next_request(&self) -> Option<Request> {
        if self.has_ended || self.is_full() {
            return None;
        }
        let mut request = match &self.source.0 {
            Kind::LichessPlayer(name) => lichess::player_request(name, &self.filter),
            Kind::LichessGame(id) => lichess::game_request(id),
            Kind::ChessComPlayer(name) => chess_com::request(name, self.current_month()),
        };
        request.path = self.tries.path.clone().unwrap_or(request.path);
        Some(request)
    }

    /// Takes the status and the header `Retry-After`. If it returns a time, ignore the body, send
    /// nothing for that long, and then go on with the next request.
    ///
    /// For a status other than 200, [`handle_failure`](Download::handle_failure) does more: it tries
    /// again, follows redirects, and takes no 404 for an unknown user unless the body says so.
    pub fn begin_reply(
        &mut self,
        status: u16,
        retry_after: Option<&str>,
    ) -> Result<Option<Duration>, Error> {
        let site = self.source.site();
        self.reply_len = 0;
        self.body.clear();
        match (status, self.current_month()) {
            (200, _) => Ok(None),
            (429, _) => self.tries.pause_after_429(site, retry_after).map(Some),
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

    /// Takes a reply whose status is not 200.
    pub fn handle_failure(&mut self, failure: &Failure<'_>) -> Result<Next, Error> {
        let (site, status, month) = (self.source.site(), failure.status, self.current_month());
        let error = match status {
            401 | 403 => return Err(Error::Refused(site, status)),
            429 => {
                return self.tries.pause_after_429(site, failure.retry_after).map(Next::RetryAfter);
            }
            // By this status chess.com says that there will never be anything.
            410 if month.is_some() => return self.begin_reply(status, None).map(|_| Next::Skip),
            301..=303 | 307 | 308 => {
                let asked = self.next_request().map(|request| request.path).unwrap_or_default();
                if failure.redirect_path(site, &asked).is_some_and(|path| self.tries.redirect(path))
                {
                    return Ok(Next::Skip);
                }
                Error::Redirect(site)
            }
            _ if failure.may_pass() || month.is_some() => {
                if let Some(pause) =
                    self.tries.pause_after_fault(month.is_some(), failure.retry_after)
                {
                    return Ok(Next::RetryAfter(pause));
                }
                Error::Status(site, status)
            }
            404 | 410 if !failure.says_unknown(site) => Error::Unexplained(site, status),
            404 | 410 if self.source.player().is_some() => Error::UnknownUser(site),
            404 | 410 => Error::UnknownGame,
            _ => Error::Status(site, status),
        };
        self.skip_month(&error.to_string()).ok_or(error)
    }

    /// Call this if a request has got no whole reply, or one that cannot be read. If it was for a
    /// month of chess.com, that is tried again or in the end skipped.
    /// Otherwise the download has failed.
    pub fn retry_month(&mut self, cause: &str) -> Option<Next> {
        self.current_month()?;
        self.tries
            .pause_after_fault(true, None)
            .map(Next::RetryAfter)
            .or_else(|| self.skip_month(cause))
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
            return self.end_stream();
        }
        let body = mem::take(&mut self.body);
        match self.current_month() {
            Some(month) => self.read_month(month, &body)?,
            None => {
                let months = self.months.insert(chess_com::read_months(&body, &self.filter)?);
                self.tries = Tries::default();
                return if months.is_empty() { self.end() } else { Ok(()) };
            }
        }
        self.missing_months_in_a_row = 0;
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

    fn skip_month(&mut self, cause: &str) -> Option<Next> {
        let month = self.current_month()?;
        self.items.push_back(Item::Missing(format!("the games of {month} are missing: {cause}")));
        self.has_missing_month = true;
        self.missing_months_in_a_row = self.missing_months_in_a_row.saturating_add(1);
        self.end_month().ok()?;
        (self.missing_months_in_a_row < MAX_MISSING_MONTHS).then_some(Next::Skip)
    }

    fn end_month(&mut self) -> Result<(), Error> {
        self.tries = Tries::default();
        self.months.as_mut().and_then(Vec::pop);
        if self.current_month().is_none() { self.end() } else { Ok(()) }
    }

    fn end(&mut self) -> Result<(), Error> {
        self.has_ended = true;
        let has_none = self.filter.known.is_empty()
            && self.given_earlier.is_empty()
            && !self.has_missing_month;
        if has_none { Err(Error::NoGames(self.source.site())) } else { Ok(()) }
    }

    /// A proxy may end a stream in good order wherever the site has broken off. The reader would
    /// then take the last game's result from its tag.
    fn end_stream(&mut self) -> Result<(), Error> {
        self.stream.finish()?;
        let mut last_games = Vec::from_iter(iter::from_fn(|| self.stream.next_game()));
        let ends_in_comment = matches!(last_games.last(), Some(Err(fault)) if fault.kind == ErrorKind::UnclosedComment);
        let is_cut = ends_in_comment || !self.stream.ends_with_result();
        if is_cut {
            last_games.pop();
        }
        for game in last_games {
            self.add(game.map(|game| (lichess::id_of(&game), game)));
        }
        if is_cut && !self.is_full() { Err(Error::CutOff) } else { self.end() }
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
            Ok((id, _)) if self.given_earlier.contains(&id) => return,
            Ok((id, game)) => Item::Game { id, game: Box::new(game) },
        };
        self.items.push_back(item);
    }
}
