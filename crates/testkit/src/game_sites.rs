//! A stand-in for the game exports of Lichess and for chess.com's public API, with one user each.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
};

use axum::{
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use serde_json::{Value, json};

use crate::{
    http::{empty_reply, json_reply},
    stand_in::{Reply, Request, Routes, StandIn, Violation},
};

/// The user, as both sites spell the name.
pub const USER: &str = "Club_Player";
/// The only token that Lichess knows.
pub const TOKEN: &str = "lip_games";
const EARLIEST_MILLIS: u64 = 1_356_998_400_070;
const LICHESS_SPEEDS: [&str; 6] =
    ["ultraBullet", "bullet", "blitz", "rapid", "classical", "correspondence"];

/// The running stand-in. Its origin stands for both `https://lichess.org` and `https://api.chess.com`.
pub type GameSites = StandIn<State>;

/// A finished game of the user, who has White.
#[derive(Clone, Debug)]
pub struct Game {
    /// Eight letters or digits.
    pub id: String,
    /// When it was played, in seconds from 1970.
    pub time: u64,
    /// Such as `2026/03`.
    pub month: &'static str,
    /// Such as `blitz`.
    pub speed: &'static str,
    /// The moves in SAN, without numbers. Without any, chess.com has no PGN for it.
    pub moves: &'static str,
}

/// What the stand-in holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// The oldest first.
    pub games: Vec<Game>,
    /// Whether chess.com refuses a User-Agent without an e-mail address.
    pub wants_contact: bool,
    /// Where the next requests are redirected to, the last first.
    pub redirects: Vec<String>,
    /// Whether a stream of PGN ends in good order before its last game's result, as behind a proxy.
    pub ends_stream_early: bool,
    /// The path and query of each request.
    pub requests: Vec<String>,
}

impl GameSites {
    /// Starts on a free port.
    pub fn start(games: Vec<Game>) -> GameSites {
        StandIn::serve(0, State { games, ..State::default() })
    }
}

impl Routes for State {
    const CHECKS_ON_DROP: bool = true;

    fn record(&mut self, request: &Request) -> Result<(), Violation> {
        self.requests.push(request.uri().to_string());
        let sends_token_elsewhere =
            request.path().starts_with("/pub/") && request.has_header(header::AUTHORIZATION);
        if sends_token_elsewhere { Err("chess.com was sent a token".into()) } else { Ok(()) }
    }

    fn route(&mut self, request: Request, _: &Arc<Mutex<State>>) -> Result<Reply, Violation> {
        if let Some(location) = self.redirects.pop() {
            return Ok(Reply::Now(moved_to(&location)));
        }
        Ok(Reply::Now(match (request.method(), &request.segments()[..]) {
            ("GET", ["pub", "player", name, "games", rest @ ..]) => {
                self.chess_com(&request, name, &rest.join("/"))
            }
            ("GET", _) => self.lichess(&request)?,
            (method, _) => return Err(format!("{method} is not allowed")),
        }))
    }

    fn status_fault_reply(status: u16) -> Response {
        (StatusCode::from_u16(status).unwrap(), [(header::RETRY_AFTER, "1")]).into_response()
    }
}

impl State {
    fn lichess(&self, request: &Request) -> Result<Response, Violation> {
        let not_found =
            || (StatusCode::NOT_FOUND, Html("<html>Page not found</html>")).into_response();
        if request.header(header::USER_AGENT).is_none_or(|agent| agent.starts_with("curl")) {
            return Ok(not_found());
        }
        if request.has_header(header::AUTHORIZATION) && request.bearer_token() != Some(TOKEN) {
            return Ok(json_reply(401, &json!({ "error": "No such token" })));
        }
        if request.header(header::ACCEPT).is_some_and(|accept| accept.contains("json")) {
            return Err("the stand-in has only PGN".into());
        }
        let query: BTreeMap<_, _> =
            form_urlencoded::parse(request.query().as_bytes()).into_owned().collect();
        let games = match request.segments()[..] {
            ["api", "games", "user", name] if name.eq_ignore_ascii_case(USER) => {
                self.filtered(&query)?
            }
            ["game", "export", id] if self.games.iter().any(|game| game.id == id) => {
                self.games.iter().filter(|game| game.id == id).collect()
            }
            _ => return Ok(not_found()),
        };
        let has_clocks = query.get("clocks").is_some_and(|value| value == "true");
        let write = |game: &Game| {
            game.pgn(&format!("[Site \"https://lichess.org/{}\"]", game.id), has_clocks) + "\n\n"
        };
        let mut text: String = games.into_iter().map(write).collect();
        if self.ends_stream_early {
            text.truncate(text.rfind("2. ").unwrap_or(0));
        }
        Ok(([(header::CONTENT_TYPE, "application/x-chess-pgn")], text).into_response())
    }

