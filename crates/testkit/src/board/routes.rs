//! The routes of the Board API.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use axum::{http::header, response::Response};
use serde_json::{Value, json};
use shakmaty::{Color, Position};

use super::{Clock, Game, GameRequest, State, Stream, is_in_kid_mode, limits::Limit};
use crate::{
    http::{empty_reply, json_reply},
    stand_in::{Reply, Request, Routes, Violation},
};

/// How many games `/api/account/playing` lists.
const MAX_LISTED_GAMES: usize = 9;
/// A seek must be for a rapid game or a slower one.
const MIN_SEEK_SECONDS: u64 = 480;
const MAX_CHAT_CHARS: usize = 140;

/// An error reply.
struct Refusal {
    status: u16,
    error: &'static str,
}

const NOT_FOUND: Refusal = Refusal { status: 404, error: "Not found" };
const TOO_MANY_REQUESTS: Refusal = Refusal { status: 429, error: "Too many requests" };
const SECOND_SEEK: Refusal =
    Refusal { status: 429, error: "Please only run 1 request(s) at a time" };
const INVALID_FORM: Refusal = bad_request("Invalid form");

const fn bad_request(error: &'static str) -> Refusal {
    Refusal { status: 400, error }
}

impl Routes for State {
    fn record(&mut self, request: &Request) -> Result<(), Violation> {
        if let Some(body) = request.text() {
            let account = account_of(request).unwrap_or("-");
            self.requests.push(format!("{account} {} {} {body}", request.method(), request.uri()));
        }
        Ok(())
    }

    fn route(&mut self, request: Request, _: &Arc<Mutex<State>>) -> Result<Reply, Violation> {
        if request.text().is_none() {
            return Ok(Reply::Now(empty_reply(400)));
        }
        let account = account_of(&request).map(String::from);
        let mut call = Call { state: self, account, fields: fields_of(&request) };
        Ok(Reply::Now(match call.route(&request) {
            Ok(response) => response,
            Err(Refusal { status, error }) => json_reply(status, &json!({ "error": error })),
        }))
    }

    fn status_fault_reply(status: u16) -> Response {
        json_reply(status, &json!({ "error": "Fault" }))
    }
}

fn account_of(request: &Request) -> Option<&str> {
    request.bearer_token()?.strip_prefix("lip_")
}

/// The fields of the query and of the form together.
fn fields_of(request: &Request) -> BTreeMap<String, String> {
    let mut fields: BTreeMap<_, _> =
        form_urlencoded::parse(request.query().as_bytes()).into_owned().collect();
    if request.has_content_type("application/x-www-form-urlencoded") {
        fields.extend(form_urlencoded::parse(&request.body).into_owned());
    }
    fields
}

/// A request that is being answered.
struct Call<'a> {
    state: &'a mut State,
    account: Option<String>,
    fields: BTreeMap<String, String>,
}

