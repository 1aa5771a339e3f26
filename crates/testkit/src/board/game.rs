//! A game between an account and its opponent.

use std::time::Instant;

use serde_json::{Value, json};
use shakmaty::{
    ByColor, CastlingMode, Chess, Color, Move, Position, Role, san::SanPlus, uci::UciMove,
};

use super::{Clock, GameRequest, Stream, is_in_kid_mode};

/// Lichess stores only the newest lines of a chat.
const MAX_STORED_CHAT_LINES: usize = 150;

/// A game. Its stream gets those changes that Lichess announces.
#[derive(Debug)]
pub struct Game {
    /// The account's name.
    pub account: String,
    /// The account's side.
    pub color: Color,
    /// The computer's level, if the computer is the opponent.
    pub level: Option<u8>,
    /// The moves, with castling as the king taking the rook.
    pub moves: Vec<String>,
    /// Lichess's word for the status: `started`, or how the game ended.
    pub status: &'static str,
    /// Whether each side offers a draw.
    pub offers_draw: ByColor<bool>,
    /// Whether each side asks for a takeback.
    pub offers_takeback: ByColor<bool>,
    /// Whether a player's preferences rule out takebacks.
    pub forbids_takebacks: bool,
    /// The chat lines that the account has sent.
    pub chat: Vec<String>,

    pub(super) id: String,
    pub(super) position: Chess,
    pub(super) stream: Option<Stream>,
    pub(super) is_claimable: bool,
    /// The ply at which each side last offered a draw.
    pub(super) last_draw_offer: ByColor<Option<usize>>,
    /// The chat as a request for it returns it.
    pub(super) stored_chat: Vec<Value>,
    clock: Clock,
    rated: bool,
    source: &'static str,
    winner: Option<Color>,
    millis_left: ByColor<u64>,
    last_move_at: Instant,
}

impl Game {
    pub(super) fn new(
        id: &str,
        request: GameRequest,
        color: Color,
        source: &'static str,
        level: Option<u8>,
    ) -> Game {
        Game {
            account: request.account.expect("no account has accepted the challenge"),
            color,
            level,
            moves: Vec::new(),
            status: "started",
            offers_draw: ByColor::default(),
            offers_takeback: ByColor::default(),
            forbids_takebacks: false,
            chat: Vec::new(),

            id: id.into(),
            position: Chess::default(),
            stream: None,
            is_claimable: false,
            last_draw_offer: ByColor::default(),
            stored_chat: Vec::new(),
            clock: request.clock,
            rated: request.rated,
            source,
            winner: None,
            millis_left: ByColor::new_with(|_| request.clock.initial_seconds * 1000),
            last_move_at: Instant::now(),
        }
    }

    /// Whether the account has the game's stream open.
    pub fn has_open_stream(&self) -> bool {
        self.stream.as_ref().is_some_and(Stream::is_open)
    }

    /// Makes moves, in SAN or UCI notation, for whichever side is to move.
    pub fn play(&mut self, moves: &str) {
        for text in moves.split_whitespace() {
            let mv = self.parse_uci(text).or_else(|| self.parse_san(text));
            self.make_move(mv.unwrap_or_else(|| panic!("{text} is illegal")));
        }
    }

    /// Takes back this many plies.
    pub fn take_back(&mut self, plies: usize) {
        self.moves.truncate(self.moves.len().saturating_sub(plies));
        self.position = Chess::default();
        for uci in &self.moves {
            let mv = uci.parse::<UciMove>().unwrap().to_move(&self.position).unwrap();
            self.position.play_unchecked(mv);
        }
        self.offers_takeback = ByColor::default();
        self.send_state();
    }

    /// Ends the game and its stream.
    pub fn end(&mut self, status: &'static str, winner: Option<Color>) {
        self.status = status;
        self.winner = winner;
        self.send_state();
        self.close_stream();
    }

    pub(super) fn send_state(&self) {
        self.send(&self.state_json());
    }

    /// Stores and sends a line of the players' chat.
    pub fn send_chat(&mut self, username: &str, text: &str) {
        if self.stored_chat.len() == MAX_STORED_CHAT_LINES {
            self.stored_chat.remove(0);
        }
        self.stored_chat.push(json!({ "text": text, "user": username }));
        self.send_unstored_chat(username, text);
    }

    /// Kid mode hides the chat only on the stream. A request for the stored lines still gets them.
    pub(super) fn send_unstored_chat(&self, username: &str, text: &str) {
        if is_in_kid_mode(&self.account) {
            return;
        }
        self.send(
            &json!({ "room": "player", "username": username, "text": text, "type": "chatLine" }),
        );
    }

    /// Makes the opponent leave. The account can then claim the game whenever it is the opponent's
    /// turn. The opponent returns by moving, and as for a Board API player, no line says so.
    pub fn make_opponent_leave(&mut self) {
        self.is_claimable = true;
        self.send(&json!({ "type": "opponentGone", "gone": true, "claimWinInSeconds": 0 }));
    }

    /// Closes the stream. The game continues.
    pub fn close_stream(&mut self) {
        self.stream = None;
    }