    fn filtered(&self, query: &BTreeMap<String, String>) -> Result<Vec<&Game>, Violation> {
        let mut games: Vec<_> = self.games.iter().rev().collect();
        let mut max = usize::MAX;
        for (name, value) in query {
            let wrong = || format!("{name}={value} is not allowed");
            let millis = || {
                value.parse().ok().filter(|&time: &u64| time >= EARLIEST_MILLIS).ok_or_else(wrong)
            };
            match name.as_str() {
                "clocks" | "evals" | "opening" => _ = value.parse::<bool>().map_err(|_| wrong())?,
                "max" => max = value.parse().map_err(|_| wrong())?,
                "since" => millis().map(|since| games.retain(|game| 1000 * game.time >= since))?,
                "until" => millis().map(|until| games.retain(|game| 1000 * game.time <= until))?,
                "perfType" if value.split(',').all(|speed| LICHESS_SPEEDS.contains(&speed)) => {
                    games.retain(|game| value.split(',').any(|speed| speed == game.speed));
                }
                _ => return Err(wrong()),
            }
        }
        games.truncate(max);
        Ok(games)
    }

    fn chess_com(&self, request: &Request, name: &str, part: &str) -> Response {
        let agent = request.header(header::USER_AGENT);
        if agent.is_none_or(|agent| self.wants_contact && !agent.contains('@')) {
            return empty_reply(403);
        }
        if name != name.to_lowercase() {
            return moved_to(&request.path().to_lowercase());
        }
        if !name.eq_ignore_ascii_case(USER) {
            return json_reply(404, &json!({ "code": 0, "message": "User not found." }));
        }
        if part == "archives" {
            let address = |game: &Game| {
                format!("https://api.chess.com/pub/player/{name}/games/{}", game.month)
            };
            return json_reply(
                200,
                &json!({ "archives": BTreeSet::from_iter(self.games.iter().map(address)) }),
            );
        }
        let games = self.games.iter().filter(|game| game.month == part);
        json_reply(200, &json!({ "games": Vec::from_iter(games.map(Game::listed)) }))
    }
}

fn moved_to(location: &str) -> Response {
    (StatusCode::MOVED_PERMANENTLY, [(header::LOCATION, location)]).into_response()
}

impl Game {
    /// White thinks for two seconds a move, and Black for three.
    fn pgn(&self, place_tags: &str, has_clocks: bool) -> String {
        let mut text = format!(
            "[Event \"Rated game\"]\n{place_tags}\n[Date \"{}.01\"]\n[White \"{USER}\"]\n[Black \"rival_{}\"]\n\
             [Result \"0-1\"]\n[TimeControl \"59\"]\n\n",
            self.month.replace('/', "."),
            self.id
        );
        for (ply, san) in self.moves.split(' ').enumerate() {
            let (number, dots) = (ply / 2 + 1, [".", "..."][ply % 2]);
            text += &format!("{number}{dots} {san} ");
            if has_clocks {
                text += &format!("{{ [%clk 0:00:{:02}] }} ", 59 - (2 + ply % 2) * (number - 1));
            }
        }
        text + "0-1\n"
    }

    fn listed(&self) -> Value {
        let url = format!("https://www.chess.com/game/live/{}", self.id);
        let mut json = json!({ "url": url, "end_time": self.time, "time_class": self.speed, "rules": "chess" });
        if !self.moves.is_empty() {
            json["pgn"] = self.pgn(&format!("[Site \"Chess.com\"]\n[Link \"{url}\"]"), true).into();
        }
        json
    }
}
