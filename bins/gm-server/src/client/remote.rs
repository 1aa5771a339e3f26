//! Asking a server.

use std::{
    io::{self, Read, Write},
    net::{TcpStream, ToSocketAddrs},
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use gm_proto::{
    GameId, Levels, Listing, Page, PlayerId, Players, Request, Snapshot, Summary, Termination,
    bulk::{Answer, Query, QueueState, Selection},
    frame,
};

/// Longer than a server takes to give up on its database.
const TIMEOUT: Duration = Duration::from_secs(60);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// A server that was started just before this command needs a moment until it listens.
const START_TIME: Duration = Duration::from_secs(1);

/// A server's `HOST:PORT`.
#[derive(Clone, Copy)]
pub(super) struct Remote<'a>(pub(super) &'a str);

/// A game's state, with its id, players and levels, which not every reply has.
pub(super) struct Game {
    pub(super) id: GameId,
    pub(super) players: Players,
    pub(super) levels: Levels,
    pub(super) state: Snapshot,
}

impl Game {
    pub(super) fn is_computer_to_move(&self) -> bool {
        let is_running = self.state.termination == Termination::AvailableMove;
        is_running && self.levels.of(self.state.position.turn()).is_some()
    }
}

impl Remote<'_> {
    pub(super) fn exchange(self, body: &[u8]) -> Result<Vec<u8>> {
        let (request, address) = (frame::encode(body)?, self.0);
        let mut stream = self.connect().with_context(|| {
            format!("no server at {address}; start `gm-server`, or pass --connect HOST:PORT")
        })?;
        stream.set_read_timeout(Some(TIMEOUT))?;
        stream.set_write_timeout(Some(TIMEOUT))?;
        // The error becomes text, since `service` hides a broken pipe as a closed standard output.
        let lost = |cause: io::Error| anyhow::anyhow!("no reply from {address}: {cause}");
        stream.write_all(&request).map_err(lost)?;
        let (mut received, mut piece) = (Vec::new(), [0; 1 << 16]);
        loop {
            if let Some(body) = frame::decode_reply(&received)
                .with_context(|| format!("{address} is not a gm server"))?
            {
                return Ok(body.into());
            }
            match stream.read(&mut piece).map_err(lost)? {
                0 => bail!("{address} has closed the connection without a reply"),
                len => received.extend(&piece[..len]),
            }
        }
    }

    /// A refusal is a [`gm_proto::ReplyError`].
    pub(super) fn ask(self, request: Request) -> Result<Snapshot> {
        Ok(Snapshot::parse(&self.exchange(&request.to_json())?)?)
    }

    pub(super) fn game(self, id: GameId, ply: Option<u32>) -> Result<Game> {
        let state = self.ask(Request::GetGame { game: id, ply })?;
        let players = state.players.context("the reply names no players")?;
        Ok(Game { id, players, levels: state.levels, state })
    }

    /// Like `ask`, for a request about many games.
    pub(super) fn ask_for<A: Answer>(self, request: Request) -> Result<A> {
        Ok(A::parse(&self.exchange(&request.to_json())?)?)
    }

    pub(super) fn queue(self, selection: Selection) -> Result<QueueState> {
        self.ask_for(Request::Query(Query::Queue(selection)))
    }

    /// Goes through all games, or all of one player, by rising id.
    pub(super) fn for_each_page_of_games(
        self,
        player: Option<PlayerId>,
        mut visit: impl FnMut(&[Summary]) -> Result<()>,
    ) -> Result<()> {
        let mut listing = Listing::default();
        listing.player = player;
        loop {
            let page = Page::parse(&self.exchange(&Request::ListGames(listing).to_json())?)?;
            visit(&page.games)?;
            if page.next.is_none() {
                return Ok(());
            }
            ensure!(page.next > listing.after, "{} has sent the same games again", self.0);
            listing.after = page.next;
        }
    }

    fn connect(self) -> io::Result<TcpStream> {
        let begun = Instant::now();
        loop {
            match self.connect_once() {
                Err(cause)
                    if cause.kind() == io::ErrorKind::ConnectionRefused
                        && begun.elapsed() < START_TIME =>
                {
                    sleep(START_TIME / 20);
                }
                outcome => return outcome,
            }
        }
    }

    fn connect_once(self) -> io::Result<TcpStream> {
        let mut outcome = Err(io::ErrorKind::NotFound.into());
        for address in self.0.trim().to_socket_addrs()? {
            outcome = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT);
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }
}
