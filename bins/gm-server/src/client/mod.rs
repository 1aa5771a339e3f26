//! The commands that ask a running server.

mod analyse;
mod delete;
mod import;
mod people;
mod play;
mod print;
mod queue;
mod remote;
mod selection;
mod tags;
mod texts;

use std::io::{self, Read, Write};

use anyhow::{Result, ensure};
use gm_proto::{GameId, PlayerId, Players, Summary, Termination, frame::MAX_BODY_LEN};
use remote::Remote;
use serde_json::Value;
use service::{Console, Status};
use tags::Tags;

use crate::cli::{ClientCommand, FilterFlags, PlayerFlags};

pub(crate) async fn run(
    address: String,
    command: ClientCommand,
    console: &Console,
) -> Result<Status> {
    let remote = Remote(&address);
    match command {
        ClientCommand::Client => return relay(remote),
        ClientCommand::Import(flags) => return import::run(address, *flags, console.clone()).await,
        ClientCommand::Delete { ref selection, yes } => return delete::run(remote, selection, yes),
        ClientCommand::People { command } => people::run(remote, command)?,
        ClientCommand::Analyse(ref flags) => return analyse::run(remote, flags, console),
        ClientCommand::New(ref flags) => play::start(remote, flags)?,
        ClientCommand::Move(ref flags) => play::make_moves(remote, flags)?,
        ClientCommand::Resign(ref flags) => play::end(remote, flags, Termination::Resignation)?,
        ClientCommand::Draw(ref flags) => play::end(remote, flags, Termination::TakenDraw)?,
        ClientCommand::Fork(ref flags) => play::fork(remote, flags)?,
        ClientCommand::Show { game, ply, wait } => play::show(remote, GameId(game), ply, wait)?,
        ClientCommand::List(ref flags) => list(remote, flags)?,
        ClientCommand::Export(ref flags) => texts::export(remote, flags)?,
        ClientCommand::Report(ref flags) => texts::report(remote, flags)?,
        ClientCommand::Cancel(ref flags) => queue::cancel(remote, flags)?,
        ClientCommand::Queue { retry } => queue::run(remote, retry)?,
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
    writeln!(io::stdout(), "{}", saved_text::printable_json(&String::from_utf8_lossy(&reply)))?;
    let is_done =
        serde_json::from_slice::<Value>(&reply).is_ok_and(|reply| reply["error"].is_null());
    Ok(if is_done { Status::Success } else { Status::Failure })
}

impl From<PlayerFlags> for Players {
    fn from(PlayerFlags { white, black }: PlayerFlags) -> Players {
        Players { white: PlayerId(white), black: PlayerId(black) }
    }
}

fn list(remote: Remote<'_>, flags: &FilterFlags) -> Result<()> {
    let mut has_heading = false;
    let mut print_page = |games: &[Summary]| {
        let ids = Vec::from_iter(games.iter().map(|game| game.game_id));
        for (game, tags) in games.iter().zip(Tags::fetch(remote, &ids)) {
            if !has_heading {
                print::list_heading()?;
                has_heading = true;
            }
            print::list_row(game, &tags)?;
        }
        Ok(())
    };
    if flags.needs_search() {
        flags.for_each_page(remote, |page| print_page(&page.games))?;
    } else {
        remote.for_each_page_of_games(flags.player.map(PlayerId), print_page)?;
    }
    if !has_heading {
        flags.explain_emptiness();
    }
    Ok(())
}
