//! The app, for one person and for a club.

mod access;
mod accounts;
mod alone;
mod alone_in_browser;
mod any_request;
mod club;
mod files;

use std::{fs, process::Command};

use serde_json::{Value, json};
use testkit::{
    browser::Browser,
    http::{self, status_and_body},
    process::{RunningProgram, eventually},
};

use crate::{
    installation::{Installation, PROGRAM},
    queue::Queue,
};

/// Nothing listens there.
const NOWHERE: &str = "http://127.0.0.1:1";
/// White's second move allows mate.
const FOOLS_MATE: &str = "1. f3 e5 2. g4 Qh4# 0-1";
/// White's third move loses the queen.
const LOST_QUEEN: &str = "1. e4 e5 2. Qh5 Nc6 3. Qxe5+ Nxe5 0-1";

fn game(white: &str, black: &str, day: u32, moves: &str) -> String {
    format!("[White \"{white}\"]\n[Black \"{black}\"]\n[Date \"2026.01.{day:02}\"]\n\n{moves}\n\n")
}

/// Ann is in both, and blunders in both.
fn games_of_ann() -> String {
    game("Ann", "Ben", 1, FOOLS_MATE) + &game("Ann", "Cy", 2, LOST_QUEEN)
}

/// An address with a secret.
#[derive(Clone, Debug, PartialEq)]
struct Link {
    host: String,
    path: String,
}

impl Link {
    fn printed_by(program: &RunningProgram) -> Link {
        let find =
            || program.log().lines().find(|line| line.starts_with("http://")).map(Link::parse);
        eventually(find, || format!("an address in {}", program.log()))
    }

    fn parse(address: &str) -> Link {
        let (host, path) = address.trim().strip_prefix("http://").unwrap().split_once('/').unwrap();
        assert!(path.ends_with('/'), "{address}");
        Link { host: host.into(), path: format!("/{path}") }
    }

    fn address(&self) -> String {
        format!("http://{}{}", self.host, self.path)
    }

    fn secret(&self) -> &str {
        self.path.split('/').nth(1).unwrap()
    }

    fn under(&self, path: &str) -> Link {
        Link { path: format!("{}{path}", self.path), ..self.clone() }
    }

    fn get(&self, route: &str) -> (u16, String) {
        status_and_body(&http::get(&self.host, &format!("{}{route}", self.path)))
    }

    fn post(&self, route: &str, body: &str) -> (u16, String) {
        http::post(&self.host, &format!("{}{route}", self.path), "", body)
    }

    #[track_caller]
    fn json(&self, route: &str) -> Value {
        accepted(self.get(route))
    }

    #[track_caller]
    fn command(&self, command: Value) -> Value {
        accepted(self.post("command", &command.to_string()))
    }

    #[track_caller]
    fn upload(&self, pgn: &str) -> Value {
        accepted(self.post("games", pgn))
    }

    fn wait_for(&self, route: &str, holds: impl Fn(&Value) -> bool) -> Value {
        eventually(
            || Some(self.json(route)).filter(&holds),
            || format!("another {route} than {}", self.json(route)),
        )
    }

    /// Returns the summary, once there are so many games and all are analysed.
    fn wait_until_deep(&self, games: usize) -> Value {
        let progress = json!({ "games": games, "first_look": games, "deep": games });
        self.wait_for("summary.json", |summary| summary["progress"] == progress)
    }

    /// The page of a person, for the owner or the coach.
    fn page_of(&self, name: &str) -> Link {
        let people = self.json(&format!("people?search={name}"));
        self.under(&format!("players/{}/", people["people"][0]["id"].as_str().unwrap()))
    }

    fn new_link_for(&self, name: &str) -> Link {
        let link = self.page_of(name).command(json!({ "kind": "newLink" }));
        Link { path: format!("/{}/", link["secret"].as_str().unwrap()), ..self.clone() }
    }
}

#[track_caller]
fn accepted((status, body): (u16, String)) -> Value {
    assert_eq!(status, 200, "{body}");
    body.parse().unwrap()
}

/// It can reach no site but those that a test names.
fn command(installation: &Installation) -> Command {
    let mut command = installation.command(PROGRAM);
    command.env("HOME", installation.home.path());
    command.envs(["GM_LICHESS", "GM_CHESS_COM", "GM_ENGINE_MIRROR"].map(|name| (name, NOWHERE)));
    command
}

fn app_command(installation: &Installation, args: &str) -> Command {
    let mut command = command(installation);
    command.args(["app", "--no-open", "--cpu-priority", "unchanged"]).args(args.split_whitespace());
    command
}

fn start_app(installation: &Installation, args: &str) -> (RunningProgram, Link) {
    let program = RunningProgram::start(&mut app_command(installation, args));
    let link = Link::printed_by(&program);
    (program, link)
}

/// Returns the server, and the coach's link.
fn start_club<'a>(installation: &'a Installation, args: &str) -> (Queue<'a>, Link) {
    let mut command = command(installation);
    command
        .args(["--fishnet", "127.0.0.1:0", "--web", "127.0.0.1:0"])
        .args(args.split_whitespace());
    let server = RunningProgram::start(&mut command);
    let link = Link::printed_by(&server);
    (Queue::of(installation, server), link)
}

fn write(installation: &Installation, name: &str, contents: impl AsRef<[u8]>) {
    fs::write(installation.home.path().join(name), contents).unwrap();
}

fn look_at(browser: &mut Browser, screen: &str) {
    browser.look_at(env!("CARGO_TARGET_TMPDIR"), &format!("app-{screen}"));
}

fn drop_file(browser: &mut Browser, text: &str) {
    browser.evaluate(&format!(
        "{{ const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File([{}], 'games.pgn')); \
         dispatchEvent(new DragEvent('drop', {{ dataTransfer }})) }}",
        json!(text)
    ));
}
