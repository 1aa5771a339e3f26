//! A stand-in for Lichess's Board API, as strict as that is described to be.
//!
//! It accepts any token that starts with `lip_`, and the rest of the token is the account's name.
//! An account whose name contains `boardonly` lacks the scope `challenge:write`, and one whose name
//! contains `kid` is in kid mode. The test plays the other side of every game, or calls
//! [`Lichess::play_with_stockfish`].

mod game;
mod limits;
mod offers;
mod opponent;
mod routes;
mod stream;

use std::collections::{BTreeMap, BTreeSet};

pub use game::Game;
use limits::Limits;
use serde_json::json;
pub use shakmaty::Color;
use stream::Stream;

use crate::stand_in::StandIn;

/// The path at which a client makes a move, for injecting faults.
pub const MOVE_PATH: &str = "/api/board/game/*/move/*";

/// The running stand-in. Its origin is what `--lichess` takes.
pub type Lichess = StandIn<State>;

impl Lichess {
    /// Starts on `port`, or on a free port if that is 0.
    pub fn start(port: u16) -> Lichess {
        StandIn::serve(port, State::default())
    }
}

fn is_in_kid_mode(account: &str) -> bool {
    account.contains("kid")
}

/// A time control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// Each side's time at the start.
    pub initial_seconds: u64,
    /// The time added for each move.
    pub increment_seconds: u64,
}

impl Clock {
    /// One side's time for 40 moves, by which Lichess names the speed of a game.
    fn estimated_seconds(self) -> u64 {
        self.initial_seconds + 40 * self.increment_seconds
    }
}

/// A request for a game: a seek, or an open challenge.
#[derive(Debug)]
pub struct GameRequest {
    /// The account that wants to play. An open challenge has none until an account accepts it.
    pub account: Option<String>,
    /// The side that the account asked for.
    pub color: Option<Color>,
    /// Whether the game is for rating points.
    pub rated: bool,
    /// The time control.
    pub clock: Clock,
    /// The reply to a seek, which stays open while the seek waits.
    stream: Option<Stream>,
}

/// What the stand-in holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// The games, by id.
    pub games: BTreeMap<String, Game>,
    /// The open challenges, by id.
    pub challenges: BTreeMap<String, GameRequest>,
    /// Each request, as its account, method, target and body with spaces between them.
    pub requests: Vec<String>,
    /// Turns off the limits on starting games, opening event streams and chatting.
    pub ignores_rate_limit: bool,
    /// The accounts that have a seek open in another program.
    pub seeking_elsewhere: BTreeSet<String>,
    seeks: Vec<GameRequest>,
    /// The event streams, by account.
    event_streams: BTreeMap<String, Stream>,
    limits: Limits,
    last_id: u64,
}

impl State {
    /// The seeks whose connection is open.
    pub fn seeks(&mut self) -> &[GameRequest] {
        self.seeks.retain(|seek| seek.stream.as_ref().is_some_and(Stream::is_open));
        &self.seeks
    }

    /// Starts a game of ten minutes that no request asked for, and returns its id.
    pub fn start_game(&mut self, account: &str, color: Color, source: &'static str) -> String {
        let request = GameRequest {
            account: Some(account.into()),
            color: Some(color),
            rated: false,
            clock: Clock { initial_seconds: 600, increment_seconds: 0 },
            stream: None,
        };
        let id = self.new_id();
        self.add_game(&id, request, source, None);
        id
    }

    /// Gives the oldest seek an opponent, and returns the game's id. `None` if there is no seek.
    pub fn match_seek(&mut self) -> Option<String> {
        if self.seeks().is_empty() {
            return None;
        }
        let seek = self.seeks.remove(0);
        let id = self.new_id();
        self.add_game(&id, seek, "lobby", None);
        Some(id)
    }

    /// Makes a friend accept an open challenge as its second player, which starts the game.
    pub fn join(&mut self, id: &str) {
        let challenge = self.challenges.remove(id).expect("no such challenge");
        self.add_game(id, challenge, "friend", None);
    }

    /// The game with this id. Fails the test if there is none.
    pub fn game(&mut self, id: &str) -> &mut Game {
        self.games.get_mut(id).expect("no such game")
    }

    /// How many requests have contained `text`.
    pub fn count_requests(&self, text: &str) -> usize {
        self.requests.iter().filter(|request| request.contains(text)).count()
    }

    /// Counts a request against `limit`, and returns whether it is allowed.
    fn allows(&mut self, limit: limits::Limit) -> bool {
        self.ignores_rate_limit || self.limits.count(limit)
    }

    fn new_id(&mut self) -> String {
        self.last_id += 1;
        format!("Game{:04}", self.last_id)
    }

    fn add_game(
        &mut self,
        id: &str,
        request: GameRequest,
        source: &'static str,
        level: Option<u8>,
    ) {
        let color = request.color.unwrap_or(Color::from_white(self.last_id % 2 == 1));
        let game = Game::new(id, request, color, source, level);
        if let Some(stream) = self.event_streams.get(&game.account) {
            stream.send(&json!({ "type": "gameStart", "game": game.summary_json() }));
        }
        self.games.insert(id.into(), game);
    }
}
