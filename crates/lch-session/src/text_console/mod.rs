//! The console's end of the protocol, for a person who types commands and reads text.

mod draw;
mod game;
mod notes;

use std::{collections::VecDeque, time::Instant};

use chess_core::San;
pub use draw::BoardStyle;
use game::LocalGame;
use lch_wire::{
    ByteOrder, Capabilities, ChatText, Claim, ConsoleMessage, Decoder, Frame, FrameTooLong,
    GameOrder, GatewayError, GatewayMessage, Offers, UserId,
};

use crate::move_to_wire;

/// If the caller does not take the notes, the oldest are dropped.
const MAX_NOTES: usize = 256;

/// A console that a person uses by typing moves and commands. It does no IO.
///
/// Give it the gateway's bytes with [`handle_bytes`](TextConsole::handle_bytes), and the person's
/// lines with [`handle_line`](TextConsole::handle_line). At the start and after each of these, send
/// [`take_output`](TextConsole::take_output) to the gateway, and show
/// [`take_notes`](TextConsole::take_notes) and [`draw`](TextConsole::draw) to the person.
///
/// ```
/// use lch_session::TextConsole;
/// use lch_wire::{ByteOrder, GameOrder, UserId};
///
/// let order = GameOrder { minutes: 10, ..GameOrder::default() };
/// let mut console = TextConsole::new(UserId::GUEST, ByteOrder::Little, order);
/// let login_and_order = console.take_output();
///
/// console.handle_line("e4");
/// assert_eq!(console.take_notes().last().unwrap(), "No game is running.");
/// ```
#[derive(Debug)]
pub struct TextConsole {
    /// What the command `new` asks for.
    order: GameOrder,
    game: LocalGame,
    /// Decides whether `no` declines a takeback or a draw.
    takeback_offers: Offers,
    has_quit: bool,
    lacks_token: bool,
    decoder: Decoder,
    output: Vec<u8>,
    notes: VecDeque<String>,
}

impl TextConsole {
    /// Makes a console whose first output logs in as `user` and orders a game.
    pub fn new(user: UserId, id_order: ByteOrder, order: GameOrder) -> TextConsole {
        let mut console = TextConsole {
            order,
            game: LocalGame::none(),
            takeback_offers: Offers::default(),
            has_quit: false,
            lacks_token: false,
            decoder: Decoder::default(),
            output: Vec::new(),
            notes: VecDeque::from([notes::HELP.into()]),
        };
        Frame::Login(user.to_bytes(id_order)).encode(&mut console.output);
        console.send(ConsoleMessage::Hello { version: 2, wanted: Capabilities::VERSION_2 });
        console.order_game();
        console
    }

    /// Call this with the gateway's bytes, in pieces of any size. Unknown messages are ignored.
    /// After an error, close the connection.
    pub fn handle_bytes(&mut self, now: Instant, mut bytes: &[u8]) -> Result<(), FrameTooLong> {
        while let Some(frame) = self.decoder.decode(&mut bytes)? {
            if let Frame::Data(payload) = frame
                && let Ok(message) = GatewayMessage::decode(&payload)
            {
                self.handle_message(now, message);
            }
        }
        Ok(())
    }

    /// Call this with each line that the person types: a move such as `Nf3` or `g1f3`, or a command.
    /// The command `help` lists the others. A line that cannot be used gives a note.
    pub fn handle_line(&mut self, line: &str) {
        let line = line.trim();
        let (command, argument) = line.split_once(' ').unwrap_or((line, ""));
        match command.to_lowercase().as_str() {
            "" => {}
            "quit" | "exit" => self.has_quit = true,
            "help" | "?" => self.add_note(notes::HELP),
            "new" if self.game.is_running() => self.add_note("Finish this game first."),
            "new" => self.order_game(),
            "resign" => self.send(ConsoleMessage::Resign),
            "abort" => self.send(ConsoleMessage::Abort),
            "draw" => self.send(ConsoleMessage::Draw(true)),
            "takeback" => self.send(ConsoleMessage::Takeback(true)),
            "no" if self.takeback_offers.opponent => self.send(ConsoleMessage::Takeback(false)),
            "no" => self.send(ConsoleMessage::Draw(false)),
            "claim" => self.send(ConsoleMessage::Claim(Claim::Win)),
            "say" => self.send(ConsoleMessage::Chat(ChatText::truncating(argument.as_bytes()))),
            _ => self.play_move(line),
        }
    }

