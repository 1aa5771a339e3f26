//! A folder with token files, a stand-in for Lichess, and helpers to start games.
//!
//! The tests send messages as the bytes of `docs/lch-protocol.md`. They expect each answer as its
//! name and its bytes, such as `error 4 0 0`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;
use testkit::{
    board::{Color, Game, Lichess},
    process::{RunningProgram, isolated_command},
    uzebox::Uzebox,
};

pub(crate) const NEW_RAPID_GAME: [u8; 4] = new_game(0, 10, 0);
pub(crate) const RESIGN: [u8; 1] = [0x04];
pub(crate) const ABORT: [u8; 1] = [0x05];
pub(crate) const HELLO_VERSION_2: [u8; 4] = [0x01, 2, 7, 0];

/// Flags for [`new_game`].
pub(crate) const RATED: u8 = 0x01;
pub(crate) const AS_WHITE: u8 = 0x02;
pub(crate) const AS_BLACK: u8 = 0x04;

pub(crate) const GUEST: u16 = 0xffff;

pub(crate) const fn new_game(flags: u8, minutes: u8, increment: u8) -> [u8; 4] {
    [0x02, flags, minutes, increment]
}

pub(crate) fn request_moves(start: u8, count: u8) -> [u8; 4] {
    [0x08, 0, start, count]
}

pub(crate) fn request_chat(start: u8, count: u8) -> [u8; 4] {
    [0x09, 0, start, count]
}

/// Users 1 and 2 have the accounts Al and Cy. All others share the account Club.
pub(crate) struct Setup {
    pub(crate) lichess: Lichess,
    pub(crate) home: TempDir,
}

impl Setup {
    pub(crate) fn new() -> Setup {
        let setup = Setup { lichess: Lichess::start(0), home: TempDir::new().unwrap() };
        fs::create_dir(setup.home.path().join("users")).unwrap();
        setup.write_token_file(1, br#"{"token": "lip_Al"}"#);
        setup.write_token_file(2, br#"{"token": "lip_Cy"}"#);
        setup
    }

    pub(crate) fn write_token_file(&self, user: u16, bytes: &[u8]) {
        fs::write(self.token_file(user), bytes).unwrap();
    }

    pub(crate) fn token_file(&self, user: u16) -> PathBuf {
        self.home.path().join(format!("users/{user}.json"))
    }

    pub(crate) fn socket(&self) -> PathBuf {
        self.home.path().join("lichess.sock")
    }

    /// The default path of the seats file.
    pub(crate) fn seats_file(&self) -> PathBuf {
        self.socket().with_added_extension("seats")
    }

    /// The program with this folder's socket and users, and with the stand-in as Lichess.
    pub(crate) fn command(&self) -> Command {
        let mut command = isolated_command(env!("CARGO_BIN_EXE_uzenet-lichess"), self.home.path());
        command.args(["--lichess", &self.lichess.origin(), "--users-dir", "users", "--socket"]);
        command.arg(self.socket()).env("LICHESS_SHARED_TOKEN", "lip_Club");
        command
    }

    pub(crate) fn start_gateway(&self, flags: &[&str]) -> RunningProgram {
        start_and_wait(self.command().args(flags))
    }

    pub(crate) fn login(&self, user: u16) -> Uzebox {
        Uzebox::login(&self.socket(), user)
    }

    /// Waits for a seek, and gives it an opponent.
    pub(crate) fn match_seek(&self) -> String {
        self.lichess.wait_for("a seek", |state| state.match_seek())
    }

    /// Starts a game of ten minutes for `console`, and returns its id.
    pub(crate) fn start_game(&self, console: &mut Uzebox, color: Color) -> String {
        let flags = color.fold_wb(AS_WHITE, AS_BLACK);
        console.send(&new_game(flags, 10, 0));
        let id = self.match_seek();
        console.expect(&[&format!("start {color} {id} 10+0 {flags:#04x}")]);
        id
    }

    pub(crate) fn with_game<T>(&self, id: &str, access: impl FnOnce(&mut Game) -> T) -> T {
        self.lichess.with(|state| access(state.game(id)))
    }

    pub(crate) fn wait_for_game(&self, id: &str, condition: impl Fn(&Game) -> bool) {
        self.lichess
            .wait_for("a change in the game", |state| condition(state.game(id)).then_some(()));
    }

    /// Plays both sides' moves. The console sends its own, and must receive the opponent's.
    pub(crate) fn play_moves(&self, console: &mut Uzebox, id: &str, moves: &str) {
        for uci in moves.split(' ') {
            let (ply, color) = self.with_game(id, |game| (game.moves.len(), game.color));
            if Color::from_white(ply % 2 == 0) == color {
                console.play(uci);
                self.wait_for_game(id, |game| game.moves.len() > ply);
            } else {
                self.with_game(id, |game| game.play(uci));
                console.expect(&[&format!("move {uci}")]);
            }
        }
    }
}

/// Starts a gateway, and waits until it listens.
pub(crate) fn start_and_wait(command: &mut Command) -> RunningProgram {
    let gateway = RunningProgram::start(command);
    gateway.wait_for_log("listening on");
    gateway
}

/// Opening a FIFO blocks until its other end is opened, so it stands for a file that hangs.
pub(crate) fn make_fifo(path: &Path) {
    assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
}
