//! What the terminal console knows of its game.

use std::time::Instant;

use chess_core::{Color, Move, Position, San};
use lch_session::{move_from_wire, move_to_wire};
use lch_wire::{ChatText, Claim, ConsoleMessage, ErrorCode, GameOrder, GatewayMessage, Side};

use super::words;

const MAX_NOTES: usize = 200;

pub(super) enum Typed {
    Send(ConsoleMessage),
    Nothing,
    Quit,
}

pub(super) struct Table {
    order: GameOrder,
    pub(super) side: Color,
    pub(super) moves: Vec<Move>,
    /// White's and Black's seconds, and when they were told.
    clocks: Option<([u16; 2], Instant)>,
    is_playing: bool,
    /// Whether the last move is ours, and Lichess has not shown it yet.
    is_move_unconfirmed: bool,
    is_takeback_asked: bool,
    /// Whether the gateway has no token that Lichess takes, so that no game can start.
    pub(super) is_locked_out: bool,
    /// Chat and news, oldest first.
    pub(super) notes: Vec<String>,
}

impl Table {
    pub(super) fn new(order: GameOrder) -> Table {
        Table {
            order,
            side: Color::White,
            moves: Vec::new(),
            clocks: None,
            is_playing: false,
            is_move_unconfirmed: false,
            is_takeback_asked: false,
            is_locked_out: false,
            notes: vec![words::HELP.into(), words::WAITING.into()],
        }
    }

    pub(super) fn position(&self) -> Position {
        self.moves.iter().fold(Position::default(), |position, &mv| position.after(mv))
    }

    /// The clocks run once both sides have moved.
    pub(super) fn seconds(&self, side: Color) -> Option<u64> {
        let (seconds, told) = self.clocks?;
        let is_running = self.is_playing && self.moves.len() >= 2 && self.position().turn() == side;
        Some(u64::from(seconds[side as usize]).saturating_sub(if is_running {
            told.elapsed().as_secs()
        } else {
            0
        }))
    }

    pub(super) fn hear(&mut self, message: GatewayMessage) {
        match message {
            GatewayMessage::GameStart { side, .. } => {
                self.side = if side == Some(Side::Black) { Color::Black } else { Color::White };
                (self.moves, self.clocks, self.is_playing, self.is_move_unconfirmed) =
                    (Vec::new(), None, true, false);
            }
            GatewayMessage::Move(mv) => {
                self.moves.extend(move_from_wire(&self.position(), mv));
                self.is_move_unconfirmed = false;
            }
            GatewayMessage::Clock { turn, white_seconds, black_seconds } => {
                self.clocks = Some(([white_seconds, black_seconds], Instant::now()));
                self.is_move_unconfirmed &= turn as usize == self.side as usize;
            }
            GatewayMessage::TakenBack { plies } => {
                self.moves.truncate(plies.into());
                self.is_move_unconfirmed = false;
            }
            GatewayMessage::TakebackOffers(offers) => self.is_takeback_asked = offers.opponent,
            GatewayMessage::GameEnd { .. } => self.is_playing = false,
            GatewayMessage::Error { code: ErrorCode::NoToken, .. }
            | GatewayMessage::Error { code: ErrorCode::LichessHttp, arguments: [2, _] }
                if !self.is_playing =>
            {
                self.is_locked_out = true
            }
            // The answer to our first order, when a game has been resumed in its place.
            GatewayMessage::Error { code: ErrorCode::AlreadyGame, .. } if self.is_playing => return,
            GatewayMessage::Error {
                code: ErrorCode::BadMove | ErrorCode::LichessHttp | ErrorCode::NoGame,
                ..
            } if std::mem::take(&mut self.is_move_unconfirmed) => {
                self.moves.pop();
            }
            _ => {}
        }
        if let Some(note) = words::describe(message) {
            self.note(note);
        }
    }

    pub(super) fn read(&mut self, line: &str) -> Typed {
        let (command, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let message = match command.to_lowercase().as_str() {
            "" => return Typed::Nothing,
            "quit" | "exit" => return Typed::Quit,
            "help" | "?" => Err(words::HELP.into()),
            "new" if self.is_playing => Err("Finish this game first.".into()),
            "new" => {
                self.note(words::WAITING.into());
                Ok(ConsoleMessage::NewGame(self.order))
            }
            "resign" => Ok(ConsoleMessage::Resign),
            "abort" => Ok(ConsoleMessage::Abort),
            "draw" => Ok(ConsoleMessage::Draw(true)),
            "takeback" => Ok(ConsoleMessage::Takeback(true)),
            "no" if self.is_takeback_asked => Ok(ConsoleMessage::Takeback(false)),
            "no" => Ok(ConsoleMessage::Draw(false)),
            "claim" => Ok(ConsoleMessage::Claim(Claim::Win)),
            "say" => Ok(ConsoleMessage::Chat(ChatText::truncating(rest.as_bytes()))),
            _ => self.play(line.trim()),
        };
        message.map(Typed::Send).unwrap_or_else(|complaint| {
            self.note(complaint);
            Typed::Nothing
        })
    }

    fn play(&mut self, text: &str) -> Result<ConsoleMessage, String> {
        let san: San = text.parse().map_err(|cause| format!("{text:?}: {cause}. Try `help`."))?;
        if !self.is_playing || self.position().turn() != self.side {
            return Err("It is not your move.".into());
        }
        let mv = san.to_move(&self.position()).map_err(|cause| format!("{cause}."))?;
        self.moves.push(mv);
        self.is_move_unconfirmed = true;
        Ok(ConsoleMessage::Move(move_to_wire(mv)))
    }

    fn note(&mut self, note: String) {
        self.notes.drain(..self.notes.len().saturating_sub(MAX_NOTES));
        self.notes.push(note);
    }
}