    /// Removes and returns the bytes that must be sent to the gateway.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// Removes and returns the new lines for the person, such as chat and errors, oldest first.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.notes.drain(..).collect()
    }

    /// Draws the clocks, the board and the last moves, as 11 rows of text.
    pub fn draw(&self, now: Instant, style: BoardStyle) -> Vec<String> {
        draw::rows(&self.game, now, style)
    }

    /// Whether the clocks of the latest game have arrived. Until then it has no opponent.
    pub fn has_clocks(&self) -> bool {
        self.game.has_clocks()
    }

    /// Whether the person has typed `quit`.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Whether no game can start, because the gateway has no token that Lichess accepts.
    pub fn lacks_token(&self) -> bool {
        self.lacks_token
    }

    fn handle_message(&mut self, now: Instant, message: GatewayMessage) {
        if let Some(error) = message.as_error() {
            return self.handle_error(error);
        }
        match message {
            // A granted takeback has its own note, so its request's end needs none.
            GatewayMessage::TakebackOffers(offers) if offers == self.takeback_offers => return,
            GatewayMessage::TakebackOffers(offers) => self.takeback_offers = offers,
            GatewayMessage::TakenBack { .. } | GatewayMessage::GameStart { .. } => {
                self.takeback_offers = Offers::default();
            }
            _ => {}
        }
        self.game.handle_message(now, message);
        if let Some(note) = notes::for_message(message) {
            self.add_note(note);
        }
    }

    fn handle_error(&mut self, error: GatewayError) {
        match error {
            GatewayError::NoToken | GatewayError::TokenRefused if !self.game.is_running() => {
                self.lacks_token = true;
            }
            // The gateway has resumed a game at the login, and so refuses the first order.
            GatewayError::AlreadyInGame if self.game.is_running() => return,
            GatewayError::RateLimited { wait_seconds } if !self.game.is_running() => {
                return self.add_note(notes::for_postponed_order(wait_seconds));
            }
            GatewayError::BadMove
            | GatewayError::NoGame
            | GatewayError::LichessUnavailable
            | GatewayError::TokenRefused
            | GatewayError::RateLimited { .. }
            | GatewayError::RequestRefused => self.game.undo_unconfirmed_move(),
            _ => {}
        }
        self.add_note(notes::for_error(error));
    }

    fn order_game(&mut self) {
        self.add_note("Asking for a game...");
        self.send(ConsoleMessage::NewGame(self.order));
    }

    fn play_move(&mut self, text: &str) {
        let san: San = match text.parse() {
            Ok(san) => san,
            Err(cause) => return self.add_note(format!("{text:?}: {cause}. Try `help`.")),
        };
        if !self.game.is_running() {
            return self.add_note(notes::for_error(GatewayError::NoGame));
        }
        if !self.game.is_own_turn() {
            return self.add_note("It is not your move.");
        }
        match san.to_move(&self.game.position()) {
            Ok(mv) => {
                self.game.play_own_move(mv);
                self.send(ConsoleMessage::Move(move_to_wire(mv)));
            }
            Err(cause) => self.add_note(format!("{cause}.")),
        }
    }

    fn send(&mut self, message: ConsoleMessage) {
        Frame::Data(message.encode()).encode(&mut self.output);
    }

    fn add_note(&mut self, note: impl Into<String>) {
        if self.notes.len() == MAX_NOTES {
            self.notes.pop_front();
        }
        self.notes.push_back(note.into());
    }
}