impl Call<'_> {
    fn route(&mut self, request: &Request) -> Result<Response, Refusal> {
        let is_anonymous_challenge = request.path() == "/api/challenge/open"
            && request.header(header::AUTHORIZATION).is_none();
        if self.account.is_none() && !is_anonymous_challenge {
            return Err(Refusal { status: 401, error: "No such token" });
        }
        match (request.method(), request.segments().as_slice()) {
            ("GET", ["api", "account"]) => Ok(self.describe_account()),
            ("GET", ["api", "account", "playing"]) => Ok(self.list_games()),
            ("GET", ["api", "stream", "event"]) => self.stream_events(),
            ("GET", ["api", "board", "game", "stream", id]) => self.stream_game(id),
            ("GET", ["api", "board", "game", id, "chat"]) => {
                Ok(json_reply(200, &json!(self.game(id)?.stored_chat)))
            }
            ("POST", ["api", "board", "seek"]) => self.seek(),
            ("POST", ["api", "challenge", "ai"]) => self.challenge_computer(),
            ("POST", ["api", "challenge", "open"]) => self.open_challenge(),
            ("POST", ["api", "challenge", id, "accept"]) => self.accept_challenge(id),
            ("POST", ["api", "challenge", id, "cancel"]) => self.cancel_challenge(id),
            ("POST", ["api", "board", "game", id, "chat"]) => self.chat(id),
            ("POST", ["api", "board", "game", id, action @ ..]) => act(self.game(id)?, action),
            _ => Err(NOT_FOUND),
        }
    }

    fn describe_account(&self) -> Response {
        let name = self.account_name();
        let mut account = json!({ "id": name.to_lowercase(), "username": name });
        if is_in_kid_mode(&name) {
            account["kid"] = json!(true);
        }
        json_reply(200, &account)
    }

    fn list_games(&self) -> Response {
        let games: Vec<_> = self.running_games().take(MAX_LISTED_GAMES).collect();
        json_reply(200, &json!({ "nowPlaying": games }))
    }

    fn stream_events(&mut self) -> Result<Response, Refusal> {
        self.apply_rate_limit(Limit::EventStreams { account: self.account_name() })?;
        let (stream, response) = Stream::open();
        for game in self.running_games() {
            stream.send(&json!({ "type": "gameStart", "game": game }));
        }
        self.state.event_streams.insert(self.account_name(), stream);
        Ok(response)
    }

    fn stream_game(&mut self, id: &str) -> Result<Response, Refusal> {
        let game = self.game(id)?;
        let (stream, response) = Stream::open();
        stream.send(&game.full_json());
        game.stream = if game.is_running() { Some(stream) } else { None };
        Ok(response)
    }

    fn seek(&mut self) -> Result<Response, Refusal> {
        let clock = Clock {
            initial_seconds: 60 * self.number("time", 180)?,
            increment_seconds: self.number("increment", 180)?,
        };
        if clock.estimated_seconds() < MIN_SEEK_SECONDS {
            return Err(bad_request("Invalid time control"));
        }
        // A second seek counts as a start, although it is refused.
        self.apply_rate_limit(Limit::Starts)?;
        if self.state.seeking_elsewhere.contains(&self.account_name())
            || self.state.seeks().iter().any(|seek| seek.account == self.account)
        {
            return Err(SECOND_SEEK);
        }
        let (stream, response) = Stream::open();
        self.state.seeks.push(GameRequest { stream: Some(stream), ..self.game_request(clock) });
        Ok(response)
    }

    fn challenge_computer(&mut self) -> Result<Response, Refusal> {
        let level = self.number("level", 8)? as u8;
        if level == 0 {
            return Err(INVALID_FORM);
        }
        let request = self.game_request(self.challenge_clock()?);
        self.apply_rate_limit(Limit::Starts)?;
        let id = self.state.new_id();
        self.state.add_game(&id, request, "ai", Some(level));
        Ok(json_reply(201, &json!({ "id": id, "source": "ai", "player": "white" })))
    }

    fn open_challenge(&mut self) -> Result<Response, Refusal> {
        if self.account.as_ref().is_some_and(|name| name.contains("boardonly")) {
            return Err(Refusal { status: 403, error: "Missing scope" });
        }
        let id = self.state.new_id();
        let request = self.game_request(self.challenge_clock()?);
        let challenge = GameRequest { account: None, color: None, ..request };
        self.state.challenges.insert(id.clone(), challenge);
        let body = json!({ "id": id, "status": "created", "challenger": null, "open": {} });
        Ok(json_reply(200, &body))
    }

    fn accept_challenge(&mut self, id: &str) -> Result<Response, Refusal> {
        let color = self.color();
        let challenge = self.state.challenges.get_mut(id).ok_or(NOT_FOUND)?;
        if challenge.account.is_some() {
            return Err(NOT_FOUND);
        }
        challenge.account = self.account.clone();
        challenge.color = color;
        Ok(ok_reply())
    }

    fn cancel_challenge(&mut self, id: &str) -> Result<Response, Refusal> {
        self.state.challenges.remove(id).ok_or(NOT_FOUND)?;
        Ok(ok_reply())
    }

    fn chat(&mut self, id: &str) -> Result<Response, Refusal> {
        let is_player_room = self.fields.get("room").is_some_and(|room| room == "player");
        let text = self.fields.get("text").cloned().unwrap_or_default();
        let account = self.game(id)?.account.clone();
        if !is_player_room || !(1..=MAX_CHAT_CHARS).contains(&text.chars().count()) {
            return Err(INVALID_FORM);
        }
        // A line above the limit is dropped without an error.
        if self.state.allows(Limit::ChatLines { account: account.clone() }) {
            let game = self.game(id)?;
            game.send_chat(&account, &text);
            game.chat.push(text);
        }
        Ok(ok_reply())
    }

    fn running_games(&self) -> impl Iterator<Item = Value> {
        let is_own = |game: &Game| Some(&game.account) == self.account.as_ref();
        let games = self.state.games.values();
        games.filter(move |game| is_own(game) && game.is_running()).map(Game::summary_json)
    }

    /// The account's game with this id, if the Board API may play it.
    fn game(&mut self, id: &str) -> Result<&mut Game, Refusal> {
        let game = self.state.games.get_mut(id).ok_or(NOT_FOUND)?;
        if Some(&game.account) != self.account.as_ref() {
            return Err(NOT_FOUND);
        }
        if game.speed() == "bullet" {
            return Err(bad_request("This game cannot be played with the Board API"));
        }
        Ok(game)
    }

    fn challenge_clock(&self) -> Result<Clock, Refusal> {
        Ok(Clock {
            initial_seconds: self.number("clock.limit", 10_800)?,
            increment_seconds: self.number("clock.increment", 60)?,
        })
    }

    fn game_request(&self, clock: Clock) -> GameRequest {
        let rated = self.fields.get("rated").is_some_and(|rated| rated == "true");
        let account = self.account.clone();
        GameRequest { account, color: self.color(), rated, clock, stream: None }
    }

    fn color(&self) -> Option<Color> {
        self.fields.get("color")?.parse().ok()
    }

    fn number(&self, field: &str, max: u64) -> Result<u64, Refusal> {
        match self.fields.get(field).map(|text| text.parse()) {
            Some(Ok(number)) if number <= max => Ok(number),
            _ => Err(INVALID_FORM),
        }
    }

    fn account_name(&self) -> String {
        self.account.clone().unwrap_or_default()
    }

    fn apply_rate_limit(&mut self, limit: Limit) -> Result<(), Refusal> {
        if self.state.allows(limit) { Ok(()) } else { Err(TOO_MANY_REQUESTS) }
    }
}

