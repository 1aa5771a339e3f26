//! A console on the gateway's socket. It does not use `lch-wire`, so that it can check it.

use std::{
    io::{Read, Write},
    os::unix::net::UnixStream,
    path::Path,
};

use shakmaty::Square;

use crate::WAIT_TIMEOUT;

const LOGIN_FRAME: u8 = 1;
const DATA_FRAME: u8 = 2;

// The first byte of a message, for those that have special code here.
const CONSOLE_MOVE: u8 = 0x03;
const PING: u8 = 0x06;
const GAME_START: u8 = 0x82;
const GATEWAY_MOVE: u8 = 0x83;
const CLOCK: u8 = 0x88;
const CHAT: u8 = 0x89;

/// A console's connection to the gateway.
#[derive(Debug)]
pub struct Uzebox {
    /// The socket, for writing bytes that are not a frame.
    pub stream: UnixStream,
}

impl Uzebox {
    /// Connects, and sends nothing.
    pub fn connect(socket: &Path) -> Uzebox {
        let stream = UnixStream::connect(socket).unwrap();
        stream.set_read_timeout(Some(WAIT_TIMEOUT)).unwrap();
        Uzebox { stream }
    }

    /// Connects, logs in, and reads the greeting.
    pub fn login(socket: &Path, user: u16) -> Uzebox {
        let mut console = Uzebox::connect(socket);
        let [low, high] = user.to_le_bytes();
        console.send_frame(LOGIN_FRAME, &[low, high, 0, 0]);
        console.expect(&["hello 1 7 0"]);
        console
    }

    /// Writes the header and the payload separately, as UzeNet's programs do.
    pub fn send_frame(&mut self, kind: u8, payload: &[u8]) {
        self.stream.write_all(&[kind, 0, 0, payload.len() as u8]).unwrap();
        self.stream.write_all(payload).unwrap();
    }

    /// Sends a message.
    pub fn send(&mut self, message: &[u8]) {
        self.send_frame(DATA_FRAME, message);
    }

    /// Sends `MOVE` for a move such as `e2e4` or `a7a8q`.
    pub fn play(&mut self, uci: &str) {
        self.send(&move_message(uci));
    }

    /// The next frame's type and payload.
    pub fn receive_frame(&mut self) -> (u8, Vec<u8>) {
        let mut header = [0; 4];
        self.stream.read_exact(&mut header).expect("no frame came");
        let mut payload = vec![0; u16::from_be_bytes([header[2], header[3]]).into()];
        self.stream.read_exact(&mut payload).unwrap();
        (header[0], payload)
    }

    /// The next message other than `CLOCK`, in the form of [`describe`].
    pub fn receive(&mut self) -> String {
        loop {
            let (kind, payload) = self.receive_frame();
            assert_eq!(kind, DATA_FRAME, "not a data frame");
            if payload[0] != CLOCK {
                return describe(&payload);
            }
        }
    }

    /// Asserts the next messages other than `CLOCK`.
    #[track_caller]
    pub fn expect(&mut self, messages: &[&str]) {
        for &message in messages {
            assert_eq!(self.receive(), message);
        }
    }

    /// Asserts that no message except `CLOCK` comes before the answer to a ping.
    #[track_caller]
    pub fn expect_no_more(&mut self) {
        self.send(&[PING, 99, 0, 0]);
        self.expect(&["pong 99 0 0"]);
    }
}

/// `MOVE` for a move such as `e2e4` or `a7a8q`.
pub fn move_message(uci: &str) -> [u8; 4] {
    let square = |text: &str| text.parse::<Square>().unwrap() as u8;
    let promotion = match &uci[4..] {
        "q" => 1,
        "r" => 2,
        "b" => 3,
        "n" => 4,
        _ => 0,
    };
    [CONSOLE_MOVE, square(&uci[..2]), square(&uci[2..4]), promotion]
}

/// A gateway's message as its name and fields, such as `move e7e5` or `end 1 2 0`.
pub fn describe(message: &[u8]) -> String {
    let text = |len: u8, bytes: &[u8]| String::from_utf8(bytes[..len.into()].into()).unwrap();
    match *message {
        [GAME_START, flags, minutes, increment, side, len, ref id @ ..] if id.len() == 8 => {
            let side = ["white", "black"][usize::from(side)];
            format!("start {side} {} {minutes}+{increment} {flags:#04x}", text(len, id))
        }
        [GATEWAY_MOVE, from, to, promotion] => {
            let letter = ["", "q", "r", "b", "n"][usize::from(promotion)];
            format!("move {}{}{letter}", Square::new(from.into()), Square::new(to.into()))
        }
        [CLOCK, turn, a, b, c, d] => {
            format!("clock {turn} {} {}", u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]))
        }
        [CHAT, flags, len, ref line @ ..] if line.len() == 60 => {
            format!("chat {flags} {}", text(len, line))
        }
        [kind, a, b, c] => {
            let name = match kind {
                0x81 => "hello",
                0x84 => "end",
                0x85 => "error",
                0x86 => "pong",
                0x87 => "info",
                0x8a => "draw",
                0x8b => "takeback",
                0x8c => "taken-back",
                0x8d => "gone",
                _ => panic!("unknown message {message:x?}"),
            };
            format!("{name} {a} {b} {c}")
        }
        _ => panic!("malformed message {message:x?}"),
    }
}
