//! The commands that ask a running server.

mod import;
mod print;
mod remote;

use std::io::{self, Read, Write};

use anyhow::{Context, Result, ensure};
use chess_core::Color;
use gm_proto::{Change, GameId, PlayerId, Players, Request, Termination, frame::MAX_BODY_LEN};
use remote::Remote;
use serde_json::Value;
use service::Status;

use crate::cli::{ClientCommand, EndFlags, ExportFlags, ForkFlags, PlayerFlags};

pub(crate) fn run(address: &str, command: &ClientCommand) -> Result<Status> {
    let remote = Remote(address);
    match *command {
        ClientCommand::Client => return relay(remote),
        ClientCommand::Import(ref flags) => return import::run(remote, flags),
        ClientCommand::New(players) => print::board(&remote.create(players.into(), "")?)?,
        ClientCommand::Move { game, ref moves, player } => {
            play(remote, GameId(game), moves, player.map(PlayerId))?
        }
        ClientCommand::Resign(ref flags) => end(remote, flags, Termination::Resignation)?,
        ClientCommand::Draw(ref flags) => end(remote, flags, Termination::TakenDraw)?,
        ClientCommand::Fork(ref flags) => fork(remote, flags)?,
        ClientCommand::List { player } => list(remote, player.map(PlayerId))?,
        ClientCommand::Show { game, ply } => print::board(&remote.game(GameId(game), ply)?)?,
        ClientCommand::Export(ref flags) => export(remote, flags)?,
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

fn end(remote: Remote<'_>, flags: &EndFlags, by_side: fn(Color) -> Termination) -> Result<()> {
    let mut game = remote.game(GameId(flags.game), None)?;
    let turn = game.state.position.turn();
    let player = flags.player.map_or(game.players.of(turn), PlayerId);
    // If the player has neither side, the server says so.
    let side = if player == game.players.of(turn) { turn } else { !turn };
    let change = Change::End { game: game.id, player, termination: by_side(side) };
    game.state = remote.ask(Request::Change(change))?;
    print::board(&game)
}

fn fork(remote: Remote<'_>, flags: &ForkFlags) -> Result<()> {
    let (white, black) = (flags.white.map(PlayerId), flags.black.map(PlayerId));
    let change = Change::Fork { game: GameId(flags.game), ply: flags.ply, white, black };
    let id = remote.ask(Request::Change(change))?.id.context("the reply names no game")?;
    print::board(&remote.game(id, None)?)
}

fn list(remote: Remote<'_>, player: Option<PlayerId>) -> Result<()> {
    let mut is_first = true;
    remote.for_each_game(player, |game| {
        if is_first {
            print::list_heading()?;
            is_first = false;
        }
        print::list_row(game)
    })
}

fn export(remote: Remote<'_>, flags: &ExportFlags) -> Result<()> {
    let export_one = |id| print::pgn(&remote.game(id, None)?);
    if flags.all || flags.player.is_some() {
        return remote.for_each_game(flags.player.map(PlayerId), |game| export_one(game.game_id));
    }
    for &id in &flags.games {
        export_one(GameId(id))?;
    }
    Ok(())
}