    /// Leaves the stream open, but sends nothing more on it, not even a keep-alive.
    pub fn freeze_stream(&mut self) {
        if let Some(stream) = self.stream.take() {
            stream.freeze();
        }
    }

    /// Sends any line, if the stream is open.
    pub fn send(&self, json: &Value) {
        if let Some(stream) = &self.stream {
            stream.send(json);
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.status == "started"
    }

    /// Reads a legal move. A promotion without a letter is to a queen.
    pub(super) fn parse_uci(&self, uci: &str) -> Option<Move> {
        let uci: UciMove = uci.parse().ok()?;
        let with_promotion = UciMove::Normal {
            from: uci.from()?,
            to: uci.to()?,
            promotion: uci.promotion().or(Some(Role::Queen)),
        };
        uci.to_move(&self.position).or_else(|_| with_promotion.to_move(&self.position)).ok()
    }

    fn parse_san(&self, san: &str) -> Option<Move> {
        san.parse::<SanPlus>().ok()?.san.to_move(&self.position).ok()
    }

    pub(super) fn make_move(&mut self, mv: Move) {
        let mover = self.position.turn();
        if self.clocks_are_running() {
            let left = self.millis_left[mover].saturating_sub(self.millis_since_last_move());
            self.millis_left[mover] = left + 1000 * self.clock.increment_seconds;
        }
        self.last_move_at = Instant::now();
        self.moves.push(mv.to_uci(CastlingMode::Chess960).to_string());
        self.position.play_unchecked(mv);
        if mover != self.color {
            self.is_claimable = false;
        }
        if self.position.is_checkmate() {
            self.end("mate", Some(mover));
        } else if self.position.is_stalemate() {
            self.end("stalemate", None);
        } else if self.position.is_insufficient_material() || self.position.halfmoves() >= 100 {
            self.end("draw", None);
        } else {
            self.send_state();
            self.decline_by_moving(mover);
        }
    }

    pub(super) fn end_if_out_of_time(&mut self) {
        let turn = self.position.turn();
        if self.clocks_are_running() && self.millis_since_last_move() > self.millis_left[turn] {
            self.millis_left[turn] = 0;
            self.end("outoftime", Some(!turn));
        }
    }

    /// The first move of each side costs no time.
    fn clocks_are_running(&self) -> bool {
        self.moves.len() >= 2
    }

    fn millis_since_last_move(&self) -> u64 {
        self.last_move_at.elapsed().as_millis() as u64
    }

    pub(super) fn speed(&self) -> &'static str {
        match self.clock.estimated_seconds() {
            0..180 => "bullet",
            180..480 => "blitz",
            _ if self.source == "correspondence" => "correspondence",
            _ => "rapid",
        }
    }

    /// The game as the event stream and the list of running games describe it.
    pub(super) fn summary_json(&self) -> Value {
        let opponent = match self.level {
            Some(level) => json!({ "id": null, "ai": level }),
            None => json!({ "id": "bo", "username": "Bo" }),
        };
        json!({
            "gameId": self.id,
            "fullId": format!("{}W1xy", self.id),
            "color": self.color.to_string(),
            "source": self.source.replace("correspondence", "lobby"),
            "speed": self.speed(),
            "rated": self.rated,
            "variant": { "key": "standard" },
            "compat": { "bot": false, "board": self.speed() != "bullet" },
            "opponent": opponent,
        })
    }

    /// The first line of the game's stream.
    pub(super) fn full_json(&self) -> Value {
        let own = json!({ "id": self.account.to_lowercase(), "name": self.account, "title": null });
        let opponent = match self.level {
            Some(level) => json!({ "aiLevel": level }),
            None => json!({ "id": "bo", "name": "Bo" }),
        };
        let (white, black) = match self.color {
            Color::White => (own, opponent),
            Color::Black => (opponent, own),
        };
        json!({
            "type": "gameFull",
            "id": self.id,
            "variant": { "key": "standard" },
            "speed": self.speed(),
            "rated": self.rated,
            "clock": {
                "initial": self.clock.initial_seconds * 1000,
                "increment": self.clock.increment_seconds * 1000,
            },
            "white": white,
            "black": black,
            "initialFen": "startpos",
            "state": self.state_json(),
        })
    }

    fn state_json(&self) -> Value {
        let mut state = json!({
            "type": "gameState",
            "moves": self.moves.join(" "),
            "wtime": self.millis_left.white,
            "btime": self.millis_left.black,
            "winc": self.clock.increment_seconds * 1000,
            "binc": self.clock.increment_seconds * 1000,
            "status": self.status,
        });
        for (field, is_offered) in [
            ("wdraw", self.offers_draw.white),
            ("bdraw", self.offers_draw.black),
            ("wtakeback", self.offers_takeback.white),
            ("btakeback", self.offers_takeback.black),
        ] {
            if is_offered {
                state[field] = json!(true);
            }
        }
        if let Some(winner) = self.winner {
            state["winner"] = json!(winner.to_string());
        }
        state
    }
}
