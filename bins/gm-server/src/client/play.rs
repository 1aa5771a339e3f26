//! The commands about one game.

use std::{
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use chess_core::Color;
use gm_proto::{Change, GameId, Levels, PlayerId, Request, Termination, bulk::Selection};
use tracing::info;

use super::{
    print,
    remote::{Game, Remote},
    tags::Tags,
};
use crate::cli::{EndFlags, ForkFlags, MoveFlags, NewFlags};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A worker that is free has usually moved by then.
const USUAL_WAIT: Duration = Duration::from_secs(5);

pub(super) fn start(remote: Remote<'_>, flags: &NewFlags) -> Result<()> {
    let levels = Levels { white: flags.level_white, black: flags.level };
    let game = gm_proto::Game::from_pgn(flags.players.into(), "")?.with_levels(levels);
    show_new_game(remote, Change::Create(game.into()))
}

pub(super) fn fork(remote: Remote<'_>, flags: &ForkFlags) -> Result<()> {
    let (white, black) = (flags.white.map(PlayerId), flags.black.map(PlayerId));
    show_new_game(remote, Change::Fork { game: GameId(flags.game), ply: flags.ply, white, black })
}

fn show_new_game(remote: Remote<'_>, change: Change) -> Result<()> {
    let id = remote.ask(Request::Change(change))?.id.context("the reply names no game")?;
    print::board(&remote.game(id, None)?, &Tags::default())
}

pub(super) fn show(remote: Remote<'_>, id: GameId, ply: Option<u32>, wait: bool) -> Result<()> {
    let mut game = remote.game(id, ply)?;
    if wait {
        wait_for_computer(remote, &mut game)?;
    }
    // The commands that play do without the tags, since an export may wait behind a long report.
    print::board(&game, &Tags::fetch(remote, &[id]).pop().unwrap_or_default())
}

/// If a move is refused, the board shows those that were made before it.
pub(super) fn make_moves(remote: Remote<'_>, flags: &MoveFlags) -> Result<()> {
    let mut game = remote.game(GameId(flags.game), None)?;
    let words = flags.moves.iter().flat_map(|text| text.split([' ', '.', '\n']));
    let outcome = words
        .filter(|word| !is_move_number(word))
        .try_for_each(|text| make_move(remote, flags, &mut game, text));
    print::board(&game, &Tags::default())?;
    outcome
}

fn make_move(remote: Remote<'_>, flags: &MoveFlags, game: &mut Game, text: &str) -> Result<()> {
    if flags.wait {
        wait_for_computer(remote, game)?;
    }
    let player = flags.player.map_or(game.players.of(game.state.position.turn()), PlayerId);
    game.state =
        remote.ask(Request::Change(Change::Move { game: game.id, player, text: text.into() }))?;
    if flags.wait { wait_for_computer(remote, game) } else { Ok(()) }
}

fn is_move_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The command waits for one move only, since the computer may play both sides.
fn wait_for_computer(remote: Remote<'_>, game: &mut Game) -> Result<()> {
    let (before, started, mut has_explained) = (game.state.position, Instant::now(), false);
    while game.is_computer_to_move() && game.state.position == before {
        sleep(POLL_INTERVAL);
        *game = remote.game(game.id, None)?;
        if started.elapsed() < USUAL_WAIT {
            continue;
        }
        let queue = remote.queue(Selection::Games(vec![game.id]))?;
        if let Some(job) = queue.failures.iter().find(|job| job.kind == "move") {
            bail!("the computer cannot move: {}; `gm-server queue --retry` tries again", job.cause);
        }
        if queue.moves.waiting > 0 && !has_explained {
            info!(
                "the move waits for a worker; the server needs --fishnet, and a free worker without a backlog on that address"
            );
            has_explained = true;
        }
    }
    Ok(())
}

pub(super) fn end(
    remote: Remote<'_>,
    flags: &EndFlags,
    by_side: fn(Color) -> Termination,
) -> Result<()> {
    let mut game = remote.game(GameId(flags.game), None)?;
    let turn = game.state.position.turn();
    let usual_side = if game.is_computer_to_move() { !turn } else { turn };
    let player = flags.player.map_or(game.players.of(usual_side), PlayerId);
    // If the player has neither side, the server says so.
    let side = if player == game.players.of(usual_side) { usual_side } else { !usual_side };
    let change = Change::End { game: game.id, player, termination: by_side(side) };
    game.state = remote.ask(Request::Change(change))?;
    print::board(&game, &Tags::default())
}
