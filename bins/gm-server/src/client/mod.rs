//! The commands that ask a running server.

mod import;
mod print;
mod remote;

use std::io::{self, Read, Write};

use anyhow::{Result, ensure};
use gm_proto::{Change, GameId, PlayerId, Players, Request, frame::MAX_BODY_LEN};
use remote::Remote;
use serde_json::Value;
use service::Status;

use crate::cli::{ClientCommand, PlayerFlags};

pub(crate) fn run(address: &str, command: &ClientCommand) -> Result<Status> {
    let remote = Remote(address);
    match *command {
        ClientCommand::Client => return relay(remote),
        ClientCommand::Import(ref flags) => return import::run(remote, flags),
        ClientCommand::New(players) => print::board(&remote.create(players.into(), "")?)?,
        ClientCommand::Move { game, ref moves, player } => {
            play(remote, GameId(game), moves, player.map(PlayerId))?
        }
        ClientCommand::Show { game, ply } => print::board(&remote.game(GameId(game), ply)?)?,
        ClientCommand::Export { ref games } => {
            for &id in games {
                print::pgn(&remote.game(GameId(id), None)?)?;
            }
        }
    }
    Ok(Status::Success)
}

/// Sends the JSON on standard input, and prints the reply.
fn relay(remote: Remote<'_>) -> Result<Status> {
    let mut input = Vec::new();
    // The limit leaves room for input in UTF-16.
    io::stdin().take(4 * MAX_BODY_LEN as u64).read_to_end(&mut input)?;
    let request = saved_text::decode(&input);
    ensure!(!request.trim().is_empty(), "standard input is empty; it should hold a JSON request");
    let reply = remote.exchange(request.as_bytes())?;
    writeln!(io::stdout(), "{}", String::from_utf8_lossy(&reply))?;
    let is_done =
        serde_json::from_slice::<Value>(&reply).is_ok_and(|reply| reply["error"].is_null());
    Ok(if is_done { Status::Success } else { Status::Failure })
}

impl From<PlayerFlags> for Players {
    fn from(PlayerFlags { white, black }: PlayerFlags) -> Players {
        Players { white: PlayerId(white), black: PlayerId(black) }
    }
}

/// If a move is refused, the board shows those that were made before it.
fn play(remote: Remote<'_>, id: GameId, moves: &[String], player: Option<PlayerId>) -> Result<()> {
    let mut game = remote.game(id, None)?;
    let words = moves.iter().flat_map(|text| text.split([' ', '.', '\n']));
    for text in words.filter(|word| !is_move_number(word)) {
        let player = player.unwrap_or(game.players.of(game.state.position.turn()));
        match remote.ask(Request::Change(Change::Move { game: id, player, text: text.into() })) {
            Ok(state) => game.state = state,
            Err(refusal) => {
                print::board(&game)?;
                return Err(refusal);
            }
        }
    }
    print::board(&game)
}

fn is_move_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}