/// Does what the rest of a path under `/api/board/game/ID/` asks for.
fn act(game: &mut Game, action: &[&str]) -> Result<Response, Refusal> {
    if !game.is_running() {
        return Err(bad_request("The game is over"));
    }
    let own = game.color;
    let is_own_turn = game.position.turn() == own;
    let can_abort = game.moves.len() < 2;
    match action {
        ["move", uci] => match game.parse_uci(uci) {
            Some(mv) if is_own_turn => game.make_move(mv),
            _ => return Err(bad_request("Not your turn, or an illegal move")),
        },
        ["abort" | "resign"] if can_abort => game.end("aborted", None),
        ["resign"] => game.end("resign", Some(!own)),
        ["draw", "yes"] => game.offer_draw(own),
        ["draw", "no"] => game.decline_draw(own),
        ["takeback", "yes"] => game.offer_takeback(own),
        ["takeback", "no"] => game.decline_takeback(own),
        ["claim-victory" | "claim-draw"] if can_abort => {}
        ["claim-victory"] if is_own_turn => {}
        ["claim-victory"] if game.is_claimable => game.end("timeout", Some(own)),
        ["claim-draw"] if game.is_claimable && !is_own_turn => game.end("timeout", None),
        _ => return Err(bad_request("That cannot be done now")),
    }
    Ok(ok_reply())
}

fn ok_reply() -> Response {
    json_reply(200, &json!({ "ok": true }))
}
