use std::{fs, path::PathBuf, process::Command};

use tempfile::TempDir;
use testkit::{
    board::{Color, Game, Lichess},
    process::{RunningProgram, isolated_command},
    uzebox::Uzebox,
};

pub(crate) const RAPID: [u8; 4] = [2, 0, 10, 0];

/// Users 1 and 2 have the accounts Al and Cy. All others share the account Club.
pub(crate) struct Site {
    pub(crate) lichess: Lichess,
    pub(crate) home: TempDir,
}

impl Site {
    pub(crate) fn new() -> Site {
        let site = Site { lichess: Lichess::start(0), home: TempDir::new().unwrap() };
        fs::create_dir(site.home.path().join("users")).unwrap();
        site.write_token_file(1, br#"{"token": "lip_Al"}"#);
        site.write_token_file(2, br#"{"token": "lip_Cy"}"#);
        site
    }

    pub(crate) fn write_token_file(&self, user: u16, bytes: &[u8]) {
        fs::write(self.home.path().join(format!("users/{user}.json")), bytes).unwrap();
    }

    pub(crate) fn socket(&self) -> PathBuf {
        self.home.path().join("lichess.sock")
    }

    pub(crate) fn program(&self) -> Command {
        let mut command = isolated_command(env!("CARGO_BIN_EXE_uzenet-lichess"), self.home.path());
        command.args(["--lichess", &self.lichess.origin(), "--users-dir", "users", "--socket"]);
        command.arg(self.socket()).env("LICHESS_SHARED_TOKEN", "lip_Club");
        command
    }

    pub(crate) fn start(&self, flags: &[&str]) -> RunningProgram {
        listening(self.program().args(flags))
    }

    pub(crate) fn login(&self, user: u16) -> Uzebox {
        Uzebox::login(&self.socket(), user)
    }

    /// Waits for a seek, and gives it an opponent.
    pub(crate) fn match_seek(&self) -> String {
        self.lichess.wait_for("a seek", |state| state.match_seek())
    }

    /// Starts a game of ten minutes for `console`, and returns its id.
    pub(crate) fn begin(&self, console: &mut Uzebox, color: Color) -> String {
        let flags = color.fold_wb(2, 4);
        console.send(&[2, flags, 10, 0]);
        let id = self.match_seek();
        console.expect(&[&format!("start {color} {id} 10+0 {flags:#04x}")]);
        id
    }

    pub(crate) fn game<T>(&self, id: &str, access: impl FnOnce(&mut Game) -> T) -> T {
        self.lichess.with(|state| access(state.game(id)))
    }

    pub(crate) fn await_game(&self, id: &str, condition: impl Fn(&Game) -> bool) {
        self.lichess
            .wait_for("a change in the game", |state| condition(state.game(id)).then_some(()));
    }

    /// Plays `moves` in turn: the console's through it, and the opponent's, which it must hear.
    pub(crate) fn play(&self, console: &mut Uzebox, id: &str, moves: &str) {
        for uci in moves.split(' ') {
            let (ply, color) = self.game(id, |game| (game.moves.len(), game.color));
            if Color::from_white(ply % 2 == 0) == color {
                console.play(uci);
                self.await_game(id, |game| game.moves.len() > ply);
            } else {
                self.game(id, |game| game.play(uci));
                console.expect(&[&format!("move {uci}")]);
            }
        }
    }
}

pub(crate) fn listening(command: &mut Command) -> RunningProgram {
    let gateway = RunningProgram::start(command);
    gateway.wait_for_log("listening on");
    gateway
}
